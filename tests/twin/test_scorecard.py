"""The scorecard's definitions, the fires that it judges by, and a guard on the twin over a few of them."""

import math
from collections import Counter
from dataclasses import replace
from itertools import count
from random import Random

import numpy as np
import pytest
from support.scorecard import release, scoring, sensors
from support.scorecard.fires import IGNITION, SEEDS, path_of, read_fire, seeds_of
from support.scorecard.judging import judge
from support.scorecard.population import EVERY_PART, VESSEL_ALONE, Valve, draw, survival_of
from support.scorecard.report import scorecard
from support.scorecard.scoring import Judgement
from support.scorecard.truth import burn, make_fire, true_settings, truth_at

from firetwin.models import load_case, simulate
from firetwin.twin.vocabulary.fire_kinds import FireKind

# A perfect forecast, at 400 s of a life of 1,000 s.
EXACT = Judgement(
    seed=1,
    variant="unknown",
    vessel="drum",
    scenario="pool",
    kind="pool",
    fault="none",
    peak_on="vessel",
    fire_life=1000.0,
    elapsed=400.0,
    life=1000.0,
    lost=True,
    valve="shut",
    burning=True,
    is_repeat=False,
    p10=600.0,
    p50=600.0,
    p90=600.0,
    adequate=False,
    quality="good",
)
SURVIVOR = replace(EXACT, seed=2, fire_life=None, life=None, lost=False)


@pytest.mark.parametrize(("p10", "is_late"), [(0.0, False), (649.0, False), (651.0, True), (None, True)])
def test_lateness_is_measured_on_the_whole_life_and_a_null_is_late(p10, is_late):
    assert replace(EXACT, p10=p10).is_late == is_late


def test_the_worst_kind_is_not_hidden_by_the_others():
    judgements = [EXACT, EXACT, replace(EXACT, kind="large-jet"), replace(EXACT, kind="large-jet", p10=None)]
    assert (scoring.lateness(judgements), scoring.worst_lateness(judgements)) == (0.25, 0.5)


def test_the_median_is_of_the_forecast_life_over_the_true_one():
    assert scoring.median_p10([replace(EXACT, p10=p10) for p10 in (0.0, 300.0, None)]) == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("p10", "p90", "is_covered"),
    [
        (500.0, 700.0, True),
        (500.0, None, True),
        (610.0, None, False),
        (0.0, 590.0, False),
        (None, None, False),
    ],
)
def test_coverage(p10, p90, is_covered):
    assert replace(EXACT, p10=p10, p90=p90).is_covered == is_covered


def test_any_moment_counts_in_the_first_three_quarters_alone():
    early = [replace(EXACT, p10=p10) for p10 in (19.0, 21.0, None)]
    last_that_counts, too_late = (replace(EXACT, elapsed=time, p10=0.0) for time in (750.0, 900.0))
    assert scoring.any_moment([*early, last_that_counts, too_late]) == 0.5


def test_the_pinball_loss_punishes_a_late_p10_nine_times_as_much_as_an_early_one():
    assert EXACT.pinball_loss == 0
    assert replace(EXACT, p10=100.0).pinball_loss == pytest.approx(0.1 * math.log(2) / 3)
    assert replace(EXACT, p10=1600.0).pinball_loss == pytest.approx(0.9 * math.log(2) / 3)


def test_the_pinball_loss_takes_a_null_at_the_horizon():
    assert replace(EXACT, p90=None).pinball_loss == pytest.approx(0.1 * math.log(4) / 3)


@pytest.mark.parametrize("level", [0.1, 0.5, 0.9])
def test_the_true_quantile_has_the_least_pinball_loss(level):
    truths = np.linspace(0, 1, 101)
    best = min(truths, key=lambda guess: sum(scoring.pinball(level, guess - truth) for truth in truths))
    assert best == pytest.approx(level)


def test_wrong_verdicts_are_a_share_of_the_adequate_ones():
    wrong, right = replace(EXACT, adequate=True), replace(SURVIVOR, adequate=True)
    others = [EXACT, replace(EXACT, adequate=None), replace(wrong, is_repeat=True)]
    assert scoring.wrong_verdicts([wrong, right, right, right, *others]) == 0.25
    assert scoring.wrong_verdicts(others) is None


