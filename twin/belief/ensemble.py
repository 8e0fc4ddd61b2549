"""The runs that carry the members through a fire, each under its own draw from the contents' particles."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from firetwin.models.errors import ModelError
from firetwin.twin.belief.contents import Contents, Flame
from firetwin.twin.belief.members import DISTANT_RUNS, ENGULFED_RUNS, RUNS, Members
from firetwin.twin.belief.particles import quantile
from firetwin.twin.belief.priors import FIRES
from firetwin.twin.model.assumptions import HIGHEST_FLUX
from firetwin.twin.model.exposure import UNMEASURED, Exposure
from firetwin.twin.model.runs import Candidates, Model, Run, Values
from firetwin.twin.vocabulary.fire_kinds import FireKind

# Each run's place in the spread of the valve's capacity and back pressure, shuffled against that of the flux.
CAPACITY_RANKS = np.array([(5 * run + 2) % ENGULFED_RUNS + 0.5 for run in range(RUNS)]) / ENGULFED_RUNS
_BACK_PRESSURE_RANKS = np.roll(CAPACITY_RANKS, 3)
_DESIGN_BACKGROUND = FIRES[FireKind.POOL].background_flux


def draw_exposures(contents: Contents, bdv_open: bool, with_leak: bool) -> list[Exposure]:
    """One for each run. The runs of a group take equal slices of its particles, in order of flux."""
    particles = contents.particles
    exposures: list[Exposure] = []
    is_engulfed = particles["flame"] <= Flame.ENGULFING
    for group, count in ((particles[is_engulfed], ENGULFED_RUNS), (particles[~is_engulfed], DISTANT_RUNS)):
        group = group[np.argsort(group["flux"], kind="stable")]
        cumulative = np.cumsum(group["weight"])
        edges = np.searchsorted(cumulative, np.arange(2 * count + 1) / (2 * count) * cumulative[-1])
        for first, middle, last in zip(edges[:-2:2], edges[1::2], edges[2::2], strict=True):
            run, part = len(exposures), group[first : last + 1]
            exposure = Exposure(float(group["flux"][middle]), 0.0, bdv_open)
            if bdv_open:
                capacity = float(quantile(part["capacity"], part["weight"], CAPACITY_RANKS[run]))
                behind = float(quantile(part["back_pressure"], part["weight"], _BACK_PRESSURE_RANKS[run]))
                exposure = replace(exposure, bdv_capacity=capacity, back_pressure=behind or None)
            if with_leak:
                leak = float(quantile(part["leak_opening"], part["weight"], 0.5))
                exposure = replace(exposure, leak_opening=leak)
            exposures.append(exposure)
    return exposures


@dataclass
class ContentsRun:
    run: Run
    failure: str | None = None  # why it could go no further
    unheld: str | None = None  # why it could not be put on the last measurements

    def step(self, duration: float, inputs: Values, measured: Values) -> None:
        if self.failure:
            return
        end = self.run.time + duration
        try:
            self.run.step(end, {**inputs, **measured})
            self.unheld = None if measured["measured_pressure"] else self.unheld
        except ModelError as error:
            self.unheld = str(error)
            try:
                self.run.step(end, {**inputs, **UNMEASURED})
            except ModelError as failure:
                self.failure = str(failure)


class Ensemble:
    """`start` is when each member's flame sets in, on the runs' own clock, which `time` reads."""

    def __init__(self, model: Model, members: Members, state: Values) -> None:
        self.members, self.start, self.time = members, members.start, 0.0
        try:
            self.runs = [ContentsRun(model.start({**state, **members.parameters(k)})) for k in range(RUNS)]
        except ModelError as error:
            raise ModelError(f"the model cannot start from the measured state: {error}") from None
        self.candidates = self._gather()

    def copy(self) -> "Ensemble":
        other = copy(self)
        other.runs = [replace(each, run=each.run.clone()) for each in self.runs]
        return other

    def peak_fluxes(self, exposures: Sequence[Exposure]) -> tuple[NDArray, NDArray]:
        """Before and after each member's change. A background above the design fire's lifts them as much."""
        backgrounds = np.array([[exposure.background_flux] for exposure in exposures])
        lift = np.maximum(backgrounds - _DESIGN_BACKGROUND, 0.0)
        first, later = (
            np.minimum(flux + lift * (flux > 0), HIGHEST_FLUX)
            for flux in (self.members.flux, self.members.later_flux)
        )
        return first, later

    def present_fluxes(self, exposures: Sequence[Exposure]) -> NDArray:
        first, later = self.peak_fluxes(exposures)
        own = np.where(self.time < self.members.change_time, first, later) * (self.time >= self.start)
        return np.maximum(own, [[exposure.background_flux] for exposure in exposures])

    def coming_fluxes(self, exposures: Sequence[Exposure]) -> NDArray:
        """Once each member's flame has set in and grown."""
        return np.maximum(self.peak_fluxes(exposures)[1], [[each.background_flux] for each in exposures])

    def inputs(self, exposures: Sequence[Exposure], factors: Sequence[float]) -> list[Values]:
        """For each run, with a factor on all its fluxes."""
        first, later = (
            np.minimum(flux * np.array(factors)[:, None], HIGHEST_FLUX)
            for flux in self.peak_fluxes(exposures)
        )
        return [
            {
                **exposure.inputs(),
                "background_flux": min(factor * exposure.background_flux, HIGHEST_FLUX),
                "candidate.start": self.start[k],
                "candidate.flux": first[k],
                "candidate.change_time": self.members.change_time[k],
                "candidate.later_flux": later[k],
            }
            for k, (exposure, factor) in enumerate(zip(exposures, factors, strict=True))
        ]

    def step(self, duration: float, inputs: Sequence[Values], measured: Sequence[Values]) -> None:
        for each, its_inputs, its_measurements in zip(self.runs, inputs, measured, strict=True):
            each.step(duration, its_inputs, its_measurements)
        self.time += duration
        self.candidates = self._gather()

    def start_later_jets(self) -> None:
        """A leak has been found, so the jets that were still to come start now."""
        self.start = np.where(self.members.comes_later, np.minimum(self.start, self.time), self.start)

    def _gather(self) -> Candidates:
        return Candidates._make(map(np.array, zip(*(each.run.candidates for each in self.runs), strict=True)))
