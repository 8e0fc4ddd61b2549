"""The creep law against its published figures, and its step against a fine integration."""

import math

import numpy as np
import pytest
from kernel.drum import inline, meshed
from scipy.integrate import solve_ivp

from firetwin.models.data.creep import LAW_360
from firetwin.models.data.steels import SCANDPOWER_STEELS
from firetwin.models.kernel.constants import NEVER
from firetwin.models.kernel.layout.records import blank
from firetwin.models.kernel.layout.state import CREEP
from firetwin.models.kernel.strength.creep import (
    NO_CREEP,
    load_column,
    strain_over_step,
    strain_rate_neqsim,
)
from firetwin.models.kernel.strength.criteria import judge_section

UNFACTORED = ["rupture.safety_factor=1", "rupture.axial_stress=0 MPa"]
BIRKS_TANK = ["vessel.inner_diameter=0.9382 m", "vessel.wall_thickness=7.4 mm", *UNFACTORED]
LAW_AT = [0, 100, 200, 300, 400, 500, 600, 700, 750, 800, 900, 1000, 1100, 1150, 1350]


def wall(*settings):
    simulation = meshed("model.wall=false", *settings)
    return simulation.model.sections[0], simulation.case.materials[0]


def own_metal(celsius, megapascals):
    curve = inline(temperature=celsius, temperature_unit="degC", value=megapascals, unit="MPa")
    keys = {"like": "CS360LT", "tensile_strength": curve, "yield_strength": curve}
    return ["vessel.material=", *(f"vessel.material.{key}={value}" for key, value in keys.items())]


def per_minute(law, megapascals, celsius):
    log_rate, _ = strain_rate_neqsim(law, 1e6 * megapascals, celsius + 273.15)
    return 60 * math.exp(log_rate) if log_rate > NO_CREEP else 0.0


def life(settings, pressure, kelvin, step=1.0, longest=1e5):
    """Seconds to rupture, for gauge pressure and temperature as functions of time."""
    (section, material), creep = wall(*settings), blank(CREEP)
    load_column(section, material.creep, pressure(0), kelvin(0), creep)
    for time in np.arange(0, longest, step):
        start = np.array([creep], CREEP)[0]
        load_column(section, material.creep, pressure(time + step), kelvin(time + step), creep)
        if (breaks_after := strain_over_step(start, creep, step)) < NEVER:
            return time + breaks_after
    return math.inf


# Polynomials that follow Birk, Poirier and Davison's (2006) test within 0.4 bar and 7 K, once it is hot.
def birks_pressure(time):
    return 1e5 * np.polyval([5.5, 11.97, 8.1], min(time / 480, 1)) - 101325


def birks_wall(time):
    return np.polyval([364.6, -686.18, -142.02, 1119.66, 358.0], min(time / 480, 1))


@pytest.mark.parametrize(
    ("steel", "megapascals", "celsius", "published"),
    [
        ("CS360LT", 150, 650, 5.8276e-3),
        ("CS360LT", 100, 700, 1.2261e-2),
        ("CS360LT", 40, 900, 4.1739e-3),
        ("CS235LT", 150, 650, 0.14449),
    ],
)
def test_the_published_strain_rates(steel, megapascals, celsius, published):
    law = wall(f"vessel.material={steel}")[1].creep
    assert per_minute(law, megapascals, celsius) == pytest.approx(published, rel=1e-4)


def test_fed_birks_pressure_and_temperature_the_law_bursts_when_published():
    assert life(BIRKS_TANK, birks_pressure, birks_wall) == pytest.approx(440, rel=0.01)
    stronger = life(BIRKS_TANK, lambda time: birks_pressure(time) * 545 / 617, birks_wall)
    assert stronger == pytest.approx(472, rel=0.01)


@pytest.mark.parametrize("celsius", [593, 621, 649, 677])
def test_the_stress_for_a_life_of_three_hours_against_nbss_tests_of_tc_128(celsius):
    """They found 20 to 30 % less than for 15 min; the law's published range is 17 to 28 %."""

    def pressure_for(seconds):
        low, high = 1e5, 200e5
        while high > 1.002 * low:
            middle = math.sqrt(low * high)
            lasts = life(UNFACTORED, lambda _, p=middle: p, lambda _: celsius + 273.15, seconds / 8, seconds)
            low, high = (middle, high) if lasts > seconds else (low, middle)
        return low

    assert 0.165 < 1 - pressure_for(3 * 3600) / pressure_for(900) < 0.285


