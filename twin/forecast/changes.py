"""Says why the countdown has moved by over a tenth since the last forecast."""

from collections.abc import Iterator

from firetwin.twin.vocabulary.forecast import HORIZON, Forecast, Note, Outlook, Quality

_NOTICEABLE, _LEAST_MOVE = 0.1, 5.0  # of the countdown, and s


def explain_move(last: Forecast | None, new: Forecast) -> list[Note]:
    if not (
        last and last.onset and new.onset and last.outlook.time_to_rupture and new.outlook.time_to_rupture
    ):
        return []
    was, is_now = last.outlook.time_to_rupture.p10, new.outlook.time_to_rupture.p10
    expected = HORIZON if was is None else max(was - (new.elapsed - last.elapsed), 0.0)
    move = (HORIZON if is_now is None else is_now) - expected
    if abs(move) <= max(_NOTICEABLE * min(expected, expected + move), _LEAST_MOVE):
        return []
    otherwise = (
        "the vessel has outlasted the worst cases" if move > 0 else "the gauges read worse than foreseen"
    )
    cause = next(_causes(last, new, is_longer=move > 0), otherwise)
    return [
        Note(f"the time to rupture has {'lengthened' if move > 0 else 'shortened'}: {cause}", Quality.GOOD)
    ]


def _causes(last: Forecast, new: Forecast, is_longer: bool) -> Iterator[str]:
    """The weightiest first. A change that would move it the other way is no cause."""
    before, after = last.outlook, new.outlook
    old_word, word = (each.declaration_in_force for each in (before, after))
    if (old_word and old_word.kind) != (word and word.kind):
        yield (
            f"an operator says that it is {word.kind.in_words}"
            if word
            else "the operator's word no longer counts"
        )
    was_credible, is_credible = _credible(before), _credible(after)
    if is_longer:
        yield from (f"{kind} is now ruled out" for kind in was_credible if kind not in is_credible)
    else:
        yield from (f"it may now be {kind}" for kind in is_credible if kind not in was_credible)
    if bool(last.leak.rate) != bool(new.leak.rate):
        yield "the vessel leaks, or its gauge drifts" if new.leak.rate else "the leak is no longer seen"
    if last.onset and new.onset and not (last.onset.burning and new.onset.burning):
        yield "the fire is burning again" if new.onset.burning else "the wall is cooling"
    if last.faults.keys() != new.faults.keys():
        yield "a signal has failed" if new.faults else "the signals are back"
    if last.findings.valve_capacity != new.findings.valve_capacity:
        yield "the pressure has shown what the blowdown valve passes"
    for name in ("peak_flux", "background_flux"):
        old, flux = (getattr(each, name) for each in (before, after))
        if old and flux and (flux.p50 - old.p50) * (-1 if is_longer else 1) > _NOTICEABLE * max(old.p50, 1e4):
            yield f"the fire is {'milder' if is_longer else 'fiercer'} than it seemed"


def _credible(outlook: Outlook) -> list[str]:
    """Those that put the vessel in a flame."""
    return [
        kind.in_words for kind, each in outlook.fire_kinds.items() if each.credible and kind != "not-exposed"
    ]
