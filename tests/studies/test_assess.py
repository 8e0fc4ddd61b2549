import json
from itertools import count

import pytest
from support.example_cases import REACTOR, SCRUBBER, SEPARATOR, TANK

from firetwin.cli.main import main
from firetwin.models import load_case, simulate
from firetwin.studies import Basis, assess, describe
from firetwin.studies.assessment.check import check_fires
from firetwin.studies.assessment.cold import cold_runs, lowest_metal_temperature
from firetwin.studies.assessment.fires import as_designed
from firetwin.studies.trials.trial import try_case

THIN_PIPE = [
    f"pipe.0.{key}"
    for key in ("name=vent", "outer_diameter=60 mm", "wall_thickness=2 mm", "length=1 m", "material=CS235LT")
]


def verdicts(check):
    return {exposure.fire.label: exposure.trial.adequate for exposure in check.exposures}


@pytest.fixture(scope="module")
def separator():
    return assess(load_case(SEPARATOR, ["bdv.0.diameter=25 mm"]))


def test_each_fire_is_the_run_that_a_user_would_make(separator):
    assert list(separator.checks) == ["blowdown", "blowdown after 3 min", "PSV alone"]
    valves = ["bdv.0.diameter=25 mm"], ["bdv.0.diameter=25 mm", "bdv.0.delay=3 min"], ["bdv="]
    for check, valve in zip(separator.checks.values(), valves, strict=True):
        assert len(check.exposures) == 6
        for exposure in check.exposures:
            fire = exposure.fire.fire
            keys = [f"fire.scenario={fire.scenario}", f"fire.peak_on={fire.peak_on}", *valve]
            keys += [f"fire.duration={fire.duration} s"] if fire.duration else []
            alone = simulate(load_case(SEPARATOR, keys), 600)
            assert exposure.trial.adequate is alone.blowdown.adequate
            assert exposure.trial.result.rupture_time == pytest.approx(alone.rupture_time)


def test_the_earliest_unacceptable_rupture_governs(separator):
    failing = [e for e in separator.design.exposures if e.trial.adequate is False]
    assert separator.adequate is False
    assert separator.governing == min(failing, key=lambda e: e.trial.result.rupture_time).fire.label


def test_a_jet_that_passes_only_because_it_ends_is_flagged(separator):
    assert verdicts(separator.design)["large jet on the dry wall"] is True
    assert any("large jet on the dry wall passes ONLY" in reason for reason in separator.reasons)
    fed = assess(separator.case, Basis(jet_duration="60 min"), remedies=False)
    assert (fed.governing, fed.provisos) == ("large jet on the dry wall", [])


def test_melhem_s_times_come_before_the_rupture(separator):
    pairs = zip(separator.endurances["PSV alone"], separator.checks["PSV alone"].results, strict=True)
    ruptures = [(times, result.rupture_time) for times, result in pairs if result.rupture_time]
    assert ruptures
    for times, rupture in ruptures:
        assert times.yield_time < times.failure_time < rupture
        assert times.outlasts_fire is False


def test_each_remedy_mends_it_when_typed_in():
    settings = ["bdv.0.diameter=6 mm", "bdv.0.delay=20 min", "vessel.wall_thickness=25 mm"]
    assessment = assess(load_case(SCRUBBER, settings))
    mending = {remedy.measure: remedy.settings for remedy in assessment.remedies if remedy.mends}
    assert assessment.adequate is False
    assert {"insulation", "wall"} <= set(mending)
    assert "before the blowdown valve opens" in next(
        r.text for r in assessment.remedies if r.measure == "bdv"
    )
    for change in mending.values():
        assert assess(load_case(SCRUBBER, settings + change), remedies=False).adequate


