"""The equation of state and the flash against `thermo`, given the same constants, and against CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from kernel.drum import holding, meshed
from thermo import (
    PR78MIX,
    SRKMIX,
    CEOSGas,
    CEOSLiquid,
    ChemicalConstantsPackage,
    FlashVL,
    HeatCapacityGas,
    PropertyCorrelationsPackage,
)

from firetwin.models.kernel.layout.records import blank
from firetwin.models.kernel.layout.thermo import FLASH, LIQUID, PHASE, VAPOUR, WATER
from firetwin.models.kernel.thermo.cubic import complete_phase, evaluate_phase, isentropic_exponent
from firetwin.models.kernel.thermo.flash import (
    flash_at_enthalpy,
    flash_at_temperature,
    molar_enthalpy,
    molar_volume,
    set_feed,
)
from firetwin.models.kernel.thermo.saturation import find_phase_boundary

LEAN_GAS = {"methane": 90, "ethane": 6, "CO2": 2, "nitrogen": 2}
LPG = {"propane": 60, "nC4": 40}
CONDENSATE = {"methane": 64, "ethane": 6, "propane": 28, "nC4": 2}
OIL = {"methane": 45, "ethane": 8, "propane": 7, "nC6": 15, "nC10": 15, "nC16": 10}
WET_OIL = {"methane": 50, "propane": 10, "nC7": 20, "water": 20}
EQUATIONS = pytest.mark.parametrize("eos", ["PR", "SRK"])


class Fluid:
    """One fluid, as the kernel and as `thermo` see it."""

    def __init__(self, moles, eos="PR"):
        simulation = meshed(holding(**moles), f"fluid.eos={eos}", "model.wall=false")
        self.mixture, count = simulation.model.mixture, len(moles)
        self.feed = simulation.case.fluid.feed[:count].tolist()
        self.components = self.mixture.components[:count]
        self.equation = {"PR": PR78MIX, "SRK": SRKMIX}[eos]
        self.constants = {
            "Tcs": self.components["critical_temperature"].tolist(),
            "Pcs": self.components["critical_pressure"].tolist(),
            "omegas": self.components["acentric_factor"].tolist(),
        }
        interaction = simulation.case.fluid.interaction[:count, :count].tolist()
        capacities = [
            HeatCapacityGas(poly_fit=(20, 1900, (terms / 1000.0 ** np.arange(len(terms)))[::-1].tolist()))
            for terms in self.components["heat_capacity"]
        ]
        arguments = (self.equation, self.constants | {"kijs": interaction})
        self.gas = CEOSGas(*arguments, HeatCapacityGases=capacities)
        self.liquid = CEOSLiquid(*arguments, HeatCapacityGases=capacities)

    def reference(self, **state):
        masses = (1e3 * self.components["molar_mass"]).tolist()
        constants = ChemicalConstantsPackage(MWs=masses, CASs=[None] * len(masses), **self.constants)
        correlations = PropertyCorrelationsPackage(
            constants, HeatCapacityGases=self.gas.HeatCapacityGases, skip_missing=True
        )
        return FlashVL(constants, correlations, gas=self.gas, liquid=self.liquid).flash(zs=self.feed, **state)

    def shift(self, composition):
        """The kernel's volume translation, which the reference lacks."""
        return np.dot(composition, self.components["volume_shift"])

    def flash(self, temperature, pressure):
        flash = blank(FLASH)
        set_feed(self.mixture, flash, self.feed)
        assert flash_at_temperature(self.mixture, flash, temperature, pressure)
        return flash

    def composition(self, flash, place):
        return flash.phases[place].composition[: len(self.feed)].tolist()


@EQUATIONS
@pytest.mark.parametrize(
    ("moles", "temperature", "pressure", "liquid"),
    [
        (LEAN_GAS, 280, 150e5, False),
        (LPG, 300, 2e5, False),
        (LPG, 300, 20e5, True),
        (OIL, 350, 300e5, True),
        (CONDENSATE, 900, 50e5, False),
    ],
)
def test_one_phase_and_its_derivatives(eos, moles, temperature, pressure, liquid):
    fluid, phase, count = Fluid(moles, eos), blank(PHASE), len(moles)
    phase.composition[:count] = fluid.feed
    evaluate_phase(fluid.mixture, phase, temperature, pressure, liquid)
    complete_phase(fluid.mixture, phase, temperature, pressure, 0.0)
    expected = (fluid.liquid if liquid else fluid.gas).to(T=temperature, P=pressure, zs=fluid.feed)

    assert phase.log_fugacity_coefficient[:count] == pytest.approx(expected.lnphis(), abs=1e-7)
    assert phase.partial_volume[:count] == pytest.approx(expected.dnV_dns(), rel=1e-6)
    rt2 = 8.314462618 * temperature**2
    assert phase.partial_enthalpy[:count] == pytest.approx(-rt2 * np.array(expected.dlnphis_dT()), rel=1e-6)
    assert phase.molar_volume + fluid.shift(fluid.feed) == pytest.approx(expected.V(), rel=1e-7)
    assert phase.heat_capacity == pytest.approx(expected.Cp(), rel=1e-6)
    assert phase.volume_per_kelvin == pytest.approx(expected.dV_dT(), rel=1e-6)
    assert phase.volume_per_pascal == pytest.approx(expected.dV_dP(), rel=1e-6, abs=0)


