"""What the pressure gauge would read, for each particle of the contents.

Each particle carries the pressure that it expects, in a Kalman filter of one state. The model's own error
feeds the variance, so a long run of samples counts for no more than the model can bear. All share that
variance, or the particles with the least heat would win for their certainty alone.
"""

import math
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from firetwin.twin.belief import priors
from firetwin.twin.belief.trial_runs import Response

SENSOR_ERROR = 0.003  # of the pressure; more for a transmitter that is seen to be noisy
# The model's error in each rate of change, and how long one such error lasts [s].
HEATING_ERROR, VENTING_ERROR, ERROR_LASTS = 0.25, 0.08, 60.0
LEAST_ERROR = 2e-5  # of the pressure, a second
DEGREES_OF_FREEDOM = 5.0  # of Student's t, whose tails let one odd reading count for little
_CRITICAL_RATIO = 0.55  # of back pressure to pressure, under which a gas flows choked
_LEVEL_RATIO = 0.99  # over which a gauge cannot tell the two apart
_SLACK = 0.25  # standard deviations that a bound allows; with more, a fire could grow unseen behind relief
_UNEXPLAINED = 3.0


class Evidence(Enum):
    """What a reading can show."""

    EXACT = auto()
    OTHER_FLOWS = auto()  # relief or the process may let gas out, so only a reading that is too high counts
    LOWER_BOUND = auto()  # the gauge is saturated or may be frozen; likewise
    NOTHING = auto()  # the process may also feed the vessel


def subcritical_share(ratio: NDArray | float) -> NDArray:
    """Of the choked flow through an orifice, by the usual quarter ellipse."""
    excess = np.clip((np.asarray(ratio) - _CRITICAL_RATIO) / (1 - _CRITICAL_RATIO), 0.0, 1.0)
    return np.sqrt(1 - excess**2)


def predict(
    particles: NDArray, response: Response, duration: float, pressure: float, back_pressure: float
) -> float:
    """Moves each particle's pressure over a step, and returns the variance that this adds.

    `back_pressure` is that of the trial runs.
    """
    felt = particles["felt_flux"]
    burning = np.interp(felt, response.fluxes, response.by_flux)
    heated = np.where(particles["is_out"], response.by_flux[0] + felt * response.by_stored_heat, burning)
    vented = particles["capacity"] * response.by_valve
    if response.by_valve:
        vented = _held_back(particles, vented, heated, back_pressure / pressure)
    vented += particles["leak_opening"] * response.by_leak
    error = (HEATING_ERROR * heated) ** 2 + (VENTING_ERROR * vented) ** 2
    particles["pressure"] += heated + vented
    mean = np.average(error, weights=particles["weight"]) + (LEAST_ERROR * pressure * duration) ** 2
    return float(mean) * max(ERROR_LASTS / duration, 1.0)


def _held_back(particles: NDArray, vented: NDArray, heated: NDArray, usual_ratio: float) -> NDArray:
    """At the flare's pressure a valve lets out what the heat adds, and the gauge shows the flare."""
    pressure = np.maximum(particles["pressure"], 1.0)
    ratio = particles["back_pressure"] / pressure
    particles["back_pressure"] = np.where(ratio > _LEVEL_RATIO, pressure, particles["back_pressure"])
    usual = max(float(subcritical_share(usual_ratio)), 1e-3)
    share = subcritical_share(np.minimum(ratio, _LEVEL_RATIO)) / usual
    room = np.minimum(particles["back_pressure"] - pressure - heated, 0.0)
    return np.maximum(vented * np.minimum(share, 1.0), room)


def weigh(
    particles: NDArray, variance: float, reading: float, noise: float, evidence: Evidence
) -> tuple[float, float]:
    """Weighs the particles by a reading. Returns their new variance, and its distance in deviations."""
    if evidence == Evidence.NOTHING:
        particles["pressure"] = reading
        return noise**2, 0.0
    miss, gain = reading - particles["pressure"], variance / (variance + noise**2)
    distance = miss / math.sqrt(variance + noise**2)
    if evidence != Evidence.EXACT:
        distance = np.maximum(distance - _SLACK, 0.0)
    likelihood = (1 + distance**2 / DEGREES_OF_FREEDOM) ** (-(DEGREES_OF_FREEDOM + 1) / 2)
    particles["weight"] *= likelihood / likelihood.max()
    particles["pressure"] += gain * (np.maximum(miss, 0.0) if evidence == Evidence.LOWER_BOUND else miss)
    if evidence == Evidence.OTHER_FLOWS:
        particles["pressure"] = np.minimum(particles["pressure"], reading + noise)
    return variance * (1 - gain), float(np.average(distance, weights=particles["weight"]))


def weigh_relief(particles: NDArray, duration: float) -> None:
    """The heat that is stored in a wall does not keep a relief valve lifting for long."""
    particles["weight"][particles["is_out"] > 0] *= math.exp(-duration / priors.STORED_HEAT_RELIEVES_FOR)


def mismatch(distance: float) -> str | None:
    if distance > _UNEXPLAINED:
        return "the pressure rises faster than any fire explains"
    return "the pressure falls faster than any valve or leak explains" if distance < -_UNEXPLAINED else None
