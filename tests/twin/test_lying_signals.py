"""Signals that look healthy and are wrong must not make the forecast late, or a lost vessel look saved."""

from dataclasses import replace

import pytest
from support.fires import (
    IGNITION,
    ONLY_POOL,
    POOL,
    at,
    burn,
    changed,
    forecasts,
    p10,
    sample,
    skin_signal,
    wall,
)
from support.plants import CASE, SIGNALS, make_plant

pytestmark = pytest.mark.usefixtures("no_curves")


def distorted(samples, signal, how):
    return [
        sample(s.received, signal, how(s.reading.value, s.received)) if s.signal == signal else s
        for s in samples
    ]


def in_time(plant, samples, rupture, shares=(0.5, 0.7, 0.9)):
    """The messages at those shares of the way, once none is over 5 % late by the scorecard's measure."""
    times = [IGNITION + share * (rupture - IGNITION) for share in shares]
    messages = forecasts(plant, samples, *times)
    for time, message in zip(times, messages, strict=True):
        assert time + p10(message) - IGNITION <= 1.05 * (rupture - IGNITION)
    return messages


def test_a_detector_that_burns_out_does_not_end_a_fire_that_keeps_the_psv_lifting(no_jets, pool):
    messages = in_time(no_jets, changed(pool[0], "fire", 150, 0.0), pool[1])
    assert all(message["onset"]["burning"] and message["quality"] == "degraded" for message in messages)


def test_a_fire_that_has_ended_stays_out_and_keeps_what_was_learned(no_jets, tracking_only):
    samples, _ = burn(no_jets, lambda time: POOL if time < 150 else POOL.without_fire(), end=900)
    during, *after = forecasts(no_jets, changed(samples, "fire", 150, 0.0), 148, *range(300, 900, 40))
    after = [message for message in after if message["mode"] == "fire"]
    assert len(after) > 3 and not any(message["onset"]["burning"] for message in after)
    assert wall(after[-1]) < wall(after[0])
    assert len({message["background_flux"]["p50"] for message in after}) <= 2
    assert after[-1]["background_flux"]["p50"] == pytest.approx(during["background_flux"]["p50"], rel=0.3)


def test_a_gauge_that_drifts_earns_no_time_once_it_falls(no_jets, pool):
    samples = distorted(pool[0], "pressure", lambda value, time: value * (1 - 0.0012 * max(time - 100, 0)))
    *_, last = in_time(no_jets, samples, pool[1], shares=(0.7, 0.9))
    assert last["quality"] == "degraded" and not last["blowdown"]["adequate"]


def test_a_thermocouple_that_reads_low_is_found_out(tmp_path):
    plant = make_plant(tmp_path, signals=ONLY_POOL + SIGNALS + skin_signal(at_hot_spot=True))
    samples, rupture = burn(plant, POOL, skin=True)
    samples = distorted(samples, "skin_temperature", lambda value, _: 298 + 0.6 * (value - 298))
    *_, last = in_time(plant, samples, rupture)
    assert last["quality"] == "degraded"


@pytest.fixture(scope="module")
def choked_flare(plant):
    return burn(plant, replace(POOL, back_pressure=25e5), blowdown=40)


def test_a_pressure_that_levels_off_in_blowdown_is_not_adequate(no_jets, choked_flare):
    samples, rupture = choked_flare
    for message in in_time(no_jets, samples, rupture):
        assert message["findings"]["valve_ineffective"] and not message["blowdown"]["adequate"]


def test_a_signal_of_the_flares_pressure_shows_it_before_the_valve_opens(tmp_path, choked_flare):
    plant = make_plant(
        tmp_path, signals=ONLY_POOL + SIGNALS + 'signals.flare_pressure = { topic = "PF", unit = "bara" }'
    )
    free, choked = (
        at(plant, [*choked_flare[0], sample(30, "flare_pressure", pressure)], 36)
        for pressure in (1.5e5, 25e5)
    )
    assert (free["blowdown"]["adequate"], choked["blowdown"]["adequate"]) == (True, False)


def test_an_engulfing_fire_is_not_lost_from_view_in_blowdown(tmp_path, tracking_only):
    plant = make_plant(tmp_path, case=CASE.replace("40 mm", "12 mm"))
    samples, _ = burn(plant, replace(POOL, background_flux=100e3), blowdown=IGNITION, end=240)
    message = at(plant, samples, 240)
    assert message["background_flux"]["p50"] > 50e3 and wall(message) > 600
