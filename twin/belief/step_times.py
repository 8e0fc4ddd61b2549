"""When the tracker steps: at samples and switchings, and less often as a fire or a silence grows long."""

from collections.abc import Iterator

from firetwin.twin.signals.series import Observation, Signals
from firetwin.twin.vocabulary.signals import SWITCHES

SIMULTANEOUS = 0.01  # s
SHORTEST_SPAN = 3.0  # s between corrections; faster samples add cost and no knowledge
BLIND_STEP = 10.0  # s
WAIT_FOR_LATE = 30.0  # s; with no samples the tracker stays this far behind, so that late ones still count
_SPAN_BY_AGE = 0.02
_LONGEST_SPAN, _OLD, _SPAN_WHEN_OLD = 20.0, 3600.0, 60.0  # s
_STEP_BY_SILENCE = 0.1
_LONGEST_DURATION = 600.0  # s


class StepTimes:
    def __init__(self, signals: Signals, onset: float) -> None:
        self._signals = signals
        self._onset = self._time = self._last_event = onset
        self._looked_at = self._pressure_taken_at = onset - SHORTEST_SPAN

    def moments(self, now: float) -> Iterator[tuple[float, Observation | None]]:
        """The ends of the steps up to now, each with the pressure that was measured then."""
        for time, pressure in self._events(now):
            yield from self._blind_moments(time - self._span(time))
            self._last_event = time
            if time - self._time >= SIMULTANEOUS:
                self._time = time
                yield time, pressure
        yield from self._blind_moments(now - WAIT_FOR_LATE)

    def skip_to(self, time: float) -> None:
        self._time = time

    @staticmethod
    def duration(start: float, end: float) -> float:
        """What the model runs of a step. Only a silence of hours is cut short, when the wall is steady.

        It is rounded, or the last digits of a clock would change which particles are drawn.
        """
        return min(round(end - start, 3), _LONGEST_DURATION)

    def _blind_moments(self, until: float) -> Iterator[tuple[float, None]]:
        while True:
            silence = self._time - self._last_event
            end = self._time + max(BLIND_STEP, self._span(self._time), _STEP_BY_SILENCE * silence)
            if end >= until:
                return
            self._time = end
            yield end, None

    def _span(self, time: float) -> float:
        age = time - self._onset
        return _SPAN_WHEN_OLD if age > _OLD else min(max(_SPAN_BY_AGE * age, SHORTEST_SPAN), _LONGEST_SPAN)

    def _events(self, now: float) -> list[tuple[float, Observation | None]]:
        events: dict[float, Observation | None] = dict.fromkeys(self._switchings(now))
        for seen in self._readings(now):
            is_pressure = seen.signal == "pressure"
            waited = seen.time - (self._pressure_taken_at if is_pressure else self._looked_at)
            if waited >= self._span(seen.time) and seen.time - self._time >= SIMULTANEOUS:
                self._looked_at = seen.time
                self._pressure_taken_at = seen.time if is_pressure else self._pressure_taken_at
                events[seen.time] = seen if is_pressure else None
        return sorted(events.items())

    def _switchings(self, now: float) -> Iterator[float]:
        for name in (*SWITCHES, "declared_fire"):
            series = self._signals[name]
            before = series.latest(self._time)
            for seen in series.between(self._time, now):
                if before is None or seen.value != before.value:
                    yield seen.time
                before = seen

    def _readings(self, now: float) -> list[Observation]:
        """The pressure's, and the skin's while the pressure is silent."""
        pressures, skins = self._signals["pressure"], self._signals["skin_temperature"]
        alone = [
            s for s in skins.between(self._time, now) if not pressures.between(s.time - WAIT_FOR_LATE, s.time)
        ]
        return sorted([*pressures.between(self._time, now), *alone], key=lambda seen: seen.time)
