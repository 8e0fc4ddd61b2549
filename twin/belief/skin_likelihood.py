"""What a thermocouple on the wall would read, for each member."""

import math

import numpy as np
from numpy.typing import NDArray

from firetwin.models import Case
from firetwin.twin.belief import priors
from firetwin.twin.belief.members import Members
from firetwin.twin.model.runs import Values
from firetwin.twin.signals.screening import SkinReading

MEMORY = 150.0  # s; older evidence fades, so that the weights follow a fire that grows
SENSOR_ERROR = 5.0  # K
HEATING_ERROR = 0.12  # of the flame's heat; mostly the steel's emissivity
_ABSORPTIVITY, _SPECIFIC_HEAT = 0.85, 600.0  # near enough for the size of an error


class SkinEvidence:
    """Sums that fade [K]: the measured rise, and each member's own, its lifts and the flame's part in it."""

    def __init__(self, members: Members, case: Case) -> None:
        self._members = members
        self._capacity = case.vessel.metal.density * _SPECIFIC_HEAT * case.vessel.wall_thickness  # J/m2/K
        self._first: float | None = None
        self._last = self._measured = 0.0
        self._modelled, self._lifted, self._heated = np.zeros((3, *members.kind.shape))
        self._is_exact = False

    def corrections(self, reading: SkinReading | None) -> Values:
        """A member is put on a reading that is its own. Any other on the vessel is at least as hot."""
        on_vessel = (self._members.part == 0) * (reading.temperature if reading else 0.0)
        is_own = bool(reading and reading.is_exact) & ~self._members.thermocouple_reads_low
        return {
            "candidate.measured_temperature": is_own * on_vessel,
            "candidate.least_temperature": on_vessel,
        }

    def add(
        self, duration: float, reading: SkinReading | None, rise: NDArray, correction: NDArray, flux: NDArray
    ) -> None:
        """`rise` is each member's own over the step. What a failed thermocouple had shown stays."""
        if not (reading and reading.is_sound):
            return
        if self._first is not None:
            kept = math.exp(-duration / MEMORY)
            self._measured = kept * self._measured + reading.temperature - self._last
            self._modelled = kept * self._modelled + rise
            self._lifted = kept * self._lifted + np.maximum(correction, 0.0)
            self._heated = kept * self._heated + _ABSORPTIVITY * flux * duration / self._capacity
        self._first = self._first or reading.temperature
        self._last, self._is_exact = reading.temperature, reading.is_exact

    def chance_of_reading_low(self, weights: NDArray) -> float:
        on_vessel = weights * (self._members.part == 0)
        return self._is_exact * float(np.average(self._members.thermocouple_reads_low, weights=on_vessel))

    def likelihood(self) -> NDArray:
        members = self._members
        # Behind insulation the flame's heat is no measure of the steel's.
        heated = np.minimum(self._heated, 4 * (np.abs(self._modelled) + self._last - (self._first or 0.0)))
        error = SENSOR_ERROR + HEATING_ERROR * np.maximum(heated, 0.0)
        logarithm = -0.5 * (self._lifted / error) ** 2
        if self._is_exact:
            low, share = priors.THERMOCOUPLE_READS_LOW, members.thermocouple_reads_low.mean()
            width = math.sqrt(2 * math.pi) * error
            loose = logarithm + np.log(low / share / np.maximum(self._modelled, width))
            sound = (
                np.log((1 - low) / (1 - share) / width)
                - 0.5 * ((self._measured - self._modelled) / error) ** 2
            )
            logarithm = np.where(members.thermocouple_reads_low, loose, sound)
        likelihood = np.exp(np.maximum(logarithm - logarithm[members.part == 0].max(), -50.0))
        for kind in members.kinds:  # it says nothing of a pipe, but for the kind of fire
            on_vessel, on_pipe = (members.of(kind) & side for side in (members.part == 0, members.part > 0))
            likelihood[on_pipe] = np.average(likelihood[on_vessel], weights=members.weight[on_vessel])
        return likelihood
