"""The flash: vapour, liquid and free water in equilibrium, at a given temperature or enthalpy."""

from firetwin.models.kernel.constants import GAS_CONSTANT
from firetwin.models.kernel.jit import Array, Record, assign, clear, floats_of, kernel, scratch
from firetwin.models.kernel.layout.limits import MAX_COMPONENTS, MAX_TEMPERATURE, MIN_TEMPERATURE
from firetwin.models.kernel.layout.thermo import LIQUID, PHASE_COUNT, VAPOUR, WATER
from firetwin.models.kernel.numerics import clip, copy_values, normalise
from firetwin.models.kernel.thermo.cubic import complete_phase, evaluate_phase
from firetwin.models.kernel.thermo.ideal_gas import mix_heat_capacity
from firetwin.models.kernel.thermo.mixture import vapour_pressure_wilson
from firetwin.models.kernel.thermo.substitution import converge, drop, has_free_water

# Between these densenesses a lone phase may split either way, whatever it looks like.
NEAR_CRITICAL_LOW, NEAR_CRITICAL_HIGH = 0.6, 2.2
STILL_LIQUID = 0.9  # denseness and coldness down to which a supercritical liquid keeps its name
FAR_FROM_DEW = 0.2  # Wilson's saturation, which errs towards condensing at high pressure
NOT_WORTH_TRACKING = 1e-3  # a trial liquid's saturation
NEARLY_TRIVIAL = 0.1  # relative difference in denseness between a trial phase and the feed
SEARCH_GAP = 1e-3  # K, to which bisection narrows a temperature
CLOSED_GAP = 1e-9  # K, likewise by a critical point
NEAR_ENOUGH, LARGEST_MISS = 1e-5, 1e-2  # of RT: in enthalpy, before and after the lever rule


@kernel
def set_feed(mixture: Record, flash: Record, moles: Array) -> float:
    """Gives the flash its composition, and returns the total of the moles."""
    copy_values(flash.feed, moles, mixture.count)
    total = normalise(flash.feed, mixture.count)
    mix_heat_capacity(mixture, flash.feed, flash.ideal_heat_capacity)
    return total


@kernel
def is_started(flash: Record) -> bool:
    return flash.phases[VAPOUR].tracked != 0 or flash.phases[LIQUID].tracked != 0


@kernel
def start_afresh(mixture: Record, flash: Record) -> None:
    """Forgets the phases, and guesses that all is vapour."""
    for j in range(PHASE_COUNT):
        clear(flash.phases[j])
    vapour = flash.phases[VAPOUR]
    copy_values(vapour.composition, flash.feed, mixture.count)
    vapour.tracked, vapour.fraction = 1, 1.0


@kernel
def is_paired(flash: Record) -> bool:
    return flash.phases[VAPOUR].tracked != 0 and flash.phases[LIQUID].tracked != 0


@kernel
def main_liquid(flash: Record) -> int:
    """The place of the oil, or of the free water if that is the only liquid."""
    return LIQUID if flash.phases[LIQUID].fraction > 0.0 else WATER


@kernel
def move_lone_phase(flash: Record, place: int) -> None:
    other = VAPOUR if place == LIQUID else LIQUID
    if flash.phases[other].tracked:
        assign(flash.phases[place], flash.phases[other])
        drop(flash.phases[other])


@kernel
def seed(mixture: Record, flash: Record, place: int) -> bool:
    """Starts a trial vapour or liquid from Wilson's K values; returns whether it is worth following."""
    other = VAPOUR if place == LIQUID else LIQUID
    move_lone_phase(flash, other)
    trial, lone = flash.phases[place], flash.phases[other]
    for i in range(mixture.count):
        ratio = vapour_pressure_wilson(mixture, i, flash.temperature) / flash.pressure
        trial.composition[i] = lone.composition[i] * (ratio if place == VAPOUR else 1.0 / ratio)
    if place == LIQUID and has_free_water(mixture, flash):
        trial.composition[mixture.water] = 0.0
    saturation = normalise(trial.composition, mixture.count)
    trial.tracked = place == VAPOUR or saturation > FAR_FROM_DEW
    return trial.tracked != 0


