"""The steels that a case can name, and where each one's strength comes from.

Each has a parent among Scandpower's five, which supplies its thermal properties and its creep law.
docs/steels.md gives the sources of the figures.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from firetwin.models.data import steels
from firetwin.models.units.constants import ZERO_CELSIUS


@dataclass(frozen=True, kw_only=True)
class Grade:
    """One of Scandpower's steels as it stands. Strengths are in Pa, at 20 degC."""

    parent: str
    low_temperature: bool = False  # whether it is made to stay tough at -46 degC
    caution: str = ""  # what a run in a fire must say about it

    @property
    def material(self) -> steels.Material:
        return steels.STEELS[self.parent]

    @property
    def room_tensile_strength(self) -> float:
        return self.material.room_tensile_strength


@dataclass(frozen=True, kw_only=True)
class RescaledGrade(Grade):
    """Only its specified minimum strengths at 20 degC are known, so it takes its parent's curve.

    The kernel rescales that curve, as it does for any tensile strength. A user's own figure therefore
    replaces the grade's, and the curve is never rescaled twice.
    """

    standard: str
    tensile_strength: float
    yield_strength: float
    thickest_wall: float = np.inf  # m; the standard asks less of a thicker one

    @property
    def room_tensile_strength(self) -> float:
        return self.tensile_strength

    @cached_property
    def material(self) -> steels.Material:
        """The parent's, with a yield curve that will not rescale to more than the specified minimum."""
        parent = steels.STEELS[self.parent]
        rescaled = parent.room_yield_strength * self.tensile_strength / parent.room_tensile_strength
        share = min(self.yield_strength / rescaled, 1.0)
        return replace(parent, yield_strength=tuple(share * value for value in parent.yield_strength))


@dataclass(frozen=True, kw_only=True)
class TabulatedGrade(Grade):
    """It has a published curve of tensile strength. Its yield strength is assumed to be a share of that."""

    source: str
    tensile_curve: dict[float, float]  # MPa against degC
    yield_share: float
    specified_strength: float  # the least that its standard allows

    @cached_property
    def material(self) -> steels.Material:
        temperatures = [ZERO_CELSIUS + celsius for celsius in self.tensile_curve]
        tensile = steels.tabulate_tensile_strength(
            temperatures, [1e6 * s for s in self.tensile_curve.values()]
        )
        yielding = tuple(self.yield_share * value for value in tensile)
        return steels.SCANDPOWER_STEELS[self.parent].with_strength(tensile, yielding)


# fmt: off
GRADES: dict[str, Grade] = {
    **{name: Grade(parent=name, low_temperature=True) for name in steels.STEELS},
    # The figures were digitised by Anders Andreasen for HydDown (MIT licence).
    "SA-455": TabulatedGrade(
        parent="CS360LT", source="Birk (2006), as digitised by Anders Andreasen for HydDown",
        tensile_curve={
            -1.23: 617.42, 98.52: 617.42, 200.74: 616.15, 299.26: 617.42, 399.01: 547.55, 481.53: 449.73,
            523.4: 398.91, 566.5: 349.36, 608.37: 283.3, 649.01: 218.51, 700.74: 151.18, 751.23: 110.53,
            800.49: 80.036, 901.48: 60.98,
        },
        yield_share=0.65, specified_strength=485e6,
    ),
    # Scandpower's table B.1 lists A671 pipe, which is rolled from this plate, under 235LT.
    "SA-516-70": RescaledGrade(
        parent="CS235LT", standard="ASTM A516", tensile_strength=485e6, yield_strength=260e6,
    ),
    "SA-106-B": RescaledGrade(
        parent="CS235LT", standard="ASTM A106", tensile_strength=415e6, yield_strength=240e6,
    ),
    "SA-333-6": RescaledGrade(
        parent="CS235LT", standard="ASTM A333", tensile_strength=415e6, yield_strength=240e6,
        low_temperature=True,
    ),
    "TC-128B": RescaledGrade(
        parent="CS360LT", standard="AAR TC128", tensile_strength=558e6, yield_strength=345e6,
    ),
    "P355": RescaledGrade(
        parent="CS360LT", standard="P355N tube", tensile_strength=490e6, yield_strength=325e6,
        thickest_wall=0.065,
    ),
    "304L": RescaledGrade(
        parent="SS316", standard="ASTM A240", tensile_strength=485e6, yield_strength=170e6,
        low_temperature=True,
        caution="304L takes the curve and creep law of 316, which is stronger when hot: 304 has about a "
        "fifth less strength at 650 degC, and creeps sooner. The rupture may come earlier than is "
        "calculated; give the maker's curve as a metal of your own, or lower the safety factor.",
    ),
    "316L": RescaledGrade(
        parent="SS316", standard="ASTM A240", tensile_strength=485e6, yield_strength=170e6,
        low_temperature=True,
    ),
    "superduplex": RescaledGrade(
        parent="Duplex22Cr", standard="ASTM A789 S32760", tensile_strength=750e6, yield_strength=550e6,
        low_temperature=True,
    ),
}
# fmt: on
