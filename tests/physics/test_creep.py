"""Creep in a whole run."""

import numpy as np
import pytest
from kernel.drum import inline, run
from physics.runs import HOLDS, LARGE_JET, POOL, PROPANE, PSV, bursts_at, rising, warnings

NO_CREEP = "rupture.creep=false"
# The PSV holds the pressure, and the hot spot levels off just under its strength.
LEVELS_OFF = [*PROPANE, *PSV, POOL, "fire.peak_flux=125 kW/m2", "fire.exposed_fraction=0.3"]
DUPLEX_PIPE = inline(outer_diameter="88.9 mm", wall_thickness="3.33 mm", length="1 m", material="Duplex22Cr")
BLOWN_DOWN_PIPE = [
    *(LARGE_JET, f"pipe.0={DUPLEX_PIPE}", "vessel.wall_thickness=90 mm", "initial.pressure=60 bara"),
    *("bdv.0.diameter=27 mm", "rupture.axial_stress=0 MPa", "run.duration=5 min"),
]


def test_a_wall_that_levels_off_under_its_strength_creeps_to_rupture():
    guideline, result = run(*LEVELS_OFF, NO_CREEP), run(*LEVELS_OFF)
    assert (guideline.rupture_time, guideline.rupture_mode, guideline.max_creep_damage) == (None, None, 0)
    assert (result.rupture_part, result.rupture_mode) == ("hot spot", "creep")
    assert result.max_utilisation < 1
    assert result.blowdown.adequate is False
    assert "by creep" in result.blowdown.reasons[0]


def test_the_damage_grows_from_nothing_and_reaches_one_at_the_rupture():
    result = run(*LEVELS_OFF, HOLDS)
    damage, is_whole = result.series["creep_damage"], result.series["time"] < result.rupture_time
    assert not damage[result.series["peak_wall_temperature"] < 500].any()
    assert (np.diff(damage) >= 0).all()
    assert (damage[is_whole] < 1).all()
    assert (damage[~is_whole] == 1).all()
    assert run(*LEVELS_OFF).series["creep_damage"][-1] == 1


def test_the_rupture_is_located_within_its_step():
    times = [run(*LEVELS_OFF, interval=interval).rupture_time for interval in (0.5, 700)]
    assert times[0] == times[1] == pytest.approx(bursts_at(*LEVELS_OFF, "model.tolerance=0.01"), rel=0.005)


@pytest.mark.parametrize(
    "worse",
    [
        [f"fire.peak_flux={flux} kW/m2" for flux in (122, 124, 126, 128)],
        [f"vessel.wall_thickness={wall} mm" for wall in (20.6, 20.3, 20, 19.7)],
    ],
    ids=["more flux", "a thinner wall"],
)
def test_where_creep_governs_a_worse_case_bursts_sooner(worse):
    results = [run(*LEVELS_OFF, setting) for setting in worse]
    assert {result.rupture_mode for result in results} == {"creep"}
    assert rising(*(-result.rupture_time for result in results))


def test_a_later_blowdown_leaves_more_damage_and_at_last_comes_too_late():
    results = [
        run(*LEVELS_OFF, "bdv.0.diameter=50 mm", f"bdv.0.delay={minutes} min")
        for minutes in (10, 20, 30, 40, 50)
    ]
    assert rising(*(result.max_creep_damage for result in results))
    assert [result.rupture_mode for result in results] == [None, None, None, None, "creep"]


def test_in_a_fierce_fire_the_strength_governs_and_creep_changes_nothing():
    result = run(LARGE_JET)
    assert result.rupture_mode == "strength"
    assert result.rupture_time == bursts_at(LARGE_JET, NO_CREEP)
    assert 0 < result.max_creep_damage < 1


def test_the_dry_wall_and_a_pipe_creep_too():
    crown = run(
        POOL,
        "fire.peak_on=none",
        "fire.background_flux=70 kW/m2",
        "psv.0.orifice=J",
        "psv.0.set_pressure=31 bara",
    )
    assert (crown.rupture_part, crown.rupture_mode) == ("dry wall", "creep")
    pipe = inline(outer_diameter="300 mm", wall_thickness="7 mm", length="1 m", material="CS360LT")
    piped = [*LEVELS_OFF, "vessel.wall_thickness=60 mm", f"pipe.0={pipe}"]
    assert (run(*piped).rupture_part, run(*piped).rupture_mode) == ("pipe.0", "creep")
    assert bursts_at(*piped, "pipe.0.rupture.creep=false") > bursts_at(*piped)


def test_a_fire_that_ends_is_judged_until_the_damage_stops_growing():
    """The wall is cooling and its utilisation falling, yet it still creeps, and may burst."""
    lagged = [*LEVELS_OFF, "ambient.heat_transfer_coefficient=0 W/m2K", "model.inner_cooling=0.1"]
    lagged += ["fire.peak_flux=90 kW/m2", "fire.duration=18 min"]
    result = run(*lagged)
    time, damage = result.series["time"], result.series["creep_damage"]
    assert damage[-1] > 1.1 * np.interp(18 * 60, time, damage) > 0
    assert result.blowdown.adequate
    growing_until = time[np.flatnonzero(np.diff(damage) > 2e-6)[-1]]
    cut_short = f"run.duration={growing_until} s"
    assert run(*lagged, cut_short).blowdown.adequate is None
    assert run(*lagged, cut_short, NO_CREEP).blowdown.adequate
    longer = run(*lagged, "fire.duration=22 min")
    assert longer.rupture_time > 30 * 60
    assert (longer.rupture_mode, longer.blowdown.adequate) == ("creep", False)


def test_a_duplex_pipe_in_a_jet_bursts_on_the_weaker_source_and_the_run_says_so():
    guideline, result = run(*BLOWN_DOWN_PIPE, NO_CREEP), run(*BLOWN_DOWN_PIPE)
    assert guideline.rupture_time is None
    assert result.rupture_part == "pipe.0"
    assert result.rupture_time < 121
    assert "two sources disagree" in warnings(result)
    assert "two sources disagree" in warnings(guideline)


@pytest.mark.parametrize("settings", [[LARGE_JET, HOLDS], [POOL, "vessel.material=SS316"]])
def test_the_disagreement_is_not_mentioned_for_carbon_steel_or_below_900_degrees(settings):
    assert "two sources disagree" not in warnings(run(*settings))
