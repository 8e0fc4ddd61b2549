import json

import pytest
from jsonschema import Draft202012Validator, ValidationError
from support.made_up import forecast
from support.watching import validator

from firetwin.twin.schemas import NAMES, message_schema
from firetwin.twin.schemas.generation import generate


def test_the_published_schemas_are_sound_and_current():
    published = {name: message_schema(name) for name in NAMES}
    assert published == generate(), "run: python -m firetwin.twin.schemas"
    for schema in published.values():
        Draft202012Validator.check_schema(schema)


@pytest.mark.parametrize(
    "change", [{"mode": "safe"}, {"time_to_rupture": {"p50": 1}}, {"schema": 2}, {"blowdown": None}]
)
def test_the_schema_takes_a_replays_forecast_and_refuses_a_wrong_one(change):
    message = json.loads(forecast(1e9).to_json())
    validator("forecast").validate(message)
    with pytest.raises(ValidationError):
        validator("forecast").validate(message | change)
