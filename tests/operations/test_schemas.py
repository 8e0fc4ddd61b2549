import json

import pytest
from jsonschema import Draft202012Validator, ValidationError
from support.made_up import declared, forecast
from support.pages import forecast_with_kinds
from support.watching import validator

from firetwin.twin.alarms.panel import View
from firetwin.twin.live.messages import plain_values
from firetwin.twin.schemas import NAMES, message_schema
from firetwin.twin.schemas.generation import generate
from firetwin.twin.vocabulary.summary import summarise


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


def test_kinds_leak_and_declaration_reach_the_message_the_plain_values_and_the_summary():
    made = forecast_with_kinds(declaration=declared(without=0.0))
    message = json.loads(made.to_json())
    validator("forecast").validate(message)
    assert (
        message["fire_kinds"]["large-jet"]["probability"] == made.to_fields()["large_jet_probability"] == 0.12
    )
    assert (
        plain_values(View("V-1", made, {}), made).items()
        >= {
            "time_to_rupture_p10": 300,
            "time_to_rupture_undeclared_p10": 0,
            "time_to_unacceptable_rupture_p10": 310,
            "rupture_probability_within_300": 0.33,
            "leak_rate": 0.523,
            "declared_kind": 0,
        }.items()
    )
    assert summarise(message).endswith(
        "(first to fail: pipe <b>gas</b> out; at any moment if it is a large jet (12 %); "
        "in 9:00 if it is a pool fire (85 %); declared to be a pool fire for another 8:20, "
        "and without that at any moment; leaking 0.52 kg/s, or the gauge drifts)"
    )


@pytest.mark.parametrize(("quality", "rate"), [("good", 0), ("stale", -1), ("failed", -1)])
def test_a_twin_that_cannot_see_does_not_say_that_there_is_no_leak(quality, rate):
    made = forecast(0.0, quality=quality)
    assert plain_values(View("V-1", made, {}), made)["leak_rate"] == rate
