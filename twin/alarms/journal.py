"""An entry of the journal: what happened to an alarm, or what an operator did."""

from dataclasses import dataclass
from enum import StrEnum

from firetwin.twin.alarms.commands import Operator
from firetwin.twin.alarms.states import Alarm, State
from firetwin.twin.vocabulary.alarms import Action, Priority
from firetwin.twin.vocabulary.fire_kinds import FireKind
from firetwin.twin.vocabulary.messages import VERSION, Key, Message, MessageType, Time, keys_of


class Happening(StrEnum):
    """What no operator asked for."""

    RAISED = "raised"
    CLEARED = "cleared"
    EXPIRED = "expired"  # a shelf
    SUPPRESSED = "suppressed"
    UNSUPPRESSED = "unsuppressed"
    REFUSED = "refused"  # a command
    STARTED = "started"  # the twin
    STOPPED = "stopped"
    LAPSED = "lapsed"  # a declaration of the kind of fire
    CONTRADICTED = "contradicted"  # the same, by the signals


@dataclass(frozen=True)
class Event:
    time: Time
    vessel: str | None  # None: the twin itself
    kind: Happening | Action
    text: str
    alarm: Alarm | None = None  # as the event left it
    operator: Operator | None = None
    reason: str = ""
    start: Time | None = None  # of a declared fire
    drill: bool = False
    fire_kind: FireKind | None = None  # that was declared

    def __str__(self) -> str:
        what = f"{self.alarm.name} ({self.alarm.priority}) {self.kind}" if self.alarm else self.kind
        by = f" by {self.operator.who} from {self.operator.whence}" if self.operator else ""
        reason = f" ({self.reason})" if self.reason else ""
        return f"{self.vessel or 'twin'}  {'DRILL  ' if self.drill else ''}{what}{by}: {self.text}{reason}"

    def to_message(self) -> Message:
        return EVENT.write(self)


EVENT = MessageType(
    "Event",
    "An entry of the journal, on PREFIX/VESSEL/event or PREFIX/twin/TWIN/event.",
    VERSION,
    Key("twin", str),
    Key("id", int),
    *keys_of(Event, without=["alarm", "operator"]),
    Key("alarm", str | None, lambda event: event.alarm and event.alarm.name),
    Key("state", State | None, lambda event: event.alarm and event.alarm.state),
    Key("priority", Priority | None, lambda event: event.alarm and event.alarm.priority),
    Key("who", str | None, lambda event: event.operator and event.operator.who),
    Key("whence", str | None, lambda event: event.operator and event.operator.whence),
    id="Counts the twin's entries. An entry may arrive twice.",
    start="Of a declared fire.",
    fire_kind="That was declared, has lapsed or is contradicted.",
)
