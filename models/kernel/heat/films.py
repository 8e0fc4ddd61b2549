"""The fluids as the wall meets them: properties for convection and boiling at the present state."""

import math

from firetwin.models.kernel.heat.boiling import (
    critical_flux_mostinski,
    film_boiling_frederking_clark,
    mixture_factor_palen,
    nucleation_cooper,
)
from firetwin.models.kernel.heat.convection import buoyancy_of, nusselt_floor_lloyd_moran
from firetwin.models.kernel.jit import Array, Record, assign, kernel
from firetwin.models.kernel.layout.state import GAS, SURFACE
from firetwin.models.kernel.layout.thermo import LIQUID, VAPOUR, WATER
from firetwin.models.kernel.numerics import copy_values
from firetwin.models.kernel.thermo.cubic import complete_phase, evaluate_phase
from firetwin.models.kernel.thermo.flash import main_liquid
from firetwin.models.kernel.thermo.saturation import BUBBLE, DEW, saturation_temperature_wilson
from firetwin.models.kernel.thermo.transport import gas_transport, liquid_transport, pseudo_critical_kay

VAPOUR_FILM_TEMPERATURE = 1.3  # of the liquid's pseudo-critical temperature
# Dissolved gas can hold the pressure above an oil's pseudo-critical one while it is far from critical.
# It then boils as at this reduced pressure, where the critical flux peaks.
LIVE_OIL_REDUCED_PRESSURE = 0.3
SIMPLE_FLUID_SLOPE = 6.2  # ln Pr = slope (1 - 1 / Tr), at an acentric factor of 0.15


@kernel
def probe_gas(
    mixture: Record, composition: Array, temperature: float, pressure: float, probe: Record
) -> None:
    copy_values(probe.composition, composition, mixture.count)
    evaluate_phase(mixture, probe, temperature, pressure, False)
    complete_phase(mixture, probe, temperature, pressure, 0.0)


@kernel
def describe_gas(
    mixture: Record, state: Record, wall_temperature: float, probe: Record, film: Record
) -> None:
    """At the film temperature, but never colder than the gas, which might condense there.

    With no gas, this is the liquid's own lightest state at that temperature.
    """
    has_gas = state.survey.gas_volume > 0.0
    flash = state.contents.zones[GAS if has_gas else SURFACE].flash
    place = VAPOUR if has_gas else main_liquid(flash)
    temperature = max(0.5 * (wall_temperature + flash.temperature), flash.temperature)
    probe_gas(mixture, flash.phases[place].composition, temperature, state.contents.pressure, probe)
    viscosity, film.conductivity = gas_transport(mixture, probe, temperature)
    film.buoyancy = buoyancy_of(probe, viscosity, film.conductivity)


@kernel
def boiling_reduced_pressure(reduced_pressure: float, inverse_reduced_bubble_point: float) -> float:
    """The reduced pressure for the boiling correlations: no more than a pure fluid's that boils as hot."""
    as_pure = math.exp(SIMPLE_FLUID_SLOPE * (1.0 - inverse_reduced_bubble_point))
    return min(reduced_pressure, max(as_pure, LIVE_OIL_REDUCED_PRESSURE))


@kernel
def vapour_film_coefficient(
    mixture: Record, liquid: Record, temperature: float, pressure: float, probe: Record
) -> float:
    """[W/m2/K] of a film of the liquid's own composition, at `temperature`."""
    probe_gas(mixture, liquid.composition, temperature, pressure, probe)
    viscosity, conductivity = gas_transport(mixture, probe, temperature)
    density = liquid.molar_mass / liquid.molar_volume
    return film_boiling_frederking_clark(probe, density, viscosity, conductivity)


@kernel
def describe_pool(
    mixture: Record, state: Record, phase: Record, bubble_temperature: float, probe: Record, pool: Record
) -> None:
    """A `bubble_temperature` of 0 asks for Wilson's estimate."""
    pressure, temperature = state.contents.pressure, state.survey.liquid_temperature
    viscosity, conductivity = liquid_transport(mixture, phase, temperature)
    pool.convection = conductivity * nusselt_floor_lloyd_moran(buoyancy_of(phase, viscosity, conductivity))

    tc, pc, _ = pseudo_critical_kay(mixture, phase.composition)
    bubble = saturation_temperature_wilson(mixture, phase.composition, pressure, temperature, BUBBLE)
    dew = saturation_temperature_wilson(mixture, phase.composition, pressure, max(tc, bubble), DEW)
    boiling_range = max(dew - bubble, 0.0)
    pool.bubble_temperature = bubble_temperature if bubble_temperature > 0.0 else bubble
    pool.dew_temperature = pool.bubble_temperature + boiling_range

    reduced_pressure = boiling_reduced_pressure(pressure / pc, tc / bubble)
    pool.nucleation = nucleation_cooper(reduced_pressure, phase.molar_mass)
    pool.nucleation *= mixture_factor_palen(boiling_range)
    pool.critical_flux = critical_flux_mostinski(reduced_pressure, pc)

    pool.film_coefficient = 0.0
    if state.transfer.highest_flux > pool.critical_flux:
        film_temperature = VAPOUR_FILM_TEMPERATURE * tc
        pool.film_coefficient = vapour_film_coefficient(mixture, phase, film_temperature, pressure, probe)


@kernel
def describe_liquids(mixture: Record, state: Record, probe: Record) -> None:
    """Oil and water; either stands in for the other where only one is present."""
    phases, transfer = state.contents.zones[SURFACE].flash.phases, state.transfer
    has_oil, has_water = phases[LIQUID].fraction > 0.0, phases[WATER].fraction > 0.0
    if has_oil:
        describe_pool(mixture, state, phases[LIQUID], state.survey.bubble.temperature, probe, transfer.oil)
    if has_water:
        bubble_temperature = 0.0 if has_oil else state.survey.bubble.temperature
        describe_pool(mixture, state, phases[WATER], bubble_temperature, probe, transfer.water)
    if not has_oil:
        assign(transfer.oil, transfer.water)
    if not has_water:
        assign(transfer.water, transfer.oil)
