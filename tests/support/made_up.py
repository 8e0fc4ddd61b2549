"""Forecasts written by hand, for tests of what is done with them."""

from dataclasses import fields

from firetwin.twin.vocabulary.fire_kinds import FireKind
from firetwin.twin.vocabulary.forecast import (
    HORIZON,
    Blowdown,
    Declaration,
    Findings,
    Forecast,
    Leak,
    Mode,
    Note,
    Onset,
    Outlook,
    Present,
    Quality,
    Quantiles,
    SignalState,
    Source,
)


def forecast(
    time,
    mode="fire",
    p10=1000.0,
    probability=None,
    adequate=True,
    latest_start=HORIZON,
    bdv_open=False,
    quality="good",
    faults=(),
    ineffective=False,
    mismatch=False,
    vessel="V-1",
    leak=None,
    minor=False,
    declaration=None,
    **onset,
):
    numbers = {field.name: 1.0 for field in fields(Present)}
    outlook = Outlook(
        time_to_rupture=Quantiles(p10, None, None),
        rupture_probability=float(p10 is not None) if probability is None else probability,
        blowdown=Blowdown(adequate, latest_start if adequate else None, ()),
        present=Present(**numbers | {"psv_open": False, "bdv_open": bdv_open}),
        rupture_is_minor=minor,
        declaration=declaration,
    )
    is_blind = quality == "failed" or mode == "unknown"
    signals = {
        name: SignalState(1.0, 1.0, "has failed" if name in faults else None)
        for name in ("pressure", "level", "fire")
    }
    return Forecast(
        vessel,
        time,
        time,
        time + 15,
        Mode(mode),
        Outlook() if is_blind else outlook,
        () if quality == "good" else (Note("made up", Quality(quality)),),
        onset=Onset(**{"age": 10.0, "source": Source.SIGNAL, **onset})
        if mode in ("fire", "ruptured")
        else None,
        findings=Findings() if is_blind else Findings(valve_ineffective=ineffective, model_mismatch=mismatch),
        signals=signals,
        leak=Leak(0.9, leak) if leak else Leak(),
    )


def declared(kind="pool", without=100.0, lapses_in=500.0, contradicted=False):
    """`without` is the cautious time to rupture if the declaration is ignored."""
    return Declaration(FireKind(kind), lapses_in, contradicted, Quantiles(without, None, None))
