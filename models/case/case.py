"""A whole case, and the checks that span its tables."""

from collections.abc import Iterable
from math import pi
from pathlib import Path
from typing import Annotated, Self

from pydantic import PrivateAttr, model_validator

from firetwin.models import units
from firetwin.models.case.contents import Fluid, Initial
from firetwin.models.case.fire import Fire
from firetwin.models.case.materials import InsulationLayer
from firetwin.models.case.options import Acceptance, Model, Run
from firetwin.models.case.outlets import Bdv, FusiblePlug, Leak, Outlet, Psv, RuptureDisc
from firetwin.models.case.quantities import Name
from firetwin.models.case.reaction import Reaction
from firetwin.models.case.segment import Pipe, Rupture, Vessel
from firetwin.models.case.surroundings import Ambient, Deluge, Insulation
from firetwin.models.data.components import Component, library_component
from firetwin.models.data.steels import Material
from firetwin.models.data.toxicity import dangerous_fraction
from firetwin.models.errors import InputError
from firetwin.models.kernel.layout import limits
from firetwin.models.reading.document import Document, read_document
from firetwin.models.reading.fields import Section, format_version
from firetwin.models.reading.keys import BadKeyError, Key
from firetwin.models.reading.kinds import file_kind

FORMAT_VERSION = 1
_COOLING_TIME = 3600.0  # run after a fire of known duration, when the case gives no length of run
_DECLARED_TOXICITY = 1e6  # dangerous at one part in a million
_LEVEL_ROUNDING = 1e-4  # a full vessel's level may be typed a hair above its height


