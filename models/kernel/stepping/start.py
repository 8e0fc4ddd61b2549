"""From a case to its model and its state at time zero."""

import math

from firetwin.models.kernel.candidates.judging import start_candidates
from firetwin.models.kernel.constants import NEVER
from firetwin.models.kernel.contents.filling import fill_segment
from firetwin.models.kernel.contents.geometry import tabulate_geometry
from firetwin.models.kernel.contents.reaction import has_reaction, prepare_reaction
from firetwin.models.kernel.contents.streams import open_ledger
from firetwin.models.kernel.contents.survey import survey_contents
from firetwin.models.kernel.jit import Record, clear, kernel
from firetwin.models.kernel.layout.codes import Orientation, Status
from firetwin.models.kernel.stepping.checks import are_valid_levels, check_case
from firetwin.models.kernel.stepping.control import FIRST_STEP
from firetwin.models.kernel.strength.criteria import prepare_section
from firetwin.models.kernel.thermo.mixture import prepare_mixture
from firetwin.models.kernel.wall.conduction import wall_enthalpy
from firetwin.models.kernel.wall.mesh import mesh_wall
from firetwin.models.kernel.wall.wetting import start_wall


@kernel
def derive_model(case: Record, model: Record) -> None:
    vessel = case.vessel
    clear(model)
    prepare_mixture(case.fluid, model.mixture)
    tabulate_geometry(vessel, model.geometry)
    is_sphere = vessel.orientation == Orientation.SPHERE
    prepare_section(vessel.shell, case.materials[vessel.shell.material], is_sphere, model.sections[0])
    model.volume = model.geometry.volume
    model.wall_emissivity = case.materials[vessel.shell.material].inner_emissivity
    for k in range(case.pipe_count):
        shell = case.pipes[k].shell
        prepare_section(shell, case.materials[shell.material], False, model.sections[1 + k])
        volume = 0.25 * math.pi * shell.inner_diameter**2 * shell.length
        model.volume += volume
        model.liquid_pipe_volume += volume if case.pipes[k].liquid_filled else 0.0


@kernel
def start(simulation: Record) -> Status:
    case, model, now = simulation.case, simulation.model, simulation.now
    status = check_case(case)
    if status != Status.OK:
        return status
    derive_model(case, model)
    if not are_valid_levels(case, model.geometry.height):
        return Status.BAD_LEVEL
    mesh_wall(case, model)

    clear(now)
    clear(simulation.before)
    clear(simulation.work)
    status = fill_segment(simulation)
    if status != Status.OK:
        return status
    work = simulation.work
    if has_reaction(case) and not prepare_reaction(case, model, now.state.contents, work.flash, work.parcel):
        return Status.BAD_REACTION
    clear(now.state.vent)
    now.state.contents.rearranged, now.state.clock.next_step = 0, FIRST_STEP
    for shell in range(1 + case.pipe_count):
        now.state.creep_times[shell] = NEVER
    survey_contents(model, now.state.contents, now.state.survey)
    start_wall(case, model, now.state.survey, now.columns)
    start_candidates(case, model, now)
    open_ledger(model, now.state, wall_enthalpy(model, now.columns))
    return Status.OK
