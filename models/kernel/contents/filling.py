"""The first state: the feed is flashed, and its phases fill the vessel to the given levels.

The stated pressure and temperature hold. A phase that has room but that the feed lacks gives way in its
composition. Only if no blend of the feed's components can form it does it start at its boiling point,
and then a gas gets no liquid at all, rather than a cryogenic one.
"""

from firetwin.models.kernel.constants import ATMOSPHERE, ROOM_TEMPERATURE
from firetwin.models.kernel.contents.freezing import mark_main_components
from firetwin.models.kernel.contents.geometry import volume_below
from firetwin.models.kernel.contents.parcels import add_phase, is_empty, mass_of, scale_parcel
from firetwin.models.kernel.contents.separation import flash_zones, separate
from firetwin.models.kernel.jit import Record, assign, kernel
from firetwin.models.kernel.layout.codes import Notice, Status
from firetwin.models.kernel.layout.state import CORE, GAS, SURFACE
from firetwin.models.kernel.layout.thermo import LIQUID, PHASE_COUNT, VAPOUR, WATER
from firetwin.models.kernel.numerics import set_pure
from firetwin.models.kernel.thermo.cubic import complete_phase, evaluate_phase, is_liquid_like
from firetwin.models.kernel.thermo.enrichment import add_free_water, enrich
from firetwin.models.kernel.thermo.flash import flash_at_temperature, set_feed
from firetwin.models.kernel.thermo.saturation import (
    BUBBLE,
    find_phase_boundary,
    saturation_temperature_wilson,
)
from firetwin.models.kernel.thermo.substitution import has_free_water
from firetwin.models.kernel.thermo.translation import estimate_true_volume
from firetwin.models.kernel.thermo.transport import pseudo_critical_kay

AS_IT_IS = -1.0  # in place of a liquid volume
NEARLY_SATURATED = 1.0 - 1e-5
TRACE = 1e-6  # of the segment's volume, or of the feed's moles
MOSTLY_WATER = 0.5  # a feed with this mole fraction is meant as water, so the user needs no warning
PERMANENT_GAS = 1.05  # of the critical temperature; nearer to it, a gauge's error may hide a liquid
SAME_TEMPERATURE = 0.1  # K
DOUBTFUL_INVENTORY = 0.07  # estimated; the estimate is good to about a hundredth


@kernel
def is_available(flash: Record, place: int) -> bool:
    """Whether a phase is present, or on the point of appearing."""
    return flash.phases[place].tracked != 0 and flash.phases[place].saturation > NEARLY_SATURATED


@kernel
def flash_feed(case: Record, mixture: Record, flash: Record) -> Status:
    """At the initial state, or at the bubble point if the case gives only half of that."""
    pressure, temperature = case.initial.pressure, case.initial.temperature
    set_feed(mixture, flash, case.fluid.feed)
    if temperature <= 0.0:
        temperature = saturation_temperature_wilson(mixture, flash.feed, pressure, ROOM_TEMPERATURE, BUBBLE)
    if not flash_at_temperature(mixture, flash, temperature, pressure if pressure > 0.0 else ATMOSPHERE):
        return Status.FLASH_FAILED
    saturated = case.initial.pressure <= 0.0 or case.initial.temperature <= 0.0
    if saturated and not find_phase_boundary(mixture, flash, VAPOUR, pressure <= 0.0):
        return Status.NO_SATURATION_POINT
    return Status.OK


@kernel
def fill_with(mixture: Record, zone: Record, phase: Record, temperature: float, volume: float) -> None:
    add_phase(mixture, zone.content, phase, volume / phase.molar_volume)
    zone.flash.temperature = temperature


