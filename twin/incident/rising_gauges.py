"""Suspects a fire that nobody has reported, from a pressure or a skin temperature that keeps rising."""

import math
from itertools import pairwise
from statistics import median

from firetwin.models.errors import ModelError
from firetwin.twin.model.assumptions import Assumptions
from firetwin.twin.model.exposure import Exposure
from firetwin.twin.model.runs import Model
from firetwin.twin.signals.screening import HOT_SKIN, is_skin_hot
from firetwin.twin.signals.series import MEMORY, Series, Signals
from firetwin.twin.vocabulary.signals import HEAT_GAUGES

FAINT_FLUX = 5e3  # W/m2; five times the sun's, and a twentieth of a design fire's
_WINDOWS = (40.0, 80.0, 160.0, 320.0, 640.0)  # s
_LEAST_RISE = 0.02  # of the pressure; seven times a transmitter's error
_BEYOND_USUAL = 1.15  # times the usual pressure, for a vessel that may be in service
_RECOVERY = 0.8  # of an earlier pressure, below which a rise may be gas that warms after a blowdown
_STEADY = 0.1  # of the whole rise, that each part of a window must show
_PRESSURE_NOISE, _SKIN_NOISE = 0.005, 5.0  # as a share, and in K
_CATCHING = 20.0  # s by which a fire may have begun before its heat did
_LOOK_EVERY = 4.0  # s
_LAPSE = 600.0  # s


class RisingGauges:
    def __init__(self, model: Model, assumed: Assumptions, signals: Signals) -> None:
        self._model = model
        self._assumed = assumed
        self._signals = signals
        self._looked_at = -math.inf
        self._faint_fire: list[float] | None = None

    def search(self, since: float, until: float) -> float | None:
        """Looks at the samples that it has not seen yet. Returns the onset of a fire, if they show one."""
        start = max(since, self._looked_at)
        for time in sorted(
            seen.time for name in HEAT_GAUGES for seen in self._signals[name].between(start, until)
        ):
            if time - self._looked_at >= _LOOK_EVERY:
                self._looked_at = time
                onsets = (self._onset_by_pressure(since, time), self._onset_by_skin(since, time))
                if found := [onset for onset in onsets if onset is not None]:
                    return min(found)
        return None

    def has_lapsed(self, time: float) -> bool:
        """For ten minutes the pressure has held steady, though no valve could have held it down."""
        pressures = self._signals["pressure"].values(time - _LAPSE, time)
        return (
            all(self._signals["pressure"].current(end) is not None for end in (time - _LAPSE, time))
            and len(set(pressures)) > 2
            and 0 < pressures[0] / (1 + _LEAST_RISE) < min(pressures)
            and max(pressures) < min((1 + _LEAST_RISE) * pressures[0], self._lowest_venting_pressure(time))
            and not self._signals.blowing_down(time)
            and not is_skin_hot(self._assumed.case, self._signals, time)
        )

    def _lowest_venting_pressure(self, time: float) -> float:
        has_lifted = max(self._signals["pressure"].values(time - MEMORY, time)) > self._assumed.near_lift
        return self._assumed.surely_reseated if has_lifted else self._assumed.near_lift

    def _onset_by_pressure(self, since: float, time: float) -> float | None:
        series = self._signals["pressure"]
        pressure = series.last_value(time)
        if not pressure or (start := self._heated_since(since, time, pressure)) is None:
            return None
        for window, rise in zip(_WINDOWS, self._faint_fire_rises(), strict=True):
            least = max(rise, _LEAST_RISE) * pressure / (1 + max(rise, _LEAST_RISE))
            if time - window >= start and rises_steadily(series, time, window, least):
                if pressure < _RECOVERY * max(series.values(time - MEMORY, time)):
                    return None
                # The wall warms steadily and passes on ever more heat, so the pressure starts as a square.
                return _start_of_rise(series, start, time, _PRESSURE_NOISE * pressure, power=2)
        return None

    def _heated_since(self, since: float, time: float, pressure: float) -> float | None:
        """From when a rise may be put down to heat, rather than to the process."""
        start = max(since, time - _WINDOWS[-1])
        series = self._signals["isolated"]
        if series.last_value(time):
            changes = [seen for seen in (series.latest(start), *series.between(start, time)) if seen]
            opened = [after.time for seen, after in pairwise(changes) if not seen.value]
            return max(start, changes[0].time, *opened)
        if (seen := series.latest(time)) and seen.value == 0:
            return None
        usual = self._assumed.case.initial.pressure or 0.0
        if pressure > min(_BEYOND_USUAL * usual, self._assumed.near_lift):
            series = self._signals["pressure"]
            usual = max(usual, *(series.values(time - MEMORY, start) or series.values(start, time)[:1]), 0.0)
        return start if pressure > min(_BEYOND_USUAL * usual, self._assumed.near_lift) else None

    def _onset_by_skin(self, since: float, time: float) -> float | None:
        series = self._signals["skin_temperature"]
        if is_skin_hot(self._assumed.case, self._signals, time):
            for window in _WINDOWS:
                if time - window >= since and rises_steadily(series, time, window, HOT_SKIN / 2):
                    return _start_of_rise(series, max(since, time - _WINDOWS[-1]), time, _SKIN_NOISE, power=1)
        return None

    def _faint_fire_rises(self) -> list[float]:
        """The share by which a faint fire lifts this vessel's pressure in each window."""
        if self._faint_fire is None:
            self._faint_fire = []
            try:
                run = self._model.start({})
                start = run.outputs.pressure
                for window in _WINDOWS:
                    run.step(window, Exposure(FAINT_FLUX, FAINT_FLUX, bdv_open=False).inputs())
                    self._faint_fire.append(run.outputs.pressure / start - 1)
            except ModelError:  # the forecast will say so
                self._faint_fire = [0.0] * len(_WINDOWS)
        return self._faint_fire


def rises_steadily(series: Series, time: float, window: float, least: float, sign: int = 1) -> bool:
    """By the medians of the window's quarters, so that no spike or step passes. A `sign` of -1: a fall."""
    first, last = series.last_value(time - window * 7 / 8), series.last_value(time)
    if first is None or last is None or sign * (last - first) < least:
        return False
    quarters = [series.values(time - window * (1 - k / 4), time - window * (3 - k) / 4) for k in range(4)]
    if not all(quarters):
        return False
    gains = [sign * (after - before) for before, after in pairwise(map(median, quarters))]
    return sum(gains) > least and min(gains) > _STEADY * sum(gains)


def _start_of_rise(series: Series, start: float, time: float, noise: float, power: int) -> float:
    """From when it was last within noise of its lowest, back along a rise as that power of time."""
    values = series.values(start, time)
    quiet = min(values) + noise
    left = max(seen.time for seen in series.between(start, time) if (seen.value or math.inf) <= quiet)
    hidden = min(noise / max(values[-1] - min(values), noise), 0.25) ** (1 / power)
    return left - (time - left) * hidden / (1 - hidden) - _CATCHING
