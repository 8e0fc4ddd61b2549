"""What API 520's equations need to know of a phase, from `thermo` with the case's own component data."""

from dataclasses import dataclass

import numpy as np
from thermo.eos_mix import PRMIX, SRKMIX

from firetwin.models import Case
from firetwin.models.kernel.constants import GAS_CONSTANT
from firetwin.models.kernel.jit import Record
from firetwin.models.kernel.layout.records import blank
from firetwin.models.kernel.layout.thermo import MIXTURE, PHASE
from firetwin.models.kernel.thermo.ideal_gas import ideal_heat_capacity
from firetwin.models.kernel.thermo.mixture import prepare_mixture
from firetwin.models.kernel.thermo.translation import translate_water
from firetwin.models.packing import pack_case
from firetwin.studies.trials.contents import molar_masses


@dataclass(frozen=True)
class Phase:
    molar_mass: float
    density: float
    compressibility: float
    ideal_heat_capacity_ratio: float
    heat_capacity: float  # at constant pressure, per kilogram
    expansivity: float  # 1/K
    partial_enthalpies: np.ndarray  # J/mol, less those of the ideal gas


def _water_correction(case: Case, fractions: np.ndarray, temperature: float, pressure: float) -> Record:
    """What the kernel adds to the cubic equation for water, as a PHASE record."""
    mixture, correction = blank(MIXTURE), blank(PHASE)
    prepare_mixture(pack_case(case).case.fluid, mixture)
    if mixture.water >= 0:
        correction.composition[: len(fractions)] = fractions
        translate_water(mixture, correction, temperature, pressure)
    return correction


def phase_at(case: Case, fractions: np.ndarray, temperature: float, pressure: float, liquid: bool) -> Phase:
    components, count = list(case.components.values()), len(fractions)
    eos = (PRMIX if case.fluid.eos == "PR" else SRKMIX)(
        Tcs=[component.critical_temperature for component in components],
        Pcs=[component.critical_pressure for component in components],
        omegas=[component.acentric_factor for component in components],
        kijs=pack_case(case).case.fluid.interaction[:count, :count].tolist(),
        zs=fractions.tolist(),
        T=temperature,
        P=pressure,
    )
    wanted = "l" if liquid else "g"
    root = wanted if wanted in eos.phase else eos.phase  # a lone root may go by either name
    shift = fractions @ [component.volume_shifts[case.fluid.eos] for component in components]
    water = _water_correction(case, fractions, temperature, pressure)
    shift -= fractions @ water.partial_volume[:count]
    volume, molar_mass = getattr(eos, f"V_{root}") - shift, float(fractions @ molar_masses(case))
    terms = fractions @ np.array([component.heat_capacity for component in components])
    ideal = float(ideal_heat_capacity(terms, temperature))
    return Phase(
        molar_mass=molar_mass,
        density=float(molar_mass / volume),
        compressibility=float(pressure * volume / (GAS_CONSTANT * temperature)),
        ideal_heat_capacity_ratio=ideal / (ideal - GAS_CONSTANT),
        heat_capacity=(ideal + getattr(eos, f"Cp_dep_{root}") + water.residual_heat_capacity) / molar_mass,
        expansivity=float((getattr(eos, f"dV_dT_{root}") + water.volume_per_kelvin) / volume),
        partial_enthalpies=-GAS_CONSTANT * temperature**2 * np.array(eos.dlnphis_dT(root)),
    )
