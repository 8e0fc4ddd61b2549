"""What a verdict of adequate rests on, and when the limits cannot give one."""

import pytest
from kernel.drum import holding, run
from physics.runs import POOL

BOTTLE = [POOL, "vessel.inner_diameter=0.4 m", "vessel.length=1 m", "vessel.wall_thickness=8 mm"]
SOUR = holding(methane=95, H2S=5)


def judged(*settings):
    result = run(*settings)
    assert result.rupture_time is not None
    return result.blowdown.adequate, " ".join(result.blowdown.reasons)


def test_a_rupture_that_needs_the_exemption_names_it_and_its_pressure():
    result = run(*BOTTLE)
    adequate, reasons = judged(*BOTTLE)
    assert adequate
    assert "ONLY by the exemption for under 100 kg of gas" in reasons
    assert f"Its pressure is {result.rupture_pressure / 1e5:.4g} bara against a limit of 5.513" in reasons
    assert "every acceptance limit" not in reasons


def test_a_rupture_within_the_limits_gives_each_with_its_figure():
    adequate, reasons = judged(*BOTTLE, "acceptance.vessel_pressure=200 bara")
    assert adequate
    assert "exemption" not in reasons
    for limit in ("4000 kg", "1000 kg", "200 bara", "180 s"):
        assert f"against a limit of {limit}" in reasons


@pytest.mark.parametrize(
    "fluid",
    [
        [SOUR],
        [holding(nitrogen=99, chlorine=1)],
        [holding(CO=30, hydrogen=70)],
        [holding(ammonia=1), "initial.pressure=", "initial.liquid_level=0.3 m"],
        [holding(nitrogen=90, phosphine=10)],
        ["fluid.toxic=true"],
    ],
)
def test_the_limits_for_hydrocarbons_pass_no_toxic_release(fluid):
    adequate, reasons = judged(*BOTTLE, *fluid, "acceptance.earliest_time=0 s")
    assert adequate is None
    assert "toxic" in reasons
    assert "acceptance.gas_mass" in reasons


@pytest.mark.parametrize(
    "settings",
    [
        [holding(methane=90, CO2=7, nitrogen=3, H2S=0.01)],
        [holding(hydrogen=1)],
        [SOUR, "acceptance.gas_mass=10 kg"],
        [SOUR, "fluid.toxic=false"],
    ],
)
def test_a_trace_of_poison_or_a_cases_own_limits_leave_the_verdict(settings):
    assert judged(*BOTTLE, *settings)[0] is True


def test_a_toxic_release_that_breaks_a_limit_is_not_adequate():
    assert judged(POOL, SOUR)[0] is False
    assert judged(*BOTTLE, SOUR, "acceptance.gas_mass=1 kg")[0] is False


@pytest.mark.parametrize(
    ("settings", "accepted_by"),
    [
        (BOTTLE, "exemption"),
        ([*BOTTLE, "acceptance.vessel_pressure=200 bara"], "limits"),
        ([POOL, "acceptance.horizon=1 min", "run.duration=1 h"], "horizon"),
        ([POOL], None),
        ([*BOTTLE, SOUR], None),
    ],
)
def test_what_made_a_rupture_acceptable_has_a_name(settings, accepted_by):
    result = run(*settings)
    assert result.rupture_time is not None
    assert result.to_dict()["blowdown"]["accepted_by"] == accepted_by
