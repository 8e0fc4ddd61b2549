"""The heat flows at one instant: outside, to each column's fluid, and across the liquid's surface."""

import math

from firetwin.models.kernel.heat.boiling import (
    blanketed_flux_bromley,
    convective_flux,
    is_blanketed,
    nucleate_flux,
)
from firetwin.models.kernel.heat.convection import gas_coefficient, surface_coefficient
from firetwin.models.kernel.heat.films import describe_gas, describe_liquids
from firetwin.models.kernel.heat.flame import absorbed_flux, direct_heat, set_exposures
from firetwin.models.kernel.heat.radiation import (
    beam_length_hottel,
    black_emission,
    exchange_in_enclosure,
    gas_emissivity,
)
from firetwin.models.kernel.jit import Array, Record, kernel
from firetwin.models.kernel.layout.codes import Notice
from firetwin.models.kernel.layout.model import Outside, Role
from firetwin.models.kernel.layout.state import GAS
from firetwin.models.kernel.layout.thermo import VAPOUR
from firetwin.models.kernel.numerics import dot, ramp
from firetwin.models.kernel.wall.materials import specific_heat
from firetwin.models.kernel.wall.mesh import is_passive

SHORTEST_GAS_SPACE = 0.05  # of the vessel's height, as the length scale of convection
FLUX_EXPONENT = 1.3  # of the temperature difference: 5/4 if laminar, 4/3 if turbulent
THINNEST_LAYER = 1e-9  # m; keeps a ramp over no height defined


@kernel
def exchange_radiation(model: Record, state: Record, columns: Array) -> None:
    transfer, survey = state.transfer, state.survey
    area = temperature = emission = 0.0
    for k in range(model.band_columns):
        column = columns[k]
        if not column.wet:
            area += column.area
            temperature += column.area * column.temperature[0]
            emission += column.area * black_emission(column.temperature[0])
    transfer.dry_area = area
    transfer.gas_conductance = 0.0
    if area <= 0.0 or survey.gas_volume <= 0.0:
        transfer.dry_temperature = survey.gas_temperature
        transfer.irradiation = black_emission(survey.gas_temperature)
        transfer.surface_radiation = transfer.gas_radiation = 0.0
        return
    transfer.dry_temperature, boundary = temperature / area, area + survey.surface_area
    gas = state.contents.zones[GAS].flash.phases[VAPOUR]
    absorbing = dot(gas.composition, model.mixture.polyatomic, model.mixture.count) * state.contents.pressure
    absorbed = gas_emissivity(absorbing, beam_length_hottel(survey.gas_volume, boundary))
    exchange_in_enclosure(model.wall_emissivity, emission / area, absorbed, survey, transfer)
    transfer.gas_conductance = (
        4.0 * absorbed * boundary * black_emission(survey.gas_temperature) / survey.gas_temperature
    )


@kernel
def add_pool_flux(
    model: Record, pool: Record, state: Record, imposed_flux: float, share: float, column: Record
) -> None:
    """Adds the flux into one liquid, which wets a `share` of the column."""
    wall, liquid = column.temperature[0], state.survey.liquid_temperature
    if is_blanketed(pool, wall, liquid, imposed_flux):
        state.notices |= Notice.FILM_BOILING
        flux, conductance = blanketed_flux_bromley(pool, model.wall_emissivity, wall, liquid)
        boiling_flux = boiling_conductance = 0.0
    else:
        flux, conductance = convective_flux(pool, wall, liquid)
        boiling_flux, boiling_conductance = nucleate_flux(pool, wall)
    column.flux += share * (flux + boiling_flux)
    column.conductance += share * (conductance + boiling_conductance)
    column.boiling_conductance += share * boiling_conductance


@kernel
def share_in_water(survey: Record, panel: Record) -> float:
    """Of a wet column, how much lies under the free water."""
    if panel.shell > 0 or survey.water_level <= panel.bottom:
        return 0.0
    top = max(min(panel.top, survey.level), panel.bottom + THINNEST_LAYER)
    return ramp(survey.water_level, panel.bottom, top)


@kernel
def cool_by_liquid(model: Record, state: Record, panel: Record, exposure: Record, column: Record) -> None:
    transfer, survey, stack = state.transfer, state.survey, model.stacks[panel.stack]
    imposed_flux = 0.0
    if exposure.incident > 0.0 and stack.count == stack.steel_count:
        imposed_flux, _ = absorbed_flux(exposure, survey.liquid_temperature)
    in_water = share_in_water(survey, panel)
    for pool, share in ((transfer.oil, 1.0 - in_water), (transfer.water, in_water)):
        if share > 0.0:
            add_pool_flux(model, pool, state, imposed_flux, share, column)


