"""The candidate hot spots, judged against the run's own."""

import math

import pytest

from firetwin.fmu import build_fmu
from firetwin.models.errors import InputError

from .checks import refused
from .masters import case_named
from .settings import SHUT, every_kind

COUNT = 4
JET_FLUX, POOL_FLUX = 350e3, 150e3  # the peak fluxes of the design fires
UNTIL_RUPTURE, NO_LONGER = 1.0, 2.0
CARRY_ON = SHUT | {"stop_at_rupture": False}
PIPE = 'pipe.0={inner_diameter="0.2 m", wall_thickness="8 mm", length="2 m", material="CS360LT"}'


def candidates(*changes):
    """Start values: each candidate is in the large jet of the case, but for its changes."""
    return {
        f"candidate.{index}.{name}": value
        for index, changed in enumerate(changes)
        for name, value in ({"is_jet": True, "flux": JET_FLUX} | changed).items()
    }


def each(vessel, name, count=COUNT):
    return [vessel[f"candidate.{index}.{name}"] for index in range(count)]


@pytest.fixture
def drum(built, master):
    return master(built("drum", candidates=COUNT))


@pytest.mark.parametrize("creep", [False, True], ids=["strength", "creep"])
@pytest.mark.parametrize(("fire", "flux"), [("large-jet", JET_FLUX), ("pool", POOL_FLUX)])
def test_in_the_runs_own_flame_it_is_the_runs_own_hot_spot(built, master, fire, flux, creep):
    vessel = master(built("drum", f"fire.scenario={fire}", candidates=COUNT))
    vessel.start(CARRY_ON | {"rupture.creep": creep} | candidates({"flux": flux, "is_jet": fire != "pool"}))
    for _ in range(4):
        vessel.step(40)
        assert vessel["candidate.0.temperature"] == pytest.approx(vessel["peak_wall_temperature"], abs=1)
        for name in ("stress", "allowable_stress"):
            assert vessel[f"candidate.0.{name}"] == pytest.approx(vessel[name], rel=5e-3)
    assert vessel["candidate.0.rupture_time"] == -1
    assert vessel.step(1800)["ruptured"]
    for name in ("rupture_time", "rupture_pressure", "rupture_breaches"):
        assert vessel[f"candidate.0.{name}"] == pytest.approx(vessel[name], rel=5e-3)


def test_on_a_pipe_it_is_the_pipes_own_hot_spot(built, master):
    vessel = master(built("drum", PIPE, candidates=COUNT)).start(CARRY_ON | candidates({"part": 1}, {}))
    vessel.step(30)
    assert vessel["candidate.0.temperature"] == pytest.approx(vessel["peak_wall_temperature"], abs=1)
    on_pipe, on_vessel = each(vessel.step(600), "rupture_time", 2)
    assert on_pipe == pytest.approx(vessel["rupture_time"], rel=5e-3)
    assert 0 < 2 * on_pipe < on_vessel


@pytest.mark.parametrize(
    ("name", "worst_first"),
    [
        ("flux", [450e3, 350e3, 250e3, 200e3]),
        ("strength", [0.7, 0.9, 1.0, 1.3]),
        ("inner_cooling", [0.0, 0.5, 1.0, 1.5]),
        ("start", [0.0, 1.0, 30.0, 100.0]),
    ],
)
def test_a_worse_guess_bursts_earlier(drum, name, worst_first):
    drum.start(CARRY_ON | candidates(*({name: value} for value in worst_first))).step(900)
    first, second, third, fourth = each(drum, "rupture_time")
    assert 0 < first < second < third < fourth


def test_its_flux_changes_when_it_is_told(drum):
    late, changed = {"start": 50.0}, {"flux": 0.0, "change_time": 50.0, "later_flux": JET_FLUX}
    drum.start(SHUT | candidates(late, changed, {"flux": 0.0}, {})).step(100)
    late, changed, unlit, steady = each(drum, "temperature")
    assert late == pytest.approx(changed)
    assert unlit + 50 < late < steady - 50


