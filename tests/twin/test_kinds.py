"""The kind of fire is not known: what the twin makes of that, and of an operator's word on it."""

from itertools import pairwise

import pytest
from support.fires import (
    IGNITION,
    LARGE_JET,
    ONLY_POOL,
    POOL,
    SMALL_JET,
    at,
    burn,
    forecasts,
    p10,
    sample,
    skin_signal,
)
from support.plants import CASE, SIGNALS, make_plant

from firetwin.twin.vocabulary.fire_kinds import DECLARATION_LASTS, FireKind

pytestmark = pytest.mark.usefixtures("no_curves")

THIN_PIPE = """
[[pipe]]
name = "gas out"
outer_diameter = "168 mm"
wall_thickness = "4 mm"
length = "5 m"
material = "CS360LT"
contents = "gas"
"""


def declared(kind, time):
    return [sample(time, "declared_kind", kind.code)]


def credible(message):
    return {kind for kind, each in message["fire_kinds"].items() if each["credible"]}


@pytest.mark.parametrize("fire", [POOL, LARGE_JET, SMALL_JET], ids=["pool", "large jet", "small jet"])
def test_it_is_not_late_whatever_the_kind_though_the_case_names_a_pool_fire(plant, fire):
    samples, rupture = burn(plant, fire)
    times = [IGNITION + share * (rupture - IGNITION) for share in (0.15, 0.5, 0.9)]
    for time, message in zip(times, forecasts(plant, samples, *times), strict=True):
        assert 0 < p10(message) <= rupture - time


def test_the_headline_is_that_of_the_worst_credible_kind(plant, pool):
    message = at(plant, pool[0], 90)
    kinds = message["fire_kinds"]
    assert credible(message) == {"pool", "large-jet"}
    assert p10(message) == kinds["large-jet"]["time_to_rupture"]["p10"]
    assert p10(message) < kinds["pool"]["time_to_rupture"]["p10"]
    assert sum(each["probability"] for each in kinds.values()) == pytest.approx(1, abs=0.02)
    assert message["members"]["count"] >= 512 > message["members"]["effective"] > 100
    chances = [*message["rupture_probability_within"].values(), message["rupture_probability"]]
    assert chances == sorted(chances) and chances[0] < 0.1 < chances[-1]


def test_the_plant_file_narrows_the_kinds(plant, no_jets, pool):
    narrowed = at(no_jets, pool[0], 90)
    assert credible(narrowed) == {"pool"}
    assert 2 * p10(at(plant, pool[0], 90)) < p10(narrowed) < pool[1] - 90


def test_a_vessel_that_stands_rules_out_a_large_jet_and_a_note_says_so(plant, pool):
    messages = forecasts(plant, pool[0], *range(120, 480, 30))
    (after,) = [new for old, new in pairwise(messages) if credible(old) != credible(new)]
    assert credible(after) == {"pool"}
    assert "the time to rupture has lengthened: a large jet is now ruled out" in after["notes"]


def test_a_frozen_gauge_does_not_show_that_it_stands(plant, pool):
    last = [s.reading.value for s in pool[0] if s.signal == "pressure" and s.received <= 100][-1]
    frozen = [
        sample(s.received, s.signal, last) if s.signal == "pressure" and s.received > 100 else s
        for s in pool[0]
    ]
    assert "large-jet" in credible(at(plant, frozen, 450))


def test_an_operators_word_sharpens_the_forecast_and_keeps_the_other_in_view(plant, pool):
    plain, told = (at(plant, pool[0] + word, 90) for word in ([], declared(FireKind.POOL, 60)))
    assert 2 * p10(plain) < p10(told) < pool[1] - 90
    assert told["declaration"]["time_to_rupture_without"] == plain["time_to_rupture"]


def test_the_word_lapses_unless_it_is_renewed(plant):
    samples, _ = burn(plant, SMALL_JET.without_fire(), end=700)
    word, late = declared(FireKind.NOT_EXPOSED, 40), 50 + DECLARATION_LASTS
    heeded, lapsed = forecasts(plant, samples + word, 100, late)
    assert p10(heeded) is None and heeded["declaration"]["time_to_rupture_without"]["p10"] is not None
    assert lapsed["declaration"] is None and p10(lapsed) is not None
    assert p10(at(plant, samples + word + declared(FireKind.NOT_EXPOSED, 400), late)) is None


def test_a_word_that_the_signals_contradict_is_flagged_and_dropped(plant, pool):
    message = at(plant, pool[0] + declared(FireKind.NOT_EXPOSED, 30), 140)
    assert message["declaration"]["contradicted"] and message["quality"] == "degraded"
    assert message["time_to_rupture"] == at(plant, pool[0], 140)["time_to_rupture"]


def test_a_thermocouple_at_the_hot_spot_tells_the_kinds_apart(tmp_path):
    plant = make_plant(tmp_path, signals=SIGNALS + skin_signal(at_hot_spot=True))
    mild, fierce = (at(plant, burn(plant, fire, end=100, skin=True)[0], 100) for fire in (POOL, LARGE_JET))
    assert fierce["fire_kinds"]["large-jet"]["probability"] > 0.8
    assert mild["fire_kinds"]["pool"]["probability"] > 0.9


def test_the_part_that_fails_first_is_named(tmp_path, plant, pool):
    piped = make_plant(tmp_path, case=CASE + THIN_PIPE)
    bare, with_pipe = at(plant, pool[0], 40), at(piped, pool[0], 40)
    assert (bare["rupture_part"], with_pipe["rupture_part"]) == ("hot spot", "pipe gas out")
    assert p10(with_pipe) < p10(bare) / 2


def test_the_latest_start_allows_the_plants_time_to_act(tmp_path, pool):
    def latest_start(seconds):
        signals = f'{ONLY_POOL}\ntime_to_act = "{seconds} s"{SIGNALS}'
        return at(make_plant(tmp_path, signals=signals), pool[0], 40)["blowdown"]["latest_start"]

    assert latest_start(0) - latest_start(45) == 45
