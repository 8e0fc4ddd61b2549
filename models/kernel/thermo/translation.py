"""What a constant volume shift leaves wrong: put right for water, and estimated for other fluids."""

import math

from firetwin.models.kernel.constants import GAS_CONSTANT
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.numerics import dot

# Water's shift rises along an S-shaped curve. A steeper one would make the heat capacity negative.
MIDPOINT, WIDTH = 550.0, 180.0  # K
STANDARD_TEMPERATURE = 288.7  # K, at which the constant shift is right
WATER_IS_RIGHT_UP_TO = 595.0  # K
NEARLY_PURE = 0.9
MATHIAS_DISTANCE = 0.41
QUANTUM_EXCESS = 11.0


@kernel
def s_curve(temperature: float) -> tuple[float, float, float]:
    """x / sqrt(1 + x^2) for x = (T - MIDPOINT) / WIDTH, and its first two derivatives by temperature."""
    offset = temperature - MIDPOINT
    spread = 1.0 / (WIDTH * WIDTH + offset * offset)
    root = math.sqrt(spread)
    slope = WIDTH * WIDTH * spread * root
    return offset * root, slope, -3.0 * offset * slope * spread


@kernel
def translate_water(mixture: Record, phase: Record, temperature: float, pressure: float) -> None:
    """Takes c(T) P / (1 + P / P0) off the Gibbs energy of each mole of water in an evaluated phase.

    That is the same in every phase, so equilibria are unchanged. Volume, enthalpy and heat capacity all
    follow from it, so they stay consistent. The constants of c and P0 are fitted to IAPWS-95, for the
    liquid up to 300 degC and 500 bar.
    """
    i, rise = mixture.water, mixture.water_shift_rise
    curve, slope, curvature = s_curve(temperature)
    shift = rise * (curve - s_curve(STANDARD_TEMPERATURE)[0])
    per_pascal = 1.0 / (mixture.water_shift_pressure + pressure)
    share, fading = phase.composition[i], mixture.water_shift_pressure * per_pascal
    phase.partial_volume[i] -= shift * fading**2
    phase.partial_enthalpy[i] -= (shift - temperature * rise * slope) * pressure * fading
    phase.residual_heat_capacity += share * temperature * rise * curvature * pressure * fading
    phase.volume_per_kelvin -= share * rise * slope * fading**2
    phase.volume_per_pascal += share * 2.0 * shift * fading**2 * per_pascal


@kernel
def true_volume_mathias(mixture: Record, phase: Record, temperature: float) -> float:
    """A better molar volume for a solved phase [m3/mol]: Mathias, Naheiri and Oh (1989).

    The equation's error at the critical point is known. It fades as 0.41 / (0.41 + d), where the distance
    from that point is the reduced bulk modulus d = -v^2 (dP/dv) / RT. The constant shift is ours.
    """
    n, composition = mixture.count, phase.composition
    error = dot(composition, mixture.covolume, n) / mixture.critical_packing
    for i in range(n):
        error -= composition[i] * (mixture.volume_shift[i] + mixture.components[i].critical_volume)
    volume = dot(composition, phase.partial_volume, n)
    distance = -(volume**2) / (phase.volume_per_pascal * GAS_CONSTANT * temperature)
    return phase.molar_volume - error * MATHIAS_DISTANCE / (MATHIAS_DISTANCE + distance)


@kernel
def quantum_gas_excess(mixture: Record, phase: Record) -> float:
    """The share by which compressed hydrogen or helium has too much volume: 11 omega^2 (b / v)^2.

    Ours, from CoolProp's densities up to 1,000 bar. Only these gases have an omega well under zero.
    """
    if phase.coldness > 1.0:  # the shift was fitted to the liquid
        return 0.0
    omega = 0.0
    for i in range(mixture.count):
        omega += phase.composition[i] * min(mixture.components[i].acentric_factor, 0.0)
    packing = dot(phase.composition, mixture.covolume, mixture.count) / phase.molar_volume
    return QUANTUM_EXCESS * (omega * packing) ** 2


@kernel
def estimate_true_volume(mixture: Record, phase: Record, temperature: float) -> float:
    """[m3/mol]. It only tells when to warn, as no Gibbs energy goes with it."""
    is_water = mixture.water >= 0 and phase.composition[mixture.water] > NEARLY_PURE
    if is_water and temperature < WATER_IS_RIGHT_UP_TO:
        return phase.molar_volume
    return true_volume_mathias(mixture, phase, temperature) / (1.0 + quantum_gas_excess(mixture, phase))
