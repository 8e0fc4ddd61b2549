"""How a message is declared: as a list of keys, from which both its JSON and its JSON Schema are made.

Most keys are the fields of a dataclass, so a field that is added there is published and described at once.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, fields, is_dataclass
from datetime import datetime
from functools import cache, cached_property
from operator import attrgetter
from typing import Annotated, Any, Literal, get_type_hints

from pydantic import BaseModel, ConfigDict, Field, create_model

from firetwin.connectors.readings import format_time

SCHEMA = 1

Message = dict[str, Any]
Time = Annotated[float, "seconds since 1970, which a message gives in ISO 8601"]
Probability = Annotated[float, Field(ge=0, le=1)]


@dataclass(frozen=True)
class Key:
    name: str
    type: Any
    read: Callable[[Any], Any] | None = None  # from the message's subject; with None the sender adds the key
    is_optional: bool = False


class MessageType:
    """`meanings` describe some of the keys in the schema."""

    def __init__(self, name: str, description: str, *keys: Key, **meanings: str) -> None:
        if unknown := meanings.keys() - {key.name for key in keys}:
            raise TypeError(f"{name} has no keys {sorted(unknown)}")
        self.keys = keys
        self._name = name
        self._description = description
        self._meanings = meanings

    def write(self, subject: object) -> Message:
        return {key.name: plain(key.read(subject)) for key in self.keys if key.read}

    @cached_property
    def model(self) -> type[BaseModel]:
        """For the JSON Schema and the API's description."""
        meanings = {"schema": "Keys may be added within a version.", **self._meanings}
        keys: dict[str, Any] = {
            f"key_{key.name}": (key.type, Field(alias=key.name, description=meanings.get(key.name)))
            for key in self.keys
        }
        optional = {key.name for key in self.keys if key.is_optional}

        def leave_optional(schema: dict[str, Any]) -> None:
            schema["required"] = [name for name in schema["required"] if name not in optional]

        config = ConfigDict(
            json_schema_serialization_defaults_required=True, json_schema_extra=leave_optional
        )
        return create_model(self._name, __doc__=self._description, __config__=config, **keys)


VERSION = Key("schema", Literal[1], lambda _: SCHEMA)


def keys_of(kind: type, at: str = "", without: Collection[str] = ()) -> list[Key]:
    """A key for each field of a dataclass. `at` names the subject's attribute that is of that class."""
    keys = []
    for name, hint in get_type_hints(kind, include_extras=True).items():
        read = attrgetter(f"{at}.{name}" if at else name)
        if name not in without:
            keys.append(
                time_key(name, read, hint != Time) if hint in (Time, Time | None) else Key(name, hint, read)
            )
    return keys


def time_key(name: str, read: Callable[[Any], float | None], may_be_null: bool = False) -> Key:
    return Key(
        name, datetime | None if may_be_null else datetime, lambda subject: optional_time(read(subject))
    )


def optional_time(seconds: float | None) -> str | None:
    return None if seconds is None else format_time(seconds)


def plain(value: Any) -> Any:
    """Dataclasses become dictionaries. Unlike `asdict`, it copies no number or text, and so is faster."""
    if value is None or isinstance(value, (float, str, int)):
        return value
    if names := _field_names(value.__class__):
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return value


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()
