"""Moving the state onto a plant's measurements."""

import math

from firetwin.models.kernel.contents.filling import AS_IT_IS, fit_to
from firetwin.models.kernel.contents.geometry import volume_below
from firetwin.models.kernel.contents.parcels import is_empty
from firetwin.models.kernel.contents.survey import liquid_capacity
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.layout.state import CORE, GAS, SURFACE
from firetwin.models.kernel.numerics import clip, ramp
from firetwin.models.kernel.wall.conduction import shift_steel

LARGEST_SHIFT = 50.0  # K at a time, so that a wild reading cannot throw the flash
# As the bubble pressure goes from one of these shares of the pressure to the other, the liquid follows it.
SUBCOOLED, NEAR_BOILING = 0.5, 0.8
LEAST_CORE_SHARE = 1e-9


@kernel
def liquid_shifts(state: Record, pressure: float, measured: float) -> tuple[float, float]:
    """For the surface and the core [K]. A liquid near boiling follows the pressure along its bubble curve.

    It was the heat that was misjudged, so the liquid should neither flash off nor be left too cold.
    The core makes up a measured mean temperature, though it is never left warmer than the surface.
    """
    survey, contents = state.survey, state.contents
    nearness = ramp(survey.bubble.pressure / contents.pressure, SUBCOOLED, NEAR_BOILING)
    surface = nearness * survey.bubble.warming * math.log(pressure / contents.pressure)
    if measured <= 0.0:
        return surface, surface
    lacking = measured - survey.liquid_temperature - (1.0 - survey.core_share) * surface
    core = lacking / max(survey.core_share, LEAST_CORE_SHARE)
    if (
        is_empty(contents.zones[CORE])
        or survey.core_temperature + core > survey.surface_temperature + surface
    ):
        return measured - survey.surface_temperature, measured - survey.core_temperature
    return surface, core


@kernel
def warm_zone(zone: Record, capacity: float, shift: float) -> None:
    zone.content.enthalpy += capacity * clip(shift, -LARGEST_SHIFT, LARGEST_SHIFT)


@kernel
def shift_temperatures(mixture: Record, state: Record, pressure: float, measured: float) -> None:
    """Of the liquid, or of the gas if there is none. `measured` is 0 or less if there is no reading."""
    survey, zones = state.survey, state.contents.zones
    if is_empty(zones[SURFACE]):
        if measured > 0.0:
            warm_zone(zones[GAS], survey.gas_capacity, measured - survey.gas_temperature)
        return
    surface, core = liquid_shifts(state, pressure, measured)
    for z, shift in ((SURFACE, surface), (CORE, core)):
        if not is_empty(zones[z]):
            warm_zone(zones[z], liquid_capacity(mixture, zones[z]), shift)


@kernel
def shift_hot_spot(simulation: Record, measured: float) -> None:
    """Shifts the hot spot's cells by what its centre's outer steel lacks."""
    model, columns = simulation.model, simulation.now.columns
    cells, first = model.patch.along.count * model.patch.around.count, model.patch.first
    if cells == 0:
        return
    stack = model.stacks[model.panels[first].stack]
    outer = columns[first].temperature[stack.steel_count - 1]
    for k in range(first, first + cells):
        shift_steel(stack, columns[k], outer, measured)


@kernel
def correct_state(simulation: Record) -> bool:
    """Temperatures first, then the amounts that give the pressure and the level. False if a flash fails."""
    model, inputs, state = simulation.model, simulation.applied, simulation.now.state
    pressure = inputs.measured_pressure if inputs.measured_pressure > 0.0 else state.contents.pressure
    simulation.summary.pressure_residual = pressure - state.contents.pressure
    shift_temperatures(model.mixture, state, pressure, inputs.measured_temperature)
    if inputs.measured_skin_temperature > 0.0:
        shift_hot_spot(simulation, inputs.measured_skin_temperature)
    liquid_volume = AS_IT_IS
    if inputs.measured_level > 0.0:
        liquid_volume = volume_below(model.geometry, inputs.measured_level) + model.liquid_pipe_volume
    return fit_to(simulation, pressure, liquid_volume)
