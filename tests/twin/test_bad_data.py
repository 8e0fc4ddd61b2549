"""Signals that fail, freeze, jump or come late must never make the forecast more hopeful."""

from dataclasses import replace

import pytest
from support.fires import (
    CALM,
    MORE_SIGNALS,
    ONLY_POOL,
    POOL,
    SMALL_JET,
    at,
    burn,
    changed,
    forecasts,
    p10,
    sample,
    skin_signal,
    wall,
    without,
)
from support.plants import CASE, SIGNALS, make_plant

from firetwin.connectors.readings import Reading
from firetwin.models.errors import ModelError
from firetwin.twin.model.exposure import Exposure
from firetwin.twin.model.runs import Run

pytestmark = pytest.mark.usefixtures("no_curves")
ZERO = 101325.0


def with_spike(samples, time, factor):
    return [
        sample(time, s.signal, factor * s.reading.value)
        if (s.signal, s.received) == ("pressure", time)
        else s
        for s in samples
    ]


@pytest.mark.parametrize(
    ("value", "quality", "note"),
    [(None, "stale", "has failed"), (ZERO, "stale", "collapsed"), (31e5, "degraded", "frozen")],
)
def test_with_a_bad_pressure_the_forecast_goes_on_from_the_model(plant, pool, value, quality, note):
    samples, rupture = pool
    message = at(plant, changed(samples, "pressure", 60, value), 200)
    assert (message["mode"], message["quality"]) == ("fire", quality)
    assert note in message["signals"]["pressure"]["fault"]
    assert p10(message) < rupture - 200
    assert message["present"]["pressure"] > 33e5


def test_a_saturated_pressure_is_only_a_lower_bound(plant, pool):
    topped = [
        replace(s, reading=Reading(33e5, s.received, saturated=True))
        if s.signal == "pressure" and s.reading.value > 33e5
        else s
        for s in pool[0]
    ]
    blind, seeing = (at(plant, samples, 250) for samples in (topped, pool[0]))
    assert blind["quality"] == "stale"
    assert 35e5 < blind["present"]["pressure"] == pytest.approx(seeing["present"]["pressure"], rel=0.1)


def test_a_first_pressure_far_below_the_cases_is_no_collapse(plant):
    message = at(plant, [sample(0, "fire", 1.0), sample(4, "pressure", 8e5), CALM[2]], 5)
    assert (message["quality"], message["present"]["pressure"]) == ("good", pytest.approx(8e5, rel=0.02))


def test_silence_withholds_good_news(tmp_path):
    case = CASE.replace('scenario = "pool"', 'background_flux = "50 kW/m2"').replace("16 mm", "60 mm")
    plant = make_plant(tmp_path, case=case, signals=ONLY_POOL + SIGNALS)
    samples, _ = burn(plant, Exposure(50e3, 50e3, False), blowdown=20.0, end=100.0)
    heard, silent = forecasts(plant, samples, 100, 200)
    assert (p10(heard), heard["blowdown"]["adequate"]) == (None, True)
    assert (silent["quality"], silent["time_to_rupture"], silent["blowdown"]["adequate"]) == (
        "stale",
        None,
        None,
    )


def test_with_no_pressure_there_is_no_forecast_until_there_is_a_fire(plant):
    nothing, fire = forecasts(plant, [sample(10, "fire", 1.0)], 5, 20)
    assert (nothing["mode"], nothing["quality"], nothing["time_to_rupture"]) == ("unknown", "stale", None)
    assert (fire["mode"], fire["quality"], p10(fire) > 0) == ("fire", "stale", True)


def test_a_frozen_pressure_gives_an_open_valve_no_credit(plant, pool):
    samples = changed(changed(pool[0], "bdv_open", 40, 1.0), "pressure", 40, 31e5)
    message = at(plant, samples, 150)
    assert (message["quality"], message["blowdown"]["adequate"]) == ("degraded", False)


def test_a_pressure_of_zero_is_not_taken_for_a_safely_empty_vessel(plant):
    message = at(plant, [*CALM, sample(5, "pressure", ZERO)], 10)
    assert (message["quality"], message["blowdown"]["adequate"]) == ("stale", None)


def test_retained_messages_are_believed_only_as_bad_news(plant):
    retained = [
        sample(0, name, value, retained=True)
        for name, value in [("pressure", 30e5), ("fire", 1.0), ("bdv_open", 1.0)]
    ]
    message = at(plant, [*retained, sample(5, "fire", 0.0, retained=True)], 60)
    assert (message["mode"], message["quality"], message["present"]["bdv_open"]) == ("fire", "stale", False)
    assert message["rupture_probability"] > 0.5
    assert any("unknown time" in note for note in message["notes"])
    assert not any("fire is out" in note for note in message["notes"])


