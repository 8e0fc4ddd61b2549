"""Whether the fire burns and the valve is open: by their signals, and by the gauges where signals fail."""

import math

from firetwin.twin.onset.rising_gauges import is_skin_hot
from firetwin.twin.signals.screening import Screen
from firetwin.twin.signals.series import HEAT_GAUGES
from firetwin.twin.tracking.watched_vessel import WatchedVessel
from firetwin.twin.vocabulary.forecast import HORIZON, Note, Quality

_RISE, _SKIN_RISE, _RISE_WINDOW = 0.01, 20.0, 60.0  # a share and K that are beyond noise, and s to gain them
_NOISE_RANGE = 7.0  # standard deviations
_SURE_RISE = 1.03  # times the pressure at the onset, if the model puts that down to an engulfing fire
_SURE_RISE_ALONE = 1.15
_SURE_FALL = 0.9  # times the highest pressure


class FireAndValve:
    def __init__(self, watch: WatchedVessel, screen: Screen, onset: float, pressure: float | None) -> None:
        self.confirmed = False  # the gauges have shown real heating
        self.last_reported = self._onset = onset
        self._assumed, self._signals, self._reports = watch.assumed, watch.signals, watch.reports
        self._screen = screen
        self._first_pressure = self._last_pressure = pressure
        self._highest_pressure = 0.0
        self._may_have_relieved = self._falls_as_if_open = False

    def note(self, time: float, pressure: float, is_engulfing: bool) -> None:
        """At the end of a step. `pressure` is 0 if none was believed."""
        is_reported = self._reports.burning(time)
        self.last_reported = time if is_reported else self.last_reported
        self.confirmed |= is_skin_hot(self._assumed, self._signals, time)
        if not pressure:
            return
        self._first_pressure = first = self._first_pressure or pressure
        self.confirmed |= pressure > first * (_SURE_RISE if is_engulfing else _SURE_RISE_ALONE)
        has_fallen = self._has_fallen(pressure)
        if self.is_valve_shut(time):
            self._falls_as_if_open = False
        elif is_reported and self._signals.shut_in(time):
            self._falls_as_if_open = has_fallen

    def _has_fallen(self, pressure: float) -> bool:
        """Further than a PSV lets it. The high and the low each take two readings in a row."""
        lower, higher = sorted((pressure, self._last_pressure or pressure))
        self._last_pressure, self._highest_pressure = pressure, max(self._highest_pressure, lower)
        self._may_have_relieved |= higher > self._assumed.near_lift
        reseated = self._assumed.surely_reseated if self._may_have_relieved else math.inf
        return higher < _SURE_FALL * min(self._highest_pressure, reseated)

    def is_burning(self, time: float) -> bool:
        """Detectors burn too, so for a while after they clear, a rising gauge keeps the fire going."""
        if self._reports.burning(time):
            return True
        pressures, skins = (self._signals[name].values(time - _RISE_WINDOW, time) for name in HEAT_GAUGES)
        noise = _NOISE_RANGE * self._signals["pressure"].noise(time)
        lowest = min(pressures, default=0.0)
        pressure_rises = bool(pressures) and pressures[-1] - lowest > max(_RISE * lowest, noise)
        skin_rises = bool(skins) and skins[-1] > min(skins) + _SKIN_RISE
        return (pressure_rises or skin_rises) and time - self.last_reported < HORIZON

    def is_valve_open(self, time: float) -> bool:
        """With no signal to be trusted, it takes a pressure that has fallen as only blowdown explains."""
        position = self._signals["bdv_open"].current(time)
        return self._falls_as_if_open and self.has_pressure(time) if position is None else bool(position)

    def is_valve_shut(self, time: float) -> bool:
        """For certain."""
        return not self._assumed.case.bdv or self._signals["bdv_open"].current(time) == 0

    def has_pressure(self, time: float) -> bool:
        return self._signals["pressure"].current(time) is not None and "pressure" not in self._screen.faults()

    def notes(self, now: float) -> list[Note]:
        notes, was_declared_out = [], self._reports.declared_out(now) > self._onset
        if self.is_valve_open(now) and not self._signals.blowing_down(now):
            notes.append(Note("no signal says so, but the pressure falls as if blowdown is under way"))
        if not self.is_burning(now):
            text = "the fire is out but the wall is hot: the figures are for a fire that resumes now"
            notes.append(Note(text, Quality.GOOD))
        elif not self._reports.burning(now):
            notes.append(Note("the fire is said to be out, but the gauges rise as if it goes on"))
        elif was_declared_out and not self._signals["declared_fire"].last_value(now):
            notes.append(Note("the fire was declared out, but is still reported", Quality.GOOD))
        return notes
