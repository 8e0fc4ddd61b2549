"""One vessel's model, with all that is heard of the vessel."""

from dataclasses import dataclass

from firetwin.twin.model.assumptions import Assumptions
from firetwin.twin.model.runs import Model
from firetwin.twin.signals.reports import Reports
from firetwin.twin.signals.series import Signals


@dataclass(frozen=True)
class WatchedVessel:
    model: Model
    assumed: Assumptions
    signals: Signals
    reports: Reports
    skin_at_hot_spot: bool