def test_manual_blowdown_decides_when_it_is_declared():
    case = load_case(SCRUBBER, ["vessel.wall_thickness=16 mm", "bdv.0.diameter=25 mm"])
    basis = {"jet_duration": "4 min", "lowest_metal_temperature": "-100 degC"}
    automatic = assess(case, Basis(**basis), remedies=False)
    manual = assess(case, Basis(**basis, manual_blowdown=True))
    assert (automatic.adequate, automatic.checks["blowdown after 3 min"].adequate) == (True, False)
    assert manual.adequate is False
    assert (manual.remedies[0].measure, manual.remedies[0].mends) == ("delay", True)


def with_a_pipe_that_may_burst():
    burning = ["bdv=", "run.duration=", "fire.scenario=pool", "initial.pressure=60 barg"]
    lenient = ["acceptance.pipe_pressure=200 barg", "acceptance.earliest_time=0 s"]
    return load_case(SCRUBBER, THIN_PIPE + burning + lenient)


def test_an_acceptable_rupture_of_a_pipe_does_not_hide_the_vessel_s():
    case = with_a_pipe_that_may_burst()
    assert simulate(case).rupture_part == "pipe vent"
    trial = try_case(case, every_part=True)
    assert {r.rupture_part: r.blowdown.adequate for r in trial.ruptures} == {
        "pipe vent": True,
        "hot spot": False,
    }
    assert (trial.adequate, trial.result.rupture_part) == (False, "hot spot")


def test_a_part_whose_run_fails_is_not_shown_as_holding(fail_runs):
    runs = count()
    fail_runs(lambda case: next(runs) == 1)  # the whole segment, then the vessel alone, then the pipe
    trial = try_case(with_a_pipe_that_may_burst(), every_part=True)
    assert [result.rupture_part for result in trial.ruptures] == ["pipe vent"]
    assert trial.adequate is False
    assert "did not converge" in trial.failure


def test_the_cold_check_follows_a_liquid_that_boils_on_after_the_pressure_is_gone():
    padded_propane = ["fluid.composition={ N2 = 30, C3 = 70 }", "initial.liquid_level=1.5 m"]
    valve = ["bdv.0.diameter=10 mm", "bdv.0.back_pressure=1 atm"]
    (run,) = cold_runs(load_case(SCRUBBER, padded_propane + valve), Basis())
    # Propane boils at -42.1 degC. After an hour, with 1 % of the pressure left, the metal is at -26 degC.
    assert run.result.min_wall_temperature == pytest.approx(273.15 - 42.1, abs=2)


def test_cold_metal_is_a_warning_only_where_there_is_no_cold_check():
    def warned(*settings):
        case = load_case(SCRUBBER, ["initial.temperature=-50 degC", "initial.pressure=20 barg", *settings])
        warnings = assess(case, Basis(jet_duration="1 min"), remedies=False).warnings
        return any("Brittle fracture" in warning for warning in warnings)

    assert (warned("bdv="), warned()) == (True, False)


def test_the_cooled_start_keeps_the_mass_and_is_the_colder():
    assessment = assess(
        load_case(SEPARATOR), Basis(lowest_ambient="5 degC", jet_duration="1 min"), remedies=False
    )
    hot, cooled = (run.result for run in assessment.limits.cold)
    masses = [run.series["gas_mass"][0] + run.series["liquid_mass"][0] for run in (hot, cooled)]
    assert masses[1] == pytest.approx(masses[0], rel=1e-3)
    assert cooled.series["gas_temperature"][0] == pytest.approx(278.15, abs=0.5)
    assert cooled.min_wall_temperature < 278.15 < hot.min_wall_temperature


@pytest.mark.parametrize(
    ("basis", "governing"),
    [
        (Basis(lowest_ambient="-20 degC", lowest_metal_temperature="-35 degC"), "lowest metal temperature"),
        (Basis(max_pressure_fall="20 bar/min"), "steepest fall of pressure"),
    ],
)
def test_a_limit_fails_a_design_that_stands_the_fires(basis, governing):
    assessment = assess(load_case(SCRUBBER), basis)
    assert (assessment.design.adequate, assessment.adequate, assessment.governing) == (True, False, governing)
    assert assessment.remedies[0].size < 0.0127


