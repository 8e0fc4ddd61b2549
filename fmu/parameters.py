"""The FMU's parameters. Each has the name of its key in the case file, and at least its range."""

# ruff: noqa: E501
from collections.abc import Iterator
from dataclasses import replace
from math import inf

from firetwin.fmu.ports import MAX_FLUX
from firetwin.fmu.variable import Variable
from firetwin.models.case import Case
from firetwin.models.kernel.layout.limits import MAX_DURATION, MAX_PRESSURE, MAX_TEMPERATURE, MIN_PRESSURE
from firetwin.models.native.table import Causality, Type
from firetwin.models.units import (
    FLOW_AREA,
    HEAT_FLUX,
    LENGTH,
    PRESSURE,
    RATIO,
    STRESS,
    TEMPERATURE,
    THICKNESS,
    TIME,
    Kind,
)


def _parameter(
    reference: int,
    name: str,
    place: str,
    kind: Kind | Type,
    description: str,
    low: float = -inf,
    high: float = inf,
) -> Variable:
    """A place that starts with a dot is within the case."""
    place = f"simulation.case{place}" if place.startswith(".") else place
    return Variable(reference, name, Causality.PARAMETER, place, kind, description, low, high)


# fmt: off
_OF_EVERY_CASE = [
    _parameter(3000, "stop_at_rupture", ".options.stop_at_rupture", Type.BOOLEAN, "Hold the outputs after a rupture; if false, carry on as if the wall held"),
    _parameter(3001, "forecast_interval", "forecast.interval", TIME, "Time between forecasts; 0 for none", 0, MAX_DURATION),
    _parameter(3002, "forecast_horizon", "forecast.horizon", TIME, "How far a forecast looks ahead", 1e-3, MAX_DURATION),
    _parameter(3100, "vessel.inner_diameter", ".vessel.shell.inner_diameter", LENGTH, "Inner diameter", 1e-5, 100),
    _parameter(3101, "vessel.length", ".vessel.shell.length", LENGTH, "Length from tangent to tangent; 0 for a sphere", 0, 1000),
    _parameter(3102, "vessel.wall_thickness", ".vessel.shell.wall_thickness", THICKNESS, "Nominal thickness; changing it keeps the inner diameter", 1e-4, 1),
    _parameter(3103, "vessel.tensile_strength", ".vessel.shell.tensile_strength", STRESS, "Tensile strength at 20 degC, which rescales the steel's curve", 1e6, 5e9),
    _parameter(3104, "vessel.corrosion_allowance", ".vessel.shell.corrosion_allowance", THICKNESS, "Thickness that bears no load", 0, 1),
    _parameter(3105, "vessel.mill_tolerance", ".vessel.shell.mill_tolerance", RATIO, "Share of the nominal thickness that may be missing", 0, 0.5),
    _parameter(3200, "initial.pressure", ".initial.pressure", PRESSURE, "Pressure at the start; 0 for saturation at the temperature", 0, MAX_PRESSURE),
    _parameter(3201, "initial.temperature", ".initial.temperature", TEMPERATURE, "Temperature at the start; 0 for saturation at the pressure", 0, MAX_TEMPERATURE),
    _parameter(3202, "initial.liquid_level", ".initial.liquid_level", LENGTH, "Top of all liquid at the start", 0, 1000),
    _parameter(3203, "initial.water_level", ".initial.water_level", LENGTH, "Top of the free water at the start", 0, 1000),
    _parameter(3204, "initial.wall_temperature", ".initial.wall_temperature", TEMPERATURE, "Wall temperature at the start; 0 for that of the fluid", 0, MAX_TEMPERATURE),
    _parameter(3300, "ambient.temperature", ".ambient.temperature", TEMPERATURE, "Temperature of the surroundings", 150, 500),
    _parameter(3404, "fire.exposed_fraction", ".fire.exposed_fraction", RATIO, "Share of the wall under the background flux", 0, 1),
    _parameter(3405, "fire.start", ".fire.start", TIME, "When the fire starts, from the start of the run", 0, MAX_DURATION),
    _parameter(3406, "fire.duration", ".fire.duration", TIME, "How long it burns; 1e30 for the whole run", 1e-3),
    _parameter(3500, "rupture.safety_factor", ".vessel.shell.safety_factor", RATIO, "Factor on the vessel's strength; each pipe has its own", 0.1, 1),
    _parameter(3501, "rupture.axial_stress", ".vessel.shell.axial_stress", STRESS, "Axial stress in the vessel from outside loads; each pipe has its own", 0, 1e9),
    _parameter(3502, "rupture.creep", ".vessel.shell.creep", Type.BOOLEAN, "Judge the vessel's creep beside its strength; each pipe has its own"),
    _parameter(3600, "model.inner_cooling", ".options.inner_cooling", RATIO, "Factor on the hot spot's inner convection and radiation", 0, 10),
    _parameter(3601, "model.tolerance", ".options.tolerance", RATIO, "Factor on the solver's tolerances", 0.001, 10),
    _parameter(3700, "deluge.flux_factor", ".deluge.flux_factor", RATIO, "Factor on a pool fire's background flux under full water spray", 0, 1),
]