@kernel
def fill_water(simulation: Record, volume: float) -> bool:
    """The other phases are saturated with it first, or it would evaporate into them and cool them."""
    mixture, flash, water = simulation.model.mixture, simulation.work.flash, simulation.work.probe
    if not is_available(flash, WATER):
        if flash.feed[mixture.water] < MOSTLY_WATER:
            simulation.now.state.notices |= Notice.WATER_ADDED
        add_free_water(mixture, flash)
    set_pure(water.composition, mixture.count, mixture.water)
    evaluate_phase(mixture, water, flash.temperature, flash.pressure, True)
    complete_phase(mixture, water, flash.temperature, flash.pressure, 0.0)
    fill_with(mixture, simulation.now.state.contents.zones[SURFACE], water, flash.temperature, volume)
    return is_liquid_like(water)


@kernel
def fill_with_feed(simulation: Record) -> None:
    """For a feed that is all liquid, and has no level."""
    mixture, flash = simulation.model.mixture, simulation.work.flash
    surface = simulation.now.state.contents.zones[SURFACE]
    for place in range(LIQUID, PHASE_COUNT):
        add_phase(mixture, surface.content, flash.phases[place], flash.phases[place].fraction)
    surface.flash.temperature = flash.temperature
    scale_parcel(mixture, surface.content, simulation.model.volume / surface.content.volume)
    simulation.now.state.notices |= Notice.FILLED_WITH_LIQUID


@kernel
def is_permanent_gas(mixture: Record, flash: Record) -> bool:
    """Whether the feed is too warm for any pressure to liquefy it, so that a level means another fluid."""
    critical_temperature, _, _ = pseudo_critical_kay(mixture, flash.feed)
    return flash.temperature > PERMANENT_GAS * critical_temperature


@kernel
def supply_phase(simulation: Record, place: int, may_be_water: bool, source: Record) -> bool:
    """Solves `source` for a state at the feed's pressure that has the vapour or liquid which it lacks."""
    mixture, flash, state = simulation.model.mixture, simulation.work.flash, simulation.now.state
    if enrich(mixture, source, place):
        state.notices |= Notice.GAS_ENRICHED if place == VAPOUR else Notice.LIQUID_ENRICHED
        if simulation.case.options.equilibrium:  # the other phase cannot stay as it is beside this one
            assign(flash, source)
        return True
    if may_be_water and has_free_water(mixture, flash) and add_free_water(mixture, flash):
        state.notices |= Notice.WATER_ADDED
        assign(source, flash)
        return True
    assign(source, flash)
    return find_phase_boundary(mixture, source, place, False)


@kernel
def fill_to_levels(simulation: Record, water: float, liquid: float) -> tuple[bool, float]:
    """Fills the segment above the water; returns success, and the volume of all liquid."""
    model, flash, state = simulation.model, simulation.work.flash, simulation.now.state
    mixture, zones, may_be_water = model.mixture, state.contents.zones, water == 0.0
    source = state.vent.downstream  # borrowed; `start` clears it afterwards
    assign(source, flash)
    lacks_gas = liquid < model.volume and not is_available(flash, VAPOUR)
    has_liquid = is_available(flash, LIQUID) or (may_be_water and is_available(flash, WATER))
    lacks_liquid = liquid > water and not has_liquid
    if lacks_gas and not supply_phase(simulation, VAPOUR, False, source):
        return False, liquid
    if lacks_liquid and not supply_phase(simulation, LIQUID, may_be_water, source):
        return False, liquid
    if lacks_liquid and source.temperature < flash.temperature and is_permanent_gas(mixture, flash):
        state.notices |= Notice.LEVEL_LEFT_OUT
        liquid = water

    if liquid > water:
        origin = source if lacks_liquid else flash
        place = LIQUID if is_available(origin, LIQUID) else WATER
        fill_with(mixture, zones[SURFACE], origin.phases[place], origin.temperature, liquid - water)
    elif flash.phases[LIQUID].fraction > TRACE and liquid < model.volume:
        state.notices |= Notice.LIQUID_LEFT_OUT
    if liquid < model.volume:
        origin = source if lacks_gas else flash
        fill_with(mixture, zones[GAS], origin.phases[VAPOUR], origin.temperature, model.volume - liquid)
    return True, liquid


