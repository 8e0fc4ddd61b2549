"""What holds the pressure: [vessel], [[pipe]] and their [rupture] criteria."""

from contextlib import suppress
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from firetwin.models import units
from firetwin.models.case.materials import Metal
from firetwin.models.case.quantities import Name, Pressure, Switch, Thickness
from firetwin.models.data.grades import GRADES, Grade
from firetwin.models.data.steels import Material
from firetwin.models.errors import InputError
from firetwin.models.reading.fields import Section, choice, number, quantity
from firetwin.models.reading.keys import BadKeyError

Orientation = Literal["horizontal", "vertical", "sphere"]
Heads = Literal["flat", "hemispherical", "ellipsoidal", "torispherical"]
Criterion = Literal["von-mises", "ductile-burst", "two-thirds"]
Contents = Literal["gas", "liquid"]
Diameter = Annotated[float, quantity(units.LENGTH, 0.002, 100)]

# Over the inner diameter. The ellipsoid is 2:1; the torisphere has crown radius D and knuckle 0.06 D.
_HEAD_DEPTHS = {"flat": 0.0, "hemispherical": 0.5, "ellipsoidal": 0.25, "torispherical": 1 - 0.69**0.5}
_LARGEST_MILL_TOLERANCE = 0.5


class Rupture(Section):
    criterion: Annotated[Criterion, choice(Criterion)] = "von-mises"
    safety_factor: Annotated[float, number(0.1, 1)] = 0.85
    axial_stress: Annotated[float, quantity(units.STRESS, 0, 1e9)] = 30e6
    creep: Switch = True


class Shell(Section):
    """The keys that a vessel and a pipe share."""

    inner_diameter: Diameter | None = None
    outer_diameter: Diameter | None = None
    wall_thickness: Thickness
    material: Metal
    tensile_strength: Annotated[float, quantity(units.STRESS, 20e6, 5e9)] | None = None
    corrosion_allowance: Annotated[float, quantity(units.THICKNESS, 0, 1)] = 0.0
    mill_tolerance: Annotated[float, number(0, _LARGEST_MILL_TOLERANCE)] = 0.0

    @field_validator("mill_tolerance", mode="before")
    @classmethod
    def _read_tolerance_of_plate(cls, given: Any, info: ValidationInfo) -> Any:
        """Pipe is ordered to a percentage, plate to a length."""
        if not isinstance(given, str):
            return given
        with suppress(InputError):
            return units.parse_quantity(given, units.RATIO)
        share = units.parse_quantity(given, units.THICKNESS) / info.data.get("wall_thickness", inf)
        if share > _LARGEST_MILL_TOLERANCE:
            raise InputError("more than half of the wall; check it and its unit")
        return share

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        self.require_one_of("outer_diameter", "inner_diameter")
        if self.bore < self.wall_thickness / 2:
            raise BadKeyError("wall_thickness", "too thick for the diameter; check both and their units")
        if self.corrosion_allowance >= 0.99 * self.wall_thickness * (1 - self.mill_tolerance):
            raise BadKeyError("corrosion_allowance", "leaves no wall; it must be less than wall_thickness")
        return self

    @property
    def bore(self) -> float:
        """The inner diameter, whichever diameter was given."""
        return self.inner_diameter or (self.outer_diameter or 0.0) - 2 * self.wall_thickness

    @property
    def grade(self) -> Grade | None:
        """The named steel, or None for a metal of the user's own."""
        return GRADES[self.material] if isinstance(self.material, str) else None

    @property
    def material_name(self) -> str:
        if isinstance(self.material, str):
            return self.material
        return f"{self.material.name} (your own metal)" if self.material.name else "your own metal"

    @property
    def metal(self) -> Material:
        return GRADES[self.material].material if isinstance(self.material, str) else self.material.tabulated()

    @property
    def room_tensile_strength(self) -> float:
        return self.tensile_strength or (self.grade or self.metal).room_tensile_strength


class Vessel(Shell):
    orientation: Annotated[Orientation, choice(Orientation)]
    length: Annotated[float, quantity(units.LENGTH, 0, 1000)] = 0.0
    heads: Annotated[Heads, choice(Heads)] = "hemispherical"
    design_pressure: Pressure | None = None
    jacket_gap: Thickness | None = None

    @model_validator(mode="after")
    def _check_jacket(self) -> Self:
        if self.jacket_gap and self.jacket_gap >= self.bore / 2:
            raise BadKeyError("jacket_gap", "leaves no room for a vessel within; check it and its unit")
        return self

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if self.orientation == "sphere":
            if self.length > 0:
                raise BadKeyError("length", "a sphere has none; remove it")
            return self
        for key in ("length", "heads"):
            if key not in self.model_fields_set:
                raise BadKeyError(key, "this is required for all but a sphere; add it")
        if self.heads == "flat" and self.length < 0.01 * self.bore:
            raise BadKeyError(
                "length", "too short to hold anything between flat heads; check it and its unit"
            )
        return self

    @property
    def height(self) -> float:
        """Inside, from the bottom to the top."""
        if self.orientation == "vertical":
            return self.length + 2 * _HEAD_DEPTHS[self.heads] * self.bore
        return self.bore


class Pipe(Shell):
    name: Name = ""
    length: Annotated[float, quantity(units.LENGTH, 0.01, 10_000)]
    contents: Annotated[Contents, choice(Contents)] = "gas"
    insulated: Switch = False
    rupture: Rupture = Rupture()

    def criteria(self, of_vessel: Rupture) -> Rupture:
        """The pipe's own rupture keys, and the vessel's where it gives none."""
        return of_vessel.model_copy(update=self.rupture.model_dump(exclude_unset=True))
