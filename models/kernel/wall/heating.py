"""Advancing the whole wall over a step, between the fluxes at its two faces."""

import math

from firetwin.models.kernel.heat.flame import absorbed_flux, is_heated_directly, set_exposures
from firetwin.models.kernel.heat.radiation import black_emission, self_view
from firetwin.models.kernel.jit import Record, clear, kernel, scratch
from firetwin.models.kernel.layout.model import MAX_NODES, Role
from firetwin.models.kernel.numerics import mean_ramp, ramp
from firetwin.models.kernel.wall.conduction import add_lateral_heat, conduct, warm_steel
from firetwin.models.kernel.wall.mesh import is_passive

# Beyond this change of a surface in one step, the linearised fluxes would be poor. Counts as an error of 1 K.
SURFACE_CHANGE = 40.0
FULL_LEAD = 2.0  # K by which a wall must lead the surface layer, for all its heat to rise there


@kernel
def damping_for(conductance: float, wall_capacity: float, fluid_capacity: float, step: float) -> float:
    """The factor on a flux that keeps a wall from overshooting a last trace of fluid."""
    if min(conductance * step, wall_capacity) <= fluid_capacity:
        return 1.0
    return fluid_capacity / (conductance * step)


@kernel
def set_outer_face(simulation: Record, k: int, step: float) -> None:
    state, panel, face = simulation.before.state, simulation.model.panels[k], simulation.work.outer
    stack, column = simulation.model.stacks[panel.stack], simulation.before.columns[k]
    if is_heated_directly(state, panel, column):
        clear(face)
        return
    surface, start = column.temperature[stack.count - 1], state.transfer.outside[panel.outside]
    flux, conductance = absorbed_flux(start, surface)
    face.flux, face.conductance, face.drift = stack.outer_area * flux, stack.outer_area * conductance, 0.0
    end = simulation.work.outside[panel.outside]
    if end.incident != start.incident:
        face.drift = stack.outer_area * (absorbed_flux(end, surface)[0] - flux) / step


@kernel
def inner_emissivity(case: Record, model: Record, state: Record, panel: Record) -> float:
    """Of a dry column towards the enclosure. A pipe sees only itself, and a hot spot partly so."""
    if panel.shell > 0:
        return 0.0
    if panel.role != Role.HOT_SPOT:
        return model.wall_emissivity
    patch_area = case.fire.patch_length * case.fire.patch_width
    seen = self_view(patch_area, state.transfer.dry_area, state.survey.surface_area)
    return model.wall_emissivity * case.options.inner_cooling * (1.0 - seen)


@kernel
def set_inner_face(
    state: Record, start: Record, dry_emissivity: float, damping: float, face: Record
) -> tuple[float, float, float]:
    """Also returns its convection and boiling alone: the flux into the fluid, its conductance and drift."""
    trend, wall = state.clock.trend, start.temperature[0]
    flux, conductance = damping * start.flux, damping * start.conductance
    fluid_rate = trend.liquid_temperature if start.wet else trend.gas_temperature
    drift = conductance * fluid_rate + start.boiling_conductance * (trend.bubble_temperature - fluid_rate)
    drift = drift if damping == 1.0 else 0.0
    emissivity = 0.0 if start.wet else dry_emissivity
    face.flux = emissivity * (state.transfer.irradiation - black_emission(wall)) - flux
    face.conductance = emissivity * 4.0 * black_emission(wall) / wall + conductance
    face.drift = emissivity * trend.irradiation + drift
    return flux, conductance, drift


@kernel
def mean_flux(face: Record, rise: float, step: float) -> float:
    """Into the wall over a step, in which the surface was warmer by `rise` on average."""
    return face.flux - face.conductance * rise + 0.5 * step * face.drift


