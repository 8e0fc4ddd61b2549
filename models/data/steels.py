"""The five steels of Scandpower (2004), appendix B, and how any strength table is carried past its end."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from firetwin.models.data.creep import LAW_6MO, LAW_22CR, LAW_235, LAW_316, LAW_360, Creep, CreepLaw
from firetwin.models.kernel.layout.limits import TABLE_POINTS, TABLE_SPACING, TABLE_START
from firetwin.models.units.constants import ZERO_CELSIUS

TABLE_TEMPERATURES = TABLE_START + TABLE_SPACING * np.arange(TABLE_POINTS)

# EN 1993-1-2, table 3.1: the share of its strength that carbon steel keeps.
_EUROCODE_TEMPERATURES = ZERO_CELSIUS + np.array([400, 500, 600, 700, 800, 900, 1000, 1100, 1200])
_EUROCODE_STRENGTH = np.array([1, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02, 0])
# EN 1993-1-2, 2.2.
CARBON_EMISSIVITY, STAINLESS_EMISSIVITY = 0.7, 0.4


@dataclass(frozen=True)
class Material:
    """Fields are those of the kernel's MATERIAL record: curves are sampled at TABLE_TEMPERATURES."""

    density: float
    heat_capacity: tuple[float, ...]
    conductivity: tuple[float, ...]
    hardening_index: float = 0.0
    inner_emissivity: float = 0.0
    yield_strength: tuple[float, ...] = (0.0,) * TABLE_POINTS
    tensile_strength: tuple[float, ...] = (0.0,) * TABLE_POINTS
    least_tensile_strength: tuple[float, ...] = (0.0,) * TABLE_POINTS
    creep: Creep = field(default_factory=Creep)

    @property
    def room_tensile_strength(self) -> float:
        return float(np.interp(ZERO_CELSIUS + 20, TABLE_TEMPERATURES, self.tensile_strength))

    @property
    def room_yield_strength(self) -> float:
        return float(np.interp(ZERO_CELSIUS + 20, TABLE_TEMPERATURES, self.yield_strength))


@dataclass(frozen=True)
class Steel:
    """One of Scandpower's five, with the creep law that was made for it."""

    material: Material
    creep_law: CreepLaw

    def with_strength(self, tensile: tuple[float, ...], yielding: tuple[float, ...]) -> Material:
        """A metal with curves of its own, which is like this steel in all else."""
        return replace(
            self.material,
            tensile_strength=tensile,
            least_tensile_strength=tensile,
            yield_strength=yielding,
            creep=self.creep_law.tabulated(tensile, self.material.tensile_strength),
        )


def tabulate(temperatures: Sequence[float], values: Sequence[float]) -> tuple[float, ...]:
    """A curve whose end values hold outside it."""
    return tuple(np.interp(TABLE_TEMPERATURES, temperatures, values).tolist())


def tabulate_tensile_strength(temperatures: Sequence[float], values: Sequence[float]) -> tuple[float, ...]:
    """Past its end, strength falls in proportion to Eurocode 3's, which is zero at 1,200 degC."""
    end = temperatures[-1]
    if end < _EUROCODE_TEMPERATURES[-1]:
        shape = np.interp(TABLE_TEMPERATURES, _EUROCODE_TEMPERATURES, _EUROCODE_STRENGTH)
    else:
        shape = np.interp(TABLE_TEMPERATURES, [end, end + 100], [1, 0])
    return _tabulate_falling(temperatures, values, shape)


def tabulate_yield_strength(
    temperatures: Sequence[float], values: Sequence[float], tensile_strength: Sequence[float]
) -> tuple[float, ...]:
    """Past its end, yield strength falls in proportion to the tensile strength. It never exceeds that."""
    curve = _tabulate_falling(temperatures, values, np.array(tensile_strength))
    return tuple(np.minimum(curve, tensile_strength).tolist())


def _tabulate_falling(
    temperatures: Sequence[float], values: Sequence[float], shape: np.ndarray
) -> tuple[float, ...]:
    at_end = np.interp(temperatures[-1], TABLE_TEMPERATURES, shape)
    beyond = values[-1] * shape / at_end if at_end > 0 else 0.0
    return tuple(
        np.where(temperatures[-1] < TABLE_TEMPERATURES, beyond, tabulate(temperatures, values)).tolist()
    )


# Each row of figures below runs along one of these rows of temperatures, as far as it goes.
_STRENGTH_AT = [20, *range(50, 801, 50), 900, 1000, 1100]
_HUNDREDS = [20, *range(100, 1001, 100)]
_HUNDREDS_AND_750 = [20, *range(100, 701, 100), 750, 800, 900, 1000]
# Iron's heat capacity in the cold, over that at 20 degC (NIST-JANAF): blowdown chills a wall.
_COLD_HEAT_CAPACITY = {100.0: 0.485, 200.0: 0.865, 250.0: 0.951}


