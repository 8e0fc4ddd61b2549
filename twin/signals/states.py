"""Each signal's state as a forecast gives it, and what its faults do to the forecast's quality."""

from collections.abc import Mapping

from firetwin.twin.signals.screening import FROZEN
from firetwin.twin.signals.series import Signals
from firetwin.twin.vocabulary.forecast import Note, Quality, SignalState
from firetwin.twin.vocabulary.signals import GAUGES


def signal_states(signals: Signals, doubts: Mapping[str, str], now: float) -> dict[str, SignalState]:
    """`doubts` are the faults of signals that are current, but not believed."""
    states = {}
    for name in signals.connected:
        series = signals[name]
        seen, known = series.latest(now), series.last_known(now)
        # A switch that is sent on change is known only by its retained state, and off earns no credit.
        is_resting = seen is not None and seen.undated and seen.value == 0 and name not in GAUGES
        fault = None if is_resting else series.fault(now) or doubts.get(name)
        age = None if known is None or known.undated else round(now - known.time, 1)
        states[name] = SignalState(known.value if known else None, age, fault)
    return states


def signal_notes(signals: Signals, states: Mapping[str, SignalState], now: float) -> list[Note]:
    """With no pressure the forecast is stale. A frozen one is still a lower bound."""
    notes = []
    for name, state in states.items():
        seen = signals[name].latest(now)
        if state.fault:
            is_blind = name == "pressure" and state.fault != FROZEN
            notes.append(Note(f"{name} {state.fault}", Quality.STALE if is_blind else Quality.DEGRADED))
        elif seen and seen.wrong_clock and name in GAUGES:
            notes.append(Note(f"{name} has times far behind the twin's clock, and is taken as current"))
    return notes
