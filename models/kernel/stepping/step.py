"""One step of the model, from `before` to `now`."""

from firetwin.models.kernel.candidates.heating import cool_candidates, heat_candidates
from firetwin.models.kernel.candidates.judging import break_candidates, measure_candidates
from firetwin.models.kernel.contents.exchange import (
    absorb_heat,
    arrange_layers,
    exchange_at_surface,
    merge_traces,
    merge_zones,
    stir,
)
from firetwin.models.kernel.contents.pressure import PRESSURE_PERTURBATION, equilibrate
from firetwin.models.kernel.contents.reaction import has_reaction, react
from firetwin.models.kernel.contents.streams import admit_feed, withdraw
from firetwin.models.kernel.contents.survey import survey_contents
from firetwin.models.kernel.flow.vent import (
    draw_off,
    extrapolate_inlet,
    outflow,
    throttle,
    total_flow,
    update_vent,
)
from firetwin.models.kernel.heat.flame import is_in_fire
from firetwin.models.kernel.heat.transfer import update_heat_transfer
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.layout.codes import Status
from firetwin.models.kernel.numerics import clip
from firetwin.models.kernel.stepping.outputs import measure
from firetwin.models.kernel.strength.utilisation import accumulate_creep
from firetwin.models.kernel.wall.heating import step_wall
from firetwin.models.kernel.wall.wetting import follow_level

LARGEST_GUESSED_CHANGE = 0.2  # of the pressure, in one step


@kernel
def try_step(simulation: Record, step: float) -> Status:
    """Moves heat and fluid at the old pressure, then finds the new one. `now` must be a copy of `before`.

    The outlets run at their old flow for the first part of the step, and at their new flow for the rest.
    """
    case, model, state = simulation.case, simulation.model, simulation.now.state
    late = step * implicit_share(simulation, step)
    discharge(simulation, state.vent.gas_flow, state.vent.liquid_flow, step - late)
    draw_for_process(simulation, step)
    if has_reaction(case):
        react(case, model, state, step)
    exchange_heat(simulation, step)
    stir(model.mixture, state, step, simulation.work.parcel)
    exchange_at_surface(model.mixture, state, step)
    if not admit_feed(simulation, step):
        return Status.FLASH_FAILED
    state.clock.time += step
    status = settle(simulation, step, late)
    if status == Status.OK:
        refresh(simulation)
        accumulate_creep(simulation, step)
        break_candidates(simulation, step)
    return status


@kernel
def refresh(simulation: Record) -> None:
    """Works out the flows and outputs of the present state."""
    case, model, state = simulation.case, simulation.model, simulation.now.state
    survey_contents(model, state.contents, state.survey)
    follow_level(case, model, state.survey, simulation.now.columns)
    update_heat_transfer(simulation)
    update_vent(case, model, simulation.applied, state)
    throttle(case, model.mixture, simulation.applied, state, simulation.work.parcel)
    measure(simulation)
    cool_candidates(simulation)
    measure_candidates(simulation)


@kernel
def implicit_share(simulation: Record, step: float) -> float:
    """How much of the outflow is taken at the step's end: half, or nearly all if it is stiff."""
    state = simulation.now.state
    pressure, flow = state.contents.pressure, total_flow(state.vent)
    if flow <= 0.0:
        return 0.5
    gas, liquid = outflow(
        simulation.case, simulation.applied, state, pressure * (1.0 + PRESSURE_PERTURBATION)
    )
    stiffness = step * (gas + liquid - flow) / (PRESSURE_PERTURBATION * pressure * state.contents.compliance)
    return 1.0 - 1.0 / max(stiffness, 2.0)


@kernel
def discharge(simulation: Record, gas_flow: float, liquid_flow: float, duration: float) -> None:
    """Lets flows [m3/s] out through the outlets."""
    mixture, state, parcel = simulation.model.mixture, simulation.now.state, simulation.work.parcel
    if gas_flow + liquid_flow > 0.0:
        state.ledger.vented_mass += withdraw(
            mixture, state, duration * gas_flow, duration * liquid_flow, parcel
        )


@kernel
def draw_for_process(simulation: Record, step: float) -> None:
    """Takes out the gas and liquid that the process draws off."""
    mixture, state, parcel = simulation.model.mixture, simulation.now.state, simulation.work.parcel
    gas_flow, liquid_flow = draw_off(simulation.applied, state)
    if gas_flow + liquid_flow > 0.0:
        withdraw(mixture, state, step * gas_flow, step * liquid_flow, parcel)


@kernel
def exchange_heat(simulation: Record, step: float) -> None:
    """From outside, through the wall, into the zones."""
    case, model, state, heat = simulation.case, simulation.model, simulation.now.state, simulation.work.heat
    step_wall(simulation, step)
    heat_candidates(simulation, step)
    heat.liquid += state.transfer.direct_heat * step
    heat.absorbed += state.transfer.direct_heat * step
    passed_inside = abs(heat.gas) + abs(heat.liquid) + abs(heat.radiated)
    state.ledger.energy += heat.absorbed
    state.ledger.heat_exchanged += max(abs(heat.absorbed), passed_inside)
    if not case.options.equilibrium:
        arrange_layers(case, model, state, is_in_fire(state) and case.options.wall != 0)
    absorb_heat(state, heat)


@kernel
def settle(simulation: Record, step: float, late: float) -> Status:
    """Brings the zones to the pressure at which they fill the segment, with the outlets open for `late`."""
    case, state = simulation.case, simulation.now.state
    contents = state.contents
    contents.rearranged = 0
    if case.options.equilibrium:
        merge_zones(simulation.model.mixture, contents)
    else:
        merge_traces(simulation.model, contents)
    extrapolate_inlet(state, step)
    reach = LARGEST_GUESSED_CHANGE * contents.pressure
    guess = contents.pressure + clip(step * state.clock.trend.pressure, -reach, reach)
    status, unsettled = equilibrate(simulation, guess, late)
    if status != Status.OK:
        return status
    gas_flow, liquid_flow = outflow(case, simulation.applied, state, contents.pressure)
    discharge(simulation, gas_flow, liquid_flow, late)
    if case.options.equilibrium:
        contents.rearranged = 0  # one zone holds all, whatever it is called
    elif unsettled or contents.rearranged:
        status, _ = equilibrate(simulation, contents.pressure, 0.0)
    return status
