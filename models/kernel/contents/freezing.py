"""How near the contents are to forming a solid, which the model cannot follow."""

import math

from firetwin.models.kernel.constants import GAS_CONSTANT
from firetwin.models.kernel.contents.parcels import mass_of, moles_of
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.layout.thermo import PHASE_COUNT
from firetwin.models.kernel.numerics import set_pure
from firetwin.models.kernel.thermo.cubic import evaluate_phase

MAIN_COMPONENT = 0.1  # of the moles, water aside
# Of the mass. Ice under oil or gas has a notice of its own, and its latent heat only keeps the steel warmer.
NEARLY_ALL_WATER = 0.9
APPROACH = 5.0  # K above a triple point, from where it is watched
LEAST_ZONE = 1e-6  # of the volume; the temperature of less is noise


@kernel
def mark_main_components(model: Record, contents: Record) -> None:
    """Picks those whose freezing would spoil the results, from what the segment holds at the start."""
    mixture, main = model.mixture, model.start.is_main_component
    mass = moles = 0.0
    for zone in contents.zones:
        mass, moles = mass + mass_of(mixture, zone.content), moles + moles_of(mixture, zone.content)
        moles -= zone.content.moles[mixture.water] if mixture.water >= 0 else 0.0
    for i in range(mixture.count):
        own = 0.0
        for zone in contents.zones:
            own += zone.content.moles[i]
        if i == mixture.water:
            main[i] = own * mixture.molar_mass[i] > NEARLY_ALL_WATER * mass
        else:
            main[i] = own > MAIN_COMPONENT * moles


@kernel
def solubility_schroeder(component: Record, temperature: float) -> float:
    """The activity at which a pure solid forms: exp(-(H_fusion / R) (1 / T - 1 / T_triple)).

    Schroeder and van Laar's equation. It leaves out the pressure, and the solid's lesser heat capacity.
    """
    coldness = 1.0 / temperature - 1.0 / component.triple_temperature
    return math.exp(-component.heat_of_fusion * coldness / GAS_CONSTANT)


@kernel
def activity_in(mixture: Record, flash: Record, i: int, probe: Record) -> float:
    """A component's fugacity over that of its pure liquid."""
    set_pure(probe.composition, mixture.count, i)
    evaluate_phase(mixture, probe, flash.temperature, flash.pressure, True)
    activity = 0.0
    for j in range(PHASE_COUNT):
        phase = flash.phases[j]
        if phase.fraction > 0.0:
            ratio = math.exp(phase.log_fugacity_coefficient[i] - probe.log_fugacity_coefficient[i])
            activity = max(activity, phase.composition[i] * ratio)
    return activity


@kernel
def solid_saturation(model: Record, contents: Record, probe: Record) -> float:
    """1 when a main component starts to freeze out of a liquid, or to frost out of the gas; 0 if far off."""
    mixture, saturation = model.mixture, 0.0
    for zone in contents.zones:
        if zone.content.volume < LEAST_ZONE * model.volume:
            continue
        temperature = zone.flash.temperature
        for i in range(mixture.count):
            component = mixture.components[i]
            if model.start.is_main_component[i] and temperature < component.triple_temperature + APPROACH:
                activity = activity_in(mixture, zone.flash, i, probe)
                saturation = max(saturation, activity / solubility_schroeder(component, temperature))
    return saturation
