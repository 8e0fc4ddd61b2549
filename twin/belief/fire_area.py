"""What the vessels of one fire area tell each other: a jet needs a leak, which may be in any of them."""

import math
from typing import NamedTuple

from firetwin.twin.belief.priors import LEAST_LEAK
from firetwin.twin.vocabulary.fire_kinds import FireKind
from firetwin.twin.vocabulary.forecast import Leak


class JetSource(NamedTuple):
    """One vessel's state, as a source for a jet."""

    leak: Leak = Leak()
    largest_leak: float = math.inf  # kg/s that its signals could hide
    is_burning: bool = False


def leak_of(probability: float, rate: float, inventory: float) -> Leak:
    """The flow is taken to fall in step with what is left, liquid included, which errs on the long side."""
    if probability <= 0.5 or rate <= 0:
        return Leak(round(probability, 2))
    feeds_for = inventory / rate * math.log(max(rate / LEAST_LEAK[FireKind.SMALL_JET], 1.0))
    return Leak(round(probability, 2), float(f"{rate:.3g}"), float(round(feeds_for)))


class FireArea:
    """Each vessel's thread replaces its own entry whole, so no lock is needed."""

    def __init__(self, vessels: list[str], has_no_other_source: bool = False) -> None:
        self.sources = dict.fromkeys(vessels, JetSource())
        self._has_no_other_source = has_no_other_source

    @property
    def is_burning(self) -> bool:
        return any(source.is_burning for source in self.sources.values())

    @property
    def leak(self) -> float:
        """The largest that has been found [kg/s]."""
        return max(source.leak.rate or 0.0 for source in self.sources.values())

    @property
    def largest_leak(self) -> float:
        """A drifting gauge looks like a leak, so only the plant file can make the leaks found a limit."""
        largest = max(source.largest_leak for source in self.sources.values())
        return largest if self._has_no_other_source else math.inf

    @property
    def jet_ends_in(self) -> float:
        """Seconds, if no other source could go on feeding it."""
        leaking = [source for source in self.sources.values() if source.leak.rate]
        others = [source.largest_leak for source in self.sources.values() if not source.leak.rate]
        if (
            not (leaking and self._has_no_other_source)
            or max(others, default=0.0) >= LEAST_LEAK[FireKind.SMALL_JET]
        ):
            return math.inf
        return max(source.leak.feeds_jet_for or 0.0 for source in leaking)