# Within one outlet. The lists of outlets say which they have.
_OF_OUTLETS = {
    "area": _parameter(0, "area", "area", FLOW_AREA, "Flow area", 1e-11, 20),
    "diameter": _parameter(1, "diameter", "", THICKNESS, "Diameter of the orifice", 1e-6, 5.1),
    "discharge_coefficient": _parameter(2, "discharge_coefficient", "discharge_coefficient", RATIO, "Discharge coefficient", 0.01, 1),
    "back_pressure": _parameter(3, "back_pressure", "back_pressure", PRESSURE, "Pressure behind the outlet", 0, MAX_PRESSURE),
    "set_pressure": _parameter(4, "set_pressure", "set_pressure", PRESSURE, "Pressure at which it opens", MIN_PRESSURE, MAX_PRESSURE),
    "reseat_pressure": _parameter(5, "reseat_pressure", "reseat_pressure", PRESSURE, "Pressure at which it shuts; it does not follow set_pressure", MIN_PRESSURE, MAX_PRESSURE),
    "delay": _parameter(6, "delay", "delay", TIME, "When it opens, from the start of the run", 0, MAX_DURATION),
    "stroke_time": _parameter(7, "stroke_time", "stroke_time", TIME, "Time from shut to fully open", 0, MAX_DURATION),
    "start": _parameter(8, "start", "delay", TIME, "When it starts, from the start of the run", 0, MAX_DURATION),
    "melting_temperature": _parameter(9, "melting_temperature", "melting_temperature", TEMPERATURE, "Temperature at which it opens", 20, MAX_TEMPERATURE),
}

# Within one pipe's shell.
_OF_PIPES = [
    _parameter(0, "inner_diameter", "inner_diameter", LENGTH, "Inner diameter", 1e-5, 100),
    _parameter(1, "length", "length", LENGTH, "Length", 0.01, 10_000),
    _parameter(2, "wall_thickness", "wall_thickness", THICKNESS, "Nominal thickness; changing it keeps the inner diameter", 1e-4, 1),
    _parameter(3, "tensile_strength", "tensile_strength", STRESS, "Tensile strength at 20 degC, which rescales the steel's curve", 1e6, 5e9),
    _parameter(4, "rupture.safety_factor", "safety_factor", RATIO, "Factor on the pipe's strength; it does not follow the vessel's", 0.1, 1),
    _parameter(5, "rupture.axial_stress", "axial_stress", STRESS, "Axial stress from outside loads; it does not follow the vessel's", 0, 1e9),
    _parameter(6, "rupture.creep", "creep", Type.BOOLEAN, "Judge the pipe's creep beside its strength; it does not follow the vessel's"),
]
# fmt: on

# In the kernel's order: each list's first reference, and its parameters.
_OUTLET_LISTS = {
    "psv": (10_000, ["area", "discharge_coefficient", "back_pressure", "set_pressure", "reseat_pressure"]),
    "bdv": (20_000, ["diameter", "discharge_coefficient", "back_pressure", "delay", "stroke_time"]),
    "rupture_disc": (30_000, ["diameter", "discharge_coefficient", "back_pressure", "set_pressure"]),
    "leak": (40_000, ["diameter", "discharge_coefficient", "back_pressure", "start"]),
    "fusible_plug": (50_000, ["diameter", "discharge_coefficient", "melting_temperature"]),
}
_FIRST_FLUX, _FIRST_FLUX_FACTOR = 3400, 3402
_FIRST_COMPONENT, _FIRST_LAYER, _FIRST_PIPE = 4000, 5000, 60_000
_REFERENCES_PER_ITEM = 100


def parameters_of(case: Case) -> list[Variable]:
    parts = _fluxes, _composition, _insulation, _outlets, _pipes
    return [*_OF_EVERY_CASE, *(parameter for part in parts for parameter in part(case))]


def _fluxes(case: Case) -> Iterator[Variable]:
    for index, (flame, flux) in enumerate(zip(("background", "peak"), case.fire.fluxes, strict=True)):
        name, place = f"fire.{flame}_flux", f".fire.{flame}.flux"
        if flux.is_constant:
            description = f"Incident {flame} flux"
            yield _parameter(_FIRST_FLUX + index, name, place, HEAT_FLUX, description, 0, MAX_FLUX)
        else:
            yield _parameter(
                _FIRST_FLUX_FACTOR + index,
                f"{name}_factor",
                place,
                RATIO,
                f"Factor on the case's table of {flame} flux",
                0,
                MAX_FLUX / max(*flux.values, 1),
            )


def _composition(case: Case) -> Iterator[Variable]:
    for index, name in enumerate(case.components):
        yield _parameter(
            _FIRST_COMPONENT + index,
            f"fluid.composition.{name}",
            f".fluid.feed.{index}",
            RATIO,
            "Moles in the feed, normalised over all components",
            0,
        )


def _insulation(case: Case) -> Iterator[Variable]:
    for index in range(len(case.insulation_layers)):
        reference = _FIRST_LAYER + _REFERENCES_PER_ITEM * index
        yield _parameter(
            reference,
            f"insulation.layer.{index}.thickness",
            f".insulation.layers.{index}.thickness",
            THICKNESS,
            "Thickness of the layer",
            1e-4,
            1,
        )


def _outlets(case: Case) -> Iterator[Variable]:
    outlets = [(section, index) for section in _OUTLET_LISTS for index in range(len(getattr(case, section)))]
    for slot, (section, index) in enumerate(outlets):
        first_reference, keys = _OUTLET_LISTS[section]
        outlet = f"simulation.case.outlets.{slot}"
        for key in keys:
            template = _OF_OUTLETS[key]
            yield replace(
                template,
                reference=first_reference + _REFERENCES_PER_ITEM * index + template.reference,
                name=f"{section}.{index}.{key}",
                place=f"diameters.{slot}" if key == "diameter" else f"{outlet}.{template.place}",
                area_place=f"{outlet}.area" if key == "diameter" else "",
            )


def _pipes(case: Case) -> Iterator[Variable]:
    for index in range(len(case.pipe)):
        for template in _OF_PIPES:
            yield replace(
                template,
                reference=_FIRST_PIPE + _REFERENCES_PER_ITEM * index + template.reference,
                name=f"pipe.{index}.{template.name}",
                place=f"simulation.case.pipes.{index}.shell.{template.place}",
            )
