"""Dividing the wall into columns: bands by height, the crown, the hot spot's cells, and pipes."""

import math

from firetwin.models.kernel.constants import NEVER, ROOM_TEMPERATURE
from firetwin.models.kernel.contents.geometry import surface_area_at, wall_area_below
from firetwin.models.kernel.jit import Record, assign, kernel
from firetwin.models.kernel.layout.codes import Orientation, PeakOn
from firetwin.models.kernel.layout.model import Outside, Role
from firetwin.models.kernel.numerics import clip
from firetwin.models.kernel.wall.materials import read_table, tabulate_enthalpy
from firetwin.models.kernel.wall.stack import add_stack, general_thickness, local_thickness

BANDS = 8
BAND_SLICES = 4
WET_PATCH_DEPTH = 0.1  # of the first level, above the bottom

WIDE_PATCH = 0.5  # m; the centre of a patch that reaches this far does not feel its edge
PATCH_CELLS = 3
SURROUND_CELLS = 3
SURROUND_REACH = 0.2  # m of wall round a patch that draws heat from it
LEAST_SURROUND_GROWTH = 8.0  # of the cells' width, over the whole surround
STABLE_FOURIER_NUMBER = 0.25  # half the limit of explicit conduction, since the diffusivity varies
PIPE_STEEPNESS = 0.5  # the mean of sin^2 round a lying pipe


@kernel
def is_passive(panel: Record) -> bool:
    """Whether it only follows the contents. Its area is already counted in a band or a pipe."""
    return panel.role != Role.BAND and panel.role != Role.PIPE


@kernel
def steepness_between(geometry: Record, bottom: float, top: float) -> float:
    """Mean sin^2 of the wall's tilt, from how much of its area is seen from above."""
    flat, low = 0.0, bottom
    for i in range(BAND_SLICES):
        high = bottom + (top - bottom) * (i + 1) / BAND_SLICES
        area = wall_area_below(geometry, high) - wall_area_below(geometry, low)
        flat += (surface_area_at(geometry, high) - surface_area_at(geometry, low)) ** 2 / area
        low = high
    return max(1.0 - flat / (wall_area_below(geometry, top) - wall_area_below(geometry, bottom)), 0.0)


@kernel
def add_panel(model: Record, role: Role, outside: Outside, stack: int, steepness: float) -> int:
    panel = model.panels[model.column_count]
    panel.role, panel.outside, panel.stack, panel.steepness = role, outside, stack, steepness
    panel.side_convection = steepness ** (1.0 / 6.0)  # gravity along the wall, to the power 1/3
    model.column_count += 1
    return model.column_count - 1


@kernel
def add_band(model: Record, bottom: float, top: float, outside: Outside, stack: int, share: float) -> None:
    """Adds the dry and the wet column of one sector of a band."""
    if share <= 0.0:
        return
    geometry = model.geometry
    steepness = steepness_between(geometry, bottom, top)
    panel = model.panels[add_panel(model, Role.BAND, outside, stack, steepness)]
    panel.bottom, panel.top, panel.share = bottom, top, share
    panel.area_below = wall_area_below(geometry, bottom)
    panel.band_area = wall_area_below(geometry, top) - panel.area_below
    panel.is_floor = bottom + top < geometry.height
    assign(model.panels[model.column_count], panel)
    model.column_count += 1


@kernel
def mesh_bands(case: Record, model: Record) -> None:
    shell, spherical = case.vessel.shell, case.vessel.orientation == Orientation.SPHERE
    bare = add_stack(case, model, shell, general_thickness(shell), False, spherical)
    insulated = add_stack(case, model, shell, general_thickness(shell), True, spherical)
    exposed = case.fire.exposed_fraction
    covered = case.insulation.covered_fraction if case.insulation.count > 0 else 0.0
    bands = BANDS * case.options.refinement
    for k in range(bands):
        bottom, top = model.geometry.height * k / bands, model.geometry.height * (k + 1) / bands
        add_band(model, bottom, top, Outside.BACKGROUND, bare, exposed * (1.0 - covered))
        add_band(model, bottom, top, Outside.BACKGROUND, insulated, exposed * covered)
        add_band(model, bottom, top, Outside.AMBIENT, bare, (1.0 - exposed) * (1.0 - covered))
        add_band(model, bottom, top, Outside.AMBIENT, insulated, (1.0 - exposed) * covered)
    model.band_columns = model.column_count


@kernel
def mesh_crown(case: Record, model: Record) -> None:
    """The thinnest wall under the background fire, where it is cooled the least."""
    shell, spherical = case.vessel.shell, case.vessel.orientation == Orientation.SPHERE
    stack = add_stack(
        case, model, shell, local_thickness(shell), case.insulation.covered_fraction >= 1.0, spherical
    )
    outside = Outside.BACKGROUND if case.fire.exposed_fraction > 0.0 else Outside.AMBIENT
    panel = model.panels[add_panel(model, Role.CROWN, outside, stack, 0.0)]
    panel.bottom = panel.top = model.geometry.height