def test_survivors_are_judged_apart():
    judgements = [EXACT, replace(SURVIVOR, p10=None), replace(SURVIVOR, p10=10.0)]
    assert (scoring.lateness(judgements), scoring.any_moment(judgements)) == (0, 0)
    assert scoring.false_alarms(judgements) == 0.5


@pytest.mark.parametrize(("p10", "jumps"), [(595.0, 0), (500.0, 0), (490.0, 1), (700.0, 1), (None, 1)])
def test_a_jump_is_a_move_of_the_forecast_rupture_by_a_tenth_of_the_life(p10, jumps):
    judgements = [replace(EXACT, elapsed=405.0, is_repeat=True, p10=p10), EXACT]
    assert scoring.jumps(judgements) == jumps
    assert scoring.lateness(judgements) == 0


def test_the_ratio_to_the_release_is_of_the_fires_that_both_have():
    record = release.record_of([replace(EXACT, p50=1600.0), replace(EXACT, seed=3, p50=0.0)])
    halved = replace(EXACT, p50=1000 * math.sqrt(2) - 400)
    another_seed, another_fire = replace(EXACT, seed=4), replace(EXACT, seed=3, fire_life=500.0)
    assert release.pinball_ratio(record, [halved, another_seed, another_fire]) == pytest.approx(0.5, rel=1e-3)
    assert release.pinball_ratio(record, [another_seed]) is None


def test_the_table_says_which_targets_are_met():
    judgements = [replace(EXACT, p10=300.0, p90=None), replace(EXACT, variant="declared", p10=300.0)]
    medians = [line for line in scorecard(judgements, release.record_of([])) if line.startswith("| Median")]
    assert [line.split("|")[-2].strip() for line in medians] == ["met", "MISSED", ""]


def test_half_of_the_ruptures_are_pool_fires_whatever_the_case_names():
    seeds = [seed for seed in seeds_of("development", 2000) if not survival_of(seed)]
    draws = [draw(Random(seed), seed) for seed in seeds]
    assert Counter(each.kind for each in draws) == {"pool": 1000, "large-jet": 500, "small-jet": 500}
    named_pool = [each.kind == "pool" for each in draws if each.scenario == "pool"]
    assert np.mean(named_pool) == pytest.approx(0.5, abs=0.05)


def test_no_final_seed_is_a_development_seed():
    assert set(SEEDS["final"]).isdisjoint(SEEDS["development"])


@pytest.fixture(scope="module")
def piped():
    """A large jet on a segment whose pipe bursts first."""
    draws = (draw(Random(attempt), SEEDS["development"][1]) for attempt in count())
    drawn = next(each for each in draws if each.path.stem == "discharge-drum" and each.fault == "none")
    settings = drawn.settings | {"bdv.0.delay": "86400 s"}
    return replace(drawn, peak_on=EVERY_PART, settings=settings)


def test_with_the_peak_on_every_part_the_truth_is_a_plain_run(piped):
    result = simulate(load_case(piped.path, [f"{key}={value}" for key, value in piped.settings.items()]))
    outcome = burn(piped, piped.settings)
    assert IGNITION + outcome.life == pytest.approx(result.rupture_time)
    assert (outcome.part, outcome.lost) == (result.rupture_part, not result.blowdown.adequate)


def test_a_peak_on_one_part_spares_the_others(piped):
    parts = (EVERY_PART, VESSEL_ALONE, "export line", "recycle line")
    every, *alone = (burn(replace(piped, peak_on=part), piped.settings) for part in parts)
    assert [each.part for each in alone[1:]] == ["pipe export line", "pipe recycle line"]
    assert min(each.life for each in alone) == pytest.approx(every.life, rel=0.01)
    assert alone[0].life > 1.5 * every.life