class Case(Section):
    version: Annotated[int, format_version(FORMAT_VERSION)] = FORMAT_VERSION
    name: Name = ""
    vessel: Vessel
    fluid: Fluid
    initial: Initial
    reaction: Reaction | None = None
    ambient: Ambient = Ambient()
    fire: Fire = Fire.model_construct(scenario="none")
    insulation: Insulation | None = None
    deluge: Deluge | None = None
    psv: tuple[Psv, ...] = ()
    bdv: tuple[Bdv, ...] = ()
    rupture_disc: tuple[RuptureDisc, ...] = ()
    leak: tuple[Leak, ...] = ()
    fusible_plug: tuple[FusiblePlug, ...] = ()
    pipe: tuple[Pipe, ...] = ()
    rupture: Rupture = Rupture()
    acceptance: Acceptance = Acceptance()
    model: Model = Model()
    run: Run = Run()

    _document: Document | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _check_reaction(self) -> Self:
        if self.reaction:
            self.reaction.check_against(self.fluid)
        return self

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        longest = max(self._outlet_lists, key=lambda key: len(self._outlet_lists[key]))
        for key, count, limit, things in (
            (longest, len(self.outlets), limits.MAX_OUTLETS, "valves, discs, leaks and plugs"),
            ("pipe", len(self.pipe), limits.MAX_PIPES, "pipes"),
            (("fluid", "composition"), len(self.components), limits.MAX_COMPONENTS, "components with water"),
        ):
            if count > limit:
                raise BadKeyError(key, f"the case has {count} {things} and the limit is {limit}; merge some")
        if (count := len(self.materials)) > limits.MAX_MATERIALS:
            raise BadKeyError(
                "pipe", f"the case has {count} materials and the limit is {limits.MAX_MATERIALS}; merge some"
            )
        return self

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        heights: dict[Key, float | None] = {
            ("initial", "liquid_level"): self.initial.liquid_level,
            ("initial", "water_level"): self.initial.water_level,
            ("fire", "patch", "height"): self.fire.patch.height,
            **{("leak", index, "height"): leak.height for index, leak in enumerate(self.leak)},
            **{("fusible_plug", index, "height"): p.height for index, p in enumerate(self.fusible_plug)},
        }
        for key, height in heights.items():
            if height and height > self.vessel.height * (1 + _LEVEL_ROUNDING):
                top = units.show(self.vessel.height, units.LENGTH, digits=5)
                raise BadKeyError(key, f"above the top of the vessel, which is {top} high inside; lower it")
        for section, outlets in self._outlet_lists.items():
            for index, outlet in enumerate(outlets):
                if outlet.flow_area > pi / 4 * self.vessel.bore**2:
                    size = next(key for key in outlet.size_keys if getattr(outlet, key))
                    raise BadKeyError((section, index, size), "wider than the vessel; check it and its unit")
        return self

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if self.initial.water_level > 0 and not self.fluid.water_separates:
            cause = f"water mixes with {', '.join(self.fluid.water_miscible)}"
            raise BadKeyError(
                ("initial", "water_level"),
                f"there is no free water, as {cause if self.fluid.free_water is None else 'the case says'}; "
                "remove the level, or set fluid.free_water = true",
            )
        for index, pipe in enumerate(self.pipe):
            if pipe.insulated and not self.insulation_layers:
                raise BadKeyError(("pipe", index, "insulated"), "there is no [[insulation.layer]]; add one")
            if pipe.contents == "liquid" and self.initial.top_level == 0:
                raise BadKeyError(
                    ("pipe", index, "contents"), "there is no liquid; give initial.liquid_level"
                )
        return self

    @property
    def components(self) -> dict[str, Component]:
        """In the kernel's order: the composition's, an unnamed product, water that only a level asks for."""
        components = self.fluid.components
        if self.reaction and not self.reaction.products:
            components[self.reaction.unnamed_product] = components[self.reaction.reactant]
        if self.initial.water_level > 0 and not self.fluid.has_water:
            components["water"] = library_component("water")
        return components

    @property
    def toxicities(self) -> list[float]:
        """For each component, the volumes of air that make one of it harmless. `fluid.toxic` overrules."""
        if self.fluid.toxic is not None:
            return [_DECLARED_TOXICITY * self.fluid.toxic] * len(self.components)
        return [1 / dangerous_fraction(component) for component in self.components.values()]

    @property
    def outlets(self) -> list[Outlet]:
        """In the kernel's order: PSVs, blowdown valves, rupture discs, leaks, fusible plugs."""
        return [outlet for outlets in self._outlet_lists.values() for outlet in outlets]

    @property
    def insulation_layers(self) -> tuple[InsulationLayer, ...]:
        return self.insulation.layer if self.insulation else ()

    @property
    def materials(self) -> list[Material]:
        """The different metals and insulations, in the kernel's order."""
        metals = [shell.metal for shell in (self.vessel, *self.pipe)]
        return list(dict.fromkeys(metals + [layer.tabulated() for layer in self.insulation_layers]))

    @property
    def duration(self) -> float:
        """Of the run: as given, or long enough for a verdict."""
        watched = self.reaction.horizon if self.reaction else 0.0
        if self.fire.duration:
            needed = self.fire.duration + watched + _COOLING_TIME
        else:
            needed = self.acceptance.horizon if self.fire.burns else max(watched, self.acceptance.horizon)
        return self.run.duration or min(self.fire.start + needed, limits.MAX_DURATION)

    @property
    def swell(self) -> str:
        """As given, or homogeneous for a jacket or a reaction: Melhem (2021), 10 and 11."""
        frothy = self.vessel.jacket_gap or self.reaction
        return self.model.swell or ("homogeneous" if frothy else "churn-turbulent")

    def blame(self, key: Key, message: str) -> str:
        """The message, led by the key and its place in the file."""
        if self._document:
            return self._document.blame(key, message)
        return f"{'.'.join(map(str, key))}: {message}"

    @property
    def _outlet_lists(self) -> dict[str, tuple[Outlet, ...]]:
        return {key: getattr(self, key) for key in ("psv", "bdv", "rupture_disc", "leak", "fusible_plug")}


def load_case(path: str | Path, settings: Iterable[str] = ()) -> Case:
    """Reads a case file. Each setting overrides one key, as in "bdv.0.diameter=40 mm"."""
    document = read_document(path, settings)
    kind = file_kind(document.data)
    if kind == "plant":
        raise InputError(f"{path}: this is a plant file; a case has one [vessel], and no [mqtt]")
    if kind == "study":
        raise InputError(f"{path}: this is a study file; run it with firetwin study")
    case = document.validate(Case)
    case._document = document
    return case
