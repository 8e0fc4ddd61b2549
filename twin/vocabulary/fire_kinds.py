"""The kinds of fire that the twin tells apart."""

from enum import StrEnum

DECLARATION_LASTS = 600.0  # s, for which an operator's word on the kind holds unless it is renewed


# A declaration is stored as its kind's position in this list, so new members go last.
class FireKind(StrEnum):
    POOL = "pool"
    LARGE_JET = "large-jet"
    SMALL_JET = "small-jet"
    NOT_EXPOSED = "not-exposed"  # the fire is in the area, but not on this vessel
    CASE = "case"  # the fluxes of the vessel's case, where they are none of the above

    @property
    def code(self) -> float:
        """The value of the sample `declared_kind`."""
        return float(list(FireKind).index(self))

    @classmethod
    def of_code(cls, code: float) -> "FireKind":
        return list(cls)[round(code)]

    @property
    def in_words(self) -> str:
        """To follow "if it is"."""
        words = {FireKind.POOL: "a pool fire", FireKind.NOT_EXPOSED: "not in the flame"}
        return "the case's fire" if self == FireKind.CASE else words.get(self, f"a {self.replace('-', ' ')}")


DESIGN_FIRES = (FireKind.POOL, FireKind.LARGE_JET, FireKind.SMALL_JET)
DECLARABLE = (*DESIGN_FIRES, FireKind.NOT_EXPOSED)
