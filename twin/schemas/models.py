"""The shapes of the messages, from which their schemas are made."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from firetwin.twin.alarms.commands import IN_THE_TOPIC, Command
from firetwin.twin.alarms.journal import Happening
from firetwin.twin.alarms.states import State
from firetwin.twin.vocabulary import forecast as parts
from firetwin.twin.vocabulary.alarms import Action, Priority


class Message(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, json_schema_serialization_defaults_required=True)

    version: Literal[1] = Field(alias="schema")
    """Keys may be added within a version."""


class Dated(Message):
    vessel: str
    time: datetime
    valid_until: datetime
    """After this, treat the message as missing."""
    drill: bool = False
    """A drill is on: a fire in this message is not real. A replay leaves the key out."""
    out_of_service: bool = False
    """The vessel's alarms are silenced. A replay leaves the key out."""


class Onset(BaseModel):
    time: datetime
    age: float
    source: parts.Source
    burning: bool
    confirmed: bool


class Forecast(Dated):
    """Retained on PREFIX/VESSEL/forecast. All is SI, with absolute pressure."""

    elapsed: float
    """Seconds since the vessel's first sample."""
    mode: parts.Mode
    """In standby the figures are for a fire that starts now."""
    quality: parts.Quality
    horizon: float
    """Seconds that the forecast looks ahead."""
    time_to_rupture: parts.Quantiles | None
    """Seconds from `time`; act on p10. A null quantile is none within the horizon. Null is no forecast."""
    rupture_probability: Annotated[float, Field(ge=0, le=1)] | None
    background_flux: parts.Quantiles | None
    peak_flux: parts.Quantiles | None
    small_jet_probability: Annotated[float, Field(ge=0, le=1)] | None
    blowdown: parts.Blowdown
    """The verdict if it starts now or goes on. `latest_start` is the longest wait that is still adequate."""
    members: parts.Members
    present: parts.Present | None
    onset: Onset | None
    findings: parts.Findings
    signals: dict[str, parts.SignalState]
    notes: list[str]


class Curves(Dated):
    """On PREFIX/VESSEL/curves: the course that is foreseen, as if the wall held."""

    times: list[float]
    """Seconds from `time`."""
    as_is: dict[str, parts.Band]
    with_blowdown: dict[str, parts.Band] | None
    """If it starts now. Null if there is no valve, or it is open."""


class Alarm(Message):
    """Retained on PREFIX/VESSEL/alarm/NAME or PREFIX/twin/TWIN/alarm/NAME."""

    twin: str
    """Trust this message only while that twin's status is online."""
    vessel: str | None
    alarm: str
    priority: Priority
    state: State
    active: bool
    """Its condition is present, whether or not the alarm is silenced."""
    text: str
    """Why it is active, or last was."""
    since: datetime | None
    shelved_until: datetime | None
    drill: bool


class Event(Message):
    """An entry of the journal, on PREFIX/VESSEL/event or PREFIX/twin/TWIN/event."""

    twin: str
    id: int
    """Counts the twin's entries. An entry may arrive twice."""
    time: datetime
    vessel: str | None
    kind: Happening | Action
    alarm: str | None
    state: State | None
    priority: Priority | None
    text: str
    who: str | None
    whence: str | None
    reason: str
    start: datetime | None
    """Of a declared fire."""
    drill: bool


class Offline(Message):
    twin: str
    started: datetime
    state: Literal["offline"]
    vessels: list[str]


class Online(Message):
    twin: str
    started: datetime
    state: Literal["online"]
    vessels: list[str]
    time: datetime
    valid_until: datetime
    ready: bool
    drills: list[str]
    """The vessels that are in a drill."""
    problems: list[str]
    last_refusal: str | None
    counters: dict[str, int]


class Order(Command):
    """The payload on PREFIX/VESSEL/alarm/NAME/ACTION or PREFIX/VESSEL/command/ACTION."""

    who: Annotated[str, Field(min_length=1)] = "unnamed"


class _Plain(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def generate() -> dict[str, dict[str, Any]]:
    shapes: dict[str, Any] = {
        "forecast": Forecast,
        "curves": Curves,
        "alarm": Alarm,
        "event": Event,
        "status": Online | Offline,
    }
    schemas = {
        name: TypeAdapter(shape).json_schema(mode="serialization", schema_generator=_Plain)
        for name, shape in shapes.items()
    }
    for name in ("forecast", "curves"):
        schemas[name]["required"] = [
            k for k in schemas[name]["required"] if k not in ("drill", "out_of_service")
        ]
    order = Order.model_json_schema(schema_generator=_Plain)
    details = {key: shape for key, shape in order["properties"].items() if key not in IN_THE_TOPIC}
    schemas["command"] = {key: order[key] for key in ("description", "type", "additionalProperties")}
    schemas["command"]["properties"] = details
    return {
        name: {"$schema": _Plain.schema_dialect, **schema, "title": f"firetwin {name}"}
        for name, schema in schemas.items()
    }