@pytest.mark.parametrize("step", [1.0, 20.0, 60.0])
def test_long_steps_follow_a_fine_integration_with_thinning(step):
    law = wall()[1].creep

    def pressure(time):
        return 15e5 + 1e3 * time

    def kelvin(time):
        return 850 + 0.2 * time

    def straining(time, strain):
        stress = math.sqrt(3) * pressure(time) * (1 + strain[0]) ** 2 * 2.04**2 / (2.04**2 - 2.0**2)
        return [per_minute(law, stress / 1e6, kelvin(time) - 273.15) / 60]

    def breaks(_time, strain):
        return strain[0] - 0.15

    breaks.terminal = True
    exact = solve_ivp(straining, (0, 2000), [0.0], events=breaks, rtol=1e-8, atol=1e-12, max_step=5)
    assert life(UNFACTORED, pressure, kelvin, step) == pytest.approx(exact.t_events[0][0], rel=3e-3)


@pytest.mark.parametrize(
    "metal",
    [
        *([f"vessel.material={name}"] for name in SCANDPOWER_STEELS),
        own_metal([20, 850, 1200], [900, 800, 50]),
        own_metal([20, 500, 650, 900], [400, 100, 300, 40]),
    ],
)
def test_creep_sets_in_at_350_degrees_and_never_slows_as_the_steel_warms(metal):
    law = wall(*metal)[1].creep
    for megapascals in (5, 40, 150, 430):
        rates = np.array([per_minute(law, megapascals, celsius) for celsius in range(20, 1400, 3)])
        assert not rates[: (350 - 20) // 3].any()
        assert (np.diff(rates) >= -1e-12 * rates[1:]).all()
        assert rates[-1] > 0
    assert per_minute(law, 850, 351) > 0


def test_a_safety_factor_and_a_weaker_steel_act_as_more_stress():
    def lasts(pressure, *settings):
        return life([*UNFACTORED, *settings], lambda _: pressure, lambda _: 950.0, 10.0)

    assert lasts(20e5, "rupture.safety_factor=0.8") == pytest.approx(lasts(25e5))
    assert lasts(20e5, "vessel.tensile_strength=436 MPa") == pytest.approx(lasts(25e5))
    assert lasts(20e5, "rupture.criterion=two-thirds") == pytest.approx(lasts(20e5))


@pytest.mark.parametrize("factor", [0.6, 1.5])
def test_an_own_metal_creeps_at_its_strength_as_its_steel_does_at_its_own(factor):
    law = wall(*own_metal(LAW_AT, [factor * each for each in LAW_360.tensile_strength]))[1].creep
    for celsius, strength in ((500, 400), (600, 245), (700, 120)):
        assert per_minute(law, factor * strength, celsius) == pytest.approx(0.05)


def test_an_own_metal_with_its_steels_curve_creeps_as_that_steel():
    steel = SCANDPOWER_STEELS["CS360LT"]
    copy = steel.with_strength(steel.material.tensile_strength, steel.material.yield_strength)
    assert copy == steel.material


@pytest.mark.parametrize(
    ("steel", "celsius", "weaker", "scandpower"),
    [
        ("Duplex22Cr", 1000, 28, 69),
        ("Duplex22Cr", 1100, 12, 58),
        ("Duplex22Cr", 900, 88, 88),
        ("SS316", 1100, 20, 60),
        ("6Mo", 1000, 90, 90),
        ("6Mo", 1100, 40, 65),
    ],
)
def test_above_900_degrees_the_weaker_source_counts_unless_creep_is_off(steel, celsius, weaker, scandpower):
    for creep, expected in (("true", weaker), ("false", scandpower)):
        section, material = wall(f"vessel.material={steel}", f"rupture.creep={creep}", *UNFACTORED)
        assert judge_section(section, material, 1e5, celsius + 273.15)[1] == pytest.approx(1e6 * expected)
