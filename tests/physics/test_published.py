"""The times that others measured or computed. Early is tolerable, and late is not."""

import pytest
from support.example_cases import PUBLISHED

from firetwin.models import load_case, simulate


def run(name, *settings):
    result = simulate(load_case(PUBLISHED / f"{name}.toml", settings))
    assert result.mole_error < 1e-9
    assert result.energy_error < 1e-4
    return result


def separator(scenario, side, psv):
    settings = [f"fire.scenario={scenario}", f"fire.peak_on={side}", *([] if psv else ["psv="])]
    return run("bjerre-eriksen-2015", "rupture.creep=false", *settings)  # VessFire judges strength alone


def test_birks_tank_bursts_by_creep_in_its_own_steel():
    result = run("birk-2006")
    assert 0.8 * 480 < result.rupture_time < 1.1 * 480
    assert result.rupture_mode == "creep"


def test_birks_tank_bursts_before_its_psv_lifts_in_a_rescaled_steel():
    steel = ["vessel.material=CS360LT", "vessel.tensile_strength=617 MPa"]
    result = run("birk-2006", *steel, "run.stop_at_rupture=true")
    assert 0.7 * 480 < result.rupture_time < 1.1 * 480
    assert result.first_psv_lift_time is None


def test_moodies_tank_relieves_and_holds():
    result = run("moodie-1988")
    assert result.first_psv_lift_time == pytest.approx(360, rel=0.15)
    assert result.rupture_time is None


@pytest.mark.parametrize(
    ("scenario", "side", "psv", "minutes", "earliest", "latest"),
    [
        ("small-jet", "dry", False, 11.4, 0.85, 1.1),
        ("small-jet", "dry", True, 11.4, 0.85, 1.1),
        ("large-jet", "dry", False, 6.2, 0.85, 1.1),
        ("large-jet", "dry", True, 6.6, 0.85, 1.1),
        ("pool", "dry", False, 14.5, 0.85, 1.1),
        ("pool", "dry", True, 21.5, 0.75, 1.1),
        # Scandpower's two background flames differ in temperature, and VessFire's times hardly do.
        ("large-jet", "wet", False, 23.9, 0.7, 1.35),
        ("pool", "wet", False, 23.3, 0.7, 1.35),
    ],
)
def test_the_separator_bursts_when_vessfires_does(scenario, side, psv, minutes, earliest, latest):
    assert earliest < separator(scenario, side, psv).rupture_time / (60 * minutes) < latest


@pytest.mark.parametrize(("scenario", "psv"), [("small-jet", False), ("large-jet", True)])
def test_the_separator_holds_where_vessfires_does(scenario, psv):
    assert separator(scenario, "wet", psv).rupture_time is None


def test_the_separators_psv_lifts_just_before_a_large_jet_bursts_it():
    """In VessFire it lifts before the 6.2 min of the rupture without it, and gains 0.4 min."""
    result = separator("large-jet", "dry", psv=True)
    assert 0.75 * 372 < result.first_psv_lift_time < 372
    assert result.first_psv_lift_time < result.rupture_time