@EQUATIONS
@pytest.mark.parametrize(
    ("moles", "temperature", "pressure"),
    [
        (LEAN_GAS, 190, 30e5),
        (LPG, 300, 5.5e5),
        (LPG, 380, 34e5),
        (CONDENSATE, 250, 20e5),
        (CONDENSATE, 290, 85e5),
        (OIL, 300, 1e5),
        (OIL, 350, 60e5),
        (OIL, 550, 100e5),
        ({"hydrogen": 30, "methane": 30, "nC7": 40}, 320, 100e5),
    ],
)
def test_two_phases(eos, moles, temperature, pressure):
    fluid = Fluid(moles, eos)
    flash, expected = fluid.flash(temperature, pressure), fluid.reference(T=temperature, P=pressure)
    assert expected.phase_count == 2
    light = int(np.argmin([phase.rho_mass() for phase in expected.phases]))
    assert flash.phases[VAPOUR].fraction == pytest.approx(expected.betas[light], abs=3e-3)
    assert fluid.composition(flash, VAPOUR) == pytest.approx(expected.phases[light].zs, abs=5e-4)
    assert fluid.composition(flash, LIQUID) == pytest.approx(expected.phases[1 - light].zs, abs=5e-4)
    assert molar_volume(flash) + fluid.shift(fluid.feed) == pytest.approx(expected.V(), rel=2e-3)


@pytest.mark.parametrize("temperature", [270, 285, 305])
def test_up_through_the_top_of_the_envelope(temperature):
    """The mixture's critical point is near 290 K and 100 bar, with retrograde liquid on its warm side."""
    fluid, counts = Fluid(CONDENSATE), set()
    for pressure in np.linspace(60e5, 110e5, 11):
        flash, expected = fluid.flash(temperature, pressure), fluid.reference(T=temperature, P=pressure)
        counts.add(expected.phase_count)
        assert np.count_nonzero(flash.phases["fraction"]) == expected.phase_count
        assert molar_volume(flash) + fluid.shift(fluid.feed) == pytest.approx(expected.V(), rel=2e-3)
    assert counts == {1, 2}


@EQUATIONS
@pytest.mark.parametrize(
    ("moles", "start", "pressure", "heat"),
    [
        (LEAN_GAS, (280, 150e5), 1e5, 0),
        (LPG, (320, 20e5), 1e5, 0),
        (LPG, (300, 10e5), 10e5, 25e3),
        (CONDENSATE, (293, 117e5), 30e5, -500),
        (OIL, (350, 60e5), 40e5, 20e3),
    ],
)
def test_throttling_and_heating(eos, moles, start, pressure, heat):
    fluid = Fluid(moles, eos)
    flash = fluid.flash(*start)
    assert flash_at_enthalpy(fluid.mixture, flash, molar_enthalpy(flash) + heat, pressure, True)
    translation = (pressure - start[1]) * fluid.shift(fluid.feed)
    expected = fluid.reference(P=pressure, H=fluid.reference(T=start[0], P=start[1]).H() + heat + translation)
    assert flash.temperature == pytest.approx(expected.T, abs=0.03)
    assert flash.phases[VAPOUR].fraction == pytest.approx(expected.VF, abs=1e-3)


@pytest.mark.parametrize(("moles", "temperature"), [(LPG, 300), (OIL, 350)])
def test_bubble_point(moles, temperature):
    fluid = Fluid(moles)
    flash = fluid.flash(temperature, 100e5)
    assert find_phase_boundary(fluid.mixture, flash, VAPOUR, True)
    assert flash.pressure == pytest.approx(fluid.reference(T=temperature, VF=0).P, rel=1e-3)


@EQUATIONS
@pytest.mark.parametrize("temperature", [200, 300, 365])
def test_a_pure_fluid_boils_at_one_temperature(eos, temperature):
    fluid = Fluid({"propane": 1}, eos)
    pure = fluid.gas.to(T=temperature, P=1e5, zs=[1.0]).eos_mix.pures()[0]
    pressure = pure.Psat(temperature, polish=True)
    flash = fluid.flash(temperature, pressure * (1 + 1e-5))
    liquid = molar_enthalpy(flash)
    assert flash.phases[LIQUID].fraction == 1
    for share in (0.01, 0.5, 0.99):
        assert flash_at_enthalpy(
            fluid.mixture, flash, liquid + share * pure.Hvap(temperature), pressure, True
        )
        assert flash.temperature == pytest.approx(temperature, abs=0.01)
        assert flash.phases[VAPOUR].fraction == pytest.approx(share, abs=1e-3)


