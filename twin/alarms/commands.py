"""What an operator may ask of the twin, whether on the page or over MQTT."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from firetwin.connectors.readings import parse_time
from firetwin.models.errors import InputError
from firetwin.models.reading.document import Document
from firetwin.models.reading.fields import Section, finite_number, pick, within
from firetwin.models.reading.keys import BadKeyError
from firetwin.models.reading.text import printable
from firetwin.models.units import TIME, parse_quantity
from firetwin.twin.vocabulary.alarms import Action
from firetwin.twin.vocabulary.fire_kinds import DECLARABLE, FireKind

DEFAULT_DURATION = 1800.0  # s, of a shelf or a drill


ALARM_ACTIONS = (Action.ACK, Action.SHELVE, Action.UNSHELVE, Action.OUT_OF_SERVICE, Action.IN_SERVICE)
IN_THE_TOPIC = ("action", "vessel", "area", "alarm")  # of a command over MQTT
_USED_BY = {
    "alarm": ALARM_ACTIONS,
    "duration": (Action.SHELVE, Action.START_DRILL),
    "start": (Action.DECLARE_FIRE,),
    "ago": (Action.DECLARE_FIRE,),
    "kind": (Action.DECLARE_KIND,),
}


def _seconds(least: float) -> BeforeValidator:
    def read(value: object) -> float:
        seconds = parse_quantity(value, TIME) if isinstance(value, str) else finite_number(value)
        return within(seconds, TIME, least, float("inf"))

    return BeforeValidator(read)


def _one_line(text: str) -> str:
    return printable(text).strip()


_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})
DeclaredKind = Annotated[
    FireKind,
    BeforeValidator(lambda word: pick(word, DECLARABLE)),
    WithJsonSchema({"type": "string", "enum": [kind.value for kind in DECLARABLE]}),
]
Name = Annotated[str, Field(min_length=1, max_length=100)]


class Command(Section):
    """With neither a vessel nor an area, it is for the twin's own alarms."""

    action: Action
    vessel: Name | None = None
    area: Name | None = None
    alarm: Name | None = None
    duration: Annotated[float, _seconds(1), _NUMBER_OR_TEXT] | None = None
    start: Annotated[float, BeforeValidator(parse_time), _NUMBER_OR_TEXT] | None = None
    ago: Annotated[float, _seconds(0), _NUMBER_OR_TEXT] | None = None
    kind: DeclaredKind | None = None
    reason: Annotated[str, Field(max_length=500), AfterValidator(_one_line)] = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, actions in _USED_BY.items():
            if getattr(self, key) is not None and self.action not in actions:
                raise BadKeyError(key, f"{self.action} does not use it; remove it")
        for first, second in (("vessel", "area"), ("start", "ago")):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise BadKeyError(second, f"{first} is given too; keep only one of them")
        if self.action in (Action.SHELVE, Action.UNSHELVE) and self.alarm is None:
            raise InputError(f"add the alarm to {self.action}")
        if self.action == Action.DECLARE_KIND and self.kind is None:
            raise InputError(f"add the kind, which is one of {', '.join(DECLARABLE)}")
        if self.vessel is None and self.action == Action.DECLARE_RUPTURE:
            raise InputError("add the one vessel that has ruptured")
        if self.vessel is None and self.area is None and self.action not in ALARM_ACTIONS:
            raise InputError(f"add the vessel or the area that {self.action} is for")
        return self


@dataclass(frozen=True)
class Operator:
    who: str
    whence: str  # such as a topic or a browser's address

    def __post_init__(self) -> None:
        for name in ("who", "whence"):
            object.__setattr__(self, name, _one_line(getattr(self, name)[:200]))


def read_command(request: Command | Mapping[str, Any]) -> Command:
    if isinstance(request, Command):
        return request
    return Document(Path("command"), "", dict(request)).validate(Command)
