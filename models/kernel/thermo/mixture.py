"""The constants of the Peng-Robinson and Soave-Redlich-Kwong equations for a case's fluid."""

import math

from firetwin.models.kernel.constants import GAS_CONSTANT
from firetwin.models.kernel.jit import Record, assign, kernel
from firetwin.models.kernel.layout.codes import Eos
from firetwin.models.kernel.thermo.ideal_gas import ideal_heat_capacity

WILSON_CONSTANT = 5.373
DIATOMIC_HEAT_CAPACITY = 4.6 * GAS_CONSTANT  # at 1,000 K only a molecule of over two atoms holds more


@kernel
def alpha_slope_peng_robinson(acentric_factor: float) -> float:
    """m of Soave's alpha function: Peng and Robinson (1976), and their 1978 form for heavy components."""
    w = acentric_factor
    if w <= 0.491:
        return 0.37464 + w * (1.54226 - 0.26992 * w)
    return 0.379642 + w * (1.48503 + w * (-0.164423 + 0.016666 * w))


@kernel
def alpha_slope_soave(acentric_factor: float) -> float:
    """m of the alpha function, sqrt(alpha) = 1 + m (1 - sqrt(T / Tc)): Soave (1972)."""
    return 0.480 + acentric_factor * (1.574 - 0.176 * acentric_factor)


@kernel
def prepare_mixture(fluid: Record, mixture: Record) -> None:
    peng_robinson = fluid.eos == Eos.PR
    if peng_robinson:  # the exact values that put the cubic's inflection at the critical point
        omega_a, omega_b, critical_z = 0.4572355289213822, 0.07779607390388846, 0.3074013087
        mixture.delta_1, mixture.delta_2 = 1.0 + math.sqrt(2.0), 1.0 - math.sqrt(2.0)
        mixture.water_shift_rise, mixture.water_shift_pressure = 4.0e-6, 9e8
    else:
        omega_a, omega_b, critical_z = 0.4274802335403414, 0.08664034996495772, 1.0 / 3.0
        mixture.delta_1, mixture.delta_2 = 1.0, 0.0
        mixture.water_shift_rise, mixture.water_shift_pressure = 5.9e-6, 4.5e8
    mixture.critical_attraction = omega_a / omega_b
    mixture.critical_packing = omega_b / critical_z
    mixture.count, mixture.water, mixture.free_water = fluid.count, fluid.water, fluid.free_water

    for i in range(fluid.count):
        component = fluid.components[i]
        assign(mixture.components[i], component)
        tc, pc, w = component.critical_temperature, component.critical_pressure, component.acentric_factor
        m = alpha_slope_peng_robinson(w) if peng_robinson else alpha_slope_soave(w)
        critical_root = GAS_CONSTANT * tc * math.sqrt(omega_a / pc)
        mixture.attraction_intercept[i] = critical_root * (1.0 + m)
        mixture.attraction_slope[i] = critical_root * m / math.sqrt(tc)
        mixture.covolume[i] = omega_b * GAS_CONSTANT * tc / pc
        mixture.volume_shift[i] = component.volume_shift
        mixture.molar_mass[i] = component.molar_mass
        mixture.polyatomic[i] = ideal_heat_capacity(component.heat_capacity, 1000.0) > DIATOMIC_HEAT_CAPACITY
        mixture.wilson_intercept[i] = math.log(pc) + WILSON_CONSTANT * (1.0 + w)
        mixture.wilson_slope[i] = WILSON_CONSTANT * (1.0 + w) * tc
        for j in range(fluid.count):
            mixture.cohesion[i, j] = 1.0 - fluid.interaction[i, j]


@kernel
def vapour_pressure_wilson(mixture: Record, i: int, temperature: float) -> float:
    """Wilson's (1968) estimate, Pc exp(5.373 (1 + omega) (1 - Tc / T)), of K times the pressure [Pa]."""
    return math.exp(max(mixture.wilson_intercept[i] - mixture.wilson_slope[i] / temperature, -200.0))
