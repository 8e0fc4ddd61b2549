"""One phase by a cubic equation of state, P = RT / (v - b) - a / ((v + d1 b) (v + d2 b)).

Van der Waals mixing rules and analytic derivatives, after Michelsen and Mollerup (2007), chapter 3.
Volumes and enthalpies are translated as by Peneloux et al. (1982), which leaves equilibria unchanged.
"""

import math

from firetwin.models.kernel.constants import GAS_CONSTANT
from firetwin.models.kernel.jit import Array, Record, kernel, scratch
from firetwin.models.kernel.layout.limits import HEAT_CAPACITY_TERMS, MAX_COMPONENTS
from firetwin.models.kernel.numerics import dot
from firetwin.models.kernel.thermo.ideal_gas import ideal_enthalpy, ideal_heat_capacity, mix_heat_capacity
from firetwin.models.kernel.thermo.translation import translate_water


@kernel
def compressibility(a: float, b: float, delta_1: float, delta_2: float, prefer_liquid: bool) -> float:
    """The smallest or largest root Z, for the reduced a P / (RT)^2 and b P / RT.

    Newton's method from outside the roots converges without overshoot, and unlike Cardano's formula
    it keeps the digits of a small liquid root.
    """
    u, w = delta_1 + delta_2, delta_1 * delta_2
    c2 = (u - 1.0) * b - 1.0
    c1 = a - u * b + (w - u) * b * b
    c0 = -b * (a + w * b * (1.0 + b))
    half_gap = math.sqrt(max(c2 * c2 - 3.0 * c1, 0.0)) / 3.0
    turning_point = -c2 / 3.0 + (-half_gap if prefer_liquid else half_gap)
    root_lies_below = turning_point > b and ((turning_point + c2) * turning_point + c1) * turning_point > -c0
    z = b if root_lies_below else 1.0 + b
    for _ in range(100):
        correction = (((z + c2) * z + c1) * z + c0) / ((3.0 * z + 2.0 * c2) * z + c1)
        z -= correction
        if abs(correction) < 1e-8 * (z - b):
            break
    return z


@kernel
def mix_attraction(
    mixture: Record, composition: Array, temperature: float, share: Array, share_per_kelvin: Array
) -> tuple[float, float, float]:
    """a, da/dT and d2a/dT2. `share` gets each component's sum of x_j a_ij."""
    n, root = mixture.count, math.sqrt(temperature)
    intercept, slope = mixture.attraction_intercept, mixture.attraction_slope
    mixed_intercept, mixed_slope = scratch(MAX_COMPONENTS), scratch(MAX_COMPONENTS)
    for i in range(n):
        mixed_intercept[i] = mixed_slope[i] = 0.0
    for j in range(n):
        if composition[j] > 0.0:
            own_intercept, own_slope = composition[j] * intercept[j], composition[j] * slope[j]
            for i in range(n):
                mixed_intercept[i] += mixture.cohesion[j, i] * own_intercept
                mixed_slope[i] += mixture.cohesion[j, i] * own_slope

    a = per_kelvin = cross = 0.0
    root_per_kelvin = 0.5 / root
    for i in range(n):
        own, others = intercept[i] - slope[i] * root, mixed_intercept[i] - mixed_slope[i] * root
        share[i] = own * others
        share_per_kelvin[i] = -root_per_kelvin * (slope[i] * others + own * mixed_slope[i])
        a += composition[i] * share[i]
        per_kelvin += composition[i] * share_per_kelvin[i]
        cross += composition[i] * intercept[i] * mixed_slope[i]
    return a, per_kelvin, cross * root_per_kelvin / temperature


