"""What operators declare reaches the forecast as a sample, and so is stored and restored like any other."""

from firetwin.connectors.readings import Reading, Sample
from firetwin.twin.alarms.journal import Event
from firetwin.twin.vocabulary.alarms import Action

_SAMPLES: dict[str, tuple[str, float]] = {
    Action.DECLARE_FIRE: ("declared_fire", 1.0),
    Action.DECLARE_OUT: ("declared_fire", 0.0),
    Action.DECLARE_RUPTURE: ("declared_rupture", 1.0),
    Action.RETRACT_RUPTURE: ("declared_rupture", 0.0),
    Action.START_DRILL: ("drill", 1.0),
    Action.END_DRILL: ("drill", 0.0),
}


def declared_sample(event: Event, received: float) -> Sample | None:
    if event.vessel and event.kind == Action.DECLARE_KIND and event.fire_kind:
        return Sample(event.vessel, "declared_kind", Reading(event.fire_kind.code), received)
    if event.vessel is None or event.kind not in _SAMPLES:
        return None
    signal, value = _SAMPLES[event.kind]
    start = None if event.start is None else received - (event.time - event.start)
    return Sample(event.vessel, signal, Reading(value, start), received)
