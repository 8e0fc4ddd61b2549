import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from support.example_cases import SEGMENT
from support.steel_names import OTHER_GRADES, SPELLINGS

from firetwin.cli.main import main
from firetwin.models.reading.document import read_document
from firetwin.models.reading.kinds import file_kind

ROOT = Path(__file__).parents[2]
FILES = [
    path for folder in ("examples", "cli", "twin", "tests/fmu") for path in (ROOT / folder).rglob("*.toml")
]


def kind_of(path):
    return file_kind(read_document(path).data)


@pytest.fixture
def validator(capsys):
    def validator(kind):
        assert main(["schema", kind]) == 0
        schema = json.loads(capsys.readouterr().out)
        Draft202012Validator.check_schema(schema)
        return Draft202012Validator(schema)

    return validator


@pytest.mark.parametrize("kind", ["case", "plant", "study"])
def test_every_example_fits_its_schema(validator, kind):
    paths, check = [path for path in FILES if kind_of(path) == kind], validator(kind)
    assert paths
    for path in paths:
        check.validate(read_document(path).data)


@pytest.mark.parametrize(
    "slip",
    [
        *("vessel.lenght=3 m", "vessel.length=3", "vessel.length=long", "vessel.material=tin", "initial="),
        *("fire.scenario=jet", "fire.peak_flux={ time = [0] }", "psv.0.set_pressure="),
    ],
)
def test_a_slip_is_marked(validator, slip):
    assert not validator("case").is_valid(read_document(ROOT / "examples/cases/lpg-tank.toml", [slip]).data)


def test_defaults_are_offered_as_they_are_typed(validator):
    rupture = validator("case").schema["$defs"]["Rupture"]["properties"]
    assert (rupture["axial_stress"]["default"], rupture["safety_factor"]["default"]) == ("30 MPa", 0.85)


def test_the_schema_takes_the_spellings_of_steels_that_check_does(validator):
    check = validator("case")

    def fits(typed):
        settings = [f"vessel.material='{typed}'", f"pipe.1.material.like='{typed}'"]
        return [check.is_valid(read_document(SEGMENT, [setting]).data) for setting in settings]

    assert [typed for each in SPELLINGS.values() for typed in each if not all(fits(typed))] == []
    assert [typed for typed in OTHER_GRADES if any(fits(typed))] == []
