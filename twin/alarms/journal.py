"""An entry of the journal: what happened to an alarm, or what an operator did."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from firetwin.twin.alarms.commands import Operator
from firetwin.twin.alarms.states import Alarm, optional_time
from firetwin.twin.vocabulary.alarms import Action
from firetwin.twin.vocabulary.fire_kinds import FireKind

SCHEMA = 1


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
    time: float
    vessel: str | None  # None: the twin itself
    kind: Happening | Action
    text: str
    alarm: Alarm | None = None  # as the event left it
    operator: Operator | None = None
    reason: str = ""
    start: float | None = None  # of a declared fire
    drill: bool = False
    fire_kind: FireKind | None = None  # that was declared

    def __str__(self) -> str:
        what = f"{self.alarm.name} ({self.alarm.priority}) {self.kind}" if self.alarm else self.kind
        by = f" by {self.operator.who} from {self.operator.whence}" if self.operator else ""
        reason = f" ({self.reason})" if self.reason else ""
        return f"{self.vessel or 'twin'}  {'DRILL  ' if self.drill else ''}{what}{by}: {self.text}{reason}"

    def to_message(self) -> dict[str, Any]:
        alarm, operator = self.alarm, self.operator
        return {
            "schema": SCHEMA,
            "time": optional_time(self.time),
            "vessel": self.vessel,
            "kind": self.kind,
            "alarm": alarm and alarm.name,
            "state": alarm and alarm.state,
            "priority": alarm and alarm.priority,
            "text": self.text,
            "who": operator and operator.who,
            "whence": operator and operator.whence,
            "reason": self.reason,
            "start": optional_time(self.start),
            "drill": self.drill,
        }
