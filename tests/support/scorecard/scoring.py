"""The scorecard's measures. They need no twin, only its forecasts beside the truth."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from support.scorecard.fires import HOUR

LATE = 1.05  # of the true life
ANY_MOMENT = 0.02  # of the true life
EARLY_PART = 0.75  # of the way, in which "any moment" is no use
JUMP = 0.1  # of the true life


@dataclass(frozen=True)
class Judgement:
    """One forecast, with its fire's labels and its moment's truth. The quantiles are the seconds left."""

    seed: int
    variant: str
    vessel: str
    scenario: str
    kind: str
    fault: str
    peak_on: str
    fire_life: float | None  # as it happened, whereas `life` may be that with the valve left shut
    elapsed: float
    life: float | None
    lost: bool
    valve: str
    burning: bool
    is_repeat: bool
    p10: float | None
    p50: float | None
    p90: float | None
    adequate: bool | None
    quality: str

    @property
    def is_timed(self) -> bool:
        """Whether its times are scored: those of survivors and of repeats are not."""
        return self.fire_life is not None and self.life is not None and not self.is_repeat

    @property
    def way(self) -> float:
        """How far the fire has come, from 0 at ignition to 1 at the rupture."""
        return round(self.elapsed / self.fire_life, 6)

    def score(self, left: float | None) -> float:
        """The forecast life over the true one. A null is infinitely late."""
        return math.inf if left is None else (self.elapsed + left) / self.life

    def capped_score(self, left: float | None) -> float:
        """The score with a null taken at the horizon, which is the least that a null claims."""
        return self.score(HOUR if left is None else left)

    @property
    def is_late(self) -> bool:
        return self.score(self.p10) > LATE

    @property
    def is_covered(self) -> bool:
        return self.score(self.p10) <= 1 <= self.score(self.p90)

    @property
    def is_any_moment(self) -> bool:
        """The life of a survivor is taken as the hour for which it was followed."""
        return self.p10 is not None and self.p10 < ANY_MOMENT * (self.life or HOUR)

    @property
    def pinball_loss(self) -> float:
        """The mean, over the three quantiles, of the loss on the logarithm of the life."""
        quantiles = {0.1: self.p10, 0.5: self.p50, 0.9: self.p90}
        return mean(pinball(level, math.log(self.capped_score(left))) for level, left in quantiles.items())


def pinball(level: float, error: float) -> float:
    """Koenker and Bassett's (1978) loss for a quantile at that level, which is `error` above the truth."""
    return (1 - level) * error if error > 0 else -level * error


def mean(values: Iterable[float]) -> float | None:
    listed = list(values)
    return statistics.fmean(listed) if listed else None


def timed(judgements: Iterable[Judgement]) -> list[Judgement]:
    return [each for each in judgements if each.is_timed]


def lateness(judgements: Iterable[Judgement]) -> float | None:
    return mean(each.is_late for each in timed(judgements))


def worst_lateness(judgements: Sequence[Judgement]) -> float | None:
    """The lateness of the kind of fire that has the most."""
    kinds = {each.kind for each in timed(judgements)}
    return max((lateness(each for each in judgements if each.kind == kind) for kind in kinds), default=None)


def median_p10(judgements: Iterable[Judgement]) -> float | None:
    scores = [each.score(each.p10) for each in timed(judgements)]
    return statistics.median(scores) if scores else None


def coverage(judgements: Iterable[Judgement]) -> float | None:
    return mean(each.is_covered for each in timed(judgements))


def any_moment(judgements: Iterable[Judgement]) -> float | None:
    """The share of forecasts in the first three quarters of the way that read "any moment"."""
    return mean(each.is_any_moment for each in timed(judgements) if each.way <= EARLY_PART)


def pinball_loss(judgements: Iterable[Judgement]) -> float | None:
    return mean(each.pinball_loss for each in timed(judgements))


def adequate(judgements: Iterable[Judgement]) -> list[Judgement]:
    return [each for each in judgements if each.adequate and not each.is_repeat]


def wrong_verdicts(judgements: Iterable[Judgement]) -> float | None:
    """Of the verdicts "adequate", the share that were for a vessel which is lost."""
    return mean(each.lost for each in adequate(judgements))


def needless_verdicts(judgements: Iterable[Judgement]) -> float | None:
    """Of the forecasts for a vessel that is not lost, the share with the verdict "not adequate"."""
    return mean(each.adequate is False for each in judgements if not (each.lost or each.is_repeat))


def false_alarms(judgements: Iterable[Judgement]) -> float | None:
    """The share of the survivors' forecasts that read "any moment"."""
    return mean(each.is_any_moment for each in judgements if each.fire_life is None)


def repeats(judgements: Iterable[Judgement]) -> list[tuple[Judgement, Judgement]]:
    """Each forecast that was repeated, with its repeat."""
    ordered = sorted(judgements, key=lambda each: (each.variant, each.seed, each.elapsed))
    return [(first, second) for first, second in pairwise(ordered) if second.is_repeat and first.is_timed]


def jumps(judgements: Iterable[Judgement]) -> float | None:
    """The share of repeats in which the moment that `p10` points to moves by over a tenth of the life."""
    pairs = repeats(judgements)
    return mean(abs(one.capped_score(one.p10) - two.capped_score(two.p10)) > JUMP for one, two in pairs)


def flickers(judgements: Iterable[Judgement]) -> float | None:
    """The share of repeats in which the verdict turns."""
    return mean(first.adequate != second.adequate for first, second in repeats(judgements))
