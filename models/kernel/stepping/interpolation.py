"""Reading values off between the two ends of the last step."""

import math

from firetwin.models.kernel.constants import NEVER
from firetwin.models.kernel.jit import Record, assign, floats_of, kernel
from firetwin.models.kernel.layout.limits import MAX_COMPONENTS
from firetwin.models.kernel.numerics import blend, copy_values, ramp
from firetwin.models.kernel.strength.creep import EVEN


@kernel
def share_of_step(simulation: Record, time: float) -> float:
    """How much of the last step had passed by `time`."""
    start, end = simulation.before.state.clock.time, simulation.now.state.clock.time
    return ramp(time, start, end) if time < end else 1.0


@kernel
def crossing_time(simulation: Record, start: float, end: float) -> float:
    """When in the last step a ratio reached 1, or NEVER."""
    if start >= 1.0:
        return simulation.before.state.clock.time
    if end < 1.0:
        return NEVER
    return blend(simulation.before.state.clock.time, simulation.now.state.clock.time, ramp(1.0, start, end))


@kernel
def hold_vanishing(outputs: Record, present: Record, other: Record) -> None:
    """Whatever is `present` at only one end of a step keeps the properties that it has there.

    Those at the `other` end are borrowed, and a blend would show a last drop as hot as the gas.
    """
    if other.gas_mass <= 0.0 < outputs.gas_mass:
        outputs.gas_temperature = present.gas_temperature
        copy_values(outputs.gas_composition, present.gas_composition, MAX_COMPONENTS)
    if other.liquid_mass <= 0.0 < outputs.liquid_mass:
        outputs.liquid_temperature = present.liquid_temperature
        outputs.surface_temperature = present.surface_temperature
        copy_values(outputs.liquid_composition, present.liquid_composition, MAX_COMPONENTS)
    if other.dry_area <= 0.0 < outputs.dry_area:
        outputs.dry_wall_inner_temperature = present.dry_wall_inner_temperature
        outputs.dry_wall_outer_temperature = present.dry_wall_outer_temperature
    if other.wet_area <= 0.0 < outputs.wet_area:
        outputs.wet_wall_inner_temperature = present.wet_wall_inner_temperature
        outputs.wet_wall_outer_temperature = present.wet_wall_outer_temperature
    if other.vent_mass_flow <= 0.0 < outputs.vent_mass_flow:
        outputs.vent_temperature, outputs.vent_molar_mass = present.vent_temperature, present.vent_molar_mass
        outputs.vent_liquid_fraction = present.vent_liquid_fraction


@kernel
def creep_damage_at(simulation: Record, time: float) -> float:
    """Its rate changes exponentially over a step, and it reaches 1 at the moment that a wall breaks."""
    before, now = simulation.before.state, simulation.now.state
    end = now.clock.time
    for shell in range(1 + simulation.case.pipe_count):
        end = min(end, now.creep_times[shell])
    if time >= end:
        return now.creep_damage
    share, quickening = ramp(time, before.clock.time, end), now.creep_quickening
    if abs(quickening) > EVEN:
        share = math.expm1(quickening * share) / math.expm1(quickening)
    return blend(before.creep_damage, now.creep_damage, share)


@kernel
def read_off(simulation: Record, time: float) -> None:
    """Sets the caller's outputs to those at `time`."""
    outputs, before, now = simulation.outputs, simulation.before.state, simulation.now.state
    if time >= now.clock.time:
        assign(outputs, now.outputs)
        return
    weight = share_of_step(simulation, time)
    values, start, end = floats_of(outputs), floats_of(before.outputs), floats_of(now.outputs)
    for i in range(len(values)):
        values[i] = blend(start[i], end[i], weight)
    hold_vanishing(outputs, before.outputs, now.outputs)
    hold_vanishing(outputs, now.outputs, before.outputs)
    if before.creep_damage < now.creep_damage:
        outputs.creep_damage = creep_damage_at(simulation, time)
    outputs.time = time
