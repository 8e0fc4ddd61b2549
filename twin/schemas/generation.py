"""Makes the JSON Schemas from the declarations of the messages."""

from typing import Annotated, Any

from pydantic import Field, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from firetwin.twin.alarms.commands import IN_THE_TOPIC, Command
from firetwin.twin.alarms.journal import EVENT
from firetwin.twin.live.messages import ALARM
from firetwin.twin.live.status import ONLINE
from firetwin.twin.live.status_topic import OFFLINE
from firetwin.twin.vocabulary.forecast import CURVES, FORECAST


class Order(Command):
    """The payload on PREFIX/VESSEL/alarm/NAME/ACTION or PREFIX/VESSEL/command/ACTION."""

    who: Annotated[str, Field(min_length=1)] = "unnamed"


class _Plain(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def generate() -> dict[str, dict[str, Any]]:
    shapes: dict[str, Any] = {
        "forecast": FORECAST.model,
        "curves": CURVES.model,
        "alarm": ALARM.model,
        "event": EVENT.model,
        "status": ONLINE.model | OFFLINE.model,
    }
    schemas = {
        name: TypeAdapter(shape).json_schema(mode="serialization", schema_generator=_Plain)
        for name, shape in shapes.items()
    }
    order = Order.model_json_schema(schema_generator=_Plain)
    details = {key: shape for key, shape in order["properties"].items() if key not in IN_THE_TOPIC}
    schemas["command"] = {key: order[key] for key in ("description", "type", "additionalProperties")}
    schemas["command"]["properties"] = details
    return {
        name: {"$schema": _Plain.schema_dialect, **schema, "title": f"firetwin {name}"}
        for name, schema in schemas.items()
    }
