"""What becomes of an operator's declaration of the kind of fire, as successive forecasts show it."""

from typing import Any

from firetwin.twin.alarms.journal import Happening
from firetwin.twin.vocabulary.fire_kinds import DECLARATION_LASTS, FireKind
from firetwin.twin.vocabulary.forecast import Declaration, Forecast

News = tuple[Happening, str, FireKind]  # for the journal: what happened, in words, and to which declaration


class DeclarationWatch:
    """Tells of each lapse and each contradiction once."""

    def __init__(self) -> None:
        self._last: Declaration | None = None

    def follow(self, forecast: Forecast) -> list[News]:
        if forecast.outlook.time_to_rupture is None:  # a forecast that has failed does not tell
            return []
        last, shown = self._last, forecast.outlook.declaration
        self._last = shown = shown if shown and shown.lapses_in > 0 else None
        if shown and shown.contradicted:
            is_told = (
                last and last.contradicted and last.kind == shown.kind and last.lapses_in >= shown.lapses_in
            )
            return [] if is_told else [(Happening.CONTRADICTED, contradiction(shown.kind), shown.kind)]
        if last and not (shown or last.contradicted):
            return [
                (Happening.LAPSED, f"the declaration that it is {last.kind.in_words} has lapsed", last.kind)
            ]
        return []

    def save(self) -> dict[str, Any] | None:
        """It leaves out the time, so that it changes only with the declaration."""
        last = self._last
        return {"kind": last.kind, "contradicted": last.contradicted} if last else None

    def restore(self, saved: dict[str, Any] | None) -> None:
        if saved:
            self._last = Declaration(FireKind(saved["kind"]), DECLARATION_LASTS, saved["contradicted"], None)


def contradiction(kind: FireKind) -> str:
    return f"the signals contradict the declaration that it is {kind.in_words}, so it is dropped"
