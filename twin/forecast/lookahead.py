"""Gathers the members' outcomes into one outlook."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from statistics import median

from firetwin.twin.forecast.blowdown import judge_blowdown
from firetwin.twin.forecast.curves import plot
from firetwin.twin.forecast.projection import Outcome, Projection
from firetwin.twin.model.runs import Outputs
from firetwin.twin.tracking.ensemble import CAUTIOUS, Snapshot, rank
from firetwin.twin.vocabulary.forecast import (
    HORIZON,
    Blowdown,
    Members,
    Note,
    Outlook,
    Present,
    Quality,
    Quantiles,
)

_FRACTIONS = (CAUTIOUS, 0.5, 1 - CAUTIOUS)
_MODELLED = [field.name for field in fields(Present) if field.name in Outputs._fields]

Answer = tuple[Outlook, list[Note]]


def look_ahead(snapshot: Snapshot, projection: Projection | None = None) -> Answer:
    """A member that fails counts as a rupture at that moment, so that it never counts towards safe."""
    members, projection = snapshot.members, projection or Projection()
    outcomes = [projection.outcome_of(member) for member in members]
    failures = [outcome.failure for outcome in outcomes if outcome.failure]
    count = Members(len(outcomes), len(failures))
    failed = f"{count.failed} of {count.count} runs of the model failed"
    if 2 * count.failed > count.count:
        return Outlook(members=count), [Note(f"{failed}: {failures[0]}", Quality.FAILED)]
    blowdown = replace(projection, opening=snapshot.assumed.stroke_time) if snapshot.may_blow_down else None
    outlook = Outlook(
        background_flux=_fluxes(snapshot.belief.likelier.background_flux[: len(members)]),
        peak_flux=_fluxes(member.exposure.peak_flux for member in members),
        small_jet_probability=round(snapshot.belief.jet_probability, 2),
        blowdown=judge_blowdown(snapshot, outcomes, projection),
        present=_present(snapshot),
        curves=plot(snapshot, outcomes, projection, blowdown),
    )
    notes = [Note(f"{failed}, and count as ruptures: {failures[0]}")] if failures else []
    return with_outcomes(outlook, outcomes), notes


def with_outcomes(outlook: Outlook, outcomes: Sequence[Outcome]) -> Outlook:
    times = [outcome.time for outcome in outcomes]
    seconds = (math.floor(10 * time) / 10 if math.isfinite(time) else None for time in _quantiles(times))
    return replace(
        outlook,
        time_to_rupture=Quantiles(*seconds),
        rupture_probability=round(sum(map(math.isfinite, times)) / len(times), 3),
        members=Members(len(outcomes), sum(bool(outcome.failure) for outcome in outcomes)),
    )


def without_good_news(outlook: Outlook) -> Outlook:
    """With no pressure to go by, bad news stands and good news is withheld."""
    if outlook.time_to_rupture and outlook.time_to_rupture.p10 is None:
        outlook = replace(outlook, time_to_rupture=None, rupture_probability=None, curves=None)
    if outlook.blowdown.adequate:
        reason = "the model alone finds blowdown adequate, but no current pressure confirms it"
        latest_start = outlook.blowdown.latest_start or 0.0
        advice = (f"it would have to start within {latest_start:.0f} s",) if latest_start < HORIZON else ()
        outlook = replace(outlook, blowdown=Blowdown(None, None, (reason, *advice)))
    return outlook


def _present(snapshot: Snapshot) -> Present:
    outputs = [member.run.outputs for member in snapshot.members]
    middle = {name: float(f"{median(getattr(out, name) for out in outputs):.6g}") for name in _MODELLED}
    is_open = snapshot.valve_unproved or not snapshot.may_blow_down
    return Present(
        **middle,
        psv_open=median(out.psv_mass_flow for out in outputs) > 0,
        bdv_open=is_open if snapshot.assumed.case.bdv else None,
    )


def _fluxes(values: Iterable[float]) -> Quantiles:
    return Quantiles(*(round(float(flux), -2) for flux in _quantiles(values)))


def _quantiles(values: Iterable[float]) -> list[float]:
    ordered = sorted(values)
    return [ordered[rank(fraction, len(ordered))] for fraction in _FRACTIONS]