@kernel
def fit_to(simulation: Record, pressure: float, liquid_volume: float) -> bool:
    """Flashes the zones at a pressure, then scales them to fill the segment.

    The liquid gets `liquid_volume`, unless that is AS_IT_IS or one of the phases is absent.
    """
    mixture, work, room = simulation.model.mixture, simulation.work, simulation.model.volume
    contents = simulation.now.state.contents
    solved, _ = flash_zones(mixture, contents, pressure, True, work.gas)
    if not solved:
        return False
    separate(mixture, contents, pressure, work.parcel)
    gas, surface, core = contents.zones[GAS], contents.zones[SURFACE], contents.zones[CORE]
    held = surface.content.volume + core.content.volume
    wanted = min(
        liquid_volume if liquid_volume >= 0.0 and held > TRACE * room else held, room * (1.0 - TRACE)
    )
    if is_empty(gas):
        wanted = room
    else:
        scale_parcel(mixture, gas.content, (room - wanted) / gas.content.volume)
    if held > 0.0:
        scale_parcel(mixture, surface.content, wanted / held)
        scale_parcel(mixture, core.content, wanted / held)
    return True


@kernel
def inventory_error(mixture: Record, contents: Record) -> float:
    """The estimated share by which the mass in the segment is too great."""
    mass = true_mass = 0.0
    for z in (GAS, SURFACE):
        zone = contents.zones[z]
        if is_empty(zone):
            continue
        volume = true_volume = 0.0
        for j in range(PHASE_COUNT):
            phase, temperature = zone.flash.phases[j], zone.flash.temperature
            if phase.fraction > 0.0 and (j == VAPOUR) == (z == GAS):
                volume += phase.fraction * phase.molar_volume
                true_volume += phase.fraction * estimate_true_volume(mixture, phase, temperature)
        mass += mass_of(mixture, zone.content)
        true_mass += mass_of(mixture, zone.content) * volume / true_volume
    return mass / true_mass - 1.0


@kernel
def note_start(model: Record, state: Record) -> None:
    """Keeps how the phases start, and says if that is not as stated or their density is in doubt."""
    start, gas, surface = model.start, state.contents.zones[GAS], state.contents.zones[SURFACE]
    start.gas_temperature = 0.0 if is_empty(gas) else gas.flash.temperature
    start.liquid_temperature = 0.0 if is_empty(surface) else surface.flash.temperature
    if not is_empty(gas) and abs(start.gas_temperature - model.feed_temperature) > SAME_TEMPERATURE:
        state.notices |= Notice.GAS_FROM_SATURATION
    if not is_empty(surface) and abs(start.liquid_temperature - model.feed_temperature) > SAME_TEMPERATURE:
        state.notices |= Notice.LIQUID_FROM_SATURATION
    start.inventory_error = inventory_error(model.mixture, state.contents)
    if abs(start.inventory_error) > DOUBTFUL_INVENTORY:
        state.notices |= Notice.DENSITY_IN_DOUBT


@kernel
def fill_segment(simulation: Record) -> Status:
    model, initial, flash = simulation.model, simulation.case.initial, simulation.work.flash
    state = simulation.now.state
    status = flash_feed(simulation.case, model.mixture, flash)
    if status != Status.OK:
        return status
    model.feed_temperature = flash.temperature
    state.contents.pressure, state.contents.compliance = flash.pressure, model.volume / flash.pressure

    water = volume_below(model.geometry, initial.water_level)
    liquid = volume_below(model.geometry, initial.liquid_level) + model.liquid_pipe_volume
    if water > 0.0 and not fill_water(simulation, water):
        return Status.BAD_LEVEL
    if liquid == 0.0 and not is_available(flash, VAPOUR):
        fill_with_feed(simulation)
    else:
        filled, liquid = fill_to_levels(simulation, water, liquid)
        if not filled:
            return Status.NO_SATURATION_POINT
    if not fit_to(simulation, flash.pressure, liquid if liquid > 0.0 else AS_IT_IS):
        return Status.FLASH_FAILED
    note_start(model, state)
    mark_main_components(model, state.contents)
    return Status.OK
