"""Creep of one column of wall: hot steel strains under load, thins, and so strains ever faster."""

import math

from firetwin.models.kernel.constants import NEVER
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.strength.criteria import strength_scale_scandpower, stress_von_mises_lame
from firetwin.models.kernel.wall.materials import read_table

CREEP_ONSET = 623.15  # K; read literally, the law would creep at room temperature too
# Natural logarithms of strain rates [1/s]. The first would take over a hundred years to break a wall.
NO_CREEP, INSTANT_CREEP = -24.0, 20.0
EVEN = 1e-6  # an exponent under this is taken as zero
LOG_2 = math.log(2.0)


@kernel
def strain_rate_neqsim(law: Record, stress: float, temperature: float) -> tuple[float, float]:
    """ln(rate [1/s]) and d ln(rate) / d ln(stress), for rate = K(T) sinh(a stress)^n: NeqSim (3.30.1).

    The stress is von Mises's [Pa], and the temperature in K. There is no creep below 350 degC.
    """
    if temperature < CREEP_ONSET:
        return NO_CREEP, 0.0
    log_coefficient, load = read_table(law.log_coefficient, temperature), law.stress_factor * stress
    if load < EVEN or log_coefficient + law.exponent * (load - LOG_2) < NO_CREEP:  # sinh x < exp(x) / 2
        return NO_CREEP, 0.0
    decay = math.exp(-2.0 * load)
    log_rate = log_coefficient + law.exponent * (load - LOG_2 + math.log(1.0 - decay))
    return min(max(log_rate, NO_CREEP), INSTANT_CREEP), law.exponent * load * (1.0 + decay) / (1.0 - decay)


@kernel
def load_column(
    section: Record, law: Record, gauge_pressure: float, temperature: float, creep: Record
) -> None:
    """Sets how fast a column creeps now. Its diameter has grown by 1 + strain, and its wall thinned as much.

    A steel of another strength, or one with a safety factor, creeps as if the stress were over that factor.
    """
    stretch = 1.0 + creep.strain
    stress = stress_von_mises_lame(section, gauge_pressure * stretch * stretch)
    factor = section.safety_factor * strength_scale_scandpower(section.strength_ratio, temperature)
    creep.log_rate, steepness = strain_rate_neqsim(law, stress / factor, temperature)
    if creep.log_rate > NO_CREEP:
        from_pressure = 1.0 - (section.axial_stress / stress) ** 2
        creep.acceleration = 2.0 * steepness * from_pressure / stretch
        creep.rate = math.exp(creep.log_rate)
        creep.rupture_strain = read_table(law.rupture_strain, temperature)
    else:
        creep.rate = 0.0


@kernel
def strain_over_step(start: Record, creep: Record, step: float) -> float:
    """Adds a step's strain and damage. Returns how far into the step [s] the wall breaks, or NEVER.

    The rate goes exponentially in time from that of `start` to that of `creep`, and thinning multiplies it
    by exp(acceleration x the strain gained). That has a closed form, so creep never shortens a step.
    """
    if creep.damage >= 1.0 or max(start.rate, creep.rate) <= 0.0:
        return NEVER
    faster = start if start.rate > creep.rate else creep
    acceleration, growth = max(faster.acceleration, EVEN), creep.log_rate - max(start.log_rate, NO_CREEP)
    mean_rate = (creep.rate - start.rate) / growth if abs(growth) > EVEN else faster.rate
    runaway = acceleration * mean_rate * step  # the strain is infinite when this reaches 1
    left = (1.0 - creep.damage) * faster.rupture_strain
    gained = -math.log1p(-runaway) / acceleration if runaway < 1.0 else left
    if gained < left:
        creep.strain += gained
        creep.damage += gained / faster.rupture_strain
        if creep.rate > 0.0:
            creep.rate /= 1.0 - runaway
            creep.log_rate += acceleration * gained
        return NEVER
    creep.strain += left
    creep.damage = 1.0
    share = min(-math.expm1(-acceleration * left) / runaway, 1.0)  # of what would have crept unthinned
    return step * (math.log1p(share * math.expm1(growth)) / growth if abs(growth) > EVEN else share)
