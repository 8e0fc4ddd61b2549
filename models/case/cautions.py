"""What is legal in a case, but may not do what its author expects."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise
from math import pi

from firetwin.models import units
from firetwin.models.case.case import Case
from firetwin.models.case.segment import Shell
from firetwin.models.data.fires import FACTOR_FLOORS
from firetwin.models.data.grades import RescaledGrade, TabulatedGrade
from firetwin.models.reading.curves import Curve
from firetwin.models.units.constants import ZERO_CELSIUS

_WETTED_AREA_KEYS = ("drainage", "environment_factor", "fuel", "factor_floor")
_FIRE_DATA_SHOULD_REACH = ZERO_CELSIUS + 800
_LARGE_PATCH = 0.2  # of the wall
_PLUG_MARGIN = 30  # K, against opening in service: Melhem (2021), 14.4


def cautions(case: Case, is_filled: bool = False) -> list[str]:
    """`is_filled` says that the fluid proved to be all liquid, and fills a vessel that has no level."""
    level = case.vessel.height if is_filled else case.initial.top_level
    return [
        *_of_fluid(case),
        *_of_fire(case),
        *_of_hot_spot(case, level),
        *_of_wetted_area(case, level),
        *_of_protection(case),
        *_of_strength(case),
        *_of_grades(case),
        *_of_outlets(case),
    ]


def _of_fluid(case: Case) -> Iterator[str]:
    fluid = case.fluid
    for name, component in fluid.components.items():
        abbreviation = len(name) < 5 or any(letter.isdigit() for letter in name)
        typed, known = name.lower(), component.name.lower()
        if not abbreviation and typed != known and SequenceMatcher(None, typed, known).ratio() < 0.7:
            yield f'The component "{name}" is read as {component.name} (CAS {component.cas}).'
    for name in fluid.pseudo:
        if name not in fluid.composition:
            yield f'The pseudo-component "{name}" is defined, but is not in the composition.'
    oily = any(component.hydrocarbon for component in fluid.components.values())
    if fluid.has_water and oily and not fluid.water_separates:
        yield (
            "Water is taken to mix with the other liquids, which understates the pressure if it forms "
            "a layer of its own; in that case set fluid.free_water = true."
        )


def _of_fire(case: Case) -> Iterator[str]:
    fire = case.fire
    background, peak = (max(flux.values) for flux in fire.fluxes)
    if fire.scenario == "none" and (fire.background_flux or fire.peak_flux):
        yield 'The scenario is "none", but the fluxes that the case gives still apply.'
    if not fire.burns:
        if fire.scenario != "none":
            yield "This fire puts no heat into the segment."
        return
    if fire.start >= case.duration:
        yield "The fire starts after the run ends."
    horizon = case.acceptance.horizon
    if not fire.duration and any(_rises_after(horizon, flux) for flux in fire.fluxes):
        yield (
            f"The flux still rises after the {units.show_time(horizon)} over which the fire is judged; "
            "give fire.duration to judge all of it."
        )
    if not case.model.wall:
        if not fire.uses_wetted_area:
            yield 'With model.wall = false the flame heats nothing; use fire.method = "wetted-area".'
    elif fire.peak_on == "none":
        yield 'With fire.peak_on = "none" there is no hot spot, which is usually what ruptures first.'
    elif peak < background:
        yield "The peak flux is below the background flux; fire.peak_flux sets it."


def _rises_after(time: float, flux: Curve) -> bool:
    spans = zip(flux.points[1:], pairwise(flux.values), strict=True)
    return any(end > time and last > first for end, (first, last) in spans)


def _of_hot_spot(case: Case, level: float) -> Iterator[str]:
    fire, vessel = case.fire, case.vessel
    if not (fire.burns and case.model.wall) or fire.peak_on == "none":
        return
    if fire.peak_on == "wet" and level == 0:
        yield "The peak flux is on the wetted wall, but the vessel starts with no liquid."
    if fire.peak_on == "dry" and fire.patch.height is not None and fire.patch.height < level:
        yield "The hot spot is placed under the liquid's level, where it is cooled the best."
    background, peak = (max(flux.values) for flux in fire.fluxes)
    wall_area = pi * vessel.bore * (vessel.length + vessel.bore)
    if peak > background and fire.patch.length * fire.patch.width > _LARGE_PATCH * wall_area:
        yield (
            "The hot spot covers much of this vessel, but only the background flux heats the contents. "
            "The pressure may rise faster; try fire.background_flux as high as the peak."
        )
    if any(pipe.contents == "liquid" and not pipe.insulated for pipe in case.pipe):
        yield 'Bare pipes of liquid are taken to stay full; write contents = "gas" if one can boil dry.'


def _of_wetted_area(case: Case, level: float) -> Iterator[str]:
    fire = case.fire
    if fire.method != "wetted-area":
        if unused := [f"fire.{key}" for key in _WETTED_AREA_KEYS if key in fire.model_fields_set]:
            yield f'Only fire.method = "wetted-area" uses {", ".join(unused)}.'
    elif fire.uses_wetted_area:
        if fire.is_jet:
            yield "The wetted-area method is made for pool fires, and understates a jet."
        if fire.background_flux:
            yield "The wetted-area method sets the liquid's heat input, whatever fire.background_flux says."
        if level == 0:
            yield "The wetted-area method heats only liquid, and the vessel starts with none."
        if fire.overall_factor(case.ambient.temperature) == (floor := FACTOR_FLOORS[fire.factor_floor]):
            yield f"The overall environment factor is held at its floor of {floor}."


def _of_protection(case: Case) -> Iterator[str]:
    if not case.fire.burns:
        return
    if case.deluge and case.fire.is_jet:
        yield "Deluge gets no credit in a jet fire."
    elif case.deluge:
        yield "Deluge lowers the background flux only: the hot spot gets no credit."
    if case.insulation and case.insulation.covered_fraction < 1:
        yield "The insulation covers only part of the vessel, so the hot spot is taken to be bare."
    for index, layer in enumerate(case.insulation_layers):
        if layer.conductivity.is_constant:
            yield (
                f"insulation.layer.{index} has one conductivity. In a fire it is often several times that at "
                "room temperature; give a table, or the value when hot."
            )


def _of_strength(case: Case) -> Iterator[str]:
    if case.rupture.criterion == "two-thirds" and "safety_factor" in case.rupture.model_fields_set:
        yield "The two-thirds criterion has its own margin, so rupture.safety_factor acts on creep alone."
    for key, shell in _shells(case).items():
        if isinstance(shell.material, str) or not case.fire.burns:
            continue
        table = shell.material.tensile_strength
        if table.values[-1] > 0 and table.points[-1] < _FIRE_DATA_SHOULD_REACH:
            end = units.show(table.points[-1], units.TEMPERATURE)
            yield (
                f"The strength table of {key}.material ends at {end}. Above that it falls as carbon "
                "steel's does, which is unsafe for a metal that softens sooner."
            )


def _of_grades(case: Case) -> Iterator[str]:
    if not (case.fire.burns and case.model.wall):
        return
    shells = _shells(case)
    yield from dict.fromkeys(s.grade.caution for s in shells.values() if s.grade and s.grade.caution)
    for key, shell in shells.items():
        if shell.tensile_strength:
            continue
        grade, name = shell.grade, shell.material_name
        strength = units.show(shell.room_tensile_strength, units.STRESS)
        remedy = f"give {key}.tensile_strength from the material certificate."
        if isinstance(grade, TabulatedGrade):
            least = units.show(grade.specified_strength, units.STRESS)
            yield f"The curve of {name} starts at {strength}, but a plate may have only {least}; {remedy}"
        elif isinstance(grade, RescaledGrade) and shell.wall_thickness > grade.thickest_wall:
            thickest = units.show(grade.thickest_wall, units.THICKNESS)
            yield f"{name} may have less than {strength} in a wall of over {thickest}; {remedy}"


def _shells(case: Case) -> dict[str, Shell]:
    return {"vessel": case.vessel, **{f"pipe.{index}": pipe for index, pipe in enumerate(case.pipe)}}


def _of_outlets(case: Case) -> Iterator[str]:
    pressure, design = case.initial.pressure, case.vessel.design_pressure
    if pressure and design and pressure > design:
        yield "The initial pressure is above the design pressure."
    for key, devices in (("psv", case.psv), ("rupture_disc", case.rupture_disc)):
        for index, device in enumerate(devices):
            if pressure and device.set_pressure <= pressure:
                yield f"{key}.{index} is set at or below the initial pressure, so it opens at once."
    for index, plug in enumerate(case.fusible_plug):
        if plug.melting_temperature < (case.initial.temperature or 0.0) + _PLUG_MARGIN:
            yield f"fusible_plug.{index} melts less than {_PLUG_MARGIN} K above the initial temperature."
    for index, valve in enumerate(case.bdv):
        if valve.delay >= case.duration:
            yield f"bdv.{index} opens after the run ends."
        if case.fire.burns and valve.delay < case.fire.start:
            yield f"bdv.{index} opens before the fire starts: its delay counts from the start of the run."
        if pressure and valve.back_pressure >= pressure:
            yield f"The back pressure of bdv.{index} is at or above the initial pressure."
