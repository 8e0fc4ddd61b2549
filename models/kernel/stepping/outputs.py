"""The outputs of one state."""

from firetwin.models.kernel.constants import ATMOSPHERE
from firetwin.models.kernel.contents.freezing import solid_saturation
from firetwin.models.kernel.contents.parcels import is_empty
from firetwin.models.kernel.contents.reaction import has_reaction, reaction_heat_flow
from firetwin.models.kernel.flow.valves import is_hole
from firetwin.models.kernel.heat.flame import absorbed_flux, is_heated_directly
from firetwin.models.kernel.jit import Record, clear, kernel
from firetwin.models.kernel.layout.codes import Notice, OutletKind
from firetwin.models.kernel.layout.model import Outside
from firetwin.models.kernel.layout.state import CORE, GAS, SURFACE
from firetwin.models.kernel.layout.thermo import VAPOUR
from firetwin.models.kernel.numerics import copy_values, normalise
from firetwin.models.kernel.strength.utilisation import measure_strength
from firetwin.models.kernel.thermo.flash import main_liquid
from firetwin.models.kernel.wall.mesh import is_passive

FREEZING_POINT = 273.15
NO_AREA = 1e-12  # of the vessel's
FULL_BELOW, DRY_ABOVE = 1e-3, 1.0 - 1e-4  # shares of the vessel above the level
TRACE_OF_WATER = 1e-4  # of the mass
VACUUM_BELOW = 0.95 * ATMOSPHERE


@kernel
def measure_contents(mixture: Record, state: Record) -> None:
    outputs, survey, zones = state.outputs, state.survey, state.contents.zones
    outputs.pressure, outputs.gas_temperature = state.contents.pressure, survey.gas_temperature
    outputs.liquid_temperature = survey.liquid_temperature
    outputs.surface_temperature = survey.surface_temperature
    outputs.liquid_level, outputs.water_level = survey.level, survey.water_level
    outputs.gas_mass, outputs.liquid_mass = survey.gas_mass, survey.liquid_mass
    outputs.water_mass = survey.water_mass
    if not is_empty(zones[GAS]):
        copy_values(outputs.gas_composition, zones[GAS].flash.phases[VAPOUR].composition, mixture.count)
    for z, share in ((SURFACE, 1.0 - survey.core_share), (CORE, survey.core_share)):
        if not is_empty(zones[z]):
            liquid = zones[z].flash.phases[main_liquid(zones[z].flash)]
            for i in range(mixture.count):
                outputs.liquid_composition[i] += share * liquid.composition[i]
    normalise(outputs.liquid_composition, mixture.count)


@kernel
def measure_vent(case: Record, state: Record) -> None:
    outputs, vent = state.outputs, state.vent
    for k in range(case.outlet_count):
        kind, flow = case.outlets[k].kind, vent.valves[k].mass_flow
        if kind == OutletKind.BDV:
            outputs.bdv_mass_flow += flow
        elif is_hole(case.outlets[k]):
            outputs.leak_mass_flow += flow
        else:
            outputs.psv_mass_flow += flow
        outputs.vent_mass_flow += flow
    outputs.vented_mass = state.ledger.vented_mass
    outputs.vent_temperature, outputs.vent_molar_mass = vent.temperature, vent.molar_mass
    if outputs.vent_mass_flow > 0.0:
        outputs.vent_liquid_fraction = vent.liquid_flow * vent.inlet.liquid_density / outputs.vent_mass_flow


