"""The edges of the equation of state: critical points, densities in doubt, and triple points."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from kernel.drum import DRUM, holding, run
from physics.runs import NO_WALL, POOL, balanced, first, warnings

from firetwin.models import load_case
from firetwin.models.results.description import describe_result
from firetwin.studies.assessment.basis import Basis
from firetwin.studies.assessment.limits import check_limits

VOLUME = np.pi * 6
THICK, BDV, BRIEF = "vessel.wall_thickness=80 mm", "bdv.0.diameter=60 mm", "run.duration=1 s"
DRY_ICE = [
    holding(CO2=1),
    "initial.pressure=18 bara",
    "initial.temperature=",
    "initial.liquid_level=1 m",
    BDV,
]


def state(bara, kelvin):
    return [f"initial.pressure={bara} bara", f"initial.temperature={kelvin} K"]


@pytest.mark.parametrize("phases", ["separate", "equilibrium"])
@pytest.mark.parametrize("name", ["CO2", "ethane", "ethylene", "propane"])
def test_blowdown_through_the_critical_point_finishes(name, phases):
    tc, pc = PropsSI("Tcrit", name), 1e-5 * PropsSI("pcrit", name)
    for kelvin in tc * np.linspace(1.016, 1.024, 9):  # their isentropes pass on both sides of it
        settings = [holding(**{name: 1}), *state(1.15 * pc, kelvin), f"model.phases={phases}"]
        series = balanced(*settings, THICK, BDV, "run.duration=2 min").series
        assert series["pressure"][-1] < 0.8e5 * pc
        assert np.diff(series["pressure"]).max() < 0.05e5  # it levels off as boiling starts


@pytest.mark.parametrize("eos", ["PR", "SRK"])
@pytest.mark.parametrize("name", ["CO2", "ethane", "ethylene", "propane", "ammonia"])
def test_blowdown_from_the_very_critical_point_is_like_one_from_beside_it(name, eos):
    (component,) = load_case(DRUM, [holding(**{name: 1})]).components.values()
    common = [holding(**{name: 1}), f"fluid.eos={eos}", THICK, BDV, "run.duration=2 min"]
    at, beside = (
        balanced(*common, *state(1e-5 * component.critical_pressure, kelvin)).series
        for kelvin in (component.critical_temperature, component.critical_temperature + 1e-5)
    )
    for quantity in ("pressure", "vented_mass"):
        assert at[quantity][-1] == pytest.approx(beside[quantity][-1], rel=0.02)


@pytest.mark.parametrize("eos", ["PR", "SRK"])
@pytest.mark.parametrize("celsius", [5, 50, 100, 150, 200, 250, 275, 300])
def test_the_density_of_liquid_water(celsius, eos):
    kelvin, settings = celsius + 273.15, [f"fluid.eos={eos}", NO_WALL, "initial.liquid_level=1 m"]
    boiling = [holding(water=1), "initial.pressure=", f"initial.temperature={kelvin} K"]
    expected = PropsSI("D", "T", kelvin, "Q", 0, "water") * VOLUME / 2
    if celsius > 5:  # that boils below the least pressure of the model
        assert first("liquid_mass", *boiling, *settings) == pytest.approx(expected, rel=0.03)
    for bara in (120, 300, 500):
        expected = PropsSI("D", "T", kelvin, "P", 1e5 * bara, "water") * VOLUME / 2
        result = run(holding(nitrogen=1, water=9), *state(bara, kelvin), *settings, BRIEF)
        assert result.series["water_mass"][0] == pytest.approx(expected, rel=0.03)
        assert "inventory" not in warnings(result)


@pytest.mark.parametrize(
    ("name", "bara", "kelvin", "is_off"),
    [
        ("CO2", 90, 308, True),
        ("CO2", 70, 298, True),
        ("ethylene", 65, 288, True),
        ("propane", 40, 360, True),
        ("ammonia", 90, 385, True),
        ("water", 180, 625, True),
        ("helium", 700, 293, True),
        ("hydrogen", 1000, 240, True),
        ("CO2", 30, 255, False),
        ("CO2", 50, 320, False),
        ("propane", 20, 320, False),
        ("ammonia", 20, 300, False),
        ("methane", 200, 290, False),
        ("hydrogen", 700, 293, False),
        ("nitrogen", 300, 290, False),
    ],
)
def test_a_run_warns_if_its_inventory_is_far_off(name, bara, kelvin, is_off):
    result = run(holding(**{name: 1}), *state(bara, kelvin), NO_WALL, BRIEF)
    mass = result.series["gas_mass"][0] + result.series["liquid_mass"][0]
    error = mass / (PropsSI("D", "T", kelvin, "P", 1e5 * bara, name) * VOLUME) - 1
    assert (abs(error) > 0.08) == is_off
    assert ("% too low" in warnings(result)) == is_off


@pytest.mark.parametrize(("name", "bara"), [("CO2", 18), ("sulfur hexafluoride", 10)])
def test_a_boiling_liquid_is_out_of_range_from_its_triple_point(name, bara):
    fluid = [f'fluid.composition={{"{name}" = 1}}', f"initial.pressure={bara} bara"]
    result = balanced(*DRY_ICE, *fluid, "run.duration=3 h")
    time, series, known = result.out_of_range_time, result.series, {"CO2": "CO2"}.get(name, "SF6")
    assert np.interp(time, series["time"], series["pressure"]) == pytest.approx(
        PropsSI("ptriple", known), rel=0.03
    )
    assert result.to_dict()["out_of_range_time"] == time
    assert result.min_wall_temperature_in_range == pytest.approx(
        np.interp(time, series["time"], series["lowest_wall_temperature"]), abs=0.1
    )
    assert "OUT OF RANGE" in warnings(result)
    assert "OUT OF RANGE" in describe_result(result).partition("Warnings")[0]


@pytest.mark.parametrize(("name", "kelvin"), [("benzene", 275), ("water", 270)])
def test_a_liquid_that_starts_frozen_is_out_of_range_at_once(name, kelvin):
    assert run(holding(**{name: 1}), *state(3, kelvin), BRIEF).out_of_range_time == 0


@pytest.mark.parametrize(
    "settings",
    [
        [holding(methane=97, CO2=3), *state(40, 200)],
        [holding(CO2=1), *state(1.5, 210)],  # a gas above its frost point
        [holding(benzene=1, toluene=3), *state(3, 250)],
        [holding(methane=60, nC7=39, nC20=1), *state(30, 260), "initial.liquid_level=1 m"],
        [holding(methane=1, nC7=1), *state(30, 268), "initial.liquid_level=1 m", "initial.water_level=0.4 m"],
    ],
)
def test_what_stays_dissolved_or_is_only_a_trace_is_in_range(settings):
    result = run(*settings, BRIEF)
    assert result.out_of_range_time is None
    assert "OUT OF RANGE" not in describe_result(result)


def test_a_pressure_target_is_not_met_by_what_is_out_of_range():
    result = run(holding(benzene=1), *state(12, 275), BDV, "run.duration=20 min")
    assert result.series["pressure"][-1] < 2e5
    assert [target.met for target in result.pressure_targets] == [None, None]


def test_a_blowdown_that_freezes_is_not_called_adequate():
    result = run(*DRY_ICE, THICK, "bdv.0.diameter=150 mm", POOL, "fire.peak_on=none")
    assert result.rupture_time is None
    assert result.blowdown.adequate is None
    assert "out of range" in result.blowdown.reasons[0]


@pytest.mark.parametrize(("limit", "met"), [("-46 degC", False), ("-70 degC", None), ("-196 degC", None)])
def test_the_cold_check_goes_only_by_what_is_in_range(limit, met):
    basis = Basis.model_validate({"lowest_metal_temperature": limit})
    (cold,) = check_limits(load_case(DRUM, DRY_ICE), basis, []).limits
    assert cold.met is met
    assert cold.value > 216
    assert ("freeze" in cold.reason) == (met is None)
