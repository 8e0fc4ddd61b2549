"""Changing a feed until it has a phase that it lacks, at the same pressure and temperature."""

import math

from firetwin.models.kernel.jit import Array, Record, kernel, scratch
from firetwin.models.kernel.layout.limits import MAX_COMPONENTS
from firetwin.models.kernel.layout.thermo import LIQUID, VAPOUR, WATER
from firetwin.models.kernel.numerics import blend, copy_values, normalise, set_pure
from firetwin.models.kernel.thermo.flash import flash_at_temperature, is_paired, set_feed
from firetwin.models.kernel.thermo.mixture import vapour_pressure_wilson
from firetwin.models.kernel.thermo.substitution import has_free_water

LARGEST_POWER = 256.0  # of K; it leaves only the heaviest or the lightest component
SHARE_PRECISION = 1e-7
MAX_DILUTIONS = 8


@kernel
def flash_blend(mixture: Record, flash: Record, feed: Array, added: Array, share: float) -> bool:
    """Flashes a blend of two compositions, at the flash's own temperature and pressure."""
    moles = scratch(MAX_COMPONENTS)
    for i in range(mixture.count):
        moles[i] = blend(feed[i], added[i], share)
    set_feed(mixture, flash, moles)
    return flash_at_temperature(mixture, flash, flash.temperature, flash.pressure)


@kernel
def feed_ends(mixture: Record, feed: Array, temperature: float, power: float, kept: int, ends: Array) -> None:
    """Writes z K^power by Wilson's K values: the light ends, or with a negative power the heavy ends.

    The component `kept` has the share that it has in the feed.
    """
    largest = -math.inf
    for i in range(mixture.count):
        ends[i] = -math.inf
        if feed[i] > 0.0 and i != kept:
            ends[i] = math.log(feed[i]) + power * math.log(vapour_pressure_wilson(mixture, i, temperature))
        largest = max(largest, ends[i])
    for i in range(mixture.count):
        ends[i] = math.exp(ends[i] - largest)
    normalise(ends, mixture.count)
    if kept >= 0:
        for i in range(mixture.count):
            ends[i] *= 1.0 - feed[kept]
        ends[kept] = feed[kept]


@kernel
def add_until_present(mixture: Record, flash: Record, feed: Array, added: Array, place: int) -> bool:
    """Bisects for the least of `added` that brings out a phase. False if the blend never splits."""
    absent, present = 0.0, 1.0
    while present - absent > SHARE_PRECISION:
        share = 0.5 * (absent + present)
        if not flash_blend(mixture, flash, feed, added, share):
            return False
        if flash.phases[place].fraction > 0.0:
            present = share
        else:
            absent = share
    if not flash_blend(mixture, flash, feed, added, present) or flash.phases[place].fraction <= 0.0:
        return False
    return is_paired(flash) or (place == VAPOUR and flash.phases[WATER].fraction > 0.0)


@kernel
def enrich(mixture: Record, flash: Record, place: int) -> bool:
    """Adds the feed's own heavy ends until a liquid appears, or its light ends until a vapour does.

    The ends are cut ever more sharply until they serve. Returns False, and spoils the flash, if none do.
    """
    feed, ends = scratch(MAX_COMPONENTS), scratch(MAX_COMPONENTS)
    copy_values(feed, flash.feed, mixture.count)
    water = mixture.water if has_free_water(mixture, flash) else -1
    power = -1.0 if place == LIQUID else 1.0
    while abs(power) <= LARGEST_POWER:
        feed_ends(mixture, feed, flash.temperature, power, water, ends)
        if add_until_present(mixture, flash, feed, ends, place):
            return True
        power *= 2.0
    return False


@kernel
def add_free_water(mixture: Record, flash: Record) -> bool:
    """Adds water until some lies free. If it boils at this state, the flash is left as it was."""
    feed, water = scratch(MAX_COMPONENTS), scratch(MAX_COMPONENTS)
    copy_values(feed, flash.feed, mixture.count)
    set_pure(water, mixture.count, mixture.water)
    kept = 1.0
    for _ in range(MAX_DILUTIONS):
        kept *= 0.5
        if flash_blend(mixture, flash, feed, water, 1.0 - kept) and flash.phases[WATER].fraction > 0.0:
            return True
    flash_blend(mixture, flash, feed, water, 0.0)
    return False