@kernel
def drop_trivial_trial(flash: Record) -> None:
    """A trial phase that is creeping onto the feed proves nothing, and would hide a split the other way."""
    vapour, liquid = flash.phases[VAPOUR], flash.phases[LIQUID]
    if is_paired(flash) and abs(vapour.denseness / liquid.denseness - 1.0) < NEARLY_TRIVIAL:
        if vapour.fraction == 0.0:
            drop(vapour)
        elif liquid.fraction == 0.0:
            drop(liquid)


@kernel
def look_for_second_phase(mixture: Record, flash: Record, enthalpy: float, isothermal: bool) -> bool:
    """Michelsen's (1982) stability test, run as a flash with a trial phase of no size."""
    lone = flash.phases[VAPOUR if flash.phases[VAPOUR].tracked else LIQUID]
    place = VAPOUR if lone.denseness > 1.0 else LIQUID
    for _ in range(2 if NEAR_CRITICAL_LOW < lone.denseness < NEAR_CRITICAL_HIGH else 1):
        if seed(mixture, flash, place) and not converge(mixture, flash, enthalpy, isothermal):
            return False
        drop_trivial_trial(flash)
        if is_paired(flash):
            break
        place = VAPOUR if place == LIQUID else LIQUID
    return True


@kernel
def name_phases(flash: Record, was_liquid: bool) -> None:
    """The looser of two phases is vapour. A lone one goes by its pseudo-critical point, with hysteresis."""
    vapour, liquid = flash.phases[VAPOUR], flash.phases[LIQUID]
    if is_paired(flash):
        inverted = vapour.denseness > liquid.denseness
        remote = liquid.fraction == 0.0 and liquid.saturation < NOT_WORTH_TRACKING
        if not (inverted or remote):
            return
        if inverted and vapour.fraction > 0.0 and liquid.fraction > 0.0:
            swap_phases(flash)
            return
        drop(flash.phases[LIQUID if liquid.fraction == 0.0 else VAPOUR])
    lone = flash.phases[VAPOUR if vapour.tracked else LIQUID]
    is_liquid = min(lone.denseness, lone.coldness) > (STILL_LIQUID if was_liquid else 1.0)
    move_lone_phase(flash, LIQUID if is_liquid else VAPOUR)


@kernel
def swap_phases(flash: Record) -> None:
    vapour, liquid = floats_of(flash.phases[VAPOUR]), floats_of(flash.phases[LIQUID])
    for i in range(len(vapour)):
        vapour[i], liquid[i] = liquid[i], vapour[i]


@kernel
def solve(mixture: Record, flash: Record, enthalpy: float, isothermal: bool, test_stability: bool) -> bool:
    was_liquid = flash.phases[LIQUID].fraction > flash.phases[VAPOUR].fraction
    if not converge(mixture, flash, enthalpy, isothermal):
        return False
    if test_stability:
        drop_trivial_trial(flash)
        if not is_paired(flash) and not look_for_second_phase(mixture, flash, enthalpy, isothermal):
            return False
    name_phases(flash, was_liquid)
    return True


@kernel
def flash_at_temperature(mixture: Record, flash: Record, temperature: float, pressure: float) -> bool:
    """Solves the flash with no use of earlier results."""
    flash.temperature, flash.pressure = temperature, pressure
    start_afresh(mixture, flash)
    return solve(mixture, flash, 0.0, True, True)


@kernel
def molar_enthalpy(flash: Record) -> float:
    total = 0.0
    for j in range(PHASE_COUNT):
        total += flash.phases[j].fraction * flash.phases[j].molar_enthalpy
    return total


@kernel
def molar_volume(flash: Record) -> float:
    total = 0.0
    for j in range(PHASE_COUNT):
        total += flash.phases[j].fraction * flash.phases[j].molar_volume
    return total


