"""Which columns of wall are wet. Wall that the level passes keeps its heat."""

from firetwin.models.kernel.jit import Array, Record, kernel
from firetwin.models.kernel.layout.model import MAX_NODES, Role
from firetwin.models.kernel.numerics import clip
from firetwin.models.kernel.wall.materials import read_table, temperature_after
from firetwin.models.kernel.wall.mesh import is_passive


@kernel
def hand_over(model: Record, stack: Record, source: Record, target: Record, area: float) -> None:
    """Moves wall from one column to another, with its heat. Creep is local, so the worse damage counts."""
    if source.creep.damage > target.creep.damage:
        target.creep.strain, target.creep.damage = source.creep.strain, source.creep.damage
    weight = area / (target.area + area)
    for i in range(stack.count):
        if target.area > 0.0:
            enthalpy = model.enthalpies[stack.nodes[i].material].values
            excess = read_table(enthalpy, source.temperature[i]) - read_table(enthalpy, target.temperature[i])
            target.temperature[i] = temperature_after(enthalpy, target.temperature[i], weight * excess)
        else:
            target.temperature[i] = source.temperature[i]


@kernel
def is_wetted(case: Record, model: Record, survey: Record, panel: Record) -> bool:
    """For the crown, the hot spot and the pipes, which are wet or dry as a whole.

    Even in a full vessel the crown is dry: the fluid that it heats is light, and stays there.
    """
    if panel.shell == 0:
        return survey.level > panel.bottom
    if case.pipes[panel.shell - 1].liquid_filled and survey.liquid_volume > 0.5 * model.liquid_pipe_volume:
        return True
    return survey.gas_volume <= 0.0 and not is_passive(panel)


@kernel
def follow_level(case: Record, model: Record, survey: Record, columns: Array) -> None:
    for pair in range(model.band_columns // 2):
        panel, dry, wet = model.panels[2 * pair], columns[2 * pair], columns[2 * pair + 1]
        wet_area = panel.share * clip(survey.wet_area - panel.area_below, 0.0, panel.band_area)
        if wet_area > wet.area:
            hand_over(model, model.stacks[panel.stack], dry, wet, wet_area - wet.area)
        elif wet_area < wet.area:
            hand_over(model, model.stacks[panel.stack], wet, dry, wet.area - wet_area)
        wet.area, dry.area = wet_area, panel.share * panel.band_area - wet_area
    for k in range(model.band_columns, model.column_count):
        columns[k].wet = is_wetted(case, model, survey, model.panels[k])


@kernel
def start_wall(case: Record, model: Record, survey: Record, columns: Array) -> None:
    """Gives cleared columns their areas and first temperatures."""
    for k in range(model.column_count):
        panel, column = model.panels[k], columns[k]
        if panel.role == Role.BAND:
            column.wet = k % 2
            column.area = 0.0 if column.wet else panel.share * panel.band_area
        else:
            column.area = panel.band_area if panel.role == Role.PIPE else 1.0
    follow_level(case, model, survey, columns)
    given = case.initial.wall_temperature
    for k in range(model.column_count):
        fluid = survey.liquid_temperature if columns[k].wet else survey.gas_temperature
        for i in range(MAX_NODES):
            columns[k].temperature[i] = given if given > 0.0 else fluid
