"""When outlets open, and how far."""

from firetwin.models.kernel.constants import ATMOSPHERE, NEVER
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.layout.codes import Notice, OutletKind
from firetwin.models.kernel.numerics import blend, clip, ramp

SWITCHING_TOLERANCE = 5e-5  # of the pressure at which a valve lifts or reseats
LEAST_BLOWDOWN = 10.0 * SWITCHING_TOLERANCE  # of the set pressure, so that the two can be told apart
MELTING_TOLERANCE = 0.02  # K
LIQUID_COEFFICIENT = 0.65  # of a PSV, for preliminary sizing by API 520
CHATTER_PERIOD = 1.0  # s; a pop valve that lifts again within it is taken to modulate
NARROWEST_BAND = 0.005  # of the set pressure, from shut to fully open


@kernel
def is_hole(outlet: Record) -> bool:
    """Open to the air, at any height."""
    return outlet.kind == OutletKind.LEAK or outlet.kind == OutletKind.FUSIBLE_PLUG


@kernel
def is_timed(outlet: Record) -> bool:
    return outlet.kind == OutletKind.BDV or outlet.kind == OutletKind.LEAK


@kernel
def is_relief(outlet: Record) -> bool:
    return outlet.kind != OutletKind.BDV and not is_hole(outlet)


@kernel
def effective_area(outlet: Record, void: float) -> float:
    """A PSV's coefficient is for gas, and falls to that for liquid with the share of liquid by volume."""
    coefficient = outlet.discharge_coefficient
    if outlet.kind == OutletKind.POP_PSV or outlet.kind == OutletKind.MODULATING_PSV:
        coefficient = blend(min(LIQUID_COEFFICIENT, coefficient), coefficient, void)
    return coefficient * outlet.area


@kernel
def reseat_pressure(outlet: Record) -> float:
    return min(outlet.reseat_pressure, outlet.set_pressure * (1.0 - LEAST_BLOWDOWN))


@kernel
def switching_pressure(outlet: Record, valve: Record) -> float:
    """The pressure at which a relief device next changes state; 0 if it never will."""
    if not is_relief(outlet) or (valve.lifted and outlet.kind == OutletKind.RUPTURE_DISC):
        return 0.0
    return reseat_pressure(outlet) if valve.lifted else outlet.set_pressure


@kernel
def modulated_opening(outlet: Record, last_opening: float, pressure: float) -> float:
    """Opens along one line from the set pressure, and closes along another to the reseat pressure."""
    band = max(outlet.overpressure * (outlet.set_pressure - ATMOSPHERE), NARROWEST_BAND * outlet.set_pressure)
    full = outlet.set_pressure + band
    return clip(
        last_opening, ramp(pressure, outlet.set_pressure, full), ramp(pressure, outlet.reseat_pressure, full)
    )


@kernel
def opening_of(outlet: Record, valve: Record, inputs: Record, time: float, pressure: float) -> float:
    """The share of the outlet's area that is open."""
    if inputs.block_relief and is_relief(outlet):
        return 0.0
    if inputs.use_leak_input and outlet.kind == OutletKind.LEAK:
        return inputs.leak_opening
    if outlet.kind == OutletKind.MODULATING_PSV:
        return modulated_opening(outlet, valve.opening, pressure)
    if valve.chattering:
        return ramp(pressure, outlet.set_pressure, outlet.set_pressure * (1.0 + NARROWEST_BAND))
    if outlet.kind != OutletKind.BDV:
        return float(valve.lifted)
    capacity = 1.0 + inputs.bdv_capacity_error
    if inputs.use_bdv_input:
        return capacity * inputs.bdv_opening
    if valve.lifted and outlet.stroke_time > 0.0:
        return capacity * ramp(time, outlet.delay, outlet.delay + outlet.stroke_time)
    return capacity * valve.lifted


@kernel
def switch_relief(outlet: Record, valve: Record, state: Record, summary: Record) -> bool:
    threshold, pressure, time = switching_pressure(outlet, valve), state.contents.pressure, state.clock.time
    if valve.lifted:
        if pressure > threshold * (1.0 + SWITCHING_TOLERANCE):
            return False
        valve.lifted = valve.chattering = 0
        return True
    if pressure < threshold * (1.0 - SWITCHING_TOLERANCE):
        return False
    lifted_just_now = valve.last_lift > 0.0 and time - valve.last_lift < CHATTER_PERIOD
    if outlet.kind == OutletKind.POP_PSV and lifted_just_now:
        valve.chattering = 1
        state.notices |= Notice.CHATTER
    valve.lifted, valve.last_lift = 1, time
    summary.psv_lifts += 1
    if summary.first_psv_lift_time < 0.0:
        summary.first_psv_lift_time = time
    return True


@kernel
def plug_temperature(outlet: Record, survey: Record) -> float:
    """That of the fluid behind it: a plug holds until its cooler face has melted."""
    return survey.core_temperature if outlet.height < survey.level else survey.gas_temperature


@kernel
def is_due(outlet: Record, state: Record) -> bool:
    if is_timed(outlet):
        return state.clock.time >= outlet.delay
    return plug_temperature(outlet, state.survey) >= outlet.melting_temperature - MELTING_TOLERANCE


@kernel
def switch_valves(case: Record, state: Record, summary: Record) -> bool:
    """Lifts and reseats what is due; returns whether anything moved."""
    moved = False
    for k in range(case.outlet_count):
        outlet, valve = case.outlets[k], state.vent.valves[k]
        if is_relief(outlet):
            moved = switch_relief(outlet, valve, state, summary) or moved
        elif not valve.lifted and is_due(outlet, state):
            valve.lifted, moved = 1, True
            if outlet.kind == OutletKind.FUSIBLE_PLUG and summary.first_plug_melt_time < 0.0:
                summary.first_plug_melt_time = state.clock.time
    return moved


@kernel
def next_valve_time(case: Record, time: float) -> float:
    """The next time at which a timed outlet starts or stops moving."""
    soonest = NEVER
    for k in range(case.outlet_count):
        outlet = case.outlets[k]
        if is_timed(outlet):
            for moment in (outlet.delay, outlet.delay + outlet.stroke_time):
                soonest = min(soonest, moment) if moment > time else soonest
    return soonest


@kernel
def share_before_switching(case: Record, vent: Record, start: float, end: float, slack: float) -> float:
    """The share of a change in pressure before a relief device switches; 1 unless overrun by `slack`."""
    share = 1.0
    for k in range(case.outlet_count):
        threshold = switching_pressure(case.outlets[k], vent.valves[k])
        overrun = threshold - end if vent.valves[k].lifted else end - threshold
        if threshold > 0.0 and overrun > slack * threshold:
            share = min(share, (threshold - start) / (end - start))
    return share


@kernel
def share_before_melting(case: Record, before: Record, now: Record) -> float:
    """The share of a step before a fusible plug melts; 1 unless it is overrun."""
    share = 1.0
    for k in range(case.outlet_count):
        outlet = case.outlets[k]
        if outlet.kind == OutletKind.FUSIBLE_PLUG and not before.vent.valves[k].lifted:
            start, end = plug_temperature(outlet, before.survey), plug_temperature(outlet, now.survey)
            if end > outlet.melting_temperature + MELTING_TOLERANCE:
                share = min(share, (outlet.melting_temperature - start) / (end - start))
    return share