@kernel
def bracket_temperature(
    mixture: Record, flash: Record, enthalpy: float, guess: float, gap: float
) -> tuple[bool, float, float]:
    """Bisects on isothermal flashes; returns success, and two temperatures within `gap` about an enthalpy."""
    low, high = MIN_TEMPERATURE, MAX_TEMPERATURE
    temperature, stride = guess, 0.01 * guess
    while high - low > gap:
        if not flash_at_temperature(mixture, flash, temperature, flash.pressure):
            return False, low, high
        if molar_enthalpy(flash) < enthalpy:
            low, temperature = temperature, min(temperature + stride, 0.5 * (temperature + high))
        else:
            high, temperature = temperature, max(temperature - stride, 0.5 * (temperature + low))
        stride *= 2.0
    return True, low, high


@kernel
def gather_into(mixture: Record, flash: Record, composition: Array) -> float:
    """Writes the composition of all but the free water, and returns its fraction."""
    vapour, liquid = flash.phases[VAPOUR], flash.phases[LIQUID]
    for i in range(mixture.count):
        composition[i] = vapour.fraction * vapour.composition[i] + liquid.fraction * liquid.composition[i]
    return normalise(composition, mixture.count)


@kernel
def apply_lever_rule(mixture: Record, flash: Record, enthalpy: float, low: float, high: float) -> bool:
    """Meets an enthalpy between the states at two temperatures that hardly differ.

    Where the enthalpy jumps between them the fluid boils: the colder state is the liquid, and the warmer
    the vapour. This needs no derivatives, so it holds at a critical point.
    """
    pressure, warm = flash.pressure, scratch(MAX_COMPONENTS)
    if not flash_at_temperature(mixture, flash, high, pressure):
        return False
    surplus, warm_fraction = molar_enthalpy(flash) - enthalpy, gather_into(mixture, flash, warm)
    slack = NEAR_ENOUGH * GAS_CONSTANT * high
    if abs(surplus) < slack:
        return True
    if not flash_at_temperature(mixture, flash, low, pressure):
        return False
    lack = enthalpy - molar_enthalpy(flash)
    if abs(lack) < slack:
        return True
    if not (surplus > 0.0 and lack > 0.0):
        return False

    vapour, liquid, boiled = flash.phases[VAPOUR], flash.phases[LIQUID], lack / (lack + surplus)
    liquid.fraction = (1.0 - boiled) * gather_into(mixture, flash, liquid.composition)
    vapour.fraction = boiled * warm_fraction
    copy_values(vapour.composition, warm, mixture.count)
    if flash.phases[WATER].fraction > 0.0:
        flash.phases[WATER].fraction = max(1.0 - vapour.fraction - liquid.fraction, 0.0)
    for place, temperature in ((VAPOUR, high), (LIQUID, low)):
        phase = flash.phases[place]
        phase.tracked, phase.saturation = 1, 1.0
        evaluate_phase(mixture, phase, temperature, pressure, place == LIQUID)
        complete_phase(mixture, phase, temperature, pressure, 0.0)
    return abs(molar_enthalpy(flash) - enthalpy) < LARGEST_MISS * GAS_CONSTANT * high


@kernel
def search_temperature(mixture: Record, flash: Record, enthalpy: float, guess: float) -> bool:
    """The slow, sure way to an enthalpy: bisect on isothermal flashes, then close the last gap.

    Newton's method closes it, except by a critical point. There the temperature goes as the cube of the
    enthalpy, so that each step lands twice as far off as the last.
    """
    found, low, high = bracket_temperature(mixture, flash, enthalpy, guess, SEARCH_GAP)
    if not found or solve(mixture, flash, enthalpy, False, True):
        return found
    if low == MIN_TEMPERATURE or high == MAX_TEMPERATURE:
        return False
    found, low, high = bracket_temperature(mixture, flash, enthalpy, low, CLOSED_GAP)
    return found and apply_lever_rule(mixture, flash, enthalpy, low, high)


@kernel
def flash_at_enthalpy(
    mixture: Record, flash: Record, enthalpy: float, pressure: float, test_stability: bool
) -> bool:
    """Solves the flash at a molar enthalpy, starting from its last solution or its temperature."""
    guess = clip(flash.temperature, MIN_TEMPERATURE, MAX_TEMPERATURE)
    if not is_started(flash):
        flash_at_temperature(mixture, flash, guess, pressure)
    flash.pressure = pressure
    if solve(mixture, flash, enthalpy, False, test_stability):
        return True
    return search_temperature(mixture, flash, enthalpy, guess)
