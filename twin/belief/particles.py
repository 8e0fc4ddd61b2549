"""Weighted particles: a structured array with a field `weight`. Nothing here knows of fires."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_FEWEST_IN_A_STRATUM = 48
_LEAST_WEIGHT = 1e-200  # so that no stratum is lost to rounding


def quantile(values: NDArray, weights: NDArray, fractions: ArrayLike) -> NDArray:
    """Linear between the values, each of which stands in the middle of its weight. They may be infinite."""
    order = np.argsort(values, kind="stable")
    order = order[weights[order] > 0]
    values, weights = values[order], weights[order]
    places = (np.cumsum(weights) - weights / 2) / weights.sum()
    finite = np.isfinite(values)
    if not finite.any():
        return np.full(np.shape(fractions), np.inf)
    found = np.interp(np.asarray(fractions, float), places[finite], values[finite])
    return np.where(np.greater(fractions, weights[finite].sum() / weights.sum()), np.inf, found)


def effective_count(weights: NDArray) -> float:
    """Kish's effective sample size."""
    return float(weights.sum() ** 2 / np.square(weights).sum())


def branch(particles: NDArray, chance: ArrayLike, rng: np.random.Generator, share: float = 1.0) -> NDArray:
    """Copies, for the caller to change, that take over the weight of a change with that chance.

    With a `share` under 1, only so many are copied, and they carry the weight of all. A rare change is
    thus always tried, at its true weight.
    """
    moved = particles["weight"] * chance
    particles["weight"] -= moved
    chosen = np.flatnonzero((moved > 0) & (rng.random(len(particles)) < share))
    copies = particles[chosen]
    copies["weight"] = moved[chosen] / share
    return copies


def resample(particles: NDArray, strata: NDArray, count: int, rng: np.random.Generator) -> NDArray:
    """Systematically, within each stratum. An unlikely stratum keeps its weight, and enough particles."""
    weights = particles["weight"] / particles["weight"].sum()
    masses = np.bincount(strata, weights)
    counts = np.maximum(count * np.sqrt(masses) / np.sqrt(masses).sum(), _FEWEST_IN_A_STRATUM).astype(int)
    chosen, new_weights = [], []
    for stratum in np.flatnonzero(masses):
        members, size = np.flatnonzero(strata == stratum), counts[stratum]
        cumulative = np.cumsum(weights[members])
        points = (rng.random() + np.arange(size)) / size * cumulative[-1]
        chosen.append(members[np.searchsorted(cumulative, points)])
        new_weights.append(np.full(size, max(masses[stratum], _LEAST_WEIGHT) / size))
    particles = particles[np.concatenate(chosen)]
    particles["weight"] = np.concatenate(new_weights)
    return particles