@kernel
def step_column(simulation: Record, k: int, step: float, damping: float) -> None:
    """Advances one column, and adds what it did to the step's account of heat."""
    case, model, work, heat = simulation.case, simulation.model, simulation.work, simulation.work.heat
    panel, column, start = model.panels[k], simulation.now.columns[k], simulation.before.columns[k]
    stack, wall = model.stacks[panel.stack], start.temperature[0]
    emissivity = inner_emissivity(case, model, simulation.before.state, panel)
    flux, conductance, drift = set_inner_face(simulation.before.state, start, emissivity, damping, work.inner)
    set_outer_face(simulation, k, step)
    source = scratch(MAX_NODES)
    for i in range(stack.count):
        source[i] = 0.0
    if panel.role == Role.HOT_SPOT:
        add_lateral_heat(case, model, simulation.before.columns, k, source)
    inner_rise, outer_rise, error = conduct(
        case.materials, model.enthalpies, stack, column.temperature, (work.inner, work.outer), source, step
    )

    surface_change = column.temperature[stack.count - 1] - start.temperature[stack.count - 1]
    heat.error = max(heat.error, error, (surface_change / SURFACE_CHANGE) ** 2)
    expected = flux + conductance * (column.temperature[0] - wall) - drift * step
    work.expected_flux[k] = expected / damping if damping > 0.0 else 0.0
    if is_passive(panel):
        return

    convected = start.area * step * (flux + conductance * inner_rise - 0.5 * step * drift)
    heat.emitted -= start.area * step * mean_flux(work.inner, inner_rise, step) + convected
    heat.absorbed += start.area * step * mean_flux(work.outer, outer_rise, step)
    if start.wet:
        heat.liquid += convected
        state = simulation.before.state
        surface, warming = state.survey.surface_temperature, step * state.clock.trend.surface_temperature
        rising = share_that_rises(panel, wall - surface, column.temperature[0] - surface - warming)
        heat.risen += max(convected, 0.0) * rising
    else:
        heat.gas += convected


@kernel
def share_that_rises(panel: Record, first_lead: float, last_lead: float) -> float:
    """The share of a wetted wall's heat that its boundary layer carries to the surface.

    From a floor that slopes by less than 45 degrees the flow lifts off and stirs the whole depth.
    No wall can bring heat to a layer as warm as itself: the leads over it are those at the step's two ends.
    """
    if panel.role != Role.BAND:
        return 0.0
    attached = ramp(panel.steepness, 0.5, 1.0) if panel.is_floor else 1.0
    return attached * mean_ramp(first_lead / FULL_LEAD, last_lead / FULL_LEAD)


@kernel
def step_wall(simulation: Record, step: float) -> None:
    """Advances every column, and leaves the heat that moved in `work.heat`."""
    model, state, heat = simulation.model, simulation.before.state, simulation.work.heat
    transfer, survey, columns = state.transfer, state.survey, simulation.now.columns
    clear(heat)
    set_exposures(
        simulation.case, simulation.applied, state, state.clock.time + step, simulation.work.outside
    )
    gas_damping = damping_for(transfer.gas_conductance, math.inf, survey.gas_capacity, step)
    liquid_damping = damping_for(
        transfer.liquid_conductance, transfer.wet_wall_capacity, survey.liquid_capacity, step
    )
    for k in range(model.column_count):
        if columns[k].area > 0.0:
            damping = liquid_damping if columns[k].wet else gas_damping
            step_column(simulation, k, step, 1.0 if is_passive(model.panels[k]) else damping)
    if transfer.dry_area > 0.0:
        share_out_radiation(simulation, step, gas_damping)


@kernel
def share_out_radiation(simulation: Record, step: float, gas_damping: float) -> None:
    """Each column radiated against a forecast of the others, so the dry wall takes back the difference."""
    model, state, heat = simulation.model, simulation.before.state, simulation.work.heat
    transfer, trend, columns = state.transfer, state.clock.trend, simulation.now.columns
    to_gas = gas_damping * step * (transfer.gas_radiation + 0.5 * step * trend.gas_radiation)
    to_liquid = step * (transfer.surface_radiation + 0.5 * step * trend.surface_radiation)
    to_gas = to_gas if state.survey.gas_volume > 0.0 else 0.0
    heat.radiated = to_liquid if state.survey.liquid_volume > 0.0 else 0.0
    heat.gas += to_gas
    surplus = (heat.emitted - to_gas - heat.radiated) / transfer.dry_area
    for k in range(model.band_columns):
        if columns[k].area > 0.0 and not columns[k].wet:
            warm_steel(model.enthalpies, model.stacks[model.panels[k].stack], columns[k], surplus)