@EQUATIONS
@pytest.mark.parametrize(("temperature", "pressure"), [(300, 5e5), (350, 30e5), (430, 80e5)])
def test_three_phases_have_equal_fugacities_and_hold_the_feed(eos, temperature, pressure):
    fluid = Fluid(WET_OIL, eos)
    flash = fluid.flash(temperature, pressure)
    vapour, oil, water = (fluid.composition(flash, place) for place in (VAPOUR, LIQUID, WATER))
    state = {"T": temperature, "P": pressure}
    fugacities = fluid.gas.to(zs=vapour, **state).fugacities()

    assert np.all(flash.phases["fraction"] > 0.05)
    assert fluid.liquid.to(zs=oil, **state).fugacities() == pytest.approx(fugacities, rel=2e-3)
    assert fluid.liquid.to(zs=water, **state).fugacities()[-1] == pytest.approx(fugacities[-1], rel=2e-3)
    assert flash.phases["fraction"] @ np.array([vapour, oil, water]) == pytest.approx(fluid.feed, abs=1e-9)


def test_water_that_the_gas_can_hold_forms_no_phase():
    fluid = Fluid({"methane": 99, "water": 1})
    saturated = PropsSI("T", "P", 0.01 * 5e5, "Q", 0, "Water")
    assert fluid.flash(saturated + 5, 5e5).phases[WATER].fraction == 0
    assert fluid.flash(saturated - 5, 5e5).phases[WATER].fraction > 0


@pytest.mark.parametrize(
    ("name", "temperature", "pressure", "tolerance"),
    [
        ("methane", 300, 100e5, 0.03),
        ("nitrogen", 290, 150e5, 0.03),
        ("hydrogen", 300, 350e5, 0.03),
        ("propane", 290, 20e5, 0.03),
        ("decane", 350, 10e5, 0.02),
        ("water", 300, 10e5, 0.01),
        ("water", 450, 20e5, 0.02),
        ("water", 575, 80e5, 0.03),  # steam
        ("water", 720, 60e5, 0.03),
    ],
)
def test_density_against_coolprop(name, temperature, pressure, tolerance):
    fluid = Fluid({name: 1})
    expected = PropsSI("Dmolar", "T", temperature, "P", pressure, name)
    assert 1 / molar_volume(fluid.flash(temperature, pressure)) == pytest.approx(expected, rel=tolerance)


@EQUATIONS
def test_the_shift_of_water_is_consistent_and_leaves_it_stable(eos):
    mixture = Fluid({"water": 1}, eos).mixture

    def water(temperature, pressure):
        phase = blank(PHASE)
        phase.composition[0] = 1
        evaluate_phase(mixture, phase, temperature, pressure, temperature < 600)
        complete_phase(mixture, phase, temperature, pressure, 0.0)
        return phase

    for temperature in (275, 400, 500, 570, 700, 800, 1200):
        for pressure in (100e5, 500e5, 2000e5):
            phase = water(temperature, pressure)
            cold, hot = (water(temperature + step, pressure) for step in (-0.05, 0.05))
            low, high = (water(temperature, pressure + step) for step in (-5e3, 5e3))
            slopes = [
                (end[name] - start[name]) / step
                for name in ("molar_volume", "molar_enthalpy")
                for start, end, step in ((cold, hot, 0.1), (low, high, 1e4))
            ]
            maxwell = phase.molar_volume - temperature * phase.volume_per_kelvin
            expected = [phase.volume_per_kelvin, phase.volume_per_pascal, phase.heat_capacity, maxwell]
            assert slopes == pytest.approx(expected, rel=1e-4, abs=0)
            assert phase.heat_capacity > 0
            assert isentropic_exponent(phase, temperature, pressure) > 1


@pytest.mark.parametrize(
    ("name", "pressure", "cold", "hot"),
    [("methane", 100e5, 250, 600), ("propane", 18e5, 280, 500), ("water", 10e5, 300, 600)],
)
def test_heat_to_warm_and_boil_against_coolprop(name, pressure, cold, hot):
    fluid = Fluid({name: 1})
    heat = molar_enthalpy(fluid.flash(hot, pressure)) - molar_enthalpy(fluid.flash(cold, pressure))
    expected = np.diff(PropsSI("Hmolar", "T", [cold, hot], "P", pressure, name))[0]
    assert heat == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("name", "pressure"), [("nitrogen", 1e5), ("methane", 100e5), ("propane", 8e5)])
def test_isentropic_exponent_against_coolprop(name, pressure):
    gas = Fluid({name: 1}).flash(300, pressure).phases[VAPOUR]
    expected = PropsSI("isentropic_expansion_coefficient", "T", 300, "P", pressure, name)
    assert isentropic_exponent(gas, 300, pressure) == pytest.approx(expected, rel=0.04)