@kernel
def cool_by_gas(
    case: Record, model: Record, now: Record, k: int, hot_spot_gas: Record, column: Record
) -> None:
    """`column` is column k, or a candidate hot spot in its place."""
    state, columns = now.state, now.columns
    panel, survey, height = model.panels[k], state.survey, model.geometry.height
    film, gas, factor = state.transfer.gas, survey.gas_temperature, 1.0
    length = max(height - survey.level, SHORTEST_GAS_SPACE * height)
    if panel.role == Role.HOT_SPOT:
        film, factor = hot_spot_gas, case.options.inner_cooling
    if panel.shell > 0:
        length = case.pipes[panel.shell - 1].shell.inner_diameter
    if panel.role == Role.PIPE_HOT_SPOT:  # gas in a pipe soon takes the temperature of its wall
        gas = max(gas, columns[k - 1].temperature[0])
    if survey.gas_volume <= 0.0 and not is_passive(panel):
        return
    coefficient = factor * gas_coefficient(film, panel, column.temperature[0] - gas, length)
    column.flux, column.conductance = coefficient * (column.temperature[0] - gas), FLUX_EXPONENT * coefficient


@kernel
def cool_columns(case: Record, model: Record, now: Record) -> None:
    state, columns, transfer = now.state, now.columns, now.state.transfer
    transfer.liquid_conductance = transfer.wet_wall_capacity = 0.0
    for k in range(model.column_count):
        panel, column = model.panels[k], columns[k]
        if column.area <= 0.0:
            continue
        area = 0.0 if is_passive(panel) else column.area
        column.flux = column.conductance = column.boiling_conductance = 0.0
        if column.wet:
            cool_by_liquid(model, state, panel, transfer.outside[panel.outside], column)
            stack = model.stacks[panel.stack]
            steel = specific_heat(model.enthalpies[stack.nodes[0].material].values, column.temperature[0])
            transfer.liquid_conductance += area * column.conductance
            transfer.wet_wall_capacity += area * stack.steel_mass * steel
        else:
            cool_by_gas(case, model, now, k, transfer.hot_spot_gas, column)
            transfer.gas_conductance += area * column.conductance


@kernel
def surface_conductance(survey: Record, film: Record) -> float:
    """Between the gas and the liquid [W/K]. The length scale is a square surface's area over its edge."""
    if survey.gas_volume <= 0.0 or survey.surface_area <= 0.0:
        return 0.0
    difference = survey.surface_temperature - survey.gas_temperature
    return survey.surface_area * surface_coefficient(film, difference, 0.25 * math.sqrt(survey.surface_area))


@kernel
def describe_films(simulation: Record) -> None:
    """The fluids' properties, where they are needed. With no wall, the gas still meets the liquid."""
    model, state, columns = simulation.model, simulation.now.state, simulation.now.columns
    transfer, survey, probe = state.transfer, state.survey, simulation.work.probe
    has_wall = simulation.case.options.wall
    if has_wall or survey.surface_area > 0.0:
        crown = columns[model.band_columns].temperature[0]
        wall = transfer.dry_temperature if survey.gas_volume > 0.0 else crown
        describe_gas(model.mixture, state, wall, probe, transfer.gas)
    if model.patch.along.count > 0:
        hot_spot = columns[model.patch.first].temperature[0]
        describe_gas(model.mixture, state, hot_spot, probe, transfer.hot_spot_gas)
    if has_wall and survey.liquid_volume > 0.0:
        describe_liquids(model.mixture, state, probe)


@kernel
def update_heat_transfer(simulation: Record) -> None:
    case, model, inputs = simulation.case, simulation.model, simulation.applied
    state, columns = simulation.now.state, simulation.now.columns
    set_exposures(case, inputs, state, state.clock.time, state.transfer.outside)
    peak_flux = state.transfer.outside[Outside.PEAK.value].incident
    state.transfer.highest_flux = max(peak_flux, simulation.highest_candidate_flux)
    state.transfer.direct_heat = direct_heat(case, inputs, state)
    exchange_radiation(model, state, columns)
    describe_films(simulation)
    state.transfer.surface_conductance = surface_conductance(state.survey, state.transfer.gas)
    cool_columns(case, model, simulation.now)
