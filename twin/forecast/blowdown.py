"""The verdict on blowdown, at the cautious end: it must save all but the worst tenth of the members."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from firetwin.models.results.codes import explain_breaches
from firetwin.models.units import PRESSURE, show
from firetwin.twin.forecast.projection import Outcome, Projection
from firetwin.twin.tracking.ensemble import CAUTIOUS, Snapshot, rank
from firetwin.twin.tracking.member import Member
from firetwin.twin.vocabulary.forecast import HORIZON, Blowdown

_RESOLUTION, _RELATIVE_RESOLUTION = 5.0, 0.03  # of the latest start, in s or as a fraction if that is more
_SHORTEST_JUDGED = 1800.0  # s ahead, however old the fire


class _Trials:
    """One member's outcomes, by the wait before blowdown starts."""

    def __init__(self, outcome_after: Callable[[float], Outcome]) -> None:
        self.outcomes: dict[float, Outcome] = {}
        self._outcome_after = outcome_after

    def outcome_after(self, wait: float) -> Outcome:
        if wait not in self.outcomes:
            self.outcomes[wait] = self._outcome_after(wait)
        return self.outcomes[wait]

    def is_saved(self, wait: float) -> bool:
        return self.outcome_after(wait).is_acceptable

    def longest_wait(self, too_long: float) -> float:
        """By bisection, erring on the short side."""
        wait, too_long = 0.0, min(too_long, self.outcome_after(math.inf).time)
        while too_long - wait > max(_RESOLUTION, _RELATIVE_RESOLUTION * wait):
            middle = (wait + too_long) / 2
            wait, too_long = (middle, too_long) if self.is_saved(middle) else (wait, middle)
        return wait


def judge_blowdown(snapshot: Snapshot, outcomes: Sequence[Outcome], projection: Projection) -> Blowdown:
    """`outcomes` are the members' own, with the valves left as they are."""
    assumed, members = snapshot.assumed, snapshot.members
    if not assumed.case.bdv:
        return verdict("the vessel has no blowdown valve, and is judged as it stands", outcomes)
    if snapshot.valve_unproved:
        outcomes = [replace(projection, opening=0.0).outcome_of(member) for member in members]
    if snapshot.valve_unproved or not snapshot.may_blow_down:
        return _under_way(outcomes, max(HORIZON - snapshot.age, _SHORTEST_JUDGED))

    def outcome_after(member: Member, unaided: Outcome, wait: float) -> Outcome:
        if wait >= unaided.time:
            return unaided
        return replace(projection, opening=wait + assumed.stroke_time).outcome_of(member)

    pairs = sorted(zip(members, outcomes, strict=True), key=lambda pair: pair[1].time)
    at_risk = [_Trials(partial(outcome_after, *pair)) for pair in pairs if not pair[1].is_acceptable]
    spare = rank(CAUTIOUS, len(members))
    wait = _latest_start(at_risk, spare)
    if wait is not None:
        for trials in at_risk[:spare]:
            trials.outcome_after(0.0)
    at_once = [trials.outcomes[0.0] for trials in at_risk if 0.0 in trials.outcomes]
    return verdict("blowdown is taken to start now", at_once, spare, wait or 0.0)


def _under_way(outcomes: Sequence[Outcome], judged: float) -> Blowdown:
    """A fire is judged over its first hour, lest the verdict turn merely because the horizon moves on."""
    within = [outcome if outcome.time <= judged else Outcome(math.inf) for outcome in outcomes]
    found = verdict("blowdown is under way", within)
    if found.adequate and not verdict("", outcomes).adequate:
        limit = f"that holds for the next {judged / 60:.0f} min; a fire that burns on ruptures it after that"
        return replace(found, reasons=(*found.reasons, limit))
    return found


def _latest_start(at_risk: list[_Trials], spare: int) -> float | None:
    """The longest wait that loses no more than `spare` members, erring on the short side.

    They come in order of danger. The one at the cautious end sets the wait, and the rest are tried at it.
    """
    too_long = HORIZON
    while len(at_risk) > spare:
        pivot, others = at_risk[spare], at_risk[:spare] + at_risk[spare + 1 :]
        if pivot.is_saved(0.0):
            too_long = pivot.longest_wait(too_long)
            at_risk = [trials for trials in others if not trials.is_saved(too_long)]
        elif spare:
            at_risk, spare = others, spare - 1
        else:
            return None
    return too_long


def verdict(
    premise: str, outcomes: Sequence[Outcome], spare: int | None = None, latest_start: float = HORIZON
) -> Blowdown:
    """A member whose model fails is not saved. If such members tip the balance, there is no verdict."""
    spare = rank(CAUTIOUS, len(outcomes)) if spare is None else spare
    breaching = sorted((each for each in outcomes if each.breaches), key=lambda each: each.time)
    if len(breaching) > spare:
        outcome = breaching[spare]
        when = f"in {outcome.time:.0f} s" if outcome.time >= 1 else "at any moment"
        rupture = f"at the cautious end it ruptures {when}, at {show(outcome.pressure, PRESSURE, digits=3)}"
        return Blowdown(False, None, (premise, rupture, *explain_breaches(outcome.breaches)))
    lost = sum(not outcome.is_acceptable for outcome in outcomes)
    if lost > spare:
        return Blowdown(None, None, (premise, "the model failed, so there is no verdict"))
    reasons = [premise, "at the cautious end there is no rupture, or none beyond the acceptance limits"]
    if lost:
        reasons.append("in the very worst of the model's runs it is not saved")
    return Blowdown(True, float(math.floor(latest_start)), tuple(reasons))
