"""Stress against strength, by the criteria of Scandpower (2004) appendix C and Melhem (2021) section 7."""

import math

from firetwin.models.kernel.constants import ROOM_TEMPERATURE
from firetwin.models.kernel.jit import Record, kernel
from firetwin.models.kernel.layout.codes import Criterion
from firetwin.models.kernel.numerics import blend, ramp
from firetwin.models.kernel.wall.materials import read_table
from firetwin.models.kernel.wall.stack import local_thickness

WEAKEST_STRENGTH = 1e4  # Pa; keeps the utilisation finite where a table reaches zero
LEAD_LOST_AT = 1273.15  # K
LOADED = 0.5  # a utilisation at which creep can break a wall within the hour


@kernel
def prepare_section(shell: Record, material: Record, is_sphere: bool, section: Record) -> None:
    thickness = local_thickness(shell)
    outer = shell.inner_diameter + 2.0 * shell.wall_thickness
    bore = (outer - 2.0 * thickness) / outer
    section.material, section.criterion, section.is_sphere = shell.material, shell.criterion, is_sphere
    section.strength_ratio = shell.tensile_strength / read_table(material.tensile_strength, ROOM_TEMPERATURE)
    two_thirds = shell.criterion == Criterion.TWO_THIRDS
    section.allowable_share = 2.0 / 3.0 if two_thirds else shell.safety_factor
    section.yield_share = 2.0 / 3.0 if two_thirds else 1.0
    section.creeps, section.safety_factor = shell.creep, shell.safety_factor
    section.axial_stress = shell.axial_stress
    section.stress_per_pascal = 1.5 / (1.0 - bore**3) if is_sphere else math.sqrt(3.0) / (1.0 - bore**2)
    section.slenderness = 2.0 * thickness / (outer - thickness)


@kernel
def strength_scale_scandpower(ratio: float, temperature: float) -> float:
    """B1.5: a weaker steel keeps its ratio to the table; a stronger one has lost its lead by 1,000 degC."""
    return ratio if ratio <= 1.0 else blend(ratio, 1.0, ramp(temperature, ROOM_TEMPERATURE, LEAD_LOST_AT))


@kernel
def stress_von_mises_lame(section: Record, gauge_pressure: float) -> float:
    """The equivalent stress at the bore of an elastic shell of any thickness [Pa].

    A cylinder's is sqrt(3 (P D^2 / (D^2 - d^2))^2 + axial^2): Scandpower (2004), C2.2, equation 11.
    A sphere's is sqrt(s^2 + s axial + axial^2), with s = 3/2 P D^3 / (D^3 - d^3), derived in the same way.
    """
    stress, axial = section.stress_per_pascal * gauge_pressure, section.axial_stress
    return math.sqrt(stress * stress + axial * axial + (stress * axial if section.is_sphere else 0.0))


@kernel
def burst_pressure_iso_10400(
    slenderness: float, hardening: float, strength: float, axial_stress: float
) -> float:
    """The gauge pressure that bursts a ductile cylinder under axial load [Pa].

    Scandpower (2004), C2.3, equations 14 to 24, whose symbols these are. `slenderness` is 2 t / (D - t),
    and `hardening` the steel's index n.
    """
    thinning, load = math.exp(-hardening), min(axial_stress / strength, 1.0)
    tresca = 0.5**hardening
    von_mises = (2.0 / math.sqrt(3.0)) ** (1.0 + hardening) * tresca
    shape = 1.0 - slenderness * thinning
    k_l, k_n = 2.0 / 3.0 * shape * thinning * load, 1.0 + shape * shape / 3.0
    k_o = 4.0 / 3.0 * (load * thinning) ** 2 - von_mises**2
    loaded = (k_l + math.sqrt(max(k_l * k_l - k_n * k_o, 0.0))) / k_n
    return min(0.5 * (loaded + 0.5 * (von_mises + tresca)), loaded) * slenderness * strength


@kernel
def burst_pressure_sphere_cooper(slenderness: float, hardening: float, strength: float) -> float:
    """The plastic instability of a thin sphere, 4 (t / D) (2/3)^n times the strength: Cooper (1957)."""
    return 2.0 * slenderness * (2.0 / 3.0) ** hardening * strength


@kernel
def is_strength_in_dispute(section: Record, material: Record, stress: float, temperature: float) -> bool:
    """Whether the sources disagree at this temperature, and the stress is high enough for that to matter."""
    least = read_table(material.least_tensile_strength, temperature)
    allowable = (
        section.allowable_share * strength_scale_scandpower(section.strength_ratio, temperature) * least
    )
    return least < read_table(material.tensile_strength, temperature) and stress > LOADED * allowable


@kernel
def judge_section(
    section: Record, material: Record, gauge_pressure: float, temperature: float
) -> tuple[float, float, float]:
    """Stress, allowable stress and yield utilisation.

    Under ductile burst the stress is the allowable one times the pressure's share of the burst pressure.
    """
    scale = strength_scale_scandpower(section.strength_ratio, temperature)
    table = material.least_tensile_strength if section.creeps else material.tensile_strength
    tensile = scale * read_table(table, temperature)
    yielding = min(scale * read_table(material.yield_strength, temperature), tensile)
    allowable = max(section.allowable_share * tensile, WEAKEST_STRENGTH)
    proof = max(section.yield_share * yielding, WEAKEST_STRENGTH)
    stress = stress_von_mises_lame(section, gauge_pressure)
    if section.criterion != Criterion.DUCTILE_BURST:
        return stress, allowable, stress / proof
    if section.is_sphere:
        burst = burst_pressure_sphere_cooper(section.slenderness, material.hardening_index, allowable)
    else:
        burst = burst_pressure_iso_10400(
            section.slenderness, material.hardening_index, allowable, section.axial_stress
        )
    return max(allowable * gauge_pressure / burst, section.axial_stress), allowable, stress / proof
