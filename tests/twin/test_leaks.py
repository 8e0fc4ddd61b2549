"""A segment that loses pressure with its valves shut, and what that means for its fire area."""

from contextlib import closing
from dataclasses import replace

import pytest
from support.fires import IGNITION, ONLY_POOL, POOL, SMALL_JET, at, burn, forecasts, p10, sample, without
from support.plants import SIGNALS, make_plant

from firetwin.twin.model.exposure import Exposure
from firetwin.twin.model.runs import Model, unpack
from firetwin.twin.signals.timeline import Timeline
from firetwin.twin.vessel import open_twins

pytestmark = pytest.mark.usefixtures("no_curves")

NO_FLAME = Exposure(0.0, 0.0, bdv_open=False)
ISOLATED = '\nsignals.isolated = { topic = "plant/ZI" }'
RATE = 0.15  # kg/s; this drum holds 100 kg of gas


@pytest.fixture(scope="module")
def opening(plant):
    """Of the model's leak, for that rate."""
    with unpack(plant.vessels[0].assumed.modelled_case) as package, closing(Model(package)) as model:
        run = model.start({})
        run.step(1.0, replace(NO_FLAME, leak_opening=0.01).inputs())
        return 0.01 * RATE / run.outputs.leak_mass_flow


def leaking(plant, opening, fire=NO_FLAME, end=200):
    return burn(plant, replace(fire, leak_opening=opening), end=end)


def test_a_leak_beside_a_fire_is_found_within_a_minute_with_its_rate(plant, opening):
    message = at(plant, leaking(plant, opening)[0], 60)
    assert message["leak"]["rate"] == pytest.approx(RATE, rel=0.3)
    assert message["leak"]["feeds_jet_for"] > 60


def test_so_is_one_in_an_isolated_vessel_with_no_fire(tmp_path, opening):
    plant = make_plant(tmp_path, signals=SIGNALS + ISOLATED)
    samples = [s for s in leaking(plant, opening)[0] if s.signal != "fire" or s.received < IGNITION]
    shut_in, in_service = (at(plant, [*samples, sample(0, "isolated", flag)], 60) for flag in (1.0, 0.0))
    assert shut_in["mode"] == "standby" and shut_in["leak"]["rate"] == pytest.approx(RATE, rel=0.3)
    assert in_service["leak"]["rate"] is None


@pytest.mark.parametrize("fire", [NO_FLAME, SMALL_JET, POOL], ids=["no flame", "small jet", "pool"])
def test_a_tight_vessel_has_no_leak(plant, fire, tracking_only):
    messages = forecasts(plant, burn(plant, fire, end=300)[0], *range(30, 300, 30))
    assert [message["leak"]["rate"] for message in messages] == [None] * len(messages)


def test_a_fall_is_not_taken_for_blowdown_where_no_signal_tells_of_the_valve(tmp_path, opening):
    plant = make_plant(tmp_path, signals=SIGNALS.replace("signals.bdv_open", "# "))
    samples, rupture = leaking(plant, opening, SMALL_JET, end=3600)
    time = 0.6 * rupture
    message = at(plant, without(samples, "bdv_open"), time)
    assert message["leak"]["rate"] and not message["present"]["bdv_open"]
    assert p10(message) < rupture - time and not message["blowdown"]["adequate"]


def neighbour_of(plant, source, time):
    """The forecast of V-2, which is tight and in no flame, when V-1 has given those samples."""
    tight, _ = burn(plant, NO_FLAME, end=time)
    with open_twins(plant) as twins:
        for twin, samples in zip(twins.values(), (source or tight, tight), strict=True):
            timeline = Timeline()
            for each in samples:
                if each.received <= time:
                    twin.take(timeline.place(each), each.received)
            twin.follow(time)
        return twins["V-2"].forecast(time, time).to_message()


def area(folder, vessels="", more=""):
    return make_plant(folder, signals=f'\narea = "A"{vessels}{SIGNALS}', more=more, ids=("V-1", "V-2"))


def test_a_leak_makes_a_jet_credible_in_its_whole_area(tmp_path, opening):
    plant = area(tmp_path, ONLY_POOL)
    calm, fed = (neighbour_of(plant, source, 200) for source in (None, leaking(plant, 2 * opening)[0]))
    assert "small-jet" not in calm["fire_kinds"] and fed["fire_kinds"]["small-jet"]["credible"]
    assert any("in its fire area may feed a jet" in note for note in fed["notes"])


def test_only_the_plant_file_lets_the_leaks_limit_a_jet(tmp_path):
    open_area = neighbour_of(area(tmp_path), None, 200)
    closed_area = neighbour_of(
        area(tmp_path, more='[[area]]\nid = "A"\nno_other_jet_source = true'), None, 200
    )
    assert open_area["fire_kinds"]["small-jet"]["credible"]
    assert "small-jet" not in closed_area["fire_kinds"]