@kernel
def evaluate_phase(
    mixture: Record, phase: Record, temperature: float, pressure: float, prefer_liquid: bool
) -> None:
    """Fugacity coefficients, partial molar properties and derivatives at the phase's composition."""
    share, share_per_kelvin = scratch(MAX_COMPONENTS), scratch(MAX_COMPONENTS)
    a, da_dt, d2a_dt2 = mix_attraction(mixture, phase.composition, temperature, share, share_per_kelvin)
    b = dot(phase.composition, mixture.covolume, mixture.count)
    d1, d2, rt = mixture.delta_1, mixture.delta_2, GAS_CONSTANT * temperature
    z = compressibility(a * pressure / (rt * rt), b * pressure / rt, d1, d2, prefer_liquid)
    v = z * rt / pressure

    repulsion = 1.0 / (v - b)
    attraction = 1.0 / ((v + d1 * b) * (v + d2 * b))
    integral = math.log((v + d1 * b) / (v + d2 * b)) / (b * (d1 - d2))  # of `attraction`, from v upwards
    dp_dv = -rt * repulsion**2 + a * attraction**2 * (2.0 * v + (d1 + d2) * b)
    dp_db = rt * repulsion**2 + a * attraction**2 * ((d1 + d2) * v + 2.0 * d1 * d2 * b)
    dp_dt = GAS_CONSTANT * repulsion - da_dt * attraction
    dv_dp = 1.0 / min(dp_dv, -1e-6 * pressure / v)  # finite at a spinodal
    shortfall = v * (1.0 - dv_dp * dp_dv)  # where that limit holds, the partial volumes must still sum to v
    energy = temperature * da_dt - a

    log_free_volume = math.log(pressure * (v - b) / rt)
    fugacity_per_covolume = (z - 1.0 + a * integral / rt) / b
    fugacity_per_share = 2.0 * integral / rt
    enthalpy_per_covolume = energy * (v * attraction - integral) / b
    enthalpy_per_volume = pressure - energy * attraction
    for i in range(mixture.count):
        covolume = mixture.covolume[i]
        volume = shortfall - dv_dp * (rt * repulsion + dp_db * covolume - 2.0 * attraction * share[i])
        phase.partial_volume[i] = volume
        phase.log_fugacity_coefficient[i] = (
            fugacity_per_covolume * covolume - fugacity_per_share * share[i] - log_free_volume
        )
        phase.partial_enthalpy[i] = (
            2.0 * integral * (temperature * share_per_kelvin[i] - share[i])
            + enthalpy_per_covolume * covolume
            + enthalpy_per_volume * volume
            - rt
        )

    phase.denseness = b / (v * mixture.critical_packing)
    phase.coldness = a / (b * rt * mixture.critical_attraction)
    phase.residual_heat_capacity = temperature * (d2a_dt2 * integral - dp_dt * dp_dt * dv_dp) - GAS_CONSTANT
    phase.volume_per_kelvin = -dp_dt * dv_dp
    phase.volume_per_pascal = dv_dp
    if mixture.water >= 0:
        translate_water(mixture, phase, temperature, pressure)


@kernel
def is_liquid_like(phase: Record) -> bool:
    return phase.denseness > 1.0 and phase.coldness > 1.0


@kernel
def complete_phase(
    mixture: Record, phase: Record, temperature: float, pressure: float, warming: float
) -> None:
    """The molar properties of a phase that was evaluated `warming` kelvin below `temperature`.

    Small changes of temperature and composition since then are followed to first order.
    """
    n, composition = mixture.count, phase.composition
    terms = scratch(HEAT_CAPACITY_TERMS)
    mix_heat_capacity(mixture, composition, terms)
    shift = dot(composition, mixture.volume_shift, n)
    residual = dot(composition, phase.partial_enthalpy, n) + phase.residual_heat_capacity * warming
    phase.molar_enthalpy = ideal_enthalpy(terms, temperature) + residual - pressure * shift
    phase.molar_volume = dot(composition, phase.partial_volume, n) + phase.volume_per_kelvin * warming - shift
    phase.molar_mass = dot(composition, mixture.molar_mass, n)
    phase.heat_capacity = ideal_heat_capacity(terms, temperature) + phase.residual_heat_capacity


@kernel
def isentropic_exponent(phase: Record, temperature: float, pressure: float) -> float:
    """n of P v^n = constant along the isentrope: the real gas's counterpart of cp / cv."""
    volume_per_pascal = (
        phase.volume_per_pascal + temperature * phase.volume_per_kelvin**2 / phase.heat_capacity
    )
    return -phase.molar_volume / (pressure * volume_per_pascal)
