"""Follows a vessel through a fire: turns its samples into steps, and learns from them as it goes.

One central run, the pilot, takes each step at once. The members take them when a forecast is wanted.
"""

from dataclasses import replace
from functools import cache

from firetwin.models.errors import ModelError
from firetwin.twin.estimation.belief import Belief
from firetwin.twin.estimation.estimator import Estimator
from firetwin.twin.estimation.pressure_evidence import PressureEvidence, Regime
from firetwin.twin.estimation.skin_evidence import SkinEvidence
from firetwin.twin.model.assumptions import CENTRAL
from firetwin.twin.model.exposure import UNMEASURED
from firetwin.twin.model.initial_state import held_level, initial_state
from firetwin.twin.model.runs import Outputs
from firetwin.twin.signals.screening import Screen, reads_zero
from firetwin.twin.signals.series import Observation
from firetwin.twin.tracking.ensemble import Ensemble, Snapshot
from firetwin.twin.tracking.fire_and_valve import FireAndValve
from firetwin.twin.tracking.member import Step, start_member
from firetwin.twin.belief.step_times import SIMULTANEOUS, WAIT_FOR_LATE, StepTimes
from firetwin.twin.belief.watched_vessel import WatchedVessel
from firetwin.twin.vocabulary.forecast import Findings, Note, Quality

WEAK_VALVE = 0.7  # of its capacity
_COOL = 50.0  # K
_STRONG_UNTIL = 473.0  # K; a gas cools no faster than its wall, so nearness to the contents is not enough
_LONGEST_COOLING = 6 * 3600.0  # s


