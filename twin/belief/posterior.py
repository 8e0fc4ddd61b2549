"""The weight of every member and of every kind of fire, by Bayes's rule."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from firetwin.twin.belief import priors
from firetwin.twin.belief.contents import Contents, Flame
from firetwin.twin.belief.ensemble import Ensemble
from firetwin.twin.belief.members import Members
from firetwin.twin.vocabulary.fire_kinds import FireKind

LEAST_TELLING_PRESSURE = 2e5  # Pa; a rupture at less would not show on a gauge
IN_A_FLAME = tuple(kind for kind in FireKind if kind != FireKind.NOT_EXPOSED)


@dataclass(frozen=True, eq=False)
class Posterior:
    members: Members
    weights: NDArray  # of the members; those of each kind add up to 1
    evidence: Mapping[FireKind, float]  # the likelihood of the signals under each kind
    odds: Mapping[FireKind, float]  # before the signals; 0 for a kind that the plant rules out
    refuted: NDArray  # the members that have burst, though the vessel still stands
    outlasted: Mapping[FireKind, float]  # their share of each kind, before that was taken as evidence

    @cached_property
    def probabilities(self) -> dict[FireKind, float]:
        joint = {kind: odds * self.evidence[kind] for kind, odds in self.odds.items()}
        return {kind: share / sum(joint.values()) for kind, share in joint.items()}

    def pooled(self, kinds: Collection[FireKind] = tuple(FireKind)) -> NDArray:
        """The members' weights, given that the fire is of one of those kinds."""
        shares = [(kind in kinds) * self.probabilities[kind] for kind in self.members.kinds]
        return self.weights * np.take(shares, self.members.kind) / sum(shares)

    def shown(self) -> NDArray:
        """For the present state and the curves: a wall is shown in a flame unless that is unlikely."""
        return self.pooled() if self.probabilities[FireKind.NOT_EXPOSED] > 2 / 3 else self.pooled(IN_A_FLAME)

    def given(self, kind: FireKind) -> NDArray:
        return self.weights * self.members.of(kind)

    def allowing(self, declared: FireKind) -> "Posterior":
        """An operator may name a kind that the plant file left out."""
        return replace(
            self, odds={**self.odds, declared: self.odds[declared] or priors.FIRES[declared].probability}
        )

    def with_declaration(self, declared: FireKind) -> "Posterior":
        """The case's own fire looks like the design fire of its sort."""
        fires, odds = self.members.fires, self.allowing(declared).odds
        named = {
            kind
            for kind in odds
            if kind == declared or (kind == FireKind.CASE and _sort(fires[kind]) == declared)
        }
        return replace(
            self, odds={k: each * (priors.DECLARATION_ODDS if k in named else 1) for k, each in odds.items()}
        )


def prior_odds(
    members: Members, credible: Collection[FireKind] | None, leak: float, largest_leak: float
) -> dict[FireKind, float]:
    """`leak` is the largest that is known in the area [kg/s], and `largest_leak` the largest that may be."""
    odds = {}
    for kind, fire in members.fires.items():
        sort = _sort(fire)
        is_listed = credible is None or sort in (*credible, FireKind.NOT_EXPOSED)
        has_source = fire.is_jet and leak >= priors.LEAST_LEAK[FireKind.SMALL_JET]
        can_be_fed = largest_leak >= priors.LEAST_LEAK.get(sort, 0.0)
        odds[kind] = (
            fire.probability * can_be_fed * (priors.JET_ODDS_WITH_A_LEAK if has_source else is_listed)
        )
    if not any(odds[kind] for kind in odds if kind != FireKind.NOT_EXPOSED):  # yet something is burning
        odds[FireKind.POOL] = priors.FIRES[FireKind.POOL].probability
    return odds


def weigh_members(
    ensemble: Ensemble,
    contents: Contents,
    odds: Mapping[FireKind, float],
    likelihood: NDArray | float,
    stood_until: float,
) -> Posterior:
    """`likelihood` is the members' by all but the pressure. `stood_until` is on the runs' clock."""
    members, burst = ensemble.members, ensemble.candidates
    would_show = (burst.rupture_time + members.shows_after <= stood_until) & (
        burst.rupture_pressure > LEAST_TELLING_PRESSURE
    )
    refuted = (burst.rupture_time >= 0) & would_show
    before = members.weight * likelihood
    outlasted = {
        kind: float(np.average(refuted, weights=before * members.of(kind))) for kind in members.kinds
    }
    weights = before * np.where(refuted, priors.WALL_OUTLASTS_MODEL, 1.0)
    by_members = np.bincount(members.kind.ravel(), weights.ravel())
    catching, engulfing, distant, escalated = np.bincount(
        contents.particles["flame"], contents.particles["weight"], len(Flame)
    )
    evidence = {}
    for (kind, fire), share in zip(members.fires.items(), by_members, strict=True):
        by_pressure = catching + engulfing if fire.engulfs else distant + escalated * (fire.peak_flux > 0)
        evidence[kind] = float(by_pressure * share)
    return Posterior(members, weights / by_members[members.kind], evidence, odds, refuted, outlasted)


def _sort(fire: priors.DesignFire) -> FireKind:
    if not fire.is_jet:
        return FireKind.POOL if fire.peak_flux else FireKind.NOT_EXPOSED
    return FireKind.LARGE_JET if fire.engulfs else FireKind.SMALL_JET
