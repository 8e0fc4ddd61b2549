"""The twin of one vessel: observations in, forecasts out. It has no clock and does no I/O."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from firetwin.models.errors import ModelError
from firetwin.twin.forecast.lookahead import look_ahead, without_good_news
from firetwin.twin.forecast.standby import Standby
from firetwin.twin.forecast.whatif import WhatIf, explore
from firetwin.twin.model.assumptions import Assumptions
from firetwin.twin.model.initial_state import initial_state
from firetwin.twin.model.runs import Model, unpack
from firetwin.twin.signals.reports import Reports
from firetwin.twin.plant import Plant, Vessel
from firetwin.twin.signals.screening import reads_zero
from firetwin.twin.signals.series import RECENT, Observation, Signals
from firetwin.twin.signals.states import signal_notes, signal_states
from firetwin.twin.tracking.ensemble import Snapshot
from firetwin.twin.incident.incident import Incident
from firetwin.twin.incident.restart import Recollection
from firetwin.twin.belief.tracker import Tracker
from firetwin.twin.belief.watched_vessel import WatchedVessel
from firetwin.twin.vocabulary.forecast import (
    Blowdown,
    Findings,
    Forecast,
    Mode,
    Note,
    Outlook,
    Quality,
    Quantiles,
    Source,
)

INTERVAL = 5.0  # s between live forecasts
VALID_FOR = 3 * INTERVAL
OVERLOADED = Note("the twin is overloaded, and late")
_GRACE = 120.0  # s by which a hurried twin may put off the refresh of a vessel that has not changed


class _Basis(NamedTuple):
    """What a what-if starts from. It is replaced whole, since other threads read it."""

    snapshot: Callable[[], Snapshot]
    is_stale: bool


class _Answer(NamedTuple):
    outlook: Outlook
    notes: Sequence[Note] = ()
    snapshot: Callable[[], Snapshot] | None = None  # None: the model had no part in it


class VesselTwin:
    """All times are on the vessel's axis. For one thread at a time, but for `what_if`."""

    def __init__(self, vessel: Vessel, model: Model) -> None:
        self.is_behind = False  # it has put off work, and would like another turn
        self._vessel = vessel
        self._signals = Signals({name: feed.stale_after for name, feed in vessel.feeds.items()})
        self._watch = WatchedVessel(
            model, vessel.assumed, self._signals, Reports(self._signals), vessel.skin_at_hot_spot
        )
        self._incident = Incident(self._watch)
        self._first_sample: float | None = None
        self._standby: Standby | None = None
        self._basis: _Basis | None = None  # of the last forecast

    def take(self, observation: Observation, now: float) -> None:
        """`now` is when it arrived."""
        if self._first_sample is None:
            self._first_sample = observation.time if now - observation.time < RECENT else now
        self._incident.take(observation, now)

    def recall(self, recalled: Recollection, time: float) -> None:
        """After a restart, once the samples up to that time have been taken again."""
        self._incident.recall(recalled, time)

    def forecast(self, now: float, clock: float, hurried: bool = False) -> Forecast:
        """`clock` is the time to stamp it with. A hurried vessel in standby makes its old answer do."""
        self.is_behind = False
        try:
            self._incident.follow(now)
            answer = self._answer(now, hurried)
        except ModelError as error:
            answer = _Answer(Outlook(), [Note(str(error), Quality.FAILED)])
        except Exception:  # lest a what-if start from an older forecast
            self._basis = None
            raise
        signals = signal_states(self._signals, self._doubts(now), now)
        notes = [*signal_notes(self._signals, signals, now), *answer.notes]
        is_stale = any(note.quality == Quality.STALE for note in notes)
        self._basis = _Basis(answer.snapshot, is_stale) if answer.snapshot else None
        onset = self._incident.onset(now)
        self._signals.tidy(now, now - onset.age - 1.0 if onset else now)
        return Forecast(
            self._vessel.id,
            clock,
            0.0 if self._first_sample is None else now - self._first_sample,
            clock + VALID_FOR,
            self._mode(now),
            without_good_news(answer.outlook) if is_stale else answer.outlook,
            tuple(notes),
            onset,
            replace(self._findings(now), overloaded=OVERLOADED in notes),
            signals,
        )

    def what_if(self, plan: WhatIf, give_way: Callable[[], None] = lambda: None) -> Outlook:
        """From the moment of the last forecast. Any thread may ask, and nothing in the twin changes."""
        if (basis := self._basis) is None:
            raise ModelError(f"{self._vessel.id} has no forecast to start from")
        outlook = explore(basis.snapshot(), plan, give_way)
        return without_good_news(outlook) if basis.is_stale else outlook

    def _mode(self, now: float) -> Mode:
        if self._proof_of_rupture(now):
            return Mode.RUPTURED
        if self._watch.reports.first(now):
            return Mode.FIRE
        return Mode.STANDBY if self._signals["pressure"].last_known(now) else Mode.UNKNOWN

    def _proof_of_rupture(self, now: float) -> str | None:
        if self._signals["declared_rupture"].last_value(now):
            return "an operator has declared that the vessel has burst"
        if (tracker := self._incident.tracker) and tracker.screen.ruptured:
            return "the pressure and the level have collapsed: the vessel has burst"
        return None

    def _answer(self, now: float, hurried: bool) -> _Answer:
        if proof := self._proof_of_rupture(now):
            return _Answer(Outlook(Quantiles(0.0, 0.0, 0.0), 1.0, blowdown=Blowdown(False, None, (proof,))))
        if tracker := self._incident.tracker:
            return self._answer_in_fire(tracker, now)
        if self._mode(now) == Mode.STANDBY:
            return self._answer_in_standby(now, hurried)
        return _Answer(Outlook())

    def _answer_in_fire(self, tracker: Tracker, now: float) -> _Answer:
        snapshot = tracker.snapshot(now)
        outlook, notes = look_ahead(snapshot)
        reports = self._watch.reports
        if (first := reports.first(now)) and first.undated:
            notes.append(Note("the fire began at an unknown time, so the wall may be hotter than assumed"))
        if reports.source(now) == Source.SUSPECTED:
            notes.append(Note("no fire is reported, but the gauges have risen as they do in one"))
        return _Answer(outlook, tracker.notes(now) + notes, lambda: snapshot)

    def _answer_in_standby(self, now: float, hurried: bool) -> _Answer:
        assumed, signals = self._vessel.assumed, self._signals
        state = initial_state(assumed.case, signals, now)
        present = Standby(self._watch.model, assumed, now, state, signals.blowing_down(now))
        if not (self._standby and self._standby.holds_for(present)):
            self.is_behind = hurried
            self._standby = self._standby if hurried else present
        if not (standby := self._standby):
            return _Answer(Outlook(), [OVERLOADED])
        outlook, notes = standby.answer_for(present)
        is_outdated = not standby.holds_for(replace(present, time=now - _GRACE))
        return _Answer(outlook, [*notes, OVERLOADED] if is_outdated else notes, standby.snapshot)

    def _findings(self, now: float) -> Findings:
        if tracker := self._incident.tracker:
            return tracker.findings(now)
        has_model = self._basis is not None and not self._basis.is_stale
        return Findings(valve_ineffective=False, model_mismatch=False if has_model else None)

    def _doubts(self, now: float) -> dict[str, str]:
        """Why signals that are current are not believed."""
        doubts = tracker.faults(now) if (tracker := self._incident.tracker) else {}
        if reads_zero(self._vessel.assumed.case, self._signals, now) and not self._proof_of_rupture(now):
            doubts.setdefault("pressure", "reads about zero, as does a failed transmitter")
        return doubts


@contextmanager
def open_twins(plant: Plant) -> Iterator[dict[str, VesselTwin]]:
    """Builds and loads the FMUs, one for each case."""
    with ExitStack() as stack:

        @cache
        def model_of(assumed: Assumptions) -> Model:
            return stack.enter_context(closing(Model(stack.enter_context(unpack(assumed.case)))))

        yield {vessel.id: VesselTwin(vessel, model_of(vessel.assumed)) for vessel in plant.vessels}
