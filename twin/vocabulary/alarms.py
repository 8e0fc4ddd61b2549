"""The alarms with their usual priorities, and the operators' actions. The plant file names both."""

from enum import StrEnum


# The database holds a member's position in its list as a code, so new members go last.
class Priority(StrEnum):
    CRITICAL = "critical"
    HIGH = "high"
    MEDIUM = "medium"
    LOW = "low"


VESSEL_PRIORITIES = {
    "rupture-imminent": Priority.CRITICAL,
    "start-blowdown": Priority.CRITICAL,
    "fire": Priority.HIGH,
    "blowdown-inadequate": Priority.HIGH,
    "blowdown-ineffective": Priority.HIGH,
    "no-forecast": Priority.HIGH,
    "rupture-risk": Priority.MEDIUM,
    "model-mismatch": Priority.MEDIUM,
    "leak": Priority.MEDIUM,
    "bad-signal": Priority.LOW,
}
TWIN_PRIORITIES = {
    "broker": Priority.HIGH,
    "storage": Priority.MEDIUM,
    "overload": Priority.MEDIUM,
    "database": Priority.LOW,
    "intake": Priority.LOW,
}
PRIORITIES = VESSEL_PRIORITIES | TWIN_PRIORITIES


class Action(StrEnum):
    ACK = "ack"
    SHELVE = "shelve"
    UNSHELVE = "unshelve"
    DECLARE_FIRE = "declare-fire"
    DECLARE_OUT = "declare-out"
    DECLARE_RUPTURE = "declare-rupture"
    RETRACT_RUPTURE = "retract-rupture"
    OUT_OF_SERVICE = "out-of-service"
    IN_SERVICE = "in-service"
    START_DRILL = "start-drill"
    END_DRILL = "end-drill"
    DECLARE_KIND = "declare-kind"
