"""The first state keeps the stated pressure and temperature, and says what gave way to the levels."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from kernel.drum import holding, run
from physics.runs import POOL, balanced, warnings

from firetwin.models import InputError

VOLUME = np.pi * 6
LEAN_GAS = holding(methane=90, ethane=6, propane=3, nC5=0.7, nC7=0.3)
FLAT_OIL = holding(methane=2, propane=3, nC7=45, nC10=50)
LEVEL = "initial.liquid_level=0.4 m"
PHASES = pytest.mark.parametrize("phases", ["separate", "equilibrium"])


def start_at(bara, kelvin, *settings):
    """The result of a second in which nothing is done to the vessel, and its first row."""
    state = [f"initial.pressure={bara} bara", f"initial.temperature={kelvin} K"]
    result = balanced(*state, f"ambient.temperature={min(kelvin, 320)} K", "run.duration=1 s", *settings)
    return result, {name: values[0] for name, values in result.series.items()}


def assert_holds(result, bara, kelvin):
    assert result.series["pressure"] == pytest.approx(1e5 * bara, rel=1e-3)
    for name in ("gas_temperature", "liquid_temperature", "lowest_wall_temperature"):
        assert result.series[name] == pytest.approx(kelvin, abs=0.1), name


@PHASES
@pytest.mark.parametrize(("bara", "kelvin"), [(3, 300), (60, 340), (150, 330), (20, 420)])
def test_a_level_under_a_dry_gas_is_of_its_heavy_ends(bara, kelvin, phases):
    result, first = start_at(bara, kelvin, LEAN_GAS, LEVEL, f"model.phases={phases}")
    assert_holds(result, bara, kelvin)
    assert first["liquid_level"] == pytest.approx(0.4)
    assert first["liquid_composition.nC7"] > 0.05
    assert "richer in its heavy ends" in warnings(result)
    if phases == "separate":
        assert first["gas_composition.methane"] == pytest.approx(0.9)


@PHASES
@pytest.mark.parametrize("fluid", [FLAT_OIL, holding(C2=1, nC4=9)])
def test_the_gas_over_a_liquid_that_does_not_boil_is_of_its_light_ends(fluid, phases):
    result, first = start_at(25, 300, fluid, LEVEL, f"model.phases={phases}")
    assert_holds(result, 25, 300)
    assert first["liquid_level"] == pytest.approx(0.4)
    assert "richer in its light ends" in warnings(result)


@PHASES
@pytest.mark.parametrize("fluid", [LEAN_GAS, FLAT_OIL, holding(methane=1, nC10=1)])
def test_water_that_only_a_level_gives_does_not_cool_the_rest(fluid, phases):
    levels = ["initial.liquid_level=1 m", "initial.water_level=0.4 m"]
    result, first = start_at(12, 420, fluid, *levels, f"model.phases={phases}")
    assert_holds(result, 12, 420)
    assert (first["liquid_level"], first["water_level"]) == pytest.approx((1, 0.4), abs=1e-3)
    assert "water is added" in warnings(result)


def test_the_level_under_a_damp_permanent_gas_is_water():
    result, first = start_at(10, 320, holding(nitrogen=999, water=1), LEVEL)
    assert_holds(result, 10, 320)
    assert first["water_level"] == pytest.approx(0.4, abs=1e-3)


@pytest.mark.parametrize(("kelvin", "kept", "boiling"), [(290, "liquid", "gas"), (296, "gas", "liquid")])
def test_a_pure_fluid_off_its_boiling_point_keeps_its_level_and_says_what_differs(kelvin, kept, boiling):
    result, first = start_at(8.4, kelvin, holding(propane=1), LEVEL)
    assert (first["pressure"], first["liquid_level"]) == pytest.approx((8.4e5, 0.4))
    assert first[f"{kept}_temperature"] == pytest.approx(kelvin)
    saturation = first[f"{boiling}_temperature"]
    assert saturation == pytest.approx(PropsSI("T", "P", 8.4e5, "Q", 0, "propane"), abs=0.3)
    assert f"The {boiling} starts at {saturation - 273.15:.3g} degC, NOT" in warnings(result)


def test_water_that_would_boil_at_the_stated_state_is_pointed_out():
    result, first = start_at(2, 400, holding(nitrogen=1), "initial.water_level=0.4 m")
    assert first["liquid_temperature"] < 395
    assert "NOT at the stated 127 degC" in warnings(result)


@pytest.mark.parametrize("fluid", [holding(methane=1), holding(methane=95, ethane=5)])
def test_a_gas_that_cannot_be_liquid_gets_no_cryogenic_pool(fluid):
    result, first = start_at(30, 293, fluid, LEVEL)
    assert first["liquid_mass"] == 0
    assert first["gas_temperature"] == first["lowest_wall_temperature"] == pytest.approx(293)
    assert "the level is LEFT OUT" in warnings(result)
    assert "boiled dry" not in warnings(result)


def test_nothing_is_adequate_with_its_liquid_left_out():
    dry, wet = (run(POOL, "bdv.0.diameter=80 mm", *level).blowdown for level in ([], [LEVEL]))
    assert (dry.adequate, wet.adequate) == (True, None)
    assert "liquid is left out" in wet.reasons[0]


def test_a_level_above_the_pressure_of_any_two_phases_is_refused():
    with pytest.raises(InputError, match="add the liquid's components"):
        start_at(60, 293, LEVEL)


@pytest.mark.parametrize(("name", "bara"), [("propane", 12), ("water", 5), ("ammonia", 20), ("CO2", 150)])
def test_a_fluid_that_is_all_liquid_fills_the_vessel(name, bara):
    result, first = start_at(bara, 285, holding(**{name: 1}))
    density = PropsSI("D", "P", 1e5 * bara, "T", 285, name)
    assert first["gas_mass"] == 0
    assert first["liquid_mass"] == pytest.approx(density * VOLUME, rel=0.04)
    assert (first["pressure"], first["liquid_temperature"]) == pytest.approx((1e5 * bara, 285))
    assert "fills the vessel" in warnings(result)


def test_no_level_under_a_liquid_is_a_level_at_the_top():
    full = [holding(propane=3, nC4=1), "initial.pressure=12 bara", POOL]
    times = [run(*full, *level).rupture_time for level in ([], ["initial.liquid_level=2 m"])]
    assert times[0] == pytest.approx(times[1], rel=1e-3)


def test_a_feed_that_has_its_phases_gets_no_warning():
    assert start_at(30, 300, holding(methane=1, nC10=1), LEVEL)[0].warnings == []


def test_a_filled_vessel_is_not_said_to_have_no_liquid():
    fire = [POOL, "fire.peak_on=wet", "fire.method=wetted-area"]
    filled, dry = (start_at(30, 293, holding(**{name: 1}), *fire)[0] for name in ("propane", "methane"))
    for words in ("starts with no liquid", "starts with none"):
        assert (words in warnings(filled), words in warnings(dry)) == (False, True)
