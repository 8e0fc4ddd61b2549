"""What a twin that starts again takes from its last forecast. All else it tracks again from the samples.

Samples outlast any change to the case or the kernel, which a saved state of the model would not.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

_BEFORE_FIRE = 120.0  # s


@dataclass(frozen=True)
class Recollection:
    time: float
    age: float  # of the fire
    burning: bool
    peak_wall_temperature: float | None

    @classmethod
    def of(cls, message: Mapping[str, Any] | None) -> "Recollection | None":
        """None if the forecast message tells of no fire."""
        if not (message and (onset := message.get("onset"))):
            return None
        time = datetime.fromisoformat(message["time"]).timestamp()
        wall = (message["present"] or {}).get("peak_wall_temperature")
        return cls(time, onset["age"], onset["burning"], wall)


def samples_needed_since(last: Mapping[str, Any] | None, reported: float) -> float:
    """`last` is the last forecast message, and `reported` the time at which the fire was first heard of."""
    recalled = Recollection.of(last)
    return min(reported, recalled.time - recalled.age if recalled else reported) - _BEFORE_FIRE