def test_steam_that_cools_to_a_vacuum_has_no_second_cold_run():
    case = load_case(
        TANK, ["fluid.composition={ water = 1 }", "initial.temperature=150 degC", "bdv.0.diameter=50 mm"]
    )
    assessment = assess(case, Basis(lowest_ambient="2 degC", jet_duration="1 min"), remedies=False)
    assert [(run.start, run.failure) for run in assessment.limits.cold] == [("operating", None)]


@pytest.mark.parametrize(
    "failing",
    [
        lambda case: case.fire.peak.flux == 150e3,
        lambda case: case.fire.peak.flux == 0 and case.outlet_count == 1,
    ],
    ids=["a fire", "the cold check"],
)
def test_a_failed_run_is_no_pass(fail_runs, capsys, failing):
    assert main(["assess", str(SCRUBBER), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["adequate"] is True
    fail_runs(failing)
    assert main(["assess", str(SCRUBBER), "--json"]) == 3
    assert json.loads(capsys.readouterr().out)["adequate"] is None
    text = describe(assess(load_case(SCRUBBER)))
    assert "NOT JUDGED" in text
    assert "run FAILED" in text


def test_a_failed_leak_leaves_the_jet_burning(fail_runs):
    fail_runs(lambda case: case.outlet_count == 2)
    assessment = assess(load_case(SCRUBBER), remedies=False)
    assert [exposure.fire.fire.duration for exposure in assessment.design.exposures] == [None] * 3


def test_the_case_s_easements_get_no_credit():
    hopeful = ["deluge.start=0 s", "leak.0.diameter=100 mm", "fire.exposed_fraction=0.1", "run.duration=1 s"]
    plain, eased = (
        assess(load_case(TANK, keys), Basis(jet_duration="5 min"), False) for keys in ([], hopeful)
    )
    assert eased.reasons == plain.reasons
    assert [e.trial.severity for e in eased.design.exposures] == [
        e.trial.severity for e in plain.design.exposures
    ]


def test_the_case_s_own_jet_can_lengthen_a_design_jet_but_not_shorten_it():
    def small_jet(*settings):
        case = load_case(SCRUBBER, ["bdv.0.diameter=6 mm", "vessel.wall_thickness=20 mm", *settings])
        exposure = check_fires(as_designed(case, Basis()), Basis()).exposures[0]
        return exposure.fire.fire.duration, exposure.trial.adequate

    fed, adequate = small_jet()
    assert (60 < fed < 3000, adequate) == (True, False)
    assert small_jet("fire.scenario=small-jet", "fire.duration=1 min") == (fed, False)
    assert small_jet("fire.scenario=small-jet", "fire.duration=90 min") == (5400, False)


def test_a_segment_with_no_fuel_does_not_shorten_the_jets():
    assessment = assess(load_case(SCRUBBER, ["fluid.composition={ nitrogen = 1 }"]), remedies=False)
    assert [exposure.fire.fire.duration for exposure in assessment.design.exposures] == [None] * 3


def test_a_runaway_after_the_fire_stands_beside_the_verdict():
    assessment = assess(load_case(REACTOR), Basis(jet_duration="5 min"))
    assert any("RUNS AWAY" in reason for reason in assessment.reasons)
    assert describe(assessment).splitlines()[2].startswith("ADEQUATE; the reaction RUNS AWAY")
    assert not any("runs away" in warning for warning in assessment.warnings)


def test_a_bad_option_is_named(capsys):
    assert main(["assess", str(TANK), "--max-pressure-fall", "20 bar"]) == 2
    assert '--max-pressure-fall "20 bar"' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("steel", "celsius"),
    [("CS360LT", -46), ("SA-333-6", -46), ("316L", -46), ("SA-106-B", -29), ("SA-516-70", -29)],
)
def test_only_a_steel_made_for_the_cold_gets_the_lower_limit(steel, celsius):
    case = load_case(SCRUBBER, [f"vessel.material={steel}"])
    assert lowest_metal_temperature(case, Basis()) == pytest.approx(273.15 + celsius)
