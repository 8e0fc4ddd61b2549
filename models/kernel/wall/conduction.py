"""Conduction in a column of wall: implicit through the thickness, explicit along the hot spot."""

import math

from firetwin.models.kernel.jit import Array, Record, kernel, scratch
from firetwin.models.kernel.layout.model import MAX_NODES
from firetwin.models.kernel.wall.materials import read_table, specific_heat, temperature_after
from firetwin.models.kernel.wall.mesh import is_passive

# Alexander's (1977) two-stage method: second order, and it damps the thin nodes at the surfaces.
GAMMA = 1.0 - math.sqrt(0.5)


@kernel
def mean_steel_temperature(stack: Record, column: Record) -> float:
    total = 0.0
    for i in range(stack.steel_count):
        total += stack.nodes[i].mass * column.temperature[i]
    return total / stack.steel_mass


@kernel
def column_enthalpy(enthalpies: Array, stack: Record, column: Record) -> float:
    """Of the steel and its insulation, for each square metre of inner surface [J/m2]."""
    total = 0.0
    for i in range(stack.count):
        node = stack.nodes[i]
        total += node.mass * read_table(enthalpies[node.material].values, column.temperature[i])
    return total


@kernel
def wall_enthalpy(model: Record, columns: Array) -> float:
    """Of the wall that exchanges heat with the contents [J]."""
    total = 0.0
    for k in range(model.column_count):
        panel, column = model.panels[k], columns[k]
        if not is_passive(panel):
            total += column.area * column_enthalpy(model.enthalpies, model.stacks[panel.stack], column)
    return total


@kernel
def warming_in_store(enthalpies: Array, stack: Record, column: Record, ambient: float) -> float:
    """How far the steel would warm [K] if it took all that its insulation holds above it and the air."""
    steel = column.temperature[stack.steel_count - 1]
    floor, heat = max(steel, ambient), 0.0
    for i in range(stack.steel_count, stack.count):
        node = stack.nodes[i]
        enthalpy = enthalpies[node.material].values
        heat += node.mass * max(
            read_table(enthalpy, column.temperature[i]) - read_table(enthalpy, floor), 0.0
        )
    return heat / (stack.steel_mass * specific_heat(enthalpies[stack.nodes[0].material].values, steel))


@kernel
def warm_steel(enthalpies: Array, stack: Record, column: Record, heat: float) -> None:
    """Spreads `heat` [J/m2] evenly through the steel."""
    enthalpy = enthalpies[stack.nodes[0].material].values
    for i in range(stack.steel_count):
        column.temperature[i] = temperature_after(enthalpy, column.temperature[i], heat / stack.steel_mass)


@kernel
def shift_steel(stack: Record, column: Record, modelled: float, measured: float) -> None:
    """By what a modelled temperature lacks of the measured one, but to no less than that."""
    for i in range(stack.steel_count):
        temperature = column.temperature[i]
        column.temperature[i] = max(temperature + measured - modelled, min(temperature, measured))


@kernel
def link_conductance(materials: Array, stack: Record, temperature: Array, i: int) -> float:
    """Between node i and the next one out [W/m2/K]."""
    near, far = stack.nodes[i], stack.nodes[i + 1]
    if near.material == far.material:
        mean = 0.5 * (temperature[i] + temperature[i + 1])
        return read_table(materials[near.material].conductivity, mean) / (
            near.path_outwards + far.path_inwards
        )
    resistance = near.path_outwards / read_table(materials[near.material].conductivity, temperature[i])
    resistance += far.path_inwards / read_table(materials[far.material].conductivity, temperature[i + 1])
    return 1.0 / resistance


@kernel
def solve_tridiagonal(count: int, coupling: Array, pivot_inverse: Array, values: Array) -> None:
    """Thomas's algorithm on a factorised symmetric matrix whose off-diagonal is -coupling."""
    values[0] *= pivot_inverse[0]
    for i in range(1, count):
        values[i] = (values[i] + coupling[i - 1] * values[i - 1]) * pivot_inverse[i]
    for i in range(count - 2, -1, -1):
        values[i] += coupling[i] * pivot_inverse[i] * values[i + 1]