@kernel
def mean_surfaces(simulation: Record, wet: int) -> tuple[float, float, float]:
    """The dry or wet wall's area, and its inner and outer temperature under the background flux."""
    model, columns = simulation.model, simulation.now.columns
    facing = Outside.BACKGROUND if simulation.case.fire.exposed_fraction > 0.0 else Outside.AMBIENT
    whole = area = inner = outer = 0.0
    for pair in range(model.band_columns // 2):
        panel, column = model.panels[2 * pair + wet], columns[2 * pair + wet]
        whole += column.area
        if panel.outside == facing:
            area += column.area
            inner += column.area * column.temperature[0]
            outer += column.area * column.temperature[model.stacks[panel.stack].steel_count - 1]
    if area <= NO_AREA * model.geometry.area:
        return 0.0, 0.0, 0.0
    return whole, inner / area, outer / area


@kernel
def measure_wall(simulation: Record) -> None:
    """An absent wall borrows its temperatures from the other, or with no wall at all from the gas."""
    outputs = simulation.now.state.outputs
    outputs.dry_area, dry_inner, dry_outer = mean_surfaces(simulation, 0)
    outputs.wet_area, wet_inner, wet_outer = mean_surfaces(simulation, 1)
    if outputs.dry_area <= 0.0 and outputs.wet_area <= 0.0:
        dry_inner = dry_outer = wet_inner = wet_outer = outputs.gas_temperature
    elif outputs.dry_area <= 0.0:
        dry_inner, dry_outer = wet_inner, wet_outer
    elif outputs.wet_area <= 0.0:
        wet_inner, wet_outer = dry_inner, dry_outer
    outputs.dry_wall_inner_temperature, outputs.dry_wall_outer_temperature = dry_inner, dry_outer
    outputs.wet_wall_inner_temperature, outputs.wet_wall_outer_temperature = wet_inner, wet_outer
    outputs.peak_wall_temperature = outputs.lowest_wall_temperature = dry_inner


@kernel
def measure_heat_flows(simulation: Record) -> None:
    model, state = simulation.model, simulation.now.state
    outputs, transfer = state.outputs, state.transfer
    outputs.incident_background_flux = transfer.outside[Outside.BACKGROUND.value].incident
    outputs.incident_peak_flux = transfer.outside[Outside.PEAK.value].incident
    outputs.absorbed_heat_flow, outputs.gas_heat_flow = transfer.direct_heat, transfer.gas_radiation
    outputs.liquid_heat_flow = transfer.direct_heat + transfer.surface_radiation
    for k in range(model.column_count):
        panel, column = model.panels[k], simulation.now.columns[k]
        if column.area <= 0.0 or is_passive(panel):
            continue
        if column.wet:
            outputs.liquid_heat_flow += column.area * column.flux
        else:
            outputs.gas_heat_flow += column.area * column.flux
        if not is_heated_directly(state, panel, column):
            stack = model.stacks[panel.stack]
            flux, _ = absorbed_flux(transfer.outside[panel.outside], column.temperature[stack.count - 1])
            outputs.absorbed_heat_flow += column.area * stack.outer_area * flux


@kernel
def measure_reaction(case: Record, model: Record, state: Record) -> None:
    outputs, survey = state.outputs, state.survey
    outputs.reaction_heat_flow = reaction_heat_flow(case, model, state.contents)
    outputs.self_heating_rate = outputs.reaction_heat_flow / (survey.gas_capacity + survey.liquid_capacity)
    outputs.reacted_mass = state.ledger.reacted_mass


@kernel
def raise_notices(simulation: Record) -> None:
    state, had_liquid = simulation.now.state, simulation.model.start.liquid_temperature > 0.0
    survey = state.survey
    if survey.void < FULL_BELOW:
        state.notices |= Notice.LIQUID_FULL
    if had_liquid and state.contents.rearranged:
        state.notices |= Notice.SUPERCRITICAL
    if had_liquid and survey.void > DRY_ABOVE and not state.notices & Notice.SUPERCRITICAL:
        state.notices |= Notice.BOILED_DRY
    has_water = survey.water_mass > TRACE_OF_WATER * (survey.gas_mass + survey.liquid_mass)
    if has_water and survey.core_temperature < FREEZING_POINT:
        state.notices |= Notice.FREEZING
    if state.contents.pressure < VACUUM_BELOW:
        state.notices |= Notice.VACUUM


@kernel
def measure(simulation: Record) -> None:
    state = simulation.now.state
    clear(state.outputs)
    state.outputs.time = state.clock.time
    measure_contents(simulation.model.mixture, state)
    measure_vent(simulation.case, state)
    measure_wall(simulation)
    measure_heat_flows(simulation)
    if has_reaction(simulation.case):
        measure_reaction(simulation.case, simulation.model, state)
    measure_strength(simulation)
    state.solid_saturation = solid_saturation(simulation.model, state.contents, simulation.work.probe)
    raise_notices(simulation)