class Tracker:
    """Times are on the vessel's axis. `remembered` is a time, and the hot spot's temperature then."""

    def __init__(
        self, watch: WatchedVessel, onset: float, remembered: tuple[float, float] | None = None
    ) -> None:
        self.onset = self.time = onset
        self._watch = watch
        self._assumed, self._signals, self._reports = watch.assumed, watch.signals, watch.reports
        self._remembered = remembered
        self._valve_is_known = False
        self._step_times = StepTimes(self._signals, onset)
        self._pressure_used_at = onset
        case, start = self._assumed.case, onset + SIMULTANEOUS
        is_credible = not reads_zero(case, self._signals, start)
        self._start(initial_state(case, self._signals, start, use_pressure=is_credible))
        self._estimator = Estimator(self._assumed)
        self._pressure = PressureEvidence(self._pilot.run, self._assumed)
        self._skin = SkinEvidence(self._pilot.run) if "skin_temperature" in self._signals.connected else None
        pressures = self._signals["pressure"]
        first = pressures.latest(start) if is_credible and pressures.current(start) else None
        outputs = self._pilot.run.outputs
        self.screen = Screen(first, outputs.liquid_level, case.vessel.height, watch.skin_at_hot_spot)
        self.fire_and_valve = FireAndValve(watch, self.screen, onset, first.value if first else None)
        self._usual_wall = max(outputs.peak_wall_temperature, case.ambient.temperature)

    @property
    def belief(self) -> Belief:
        return self._estimator.belief

    def advance(self, now: float) -> None:
        """Up to now, or until it is over. The steps do not depend on how often this is called."""
        for time, pressure in self._step_times.moments(now):
            if self.is_over:
                return
            self._step(time, pressure)

    def snapshot(self, now: float) -> Snapshot:
        if self._remembered and self._remembered[0] <= now and now - self.time >= SIMULTANEOUS:
            self._step_times.skip_to(now)  # no sample has come since, and the wall must not wait for one
            self._step(now, None)
        is_open = self.fire_and_valve.is_valve_open(now)
        snapshot = self._ensemble.snapshot(
            self._for_members(self._blind_step(now)), is_open and self._valve_is_known
        )
        return replace(snapshot, valve_unproved=self._is_valve_unproved(now))

    @property
    def is_over(self) -> bool:
        """The fire is out, and the wall has cooled."""
        if (
            self._remembered
            or self.time == self.onset
            or self.fire_and_valve.is_burning(self.time + SIMULTANEOUS)
        ):
            return False
        if self._pilot.failure:
            return self.time - self.fire_and_valve.last_reported > _LONGEST_COOLING
        outputs = self._pilot.run.outputs
        as_contents = min(outputs.liquid_temperature + _COOL, _STRONG_UNTIL)
        return outputs.peak_wall_temperature < max(as_contents, self._usual_wall + _COOL)

    def faults(self, now: float) -> dict[str, str]:
        """Of signals that are current, but to which the members are not held."""
        faults, newest = self.screen.faults(), self._signals["pressure"].latest(now)
        if newest and self._pressure_used_at + WAIT_FOR_LATE < newest.time < self.time:
            faults["pressure"] = "comes too late to be used"
        return faults

    def findings(self, now: float) -> Findings:
        sums, fire_and_valve = self._pressure.sums, self.fire_and_valve
        findings = Findings(
            valve_ineffective=False if fire_and_valve.is_valve_shut(now) else None,
            model_mismatch=bool(self._mismatches(now))
            or (False if fire_and_valve.has_pressure(now) else None),
            flux_learned=Regime.SHUT in sums and sums[Regime.SHUT].shows_flux,
        )
        if fire_and_valve.is_valve_open(now) and self._valve_is_known:
            capacity = round(self._estimator.capacity, 2)
            return replace(findings, valve_ineffective=capacity < WEAK_VALVE, valve_capacity=capacity)
        return findings

    def notes(self, now: float) -> list[Note]:
        notes, findings = self._mismatches(now), self.findings(now)
        if findings.valve_ineffective:
            text = f"the blowdown valve passes about {findings.valve_capacity:.0%} of its design flow"
            notes.append(Note(text, Quality.GOOD))
        elif self._is_valve_unproved(now):
            text = "the time to rupture gives the open valve no credit until the pressure shows its flow"
            notes.append(Note(text, Quality.GOOD))
        return notes + self.fire_and_valve.notes(now)

    def _start(self, state: dict[str, float]) -> None:
        """A fire must have its forecast, so the case's own state will do if the measured one will not."""
        self._false_start: str | None = None
        try:
            self._pilot = start_member(self._watch.model, self._assumed, state, CENTRAL)
        except ModelError as error:
            state, self._false_start = {}, f"{error}, so it began from the case's"
            self._pilot = start_member(self._watch.model, self._assumed, state, CENTRAL)
        self._ensemble = Ensemble(self._watch.model, self._assumed, state)

    def _is_valve_unproved(self, now: float) -> bool:
        return self.fire_and_valve.is_valve_open(now) and not self._valve_is_known

    def _mismatches(self, now: float) -> list[Note]:
        """A pressure that cannot correct the model, or test an open valve, is as good as none."""
        notes = [Note(text) for text in (self._false_start, self._pressure.mismatch) if text]
        if self._pressure.has_failed:
            text = (
                "the model's trial runs have failed, so the pressure tells no more of the fire or the valve"
            )
            notes.append(Note(text, Quality.STALE if self._is_valve_unproved(now) else Quality.DEGRADED))
        if reason := self._pilot.unheld or self._pilot.failure:
            notes.append(Note(f"the model cannot be held to the measurements: {reason}", Quality.STALE))
        return notes

    def _blind_step(self, time: float) -> Step:
        start, duration = self.time + SIMULTANEOUS, self._step_times.duration(self.time, time)
        burning, bdv_open = self.fire_and_valve.is_burning(start), self.fire_and_valve.is_valve_open(start)
        return Step(duration, self.belief, burning, bdv_open, UNMEASURED)

    def _step(self, time: float, seen: Observation | None) -> None:
        step = self._measured_step(time, seen)
        acting = step.exposure(CENTRAL, self.belief.is_jet(CENTRAL))
        regime, scatter = self._regime(step), self._signals["pressure"].noise(time)
        self._pressure.step(self._pilot.run, step.duration, acting, step.measured, regime, scatter)
        if self._skin:
            self._skin.step(step.duration, acting, step.skin)
        self._pilot.take(step, acting)
        if self._remembered and time >= self._remembered[0] - SIMULTANEOUS:
            wall, self._remembered = self._remembered[1], None
            step = replace(step, remembered_wall=wall)
            self._pilot.set_hot_spot(max(wall, self._pilot.run.outputs.peak_wall_temperature))
        self._ensemble.add(self._for_members(step))
        shown = self._skin.shown if self._skin else None
        self._estimator.update(time - self.onset, self._pressure, shown, self.screen.frozen)
        self.fire_and_valve.note(time, step.measured["measured_pressure"], self._estimator.is_engulfing)
        self._valve_is_known |= any(sums.shows_valve for sums in self._pressure.sums.values())
        self._pressure_used_at = time if seen else self._pressure_used_at
        self.time = time

    def _measured_step(self, time: float, seen: Observation | None) -> Step:
        """With what may be believed of the samples since the last step."""
        step, is_reported = self._blind_step(time), self._reports.burning(time)

        @cache
        def predicted() -> Outputs:
            probe = self._pilot.copy()
            probe.take(step, step.exposure(CENTRAL, self.belief.is_jet(CENTRAL)))
            return probe.run.outputs

        pressure = self.screen.pressure(seen, is_reported, lambda: predicted().pressure) if seen else None
        temperature = self.screen.temperature(
            self._new_value("temperature", time), lambda: predicted().liquid_temperature
        )
        level = self.screen.level(self._new_value("level", time), time, self._pilot.run.outputs.liquid_level)
        measured = {
            **UNMEASURED,
            "measured_pressure": pressure or 0.0,
            "measured_level": 0.0 if level is None else held_level(self._assumed.case, level),
            "measured_temperature": temperature or 0.0,
        }
        skin = self.screen.skin(self._new_value("skin_temperature", time), time, is_reported)
        return replace(step, measured=measured, skin=skin)

    def _for_members(self, step: Step) -> Step:
        """A valve that only says it is open must not empty the members while no pressure holds them."""
        is_credited = self._valve_is_known or step.measured["measured_pressure"]
        return step if is_credited else replace(step, bdv_open=False)

    def _regime(self, step: Step) -> Regime | None:
        start = self.time + SIMULTANEOUS
        if self._pilot.failure:
            return None
        if not (step.burning and self._signals.shut_in(start)):
            return Regime.BOUND if step.bdv_open else None
        if not self._reports.burning(start):
            return Regime.BOUND
        return Regime.BLOWDOWN if step.bdv_open else Regime.SHUT

    def _new_value(self, signal: str, time: float) -> float | None:
        series = self._signals[signal]
        return series.current(time) if series.between(self.time, time) else None