def sensed(drawn, **changes):
    """The times and values of each signal, over 900 s of a steady pressure and a wall that gains 0.5 K/s."""
    time = np.arange(1000.0)
    names = ["time", "pressure", "peak_wall_temperature", "liquid_level"]
    rows = np.rec.fromarrays([time, np.full_like(time, 1e6), 300 + time / 2, 0 * time], names=names)
    history = sensors.history(Random(0), replace(drawn, **changes), rows, 900.0)
    return {name: np.transpose(samples) for name, samples in history.items()}


def test_each_lying_sensor_lies(piped):
    def last(fault, signal):
        return sensed(piped, fault=fault)[signal][1][-20:]

    assert last("none", "fire").all() and not last("detector-burns-out", "fire").any()
    assert last("gauge-drifts", "pressure").mean() < 0.85 * last("none", "pressure").mean()
    assert np.ptp(last("gauge-freezes", "pressure")) == 0 < np.ptp(last("none", "pressure"))
    low, sound = (
        last(fault, "skin_temperature").mean() - 300 for fault in ("thermocouple-reads-low", "none")
    )
    assert 0.5 < low / sound < 0.8
    assert "bdv_open" not in sensed(piped, fault="leak-without-valve-signal")


def test_the_true_kind_is_declared_after_detection_and_renewed_until_the_fire_ends(piped):
    history = sensed(piped, duration=500.0)
    (times, codes), (sampled, detected) = history["declared_kind"], history["fire"]
    assert codes.tolist() == [FireKind.LARGE_JET.code] * 2
    assert times - sampled[detected == 1][0] == pytest.approx([20, 320], abs=10)
    assert sampled[detected == 1][-1] - IGNITION == pytest.approx(505, abs=10)


def test_a_forecast_before_the_valve_opens_is_judged_by_a_run_in_which_it_stays_shut(piped):
    opened = replace(piped, valve=Valve(60.0, {"bdv.0.diameter": "18 mm"}, {}))
    outcome, left_shut = burn(opened, true_settings(opened)), burn(piped, piped.settings)
    before, after = (truth_at(opened, outcome, elapsed) for elapsed in (50.0, 70.0))
    assert (before.valve, after.valve) == ("shut", "open")
    assert before.life == pytest.approx(left_shut.life, rel=0.01)
    assert after.life == outcome.life > 1.05 * left_shut.life


def test_a_verdict_on_a_shut_valve_is_judged_by_a_run_in_which_it_opens_then(piped):
    sound, blocked = {"bdv.0.diameter": "16 mm"}, {"bdv.0.diameter": "0.1 mm"}
    never_opened = replace(piped, valve=Valve(math.inf, sound, {}))
    outcome = burn(never_opened, true_settings(never_opened))
    assert [truth_at(never_opened, outcome, time).lost for time in (10.0, outcome.life - 1)] == [False, True]
    opened_in_vain = replace(piped, valve=Valve(20.0, sound, blocked))
    outcome = burn(opened_in_vain, true_settings(opened_in_vain))
    assert [truth_at(opened_in_vain, outcome, time).lost for time in (10.0, 30.0)] == [False, True]


@pytest.fixture(scope="module")
def fires():
    return [make_fire(seed) for seed in seeds_of("development", 16)]


def test_a_seed_gives_the_same_fire_and_a_stored_one_of_another_version_is_refused(fires, tmp_path):
    fire = fires[0]
    assert make_fire(fire.seed) == fire
    fire.write(tmp_path)
    assert read_fire(tmp_path, fire.seed).moments == fire.moments
    path_of(tmp_path, fire.seed).write_text('{"version": 0}', encoding="utf-8")
    with pytest.raises(ValueError, match="version 0"):
        read_fire(tmp_path, fire.seed)


def test_the_twin_keeps_its_score_on_the_first_development_fires(fires, no_curves):
    judgements = [each for fire in fires for each in judge(fire, "unknown")]
    assert len(scoring.timed(judgements)) == 96
    assert scoring.lateness(judgements) <= 0.1
    assert scoring.median_p10(judgements) >= 0.6
    assert scoring.coverage(judgements) >= 0.8
    assert scoring.any_moment(judgements) <= 0.2
    assert release.pinball_ratio(release.read_record("development"), judgements) <= 1.0
    assert scoring.wrong_verdicts(judgements) <= 0.05