def test_a_failed_detector_does_not_put_the_fire_out(plant, pool):
    message = at(plant, changed(pool[0], "fire", 60, None), 200)
    assert message["quality"] == "degraded"
    assert message["time_to_rupture"] == pytest.approx(at(plant, pool[0], 200)["time_to_rupture"], rel=0.01)


def test_a_detector_that_clears_while_the_pressure_rises_does_not_put_the_fire_out(plant, pool):
    message = at(plant, changed(pool[0], "fire", 100, 0.0), 250)
    assert message["quality"] == "degraded"
    assert p10(message) == pytest.approx(p10(at(plant, pool[0], 250)), abs=15)


def test_only_a_second_signal_confirms_a_rupture(watched, pool):
    burst = changed(pool[0], "pressure", 60, ZERO)
    alone, confirmed = forecasts(watched, [*burst, sample(80, "level", 0.0)], 70, 90)
    assert (alone["mode"], confirmed["mode"]) == ("fire", "ruptured")
    assert (p10(confirmed), confirmed["blowdown"]["adequate"]) == (0, False)


def test_a_thermocouple_that_comes_off_the_wall_does_not_cool_it(tmp_path, tracking_only):
    plant = make_plant(tmp_path, signals=skin_signal(at_hot_spot=True) + SIGNALS)
    samples, _ = burn(plant, POOL, end=160.0, skin=True)
    loose = [sample(time, "skin_temperature", 300.0 + time / 10) for time in range(100, 161, 2)]
    before = [s for s in samples if s.signal == "skin_temperature" and s.received < 100]
    message = at(plant, without(samples, "skin_temperature") + before + loose, 160)
    assert "come off" in message["signals"]["skin_temperature"]["fault"]
    assert wall(message) == pytest.approx(wall(at(plant, samples, 160)), abs=30)


@pytest.mark.parametrize(("since", "reading"), [(50, None), (50, ZERO), (50, 3e5), (0, ZERO)])
def test_a_dead_transmitter_gives_an_open_valve_no_credit(plant, pool, since, reading):
    samples, rupture = pool
    blocked = changed(samples, "bdv_open", 60, 1.0)
    message = at(plant, changed(blocked, "pressure", since, reading), 300)
    assert message["quality"] == "stale"
    assert message["blowdown"]["adequate"] is not True
    assert message["present"]["pressure"] > 30e5
    assert p10(message) < rupture - 300


def test_a_transmitter_that_recovers_is_believed_again(plant, pool, tracking_only):
    dead = [s for s in changed(pool[0], "pressure", 0, ZERO) if s.received < 60]
    message = at(plant, dead + [s for s in pool[0] if s.received >= 60], 70)
    assert message["quality"] == "good"


def test_a_vessel_that_has_burst_stays_burst_when_its_model_has_blown_down(watched, pool):
    burst = changed(changed(pool[0], "bdv_open", 50, 1.0), "pressure", 60, ZERO)
    assert at(watched, [*burst, sample(60, "level", 0.0)], 300)["mode"] == "ruptured"


def test_a_vessel_that_was_always_empty_has_not_burst(watched, tracking_only):
    message = at(watched, [sample(0, "fire", 1.0), sample(2, "pressure", ZERO), sample(2, "level", 0.0)], 5)
    assert (message["mode"], message["quality"]) == ("fire", "stale")


def test_one_high_reading_does_not_rule_out_a_small_jet(plant):
    samples, rupture = burn(plant, SMALL_JET)
    message = at(plant, with_spike(samples, 50, 1.05), 140)
    assert message["small_jet_probability"] > 0.8
    assert p10(message) < rupture - 140


@pytest.mark.parametrize("factor", [0.85, 1.15, 1.5])
def test_one_wild_reading_does_not_pass_for_blowdown(plant, pool, tracking_only, factor):
    samples = with_spike(changed(pool[0], "bdv_open", 0, None), 40, factor)
    assert [message["present"]["bdv_open"] for message in forecasts(plant, samples, 40, 50)] == [False, False]


def test_a_pressure_that_comes_too_late_to_be_used_is_stale(tmp_path, pool, tracking_only):
    plant = make_plant(tmp_path, signals=SIGNALS.replace('"bara"', '"bara", stale_after = "2 min"'))
    delayed = [
        replace(s, received=s.received + 70) if s.signal == "pressure" and s.received > 30 else s
        for s in pool[0]
    ]
    message = forecasts(plant, delayed, 100, 120, 140)[-1]
    assert (message["quality"], message["signals"]["pressure"]["fault"]) == (
        "stale",
        "comes too late to be used",
    )