def test_it_is_never_in_less_than_the_background_flux(drum):
    start = drum.start(SHUT | candidates({"flux": 0.0}, {"flux": 90e3}))["candidate.0.temperature"]
    unlit, faint = each(drum.step(100), "temperature", 2)
    assert unlit == faint > start + 50


def test_they_leave_the_run_as_it_was(built, master):
    """They may shorten a step, so the runs agree to the solver's tolerance and not to the bit."""
    plain = master(built("separator")).start()
    laden = master(built("separator", candidates=COUNT))
    laden.start(candidates({"flux": 700e3, "strength": 0.5}, {}, {"flux": 0.0}, {"inner_cooling": 10.0}))
    for size in (60, 60, 600):
        expected, found = plain.step(size), laden.step(size)
        for name in ("pressure", "gas_temperature", "liquid_temperature", "gas_mass", "rupture_time"):
            assert found[name] == pytest.approx(expected[name], rel=2e-3), name
    assert 0 < 2 * laden["candidate.0.rupture_time"] < laden["rupture_time"]


@every_kind
def test_a_state_holds_them(built, master, kind):
    source, target = (master(built("drum", candidates=COUNT, **kind)) for _ in range(2))
    source.start(CARRY_ON | candidates({"flux": 600e3}, {}, {"strength": 1.2})).step(150)
    before, saved = source.outputs(), source.save()
    assert [time > 0 for time in each(source, "rupture_time", 3)] == [True, False, False]
    after = source.step(400).outputs()
    assert min(each(source, "rupture_time", 3)) > 0

    source.restore(saved).set({"candidate.1.flux": 0.0}).step(33)
    assert source.restore(saved).outputs() == before
    assert source.step(400).outputs() == after
    copy = target.call("deserializeFMUState", source.call("serializeFMUState", saved[1]))
    assert target.restore((saved[0], copy)).step(400).outputs() == after


def test_it_is_stepped_only_while_it_is_followed(drum):
    drum.start(CARRY_ON | candidates({}, {"following": UNTIL_RUPTURE}, {})).step(100)
    when_dropped = drum["candidate.2.temperature"]
    drum.set({"candidate.2.following": NO_LONGER}).step(500)
    always, until_rupture, dropped = each(drum, "temperature", 3)
    assert always > until_rupture > dropped == pytest.approx(when_dropped, abs=0.5)
    burst = pytest.approx(drum["rupture_time"], rel=5e-3)
    assert each(drum, "rupture_time", 3) == [burst, burst, -1]


def test_a_measurement_sets_its_temperature_and_a_bound_only_raises_it(drum):
    readings = {"measured_temperature": 350.0}, {"least_temperature": 350.0}, {"least_temperature": 700.0}, {}
    drum.start(SHUT | {"use_measurements": True} | candidates(*readings)).step(30)
    free = drum["candidate.3.temperature"]
    assert 350 < free < 700
    assert each(drum, "temperature") == pytest.approx([350, free, 700, free])
    assert each(drum, "temperature_residual") == pytest.approx([350 - free, 0, 700 - free, 0])


@pytest.mark.parametrize(
    ("name", "value"),
    [("flux", -1.0), ("flux", math.nan), ("later_flux", 1e6), ("start", math.inf), ("following", 3.0)],
)
def test_an_input_out_of_range_is_refused(drum, name, value):
    with refused(drum.start(), f"candidate.0.{name}"):
        drum.set({f"candidate.0.{name}": value}).step(1)


def test_one_on_a_pipe_that_the_case_lacks_fails_initialisation(drum):
    with refused(drum, "a model option is out of range"):
        drum.start(candidates({"part": 1}))


@pytest.mark.parametrize("count", [-1, 65])
def test_a_number_that_the_kernel_cannot_carry_is_refused(tmp_path, count):
    with pytest.raises(InputError, match="give 0 to 64"):
        build_fmu(case_named("drum"), tmp_path / "drum.fmu", candidates=count)
