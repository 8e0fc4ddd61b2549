"""The particle filter of the contents: at each step the particles move, are weighed, and are resampled."""

import math

import numpy as np

from firetwin.twin.belief import pressure_likelihood as likelihood
from firetwin.twin.belief.contents import Contents, Flame
from firetwin.twin.belief.fire_area import JetSource, leak_of
from firetwin.twin.belief.particles import quantile
from firetwin.twin.belief.pressure_likelihood import Evidence
from firetwin.twin.belief.priors import FIRES, LEAK_OPENINGS
from firetwin.twin.belief.trial_runs import Response, TrialRuns
from firetwin.twin.model.assumptions import Assumptions
from firetwin.twin.model.exposure import Exposure
from firetwin.twin.model.runs import Run, Values
from firetwin.twin.vocabulary.fire_kinds import FireKind

LONGEST_SILENCE = 130.0  # s between two pressures that it learns from; historians often keep one a minute
_TELLING = 6.0  # times the noise: a change of pressure that shows what caused it
_MISMATCH_MEMORY = 10.0  # s
_DEEPEST_BLOWDOWN = 0.85  # of the set pressure; a PSV may stay open down to there, whatever the case says
_EMPTIED = 1.5  # times the back pressure; under it the flare, and not the fire, sets the pressure
_RELIEF_CYCLE = 120.0  # s
_SMALLEST_SCALE = 0.3  # of the first pressure; a gauge's error does not shrink with its reading


class PressureFilter:
    def __init__(self, contents: Contents, run: Run, assumed: Assumptions) -> None:
        self.contents = contents
        self.trials = TrialRuns(run, max(assumed.background_flux / FIRES[FireKind.POOL].background_flux, 1.0))
        self.shows_flux = self.shows_valve = False
        self.mismatch: str | None = None
        self._assumed = assumed
        self._pressure = self._first_pressure = run.outputs.pressure
        self._silence = self._since_lift = math.inf
        self._heating = self._venting = self._distance = self._variance = 0.0
        self._leak_flow = self._hidden_opening = 0.0
        self._unread_heating = self._unread_venting = 0.0  # since the last reading
        self._may_relieve = self._was_open = self._could_see_leak = False

    def believed(self, bdv_open: bool, flare_pressure: float | None) -> Exposure:
        """The particles' medians."""
        flux, capacity, leak = (self.contents.median(name) for name in ("flux", "capacity", "leak_opening"))
        return Exposure(flux, 0.0, bdv_open, capacity, back_pressure=flare_pressure, leak_opening=leak)

    @property
    def valve_flow(self) -> float:
        """Over the design flow. A flare that holds it back counts as much as a fault in the valve."""
        particles = self.contents.particles
        shares = particles["capacity"] * likelihood.subcritical_share(
            particles["back_pressure"] / self._pressure
        )
        return float(quantile(shares, particles["weight"], 0.5))

    def step(
        self,
        duration: float,
        believed: Exposure,
        measured: Values,
        evidence: Evidence,
        is_reported: bool,
        scatter: float,
    ) -> None:
        """`evidence` is the most that the pressure could show, and `scatter` the noise in its readings."""
        contents, reading = self.contents, measured["measured_pressure"]
        if believed.bdv_open and not self._was_open:
            contents.open_valve(self._pressure)
        self._was_open, self._silence = believed.bdv_open, self._silence + duration
        response = self.trials.step(
            duration, believed, measured, block_relief=self._silence < LONGEST_SILENCE
        )
        back_pressure = believed.back_pressure or self._assumed.back_pressure
        is_emptied = believed.bdv_open and self._pressure < _EMPTIED * back_pressure
        contents.advance(
            duration, is_reported, self._pressure if believed.bdv_open and not is_emptied else None
        )
        if believed.back_pressure:
            contents.particles["back_pressure"] = 0.0
        if response:
            self._unread_heating += float(np.ptp(response.by_flux))
            self._unread_venting -= response.by_valve
            self._variance += likelihood.predict(
                contents.particles, response, duration, self._pressure, back_pressure
            )
        self._since_lift += duration
        if reading:
            evidence = self._allow_for_relief(reading, evidence, believed.bdv_open)
            is_usable = response is not None and self._silence < LONGEST_SILENCE and not is_emptied
            noise = max(
                likelihood.SENSOR_ERROR * max(reading, _SMALLEST_SCALE * self._first_pressure), scatter
            )
            self._weigh(reading, noise, evidence if is_usable else Evidence.NOTHING, response, duration)
            self._could_see_leak = is_usable and evidence == Evidence.EXACT and not believed.bdv_open
            self._pressure, self._silence = reading, 0.0
            self._unread_heating = self._unread_venting = 0.0
        if self._since_lift < _RELIEF_CYCLE:
            likelihood.weigh_relief(contents.particles, duration)
        contents.resample()

    def jet_source(self, weights: np.ndarray, inventory: float) -> JetSource:
        """Heat may hide a larger leak, so the rate is the least that the likelier fires leave."""
        particles = self.contents.particles
        openings, is_distant = particles["leak_opening"], particles["flame"] == Flame.DISTANT
        probability = float(weights[openings > LEAK_OPENINGS[0] / 2].sum())
        likely = weights * is_distant if weights[is_distant].sum() > 0.1 else weights
        rate = float(quantile(openings, likely, 0.5)) * self._leak_flow
        largest = (float(quantile(openings, weights, 0.99)) + self._hidden_opening) * self._leak_flow
        can_tell = self._could_see_leak and self.shows_flux and self._silence < LONGEST_SILENCE
        return JetSource(leak_of(probability, rate, inventory), largest if can_tell else math.inf)

    def _allow_for_relief(self, reading: float, evidence: Evidence, bdv_open: bool) -> Evidence:
        assumed, could_relieve = self._assumed, self._may_relieve
        is_falling = reading < self._pressure and not bdv_open
        shut_below = min(
            assumed.surely_reseated, _DEEPEST_BLOWDOWN * assumed.near_lift if is_falling else math.inf
        )
        self._may_relieve = reading > assumed.near_lift or (could_relieve and reading > shut_below)
        if reading > assumed.near_lift and evidence == Evidence.EXACT:
            self._since_lift = 0.0
        is_exact = evidence == Evidence.EXACT
        return Evidence.OTHER_FLOWS if is_exact and (could_relieve or self._may_relieve) else evidence

    def _weigh(
        self, reading: float, noise: float, evidence: Evidence, response: Response | None, duration: float
    ) -> None:
        self._variance, distance = likelihood.weigh(
            self.contents.particles, self._variance, reading, noise, evidence
        )
        self._distance += -math.expm1(-duration / _MISMATCH_MEMORY) * (distance - self._distance)
        self.mismatch = likelihood.mismatch(self._distance)
        if response is None or evidence == Evidence.NOTHING:
            return
        self._venting += self._unread_venting
        self.shows_valve = self._venting > _TELLING * noise
        self._leak_flow = response.leak_flow
        if evidence == Evidence.EXACT and not response.by_valve:
            self._heating += self._unread_heating
            self.shows_flux = self._heating > _TELLING * noise
            heating = float(np.interp(self.contents.median("felt_flux"), response.fluxes, response.by_flux))
            self._hidden_opening = LEAK_OPENINGS[0] + max(heating, 0.0) / max(-response.by_leak, 1.0)