@pytest.mark.parametrize("fault", ["frozen", "come off"])
def test_a_failing_thermocouple_does_not_take_back_the_jet_that_it_has_shown(tmp_path, fault):
    jet = make_plant(tmp_path, case=CASE.replace('"pool"', '"large-jet"'))
    samples, rupture = burn(jet, replace(POOL, peak_flux=330e3), skin=True)
    plant = make_plant(tmp_path, signals=skin_signal(at_hot_spot=True) + SIGNALS)
    last = next(s.reading.value for s in samples if (s.signal, s.received) == ("skin_temperature", 48))
    message = at(plant, changed(samples, "skin_temperature", 50, last if fault == "frozen" else 300.0), 100)
    unseen = at(plant, without(samples, "skin_temperature"), 100)
    odds, prior = (each["fire_kinds"]["large-jet"]["probability"] for each in (message, unseen))
    assert odds > 2 * prior
    assert p10(message) < rupture - 100
    assert fault in message["signals"]["skin_temperature"]["fault"]


def gauge(signal, course):
    return [sample(time, signal, course(time)) for time in range(0, 151, 2)]


@pytest.mark.parametrize("rate", [1.0, 0.01], ids=["at once", "slowly"])
def test_a_level_that_fails_high_does_not_wet_the_hot_spot(watched, pool, tracking_only, rate):
    level = gauge("level", lambda time: min(0.4 + rate * max(time - 40, 0), 1.25))
    message = at(watched, pool[0] + level, 150)
    assert "has risen" in message["signals"]["level"]["fault"]
    assert message["present"]["liquid_level"] < 0.65


@pytest.mark.parametrize("rate", [-100.0, 3.0, 600.0], ids=["downscale", "in the flame", "upscale"])
def test_a_wild_temperature_does_not_hide_a_blocked_valve(watched, pool, tracking_only, rate):
    temperature = gauge("temperature", lambda time: min(max(298 + rate * max(time - 40, 0), 100), 1500))
    message = at(watched, [*changed(pool[0], "bdv_open", 60, 1.0), *temperature], 120)
    assert "not believed" in message["signals"]["temperature"]["fault"]
    assert message["findings"]["valve_ineffective"]
    assert message["present"]["liquid_level"] == pytest.approx(0.4, abs=0.05)


def test_a_level_gauge_at_zero_puts_no_liquid_in_a_dry_vessel(tmp_path, tracking_only):
    dry = CASE.replace('liquid_level = "0.4 m"', "").replace(', "n-hexane" = 20', "")
    plant = make_plant(tmp_path, case=dry, signals=MORE_SIGNALS.split("\nsignals.temperature")[0] + SIGNALS)
    samples = [*CALM, sample(0, "level", 0.004), sample(6, "fire", 1.0)]
    samples += [sample(8, "pressure", 30.1e5), sample(8, "level", 0.004)]
    for message in forecasts(plant, samples, 5, 9):
        assert (message["quality"], message["present"]["liquid_level"]) == ("good", 0)


def test_a_sound_temperature_is_believed_again_after_a_spike(watched, tracking_only):
    samples, _ = burn(watched, POOL, end=150.0, temperature=True)
    spike = [sample(time, "temperature", 1500.0) for time in (58, 60)]
    during, after = forecasts(watched, samples + spike, 60, 150)
    assert during["signals"]["temperature"]["fault"]
    assert after["signals"]["temperature"]["fault"] is None


@pytest.mark.parametrize(
    ("fails", "note"),
    [
        (lambda inputs: "block_relief" in inputs, "trial runs"),  # only they have their relief blocked
        (lambda inputs: inputs.get("measured_pressure") and "block_relief" not in inputs, "cannot be held"),
    ],
)
def test_a_pressure_that_the_model_cannot_use_confirms_no_blowdown(plant, pool, monkeypatch, fails, note):
    step = Run.step

    def failing(run, time, inputs):
        if fails(inputs):
            raise ModelError("the flash failed")
        step(run, time, inputs)

    monkeypatch.setattr(Run, "step", failing)
    message = at(plant, changed(pool[0], "bdv_open", 22, 1.0), 30)
    assert (message["quality"], message["findings"]["model_mismatch"]) == ("stale", True)
    assert message["blowdown"]["adequate"] is not True
    assert any(note in text for text in message["notes"])
