"""The sentence that an operator acts on, for every kind of forecast."""

from itertools import product

import pytest
from support.made_up import declared
from support.pages import forecast_of

from firetwin.twin.vocabulary.forecast import (
    HORIZON,
    Findings,
    Leak,
    Mode,
    Note,
    Onset,
    Quality,
    SignalState,
    Source,
)
from firetwin.twin.web.advice import advise

BLOCKED, WORKING = Findings(valve_ineffective=True), Findings(valve_ineffective=False)
LOST = {"fire": SignalState(0.0, 99.0, "is stale")}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"latest_start": 125.9}, "Start blowdown now: in 2:05 it may be too late."),
        ({"latest_start": 0.0}, "Start blowdown now: there is no time to spare."),
        ({"adequate": False}, "Clear the area and start blowdown now"),
        ({"adequate": None}, "cannot tell"),
        ({"mode": Mode.STANDBY, "leak": Leak(0.9, 0.5)}, "No fire, but it may be leaking"),
        ({"p10": None, "latest_start": HORIZON, "leak": Leak(0.9, 0.5)}, "Keep people away"),
        (
            {"p10": None, "latest_start": HORIZON, "declaration": declared()},
            "only if the declaration is right",
        ),
        (
            {"p10": None, "bdv_open": True, "findings": WORKING, "declaration": declared()},
            "if the declaration",
        ),
        ({"latest_start": HORIZON}, "Keep people away: it may rupture"),
        ({"latest_start": HORIZON, "p10": None}, "no rupture is foreseen, even without"),
        ({"latest_start": HORIZON, "p10": None, "rupture_probability": 0.09}, "rupture is unlikely"),
        ({"bdv_open": None, "p10": None}, "no rupture is foreseen in this fire"),
        ({"bdv_open": True, "p10": None}, "not yet confirmed"),
        ({"bdv_open": True, "p10": None, "findings": WORKING}, "blowdown is saving the vessel"),
        ({"bdv_open": True, "findings": WORKING}, "it may still rupture"),
        ({"bdv_open": True, "adequate": False}, "blowdown may not save"),
        ({"bdv_open": True, "adequate": False, "findings": BLOCKED}, "Blowdown is not working"),
        ({"bdv_open": True, "p10": None, "findings": BLOCKED}, "passes too little"),
        ({"bdv_open": None, "adequate": False}, "no blowdown valve"),
        ({"time_to_rupture": None, "adequate": None}, "There is no forecast: clear the area"),
        ({"onset": Onset(900.0, Source.SIGNAL, burning=False)}, "still hot"),
        ({"mode": Mode.RUPTURED}, "has ruptured"),
        ({"mode": Mode.UNKNOWN}, "cannot see"),
        ({"mode": Mode.STANDBY, "adequate": False}, "nothing to do"),
        ({"mode": Mode.STANDBY, "signals": LOST}, "cannot be trusted"),
        ({"mode": Mode.STANDBY, "notes": (Note("why", Quality.FAILED),)}, "no forecast"),
    ],
)
def test_the_advice(changes, words):
    assert words in str(advise(forecast_of(**changes)))


@pytest.mark.parametrize(("valve", "adequate"), list(product([True, False, None], repeat=2)))
@pytest.mark.parametrize("doubt", [{"p10": 0.0}, {"time_to_rupture": None}, {"present": None}])
def test_no_comfort_is_given_while_rupture_is_foreseen_or_unknown(valve, adequate, doubt):
    advice = str(advise(forecast_of(bdv_open=valve, adequate=adequate, **doubt))).lower()
    assert any(order in advice for order in ("clear the area", "people away", "start blowdown now"))


@pytest.mark.parametrize("valve", [True, False, None])
def test_no_comfort_is_given_from_a_forecast_in_doubt(valve):
    doubt = (Note("the fire began at an unknown time"),)
    forecast = forecast_of(bdv_open=valve, p10=None, latest_start=HORIZON, findings=WORKING, notes=doubt)
    assert "people away" in str(advise(forecast))
