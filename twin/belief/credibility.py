"""Which kinds of fire still count, by the signals and by an operator's word."""

from collections.abc import Collection
from typing import NamedTuple

from firetwin.twin.belief.posterior import Posterior
from firetwin.twin.signals.series import Observation, Series
from firetwin.twin.vocabulary.fire_kinds import DECLARATION_LASTS, FireKind

# A kind of fire, or a fire that may still burn, counts between these; the gap keeps it from flickering.
RULED_OUT_BELOW, CREDIBLE_ABOVE = 0.05, 0.07
CONTRADICTED_BELOW = 0.002


class OperatorsWord(NamedTuple):
    kind: FireKind
    lapses_in: float
    contradicted: bool


def credible_kinds(posterior: Posterior, ruled_out: Collection[FireKind]) -> list[FireKind]:
    return [
        kind
        for kind, probability in posterior.probabilities.items()
        if probability >= (CREDIBLE_ABOVE if kind in ruled_out else RULED_OUT_BELOW)
    ]


class Credibility:
    """For one fire. A word that the signals have once contradicted stays dropped."""

    def __init__(self, declarations: Series) -> None:
        self.ruled_out: frozenset[FireKind] = frozenset()
        self._declarations = declarations
        self._contradicted: Observation | None = None

    def review(self, posterior: Posterior, time: float) -> None:
        self.ruled_out = frozenset(posterior.odds).difference(credible_kinds(posterior, self.ruled_out))
        if (word := self.word(posterior, time)) and word.contradicted:
            self._contradicted = self._declarations.latest(time)

    def word(self, posterior: Posterior, time: float) -> OperatorsWord | None:
        seen = self._declarations.latest(time)
        if seen is None or seen.value is None or time - seen.time >= DECLARATION_LASTS:
            return None
        kind = FireKind.of_code(seen.value)
        is_contradicted = posterior.allowing(kind).probabilities[kind] < CONTRADICTED_BELOW
        return OperatorsWord(
            kind, seen.time + DECLARATION_LASTS - time, is_contradicted or seen == self._contradicted
        )