@kernel
def mesh_patch_side(side: Record, size: float, refinement: int) -> float:
    """Cells from the centre line outwards; returns the narrowest that conducts to a neighbour."""
    if 0.5 * size >= WIDE_PATCH:
        side.count = side.heated = 1
        side.widths[0] = 0.5 * size
        return NEVER
    side.heated = PATCH_CELLS * refinement
    surround = SURROUND_CELLS * refinement
    side.count = side.heated + surround
    for i in range(side.heated):
        side.widths[i] = 0.5 * size / side.heated
    # The cells around it grow in even ratios, from about the width of its own.
    growth = max(2.0 * PATCH_CELLS * SURROUND_REACH / size, LEAST_SURROUND_GROWTH) ** (1.0 / surround)
    width = SURROUND_REACH * (growth - 1.0) / (math.pow(growth, float(surround)) - 1.0)
    for i in range(surround):
        side.widths[side.heated + i] = width
        width *= growth
    return min(side.widths[0], side.widths[side.heated])


@kernel
def patch_height(case: Record, model: Record) -> float:
    """Under the crown, where gas lies still, or deep in the liquid; or, if placed, at its top edge."""
    fire, height = case.fire, model.geometry.height
    if fire.patch_height < 0.0:
        return WET_PATCH_DEPTH * case.initial.liquid_level if fire.peak_on == PeakOn.WET else height
    if case.vessel.orientation == Orientation.VERTICAL:
        return min(fire.patch_height + 0.5 * fire.patch_length, height)
    angle = math.acos(clip(1.0 - 2.0 * fire.patch_height / height, -1.0, 1.0)) + fire.patch_width / height
    return 0.5 * height * (1.0 - math.cos(min(angle, math.pi)))


@kernel
def stable_lateral_step(material: Record, length: float, width: float) -> float:
    """The longest step for explicit conduction between cells of this size [s]."""
    capacity = material.density * read_table(material.heat_capacity, ROOM_TEMPERATURE)
    diffusivity = read_table(material.conductivity, ROOM_TEMPERATURE) / capacity
    return STABLE_FOURIER_NUMBER / (diffusivity * (1.0 / length**2 + 1.0 / width**2))


@kernel
def mesh_patch(case: Record, model: Record) -> None:
    shell, patch, geometry = case.vessel.shell, model.patch, model.geometry
    spherical, insulation = case.vessel.orientation == Orientation.SPHERE, case.insulation
    covered = insulation.covered_fraction >= 1.0
    heated = add_stack(
        case, model, shell, local_thickness(shell), covered and not insulation.lost_at_patch, spherical
    )
    surround = add_stack(case, model, shell, local_thickness(shell), covered, spherical)

    along = mesh_patch_side(patch.along, case.fire.patch_length, case.options.refinement)
    around = mesh_patch_side(patch.around, case.fire.patch_width, case.options.refinement)
    patch.stable_step = stable_lateral_step(case.materials[shell.material], along, around)

    height, margin = patch_height(case, model), 1e-3 * geometry.height
    at_crown = height >= geometry.height - margin
    steepness = 0.0 if at_crown else steepness_between(geometry, max(height - margin, 0.0), height + margin)
    patch.first = model.column_count
    for row in range(patch.around.count):
        for cell in range(patch.along.count):
            inside = row < patch.around.heated and cell < patch.along.heated
            outside, stack = (Outside.PEAK, heated) if inside else (Outside.BACKGROUND, surround)
            panel = model.panels[add_panel(model, Role.HOT_SPOT, outside, stack, steepness)]
            panel.bottom = panel.top = height
            panel.is_floor = 2.0 * height < geometry.height


@kernel
def mesh_pipe(case: Record, model: Record, k: int) -> None:
    """A pipe lies wholly in the background fire, and the column after it is its hot spot."""
    pipe = case.pipes[k]
    shell, insulated = pipe.shell, pipe.insulated != 0
    stack = add_stack(case, model, shell, general_thickness(shell), insulated, False)
    panel = model.panels[add_panel(model, Role.PIPE, Outside.BACKGROUND, stack, PIPE_STEEPNESS)]
    panel.shell, panel.band_area = 1 + k, math.pi * shell.inner_diameter * shell.length
    outside = Outside.BACKGROUND if case.fire.peak_on == PeakOn.NONE else Outside.PEAK
    stack = add_stack(
        case, model, shell, local_thickness(shell), insulated and not case.insulation.lost_at_patch, False
    )
    model.panels[add_panel(model, Role.PIPE_HOT_SPOT, outside, stack, 0.0)].shell = 1 + k


@kernel
def mesh_wall(case: Record, model: Record) -> None:
    model.patch.stable_step = NEVER
    if not case.options.wall:
        return
    for k in range(case.material_count):
        tabulate_enthalpy(case.materials[k], model.enthalpies[k].values)
    mesh_bands(case, model)
    mesh_crown(case, model)
    if case.fire.peak_on != PeakOn.NONE:
        mesh_patch(case, model)
    model.first_pipe_column = model.column_count
    for k in range(case.pipe_count):
        mesh_pipe(case, model, k)
