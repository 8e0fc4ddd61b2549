"""API 521's pressure targets for blowdown, as Melhem (2021) 14.1 gives them. They decide nothing here."""

from dataclasses import dataclass

import numpy as np

from firetwin.models import units
from firetwin.models.case import Case
from firetwin.models.kernel.constants import ATMOSPHERE

_TIME_ALLOWED = 15 * 60.0
_PROBE_INTERVAL = 5.0
_LEAK_TARGET = ATMOSPHERE + 689.5e3
_OUTCOMES = {True: "met", False: "missed", None: "not known"}


@dataclass(frozen=True)
class PressureTarget:
    name: str
    pressure: float
    deadline: float  # time of the run
    met: bool | None  # None: the run ends before the deadline
    time: float | None  # from when the pressure stays at or below the target, up to the deadline
    reason: str | None = None  # why it is missed or not known

    @property
    def outcome(self) -> str:
        return _OUTCOMES[self.met]

    def describe(self) -> str:
        """The outcome with its reason, and the time if the pressure fell far enough."""
        time = None if self.time is None else units.show_time(self.time)
        if self.reason is None:
            return f"{self.outcome}, reached at {time}"
        return f"{self.outcome}, as {self.reason}" + (
            f"; the pressure was that low at {time}" if time else ""
        )


def probe_times(case: Case) -> np.ndarray:
    """When the pressure is read for the targets: fixed, so that they do not depend on the output interval."""
    if not case.bdv:
        return np.zeros(1)
    times = np.append(
        np.arange(0, _deadline(case), max(_PROBE_INTERVAL, _deadline(case) / 1000)), _deadline(case)
    )
    return np.unique(np.minimum(times, case.duration))


def pressure_targets(
    case: Case, times: np.ndarray, pressures: np.ndarray, rupture_time: float | None
) -> list[PressureTarget]:
    """Judges the pressures read at the probe times. A rupture before the deadline misses every target."""
    if not case.bdv:
        return []
    design, deadline = case.vessel.design_pressure, _deadline(case)
    levels = {
        f"half the {'design' if design else 'initial'} pressure": ((design or pressures[0]) + ATMOSPHERE) / 2,
        "100 psig": _LEAK_TARGET,
    }
    targets = []
    for name, level in levels.items():
        time = _time_below(times, pressures, level)
        met: bool | None
        if rupture_time is not None and rupture_time < deadline:
            met, reason = False, f"a rupture comes before the deadline, at {units.show_time(rupture_time)}"
            time = time if time is not None and time < rupture_time else None
        elif times[-1] < deadline and (case.fire.burns or time is None):  # in a fire it may rise again
            met, reason = None, "the run ends first"
        elif time is None:
            met, reason = (
                False,
                f"the pressure is {units.show(pressures[-1], units.PRESSURE)} at the deadline",
            )
        else:
            met, reason = True, None
        targets.append(PressureTarget(name, float(level), deadline, met, time, reason))
    return targets


def _deadline(case: Case) -> float:
    return _TIME_ALLOWED + (case.fire.start if case.fire.burns else min(valve.delay for valve in case.bdv))


def _time_below(times: np.ndarray, pressures: np.ndarray, level: float) -> float | None:
    above = np.flatnonzero(pressures > level)
    if above.size == 0:
        return 0.0
    last = above[-1]
    if last + 1 == len(times):
        return None
    return float(np.interp(level, pressures[[last + 1, last]], times[[last + 1, last]]))
