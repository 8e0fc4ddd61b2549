"""The forecast's curves for plotting, from the few members that span its range."""

import math
from collections.abc import Sequence

import numpy as np

from firetwin.twin.forecast.projection import Outcome, Projection
from firetwin.twin.model.runs import Outputs
from firetwin.twin.tracking.ensemble import CAUTIOUS, Snapshot, rank
from firetwin.twin.vocabulary.forecast import HORIZON, PLOTTED, Band, Curves

POINTS = 41
_SHORTEST = 600.0  # s
_BEYOND = 1.25  # times the late end of the range


def plot(
    snapshot: Snapshot, outcomes: Sequence[Outcome], projection: Projection, blowdown: Projection | None
) -> Curves | None:
    """A band holds the central run, and the members at p10 and p90 of the time to rupture and of the flux.

    The curves end where one of these fails, since a line that went on flat would read as safe.
    """
    members, indices = snapshot.members, range(len(outcomes))
    by_flux = sorted(indices, key=lambda index: members[index].exposure.background_flux)
    by_time = sorted(indices, key=lambda index: (outcomes[index].time, -members[index].exposure.peak_flux))
    early, late = (rank(fraction, len(members)) for fraction in (CAUTIOUS, 1 - CAUTIOUS))
    edges = {by_time[early], by_time[late], by_flux[early], by_flux[late]}
    chosen = [snapshot.central, *(members[index] for index in edges)]
    span = min(max(_BEYOND * outcomes[by_time[late]].time, _SHORTEST), HORIZON)
    times = [math.ceil(span / (POINTS - 1)) * float(point) for point in range(POINTS)]
    as_is = [projection.course_of(member, times) for member in chosen]
    aided = [blowdown.course_of(member, times) for member in chosen] if blowdown else []
    if (count := min(map(len, as_is + aided))) < 2:
        return None
    return Curves(tuple(times[:count]), _bands(as_is, count), _bands(aided, count) if aided else None)


def _bands(courses: list[list[Outputs]], count: int) -> dict[str, Band]:
    return {
        name: _band([[getattr(point, name) for point in course[:count]] for course in courses])
        for name in PLOTTED
    }


def _band(courses: list[list[float]]) -> Band:
    lines = np.min(courses, axis=0), courses[0], np.max(courses, axis=0)
    return Band(*(tuple(float(f"{value:.4g}") for value in line) for line in lines))
