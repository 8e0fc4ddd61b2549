"""Steels by the names that engineers give them."""

import re

import numpy as np
import pytest
from support.example_cases import PUBLISHED, SEGMENT, TANK
from support.steel_names import OTHER_GRADES, SPELLINGS

from firetwin.models import InputError, load_case, simulate
from firetwin.models.case import describe_case
from firetwin.models.case.cautions import cautions
from firetwin.models.data.grade_spellings import grade_named
from firetwin.models.data.grades import GRADES
from firetwin.models.data.steels import STEELS, TABLE_TEMPERATURES
from firetwin.models.packing import pack_case

# The parent, and the specified minimum tensile and yield strengths in MPa.
RESCALED = {
    "SA-516-70": ("CS235LT", 485, 260),
    "SA-106-B": ("CS235LT", 415, 240),
    "SA-333-6": ("CS235LT", 415, 240),
    "TC-128B": ("CS360LT", 558, 345),
    "P355": ("CS360LT", 490, 325),
    "304L": ("SS316", 485, 170),
    "316L": ("SS316", 485, 170),
    "superduplex": ("Duplex22Cr", 750, 550),
}
BIRK_CELSIUS = [-1.23, 98.52, 200.74, 299.26, 399.01, 481.53, 523.4]
BIRK_CELSIUS += [566.5, 608.37, 649.01, 700.74, 751.23, 800.49, 901.48]
BIRK_MPA = [617.42, 617.42, 616.15, 617.42, 547.55, 449.73, 398.91]
BIRK_MPA += [349.36, 283.3, 218.51, 151.18, 110.53, 80.036, 60.98]


def tank(material, *settings):
    return load_case(TANK, ["fire.scenario=large-jet", f"vessel.material={material}", *settings])


def bursts_at(case):
    time = simulate(case).rupture_time
    assert time is not None
    return time


def table(values):
    return f"{{temperature={BIRK_CELSIUS}, temperature_unit='degC', value={values}, unit='MPa'}}"


def test_every_steel_has_spellings_under_test():
    assert list(SPELLINGS) == list(GRADES)


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_steel_is_known_by_its_usual_spellings(name):
    assert {typed: grade_named(typed) for typed in SPELLINGS[name]} == dict.fromkeys(SPELLINGS[name], name)
    typed = SPELLINGS[name][-1]
    assert tank(typed).vessel.material == name
    assert load_case(SEGMENT, [f"pipe.1.material.like={typed}"]).pipe[1].material.like == name


@pytest.mark.parametrize("typed", OTHER_GRADES)
def test_another_grade_is_refused_with_a_remedy(typed):
    with pytest.raises(InputError, match=r"vessel\.material.*give its own tensile_strength") as error:
        tank(f"'{typed}'")
    assert "did you mean" not in str(error.value)


@pytest.mark.parametrize(
    "given", ["true", "[1]", "''", f"'{'-' * 100_000}x'"], ids=["bool", "list", "empty", "long"]
)
def test_what_is_no_name_is_refused(given):
    with pytest.raises(InputError, match="not a steel"):
        tank(given)


@pytest.mark.parametrize("name", RESCALED)
def test_a_rescaled_steel_bursts_as_its_parent_does_at_that_strength(name):
    parent, tensile, _ = RESCALED[name]
    expected = bursts_at(tank(parent, f"vessel.tensile_strength={tensile} MPa"))
    assert bursts_at(tank(name)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", RESCALED)
@pytest.mark.parametrize("strength", ["400 MPa", "800 MPa"])
def test_a_given_strength_replaces_the_grade_s_and_is_not_rescaled_twice(name, strength):
    given = f"vessel.tensile_strength={strength}"
    expected = bursts_at(tank(RESCALED[name][0], given))
    assert bursts_at(tank(name, given)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", RESCALED)
def test_a_cold_wall_has_the_specified_strengths_and_no_more(name):
    _, tensile, least_yield = RESCALED[name]
    series = simulate(tank(name, "initial.temperature=20 degC", "run.duration=1 s")).series
    assert series["allowable_stress"][0] == pytest.approx(0.85e6 * tensile, rel=1e-3)
    assert 0.9e6 * least_yield < series["stress"][0] / series["yield_utilisation"][0] < 1.001e6 * least_yield


@pytest.mark.parametrize("name", RESCALED)
def test_the_description_says_that_a_steel_is_rescaled(name):
    parent, tensile, _ = RESCALED[name]
    text = describe_case(tank(name))
    assert f"{name} has no curve of its own, and takes the curve and creep law of {parent}" in text
    assert f"rescaled to {tensile} MPa, the minimum for" in text
    assert "further factor of 0.95" in text
    assert "rescaled to 600 MPa, as given" in describe_case(tank(name, "vessel.tensile_strength=600 MPa"))


def test_the_strength_that_an_fmu_offers_as_a_parameter_is_the_grade_s():
    assert pack_case(tank("SA-516-70")).case.vessel.shell.tensile_strength == 485e6


@pytest.mark.parametrize("name", STEELS)
def test_scandpower_s_steels_are_as_they_stand(name):
    case = tank(name)
    assert case.vessel.metal == STEELS[name]
    assert f"{name} has the curve of Scandpower (2004)" in describe_case(case)
    assert "rescaled" not in describe_case(case)


def test_sa_455_is_birk_s_table():
    birk = PUBLISHED / "birk-2006.toml"
    yields = [round(0.65 * strength) for strength in BIRK_MPA]
    own = f"{{like='CS360LT', tensile_strength={table(BIRK_MPA)}, yield_strength={table(yields)}}}"
    named, tabulated = (load_case(birk, [f"vessel.material={each}"]) for each in ("SA-455", own))
    assert bursts_at(named) == pytest.approx(bursts_at(tabulated), rel=1e-6)
    assert np.interp(
        273.15 + 649.01, TABLE_TEMPERATURES, named.vessel.metal.tensile_strength
    ) == pytest.approx(218.51e6, rel=0.01)
    assert re.search("Birk.*Anders Andreasen.*yield strength is an assumption", describe_case(named), re.S)


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("304L", [], "stronger when hot"),
        ("304L", ["vessel.tensile_strength=560 MPa"], "stronger when hot"),
        ("SA-455", [], "may have only 485 MPa; give vessel.tensile_strength"),
        ("P355", ["vessel.wall_thickness=70 mm"], "in a wall of over 65 mm"),
    ],
)
def test_a_steel_that_may_be_weaker_than_its_curve_is_a_warning(name, settings, words):
    assert words in " ".join(simulate(tank(name, *settings, "run.duration=1 s")).warnings)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("316L", []),
        ("P355", []),
        ("SA-455", ["vessel.tensile_strength=515 MPa"]),
        ("304L", ["fire.scenario=none"]),
    ],
)
def test_otherwise_a_steel_brings_no_warning(name, settings):
    assert cautions(tank(name, *settings)) == cautions(tank("CS360LT", *settings))


@pytest.mark.parametrize("name", [*RESCALED, "SA-455"])
def test_a_metal_like_a_named_steel_borrows_from_its_parent(name):
    like, like_parent = (
        load_case(SEGMENT, [f"pipe.1.material.like={each}"]).pipe[1] for each in (name, GRADES[name].parent)
    )
    assert like.metal == like_parent.metal


def test_a_metal_of_one_s_own_has_a_name_that_stays_on_its_line():
    text = describe_case(load_case(SEGMENT, ['pipe.1.material.name="Heat 42\\nRun  forged"']))
    assert "of Heat 42 Run  forged (your own metal)" in text
