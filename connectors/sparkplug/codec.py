"""Sparkplug B payloads, by the field numbers in chapter 6 of the specification.

Only the fields that a reader of plain values needs are declared; protobuf skips the others.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.message import DecodeError

from firetwin.connectors.mqtt_client import MAX_PACKET_BYTES
from firetwin.models.errors import InputError

REBIRTH = "Node Control/Rebirth"
_COMPRESSED = b"SPBV1.0_COMPRESSED"  # the uuid of an envelope that some edge nodes put round a payload
_GOOD = 192
_BOOLEAN = 11
_SIGNED_BITS = {1: 8, 2: 16, 3: 32, 4: 64}  # by datatype
_VALUES = ("int_value", "long_value", "float_value", "double_value", "boolean_value", "string_value")
# Names are read as bytes, so that one in a wrong encoding does not spoil the whole message.
_MESSAGES = {
    "Payload": {
        "timestamp": (1, "uint64"),
        "metrics": (2, "Metric[]"),
        "seq": (3, "uint64"),
        "uuid": (4, "bytes"),
    },
    "Metric": {
        "name": (1, "bytes"),
        "alias": (2, "uint64"),
        "timestamp": (3, "uint64"),
        "datatype": (4, "uint32"),
        "is_historical": (5, "bool"),
        "is_null": (7, "bool"),
        "properties": (9, "PropertySet"),
        "int_value": (10, "uint32"),
        "long_value": (11, "uint64"),
        "float_value": (12, "float"),
        "double_value": (13, "double"),
        "boolean_value": (14, "bool"),
        "string_value": (15, "bytes"),
        "template_value": (18, "Template"),
    },
    "Template": {"metrics": (2, "Metric[]"), "is_definition": (5, "bool")},
    "PropertySet": {"keys": (1, "bytes[]"), "values": (2, "PropertyValue[]")},
    "PropertyValue": {"int_value": (3, "uint32")},
}

Value = bool | int | float | str


@dataclass(frozen=True)
class Metric:
    name: str | None
    alias: int | None
    datatype: int | None
    value: Value | None  # None if it has failed; an integer is still unsigned
    has_failed: bool  # it, or the instance that holds it, is null or of a quality that is not good
    time: int | None  # ms since 1970
    is_historical: bool
    members: tuple["Metric", ...]  # of a template's instance


@dataclass(frozen=True)
class Payload:
    seq: int | None
    metrics: tuple[Metric, ...]


def decode(content: bytes) -> Payload:
    if len(content) > MAX_PACKET_BYTES // 2:
        raise InputError(f"over the limit of {MAX_PACKET_BYTES // 2:,} bytes; split the edge node")
    try:
        payload = _payload_class().FromString(content)
    except DecodeError:
        raise InputError("not a Sparkplug B payload; check what the edge node sends") from None
    if payload.uuid == _COMPRESSED:
        raise InputError("the payload is compressed; turn compression off in the edge node")
    return Payload(_field(payload, "seq"), tuple(_metrics(payload.metrics, _field(payload, "timestamp"))))


def signed(value: Value | None, datatype: int | None) -> Value | None:
    """Signed integers travel in unsigned fields, in two's complement, with or without sign extension."""
    if type(value) is not int or not (bits := _SIGNED_BITS.get(datatype or 0)):
        return value
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


def rebirth_request(time: float) -> bytes:
    """The payload of an NCMD that asks an edge node to send its births again."""
    payload = _payload_class()(timestamp=round(time * 1000))
    payload.metrics.add(name=REBIRTH.encode(), datatype=_BOOLEAN, boolean_value=True)
    return payload.SerializeToString()


def _metrics(
    metrics: Any, time: int | None, is_historical: bool = False, has_failed: bool = False
) -> Iterator[Metric]:
    """Each takes its time, age and failure from the payload or instance that holds it."""
    for metric in metrics:
        if metric.template_value.is_definition:
            continue
        own_time, is_past = _field(metric, "timestamp") or time, is_historical or metric.is_historical
        is_bad = has_failed or metric.is_null or not _has_good_quality(metric)
        value = next((_field(metric, name) for name in _VALUES if metric.HasField(name)), None)
        yield Metric(
            name=_field(metric, "name") or None,
            alias=_field(metric, "alias"),
            datatype=_field(metric, "datatype"),
            value=None if is_bad else value,
            has_failed=is_bad,
            time=own_time,
            is_historical=is_past,
            members=tuple(_metrics(metric.template_value.metrics, own_time, is_past, is_bad)),
        )


def _has_good_quality(metric: Any) -> bool:
    """With none it is good."""
    properties = zip(metric.properties.keys, metric.properties.values, strict=False)
    return all(code.int_value == _GOOD for key, code in properties if key == b"Quality")


def _field(message: Any, name: str) -> Any:
    value = getattr(message, name) if message.HasField(name) else None
    return value.decode(errors="replace") if isinstance(value, bytes) else value


@cache
def _payload_class() -> Any:
    file = descriptor_pb2.FileDescriptorProto(name="sparkplug.proto", package="sparkplug")
    for message_name, fields in _MESSAGES.items():
        message = file.message_type.add(name=message_name)
        for name, (number, kind) in fields.items():
            field, item = message.field.add(name=name, number=number), kind.removesuffix("[]")
            field.label = field.LABEL_OPTIONAL if item == kind else field.LABEL_REPEATED
            if item in _MESSAGES:
                field.type, field.type_name = field.TYPE_MESSAGE, f".sparkplug.{item}"
            else:
                field.type = getattr(field, f"TYPE_{item.upper()}")
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("sparkplug.Payload"))
