"""The outlook under a plan or a fire other than the present one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from firetwin.models.errors import InputError, ModelError
from firetwin.twin.forecast.blowdown import verdict
from firetwin.twin.forecast.curves import plot
from firetwin.twin.forecast.lookahead import look_ahead, with_outcomes
from firetwin.twin.forecast.projection import Projection
from firetwin.twin.model.assumptions import HIGHEST_FLUX
from firetwin.twin.tracking.ensemble import Snapshot
from firetwin.twin.tracking.member import Member
from firetwin.twin.vocabulary.forecast import HORIZON, Outlook, Quantiles

SMALLEST_FIRE, LARGEST_FIRE = 0.0, 3.0


@dataclass(frozen=True)
class WhatIf:
    """Each acts from now on. The heat that the wall already holds stays."""

    blowdown_after: float | None = None  # s; None leaves the valves as they are
    deluge: bool = False
    fire_factor: float = 1.0  # on the background and the peak flux

    def __post_init__(self) -> None:
        if self.blowdown_after is not None and not 0 <= self.blowdown_after <= HORIZON:
            raise InputError(f"blowdown_after is {self.blowdown_after:g}; give 0 to {HORIZON:g} seconds")
        if not SMALLEST_FIRE <= self.fire_factor <= LARGEST_FIRE:
            raise InputError(
                f"fire_factor is {self.fire_factor:g}; give {SMALLEST_FIRE:g} to {LARGEST_FIRE:g}"
            )


def explore(snapshot: Snapshot, plan: WhatIf, give_way: Callable[[], None]) -> Outlook:
    """The verdict is on the plan's blowdown, or on one that starts now. `latest_start` counts from now."""
    if plan.blowdown_after is not None and not snapshot.assumed.case.bdv:
        raise InputError("this vessel has no blowdown valve; leave out blowdown_after")
    members = [_under(plan, member) for member in snapshot.members]
    snapshot = replace(snapshot, members=members, central=_under(plan, snapshot.central))
    outlook, notes = look_ahead(snapshot, Projection(give_way=give_way))
    if not outlook.background_flux:
        raise ModelError(notes[0].text)
    scaled = (min(plan.fire_factor * flux, HIGHEST_FLUX) for flux in vars(outlook.background_flux).values())
    outlook = replace(outlook, background_flux=Quantiles(*scaled))
    if plan.blowdown_after is None or not snapshot.may_blow_down:
        return outlook
    projection = Projection(plan.blowdown_after + snapshot.assumed.stroke_time, give_way)
    outcomes = [projection.outcome_of(member) for member in members]
    judged = verdict(f"blowdown is taken to start in {plan.blowdown_after:.0f} s", outcomes)
    judged = replace(judged, latest_start=outlook.blowdown.latest_start)
    curves = plot(snapshot, outcomes, projection, None)
    return with_outcomes(replace(outlook, blowdown=judged, curves=curves), outcomes)


def _under(plan: WhatIf, member: Member) -> Member:
    now = member.exposure
    background, peak = (
        min(plan.fire_factor * flux, HIGHEST_FLUX) for flux in (now.background_flux, now.peak_flux)
    )
    return replace(
        member, exposure=replace(now, background_flux=background, peak_flux=peak, deluge=plan.deluge)
    )