@kernel
def conduct(
    materials: Array,
    enthalpies: Array,
    stack: Record,
    temperature: Array,
    faces: tuple[Record, Record],
    source: Array,
    step: float,
) -> tuple[float, float, float]:
    """Advances a column between its (inner, outer) faces, with a `source` [W/m2] in each node.

    Returns how far each surface stood above its starting temperature on average, which gives the
    heat that crossed it, and an estimate of the error [K].
    """
    (inner, outer), count, last, stage = faces, stack.count, stack.count - 1, GAMMA * step
    capacity, coupling, pivot_inverse = scratch(MAX_NODES), scratch(MAX_NODES), scratch(MAX_NODES)
    inflow, first, second = scratch(MAX_NODES), scratch(MAX_NODES), scratch(MAX_NODES)

    arriving, diagonal = stage * inner.flux, stage * inner.conductance
    for i in range(count):
        node = stack.nodes[i]
        capacity[i] = node.mass * specific_heat(enthalpies[node.material].values, temperature[i])
        if i < last:
            coupling[i] = stage * link_conductance(materials, stack, temperature, i)
            leaving = coupling[i] * (temperature[i] - temperature[i + 1])
        else:
            coupling[i], leaving = stage * outer.conductance, -stage * outer.flux
        first[i] = inflow[i] = arriving - leaving + stage * source[i]
        pivot_inverse[i] = 1.0 / (capacity[i] + diagonal + coupling[i])
        arriving, diagonal = leaving, coupling[i] * (1.0 - coupling[i] * pivot_inverse[i])

    first[0] += stage * stage * inner.drift
    first[last] += stage * stage * outer.drift
    solve_tridiagonal(count, coupling, pivot_inverse, first)
    for i in range(count):
        second[i] = inflow[i] + (1.0 - GAMMA) / GAMMA * capacity[i] * first[i]
    second[0] += stage * step * inner.drift
    second[last] += stage * step * outer.drift
    solve_tridiagonal(count, coupling, pivot_inverse, second)

    curvature = 0.0
    for i in range(count):
        node = stack.nodes[i]
        temperature[i] = temperature_after(
            enthalpies[node.material].values, temperature[i], second[i] * capacity[i] / node.mass
        )
        if i < stack.steel_count:
            curvature += node.mass * (second[i] - first[i] / GAMMA)
    inner_rise = (1.0 - GAMMA) * first[0] + GAMMA * second[0]
    outer_rise = (1.0 - GAMMA) * first[last] + GAMMA * second[last]
    return inner_rise, outer_rise, abs(curvature) / stack.steel_mass


@kernel
def add_heat_from_neighbour(
    materials: Array, stack: Record, column: Record, neighbour: Record, area_factor: float, source: Array
) -> None:
    """`area_factor` is one over the cell's width times the distance between the centres."""
    conductivity = materials[stack.nodes[0].material].conductivity
    for i in range(stack.steel_count):
        own, other = column.temperature[i], neighbour.temperature[i]
        conductance = read_table(conductivity, 0.5 * (own + other)) * stack.nodes[i].thickness * area_factor
        source[i] += conductance * (other - own)


@kernel
def add_lateral_heat(case: Record, model: Record, columns: Array, index: int, source: Array) -> None:
    """What a cell of the hot spot gains along the axis and round the circumference [W/m2]."""
    patch, stack = model.patch, model.stacks[model.panels[index].stack]
    row, cell = divmod(index - patch.first, patch.along.count)
    for side, position, stride in ((patch.along, cell, 1), (patch.around, row, patch.along.count)):
        for offset in (-1, 1):
            if 0 <= position + offset < side.count:
                width = side.widths[position]
                factor = 2.0 / (width * (width + side.widths[position + offset]))
                neighbour = columns[index + offset * stride]
                add_heat_from_neighbour(case.materials, stack, columns[index], neighbour, factor, source)
