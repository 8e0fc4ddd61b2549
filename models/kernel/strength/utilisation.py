"""Judging every column of wall against its strength, and following its creep."""

from firetwin.models.kernel.constants import ATMOSPHERE, NEVER
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.layout.codes import Notice, Part
from firetwin.models.kernel.layout.model import Role
from firetwin.models.kernel.strength.creep import NO_CREEP, load_column, strain_over_step
from firetwin.models.kernel.strength.criteria import is_strength_in_dispute, judge_section
from firetwin.models.kernel.wall.conduction import mean_steel_temperature

SLIVER = 1e-3  # of a panel; less wall than this is not judged
DISPUTED_FROM = 1173.15  # K


@kernel
def part_of_vessel(panel: Record, column: Record) -> int:
    if panel.role == Role.HOT_SPOT:
        return Part.HOT_SPOT.value
    return Part.WET_WALL.value if column.wet else Part.DRY_WALL.value


@kernel
def measure_strength(simulation: Record) -> None:
    """Judges each column at the mean temperature of its steel, and notes the extremes of that steel."""
    model, state = simulation.model, simulation.now.state
    outputs, gauge_pressure = state.outputs, max(state.contents.pressure - ATMOSPHERE, 0.0)
    outputs.utilisation = -1.0 if model.column_count > 0 else 0.0  # so that even an unstressed wall is shown
    outputs.creep_damage = state.creep_damage
    for shell in range(1 + simulation.case.pipe_count):
        state.utilisations[shell] = 0.0
    for k in range(model.column_count):
        panel, column = model.panels[k], simulation.now.columns[k]
        if column.area <= SLIVER * panel.share * panel.band_area:
            column.creep.rate, column.creep.log_rate = 0.0, NO_CREEP
            continue
        stack, section = model.stacks[panel.stack], model.sections[panel.shell]
        inner, outer = column.temperature[0], column.temperature[stack.steel_count - 1]
        outputs.peak_wall_temperature = max(outputs.peak_wall_temperature, inner, outer)
        outputs.lowest_wall_temperature = min(outputs.lowest_wall_temperature, inner, outer)
        material = simulation.case.materials[section.material]
        temperature = mean_steel_temperature(stack, column)
        stress, allowable, yield_utilisation = judge_section(section, material, gauge_pressure, temperature)
        if section.creeps:
            load_column(section, material.creep, gauge_pressure, temperature, column.creep)
        if temperature > DISPUTED_FROM and is_strength_in_dispute(section, material, stress, temperature):
            state.notices |= Notice.DISPUTED_STRENGTH
        outputs.yield_utilisation = max(outputs.yield_utilisation, yield_utilisation)
        if stress > outputs.utilisation * allowable:
            outputs.stress, outputs.allowable_stress = stress, allowable
            outputs.utilisation = stress / allowable
        if stress > state.utilisations[panel.shell] * allowable:
            state.utilisations[panel.shell] = stress / allowable
            if panel.shell == 0:
                state.weakest_part = part_of_vessel(panel, column)


@kernel
def accumulate_creep(simulation: Record, step: float) -> None:
    """Over the step just taken, once `measure_strength` has set the rates at its end."""
    model, before, now = simulation.model, simulation.before, simulation.now
    state = now.state
    state.creep_gain = 0.0
    for k in range(model.column_count):
        panel, column = model.panels[k], now.columns[k]
        start, creep, damage = before.columns[k].creep, column.creep, column.creep.damage
        breaks_after = strain_over_step(start, creep, step)
        state.creep_gain = max(state.creep_gain, creep.damage - damage)
        if creep.damage > state.creep_damage:
            state.creep_damage, state.creep_quickening = creep.damage, creep.log_rate - start.log_rate
        if breaks_after < NEVER and before.state.clock.time + breaks_after < state.creep_times[panel.shell]:
            state.creep_times[panel.shell] = before.state.clock.time + breaks_after
            if panel.shell == 0:
                state.crept_part = part_of_vessel(panel, column)
    state.outputs.creep_damage = state.creep_damage
