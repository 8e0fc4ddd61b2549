"""Creep damage is part of the FMU's state."""

import pytest

from firetwin.models import simulate

from .settings import SHUT

MILD = ("fire.scenario=pool", "fire.peak_flux=110 kW/m2", "fire.background_flux=10 kW/m2", "run.duration=1 h")


@pytest.fixture
def creeping(built, master, fmi):
    """Stepped until a tenth of its life is gone."""
    vessel = master(built("drum", *MILD, "bdv=", fmi=fmi)).start(SHUT)
    while vessel["creep_damage"] < 0.1:
        assert not vessel.step(5)["ruptured"]
    return vessel


def test_it_ruptures_by_creep_when_a_run_does(built, creeping):
    expected = simulate(built("drum", *MILD, "bdv=").case)
    creeping.step(3600)
    assert (creeping["rupture_mode"], creeping["creep_damage"], expected.rupture_mode) == (2, 1, "creep")
    assert creeping["rupture_time"] == pytest.approx(expected.rupture_time, rel=1e-3)


def test_a_master_can_turn_creep_off(built, master):
    fmu = built("drum", *MILD, "bdv=")
    assert master(fmu).start({"rupture.creep": False}).step(3600)["creep_damage"] == 0


def test_the_damage_is_rolled_back(creeping):
    damage, saved = creeping["creep_damage"], creeping.save()
    rupture_time = creeping.step(3600)["rupture_time"]
    assert creeping.restore(saved)["creep_damage"] == damage
    assert creeping.step(3600)["rupture_time"] == rupture_time


def test_the_damage_outlasts_a_correction_of_pressure_and_temperature(creeping):
    damage = creeping["creep_damage"]
    cooled = {"measured_pressure": 20e5, "measured_temperature": 300.0, "measured_skin_temperature": 400.0}
    creeping.set({"use_measurements": True, **cooled}).step(0.01)
    assert creeping["peak_wall_temperature"] < 600
    assert creeping.step(10)["creep_damage"] == pytest.approx(damage, rel=0.05)


def test_a_toxic_rupture_is_never_forecast_as_adequate(built, master):
    bottle = ("vessel.inner_diameter=0.4 m", "vessel.length=1 m", "vessel.wall_thickness=12 mm", "bdv=")
    for toxic, breaches in (("false", 0), ("true", 16)):
        fmu = built("drum", *bottle, "fire.scenario=pool", f"fluid.toxic={toxic}")
        vessel = master(fmu).start({"forecast_interval": 100.0}).step(1)
        assert vessel["blowdown_adequate"] == (not breaches)
        assert (vessel.step(3600)["ruptured"], vessel["rupture_breaches"]) == (True, breaches)


def test_a_rupture_is_not_forecast_as_adequate_with_the_liquid_left_out(built, master):
    bottle = ("vessel.inner_diameter=0.4 m", "vessel.length=1 m", "vessel.wall_thickness=12 mm", "bdv=")
    fmu = built(
        "drum", *bottle, "fire.scenario=pool", "fluid.composition={methane = 1}", "initial.pressure=30 bara"
    )
    for level in (0.0, 0.1):
        vessel = master(fmu).start({"forecast_interval": 100.0, "initial.liquid_level": level}).step(1)
        assert vessel["blowdown_adequate"] == (level == 0)
        assert (vessel.step(3600)["ruptured"], vessel["rupture_breaches"]) == (True, 0)