def _steel(
    density: float,
    hardening_index: float,
    is_stainless: bool,
    creep_law: CreepLaw,
    yield_strength: list[float],
    tensile_strength: list[float],
    heat_capacity: tuple[list[int], list[float]],
    conductivity: tuple[list[int], list[float]],
) -> Steel:
    def along(celsius: list[int], values: list[float], scale: float = 1.0) -> tuple[list[float], list[float]]:
        return [ZERO_CELSIUS + t for t in celsius[: len(values)]], [scale * value for value in values]

    tensile = tabulate_tensile_strength(*along(_STRENGTH_AT, tensile_strength, 1e6))
    temperatures, capacities = along(*heat_capacity)
    cold = [capacities[0] * share for share in _COLD_HEAT_CAPACITY.values()]
    material = Material(
        density=density,
        hardening_index=hardening_index,
        inner_emissivity=STAINLESS_EMISSIVITY if is_stainless else CARBON_EMISSIVITY,
        yield_strength=tabulate_yield_strength(*along(_STRENGTH_AT, yield_strength, 1e6), tensile),
        tensile_strength=tensile,
        least_tensile_strength=creep_law.weaker_when_hot(tensile) if is_stainless else tensile,
        creep=creep_law.tabulated(tensile, tensile),
        heat_capacity=tabulate([*_COLD_HEAT_CAPACITY, *temperatures], [*cold, *capacities]),
        conductivity=tabulate(*along(*conductivity)),
    )
    return Steel(material, creep_law)


# fmt: off
# Scandpower's table stops at 900 degC; the last figure is Eurocode 3's for all above.
_CARBON_HEAT_CAPACITY: tuple[list[int], list[float]] = (
    [*_HUNDREDS_AND_750[:-1], 910], [450, 480, 510, 550, 600, 660, 750, 900, 1450, 820, 540, 650],
)
_CARBON_CONDUCTIVITY_AT = [*_HUNDREDS[:-2], 1000]

# Tables B.2 to B.5, in MPa, J/kg/K and W/m/K; hardening from B1.4. The densities are typical.
SCANDPOWER_STEELS = {
    "CS235LT": _steel(
        density=7850, hardening_index=0.10, is_stainless=False, creep_law=LAW_235,
        yield_strength=[
            280, 269, 252, 241, 235, 232, 228, 227, 221, 207, 179, 155, 125, 98, 66, 36, 28, 24,
        ],
        tensile_strength=[
            420, 414, 407, 403, 397, 391, 382, 378, 370, 353, 308, 252, 189, 139, 92, 59, 46, 38,
        ],
        heat_capacity=_CARBON_HEAT_CAPACITY,
        conductivity=(_CARBON_CONDUCTIVITY_AT, [56.9, 56.4, 53.5, 49.4, 45.2, 41.3, 37.6, 34, 26, 30]),
    ),
    "CS360LT": _steel(
        density=7850, hardening_index=0.10, is_stainless=False, creep_law=LAW_360,
        yield_strength=[
            380, 365, 342, 327, 319, 315, 310, 308, 300, 281, 243, 211, 170, 133, 90, 49, 38, 33,
        ],
        tensile_strength=[
            545, 537, 529, 523, 515, 507, 496, 491, 480, 458, 400, 327, 245, 180, 120, 76, 60, 49,
        ],
        heat_capacity=_CARBON_HEAT_CAPACITY,
        conductivity=(_CARBON_CONDUCTIVITY_AT, [42.2, 43.2, 42.9, 41.2, 39.1, 36.6, 34.1, 30, 25, 27]),
    ),
    "SS316": _steel(
        density=8000, hardening_index=0.15, is_stainless=True, creep_law=LAW_316,
        yield_strength=[
            265, 246, 223, 204, 186, 175, 167, 159, 158, 155, 151, 148, 146, 143, 133, 119, 98, 58,
        ],
        tensile_strength=[
            575, 549, 523, 503, 489, 477, 472, 466, 463, 460, 449, 431, 397, 357, 299, 242, 184, 98, 70, 60,
        ],
        heat_capacity=(_HUNDREDS_AND_750, [472, 487, 503, 512, 520, 530, 541, 551, 555, 559, 565, 571]),
        conductivity=(_HUNDREDS, [13.5, 14.9, 16.7, 18.3, 19.8, 21.3, 22.7, 24.2, 25.6, 27.1, 28.6]),
    ),
    "Duplex22Cr": _steel(
        density=7800, hardening_index=0.15, is_stainless=True, creep_law=LAW_22CR,
        yield_strength=[
            500, 470, 443, 425, 417, 408, 400, 390, 380, 350, 310, 260, 215, 180, 145, 75,
        ],
        tensile_strength=[
            730, 701, 668, 650, 640, 630, 621, 606, 591, 540, 482, 423, 358, 299, 234, 164, 124, 88, 69, 58,
        ],
        heat_capacity=(_HUNDREDS_AND_750, [480, 500, 530, 560, 600, 635, 670, 710, 730, 750, 790, 840]),
        conductivity=(_HUNDREDS, [16.0, 17.3, 18.8, 20.0, 21.0, 21.7, 22.2, 22.3]),
    ),
    "6Mo": _steel(
        density=8000, hardening_index=0.15, is_stainless=True, creep_law=LAW_6MO,
        yield_strength=[
            330, 300, 265, 245, 230, 225, 220, 218, 215, 213, 210, 205, 200, 190, 180, 160, 140, 90,
        ],
        tensile_strength=[
            730, 710, 680, 660, 645, 633, 625, 618, 610, 595, 580, 550, 510, 445, 380, 305, 230, 130, 90, 65,
        ],
        heat_capacity=(_HUNDREDS, [500, 520, 540, 555, 570, 580, 590, 600]),
        conductivity=(_HUNDREDS, [11.9, 13.3, 15.1, 16.7, 18.3, 19.8, 21.3, 22.8, 24.3, 25.7, 27.1]),
    ),
}
# fmt: on
STEELS = {name: steel.material for name, steel in SCANDPOWER_STEELS.items()}
