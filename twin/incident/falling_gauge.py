"""Finds a leak in a shut vessel that has no fire of its own, since it may feed a jet on its neighbours."""

import math

import numpy as np

from firetwin.models.errors import ModelError
from firetwin.twin.belief.fire_area import JetSource, leak_of
from firetwin.twin.belief.watched_vessel import WatchedVessel
from firetwin.twin.incident.rising_gauges import rises_steadily
from firetwin.twin.model.exposure import Exposure
from firetwin.twin.model.initial_state import initial_state

_WINDOWS = (40.0, 80.0, 160.0)  # s; over longer, a warm vessel that cools loses as much
_LEAST_FALL = 0.012  # of the pressure; four times a transmitter's error
_PROBED_OPENING, _PROBED_TIME = 0.005, 10.0
_LIKELY = 0.9  # that so steady a fall is a leak or a drifting gauge, and not the process


def jet_source_in_standby(watch: WatchedVessel, now: float) -> JetSource:
    signals, series = watch.signals, watch.signals["pressure"]
    is_shut_in = (
        signals["isolated"].current(now) if "isolated" in signals.connected else watch.area.is_burning
    )
    if not (is_shut_in and (pressure := series.current(now))):
        return JetSource()
    windows = [window for window in _WINDOWS if _has_been_shut(watch, now, window)]
    falling = [
        window for window in windows if rises_steadily(series, now, window, _LEAST_FALL * pressure, sign=-1)
    ]
    if not (falling or (windows == list(_WINDOWS) and watch.vessel.area_has_no_other_source)):
        return JetSource()
    try:
        kilograms_per_pascal, inventory = _response_to_leak(watch, now)
    except ModelError:  # the forecast will say so
        return JetSource()
    unseen = kilograms_per_pascal * 2 * _LEAST_FALL * pressure / _WINDOWS[-1]
    if not falling:
        return JetSource(largest_leak=unseen)
    readings = [
        (seen.time - now, seen.value) for seen in series.between(now - 0.6 * falling[0], now) if seen.value
    ]
    times, pressures = np.array(readings).T
    rate = -kilograms_per_pascal * float(np.polyfit(times, pressures, 1)[0])
    return JetSource(leak_of(_LIKELY, rate, inventory), 2 * rate + unseen)


def _has_been_shut(watch: WatchedVessel, now: float, window: float) -> bool:
    signals, since = watch.signals, now - window
    opened, isolated = (
        [signals[name].last_value(since), *signals[name].values(since, now)]
        for name in ("bdv_open", "isolated")
    )
    highest = max(signals["pressure"].values(since - window, now), default=math.inf)
    return not any(opened) and 0.0 not in isolated and highest < watch.vessel.assumed.near_lift


def _response_to_leak(watch: WatchedVessel, now: float) -> tuple[float, float]:
    """The kilograms that leave for each pascal of pressure lost, and all that the vessel holds."""
    shut = watch.shared.model.start(initial_state(watch.vessel.assumed.case, watch.signals, now))
    leaking = shut.clone()
    for run, opening in ((shut, 0.0), (leaking, _PROBED_OPENING)):
        run.step(_PROBED_TIME, Exposure(0.0, 0.0, bdv_open=False, leak_opening=opening).inputs())
    lost = max(shut.outputs.pressure - leaking.outputs.pressure, 1.0)
    return (
        leaking.outputs.leak_mass_flow * _PROBED_TIME / lost,
        shut.outputs.gas_mass + shut.outputs.liquid_mass,
    )
