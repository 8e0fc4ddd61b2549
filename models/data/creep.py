"""The constants of the creep law for Scandpower's five steels. docs/steels.md says how far to trust them.

The figures are those of NeqSim 3.30.1 (Equinor), which credits a workbook that could not be opened.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from firetwin.models.kernel.layout.limits import TABLE_POINTS, TABLE_SPACING, TABLE_START
from firetwin.models.units.constants import ZERO_CELSIUS

SECOND_FORM_FROM = 900  # degC
_CELSIUS = np.round(TABLE_START + TABLE_SPACING * np.arange(TABLE_POINTS) - ZERO_CELSIUS)
_ROWS_AT = [0, 100, 200, 300, 400, 500, 600, 700, 750, 800, 900, 1000, 1100, 1150, 1350]
_LEAST_STRENGTH = 0.01  # MPa; keeps a logarithm finite where a table reaches zero


@dataclass(frozen=True)
class Creep:
    """The law for one metal, as the kernel's CREEP_LAW record has it."""

    stress_factor: float = 0.0
    exponent: float = 0.0
    log_coefficient: tuple[float, ...] = (0.0,) * TABLE_POINTS
    rupture_strain: tuple[float, ...] = (0.0,) * TABLE_POINTS


@dataclass(frozen=True)
class CreepLaw:
    """As published: stress in MPa, temperature in degC and rates per minute.

    Below 900 degC: rate = f(T) r0 (sinh(a s) / sinh(a UTS(T)))^n.
    From 900 degC: rate = f(T) A sinh(a s)^n exp(-Q / (T + 273)).
    """

    frequency: float  # A
    stress_factor: float  # a
    exponent: float  # n
    activation_temperature: float  # Q
    rate_at_strength: float  # r0
    tensile_strength: tuple[float, ...]  # UTS
    correction: tuple[float, ...]  # f
    rupture_strain: tuple[float, ...]

    def weaker_when_hot(self, strength: Sequence[float]) -> tuple[float, ...]:
        """A table of strength [Pa], lowered above 900 degC to the law's own where that is less."""
        lower = np.minimum(strength, 1e6 * _spread(self.tensile_strength))
        return tuple(np.where(_CELSIUS > SECOND_FORM_FROM, lower, strength).tolist())

    def tabulated(self, strength: Sequence[float], of_its_steel: Sequence[float]) -> Creep:
        """For a metal of that `strength` [Pa], given Scandpower's for the steel that the law was made for.

        Between the two sources' strengths the law holds as published. Outside them, the metal creeps at
        its own strength as fast as the steel does at the nearer of the two.
        """
        published, scandpower = _spread(self.tensile_strength), np.divide(of_its_steel, 1e6)
        own = np.divide(strength, 1e6)
        nearer = np.clip(own, np.minimum(published, scandpower), np.maximum(published, scandpower))
        first = np.log(self.rate_at_strength) - self._log_stress_term(published)
        second = np.log(self.frequency) - self.activation_temperature / (_CELSIUS + 273)
        per_minute = np.log(_spread(self.correction)) + np.where(_CELSIUS < SECOND_FORM_FROM, first, second)
        per_minute += self._log_stress_term(nearer) - self._log_stress_term(own)
        # The two forms do not meet, and hotter steel must never creep more slowly.
        log_coefficient = np.maximum.accumulate(per_minute) - np.log(60)
        return Creep(
            self.stress_factor / 1e6,
            self.exponent,
            tuple(log_coefficient.tolist()),
            tuple(_spread(self.rupture_strain).tolist()),
        )

    def _log_stress_term(self, stress: np.ndarray) -> np.ndarray:
        """n ln sinh(a s), in a form that cannot overflow."""
        load = self.stress_factor * np.maximum(stress, _LEAST_STRENGTH)
        return self.exponent * (load + np.log(-np.expm1(-2 * load) / 2))


def _spread(row: Sequence[float]) -> np.ndarray:
    return np.interp(_CELSIUS, _ROWS_AT, row)


def _row(up_to_700: float, *hotter: float) -> tuple[float, ...]:
    return (up_to_700,) * (len(_ROWS_AT) - len(hotter)) + hotter


_USUAL_RUPTURE_STRAIN = _row(0.15, 0.15, 0.15, 0.2, 0.2, 0.2, 0.2, 0.3)

# fmt: off
LAW_235 = CreepLaw(
    frequency=4.425186e12, stress_factor=0.03, exponent=3.722240, activation_temperature=41462.45,
    rate_at_strength=0.05,
    tensile_strength=(420, 407, 397, 382, 370, 308, 189, 92, 81.5, 71, 53, 29, 17, 4, 0),
    correction=_row(1, 0.7, 0.5, 0.5, 0.4, 0.4, 0.3, 0.3),
    rupture_strain=_USUAL_RUPTURE_STRAIN,
)
LAW_360 = CreepLaw(
    frequency=7.508372e12, stress_factor=0.015, exponent=4.346910, activation_temperature=38301.22,
    rate_at_strength=0.05,
    tensile_strength=(545, 529, 515, 496, 480, 400, 245, 120, 99, 78, 60, 38, 22, 5, 0),
    correction=_row(1, 0.5, 0.4, 0.6, 0.8, 0.9, 1, 1),
    rupture_strain=_USUAL_RUPTURE_STRAIN,
)
LAW_316 = CreepLaw(
    frequency=2.344952e13, stress_factor=0.015, exponent=3.904587, activation_temperature=42315.66,
    rate_at_strength=0.05,
    tensile_strength=(485, 467, 429, 426, 421, 398, 363, 277, 208.5, 140, 80, 45, 20, 10, 0),
    correction=_row(1, 0.7, 0.5, 0.3, 0.25, 0.3, 0.3, 0.3),
    rupture_strain=_row(0.15, 0.16, 0.17, 0.18, 0.2, 0.23, 0.25, 0.3),
)
LAW_22CR = CreepLaw(
    frequency=1.231176e10, stress_factor=0.03, exponent=2.156324, activation_temperature=34115.77,
    rate_at_strength=0.03,
    tensile_strength=(650, 605, 553, 540, 533, 462, 371, 247, 202, 157, 78, 28, 12, 4, 0),
    correction=_row(1, 0.9, 0.7, 1, 1.4, 2.3, 2.3, 2.3),
    rupture_strain=_row(0.22, 0.22, 0.23, 0.26, 0.33, 0.5, 0.5, 0.5),
)
LAW_6MO = CreepLaw(
    frequency=2.443500e12, stress_factor=0.015, exponent=3.080826, activation_temperature=41637.04,
    rate_at_strength=0.05,
    tensile_strength=(650, 646, 589, 557, 546, 528, 480, 380, 315, 250, 135, 90, 40, 20, 0),
    correction=_row(1, 0.7, 0.5, 0.3, 0.3, 0.3, 0.25, 0.3),
    rupture_strain=_USUAL_RUPTURE_STRAIN,
)
# fmt: on
