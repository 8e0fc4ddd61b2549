"""API 521's targets say why they are missed."""

import json

import pytest
from support.example_cases import SCRUBBER

from firetwin.cli.main import main
from firetwin.models import load_case, simulate
from firetwin.models.units import show_time

# The pressure halves in about two minutes, and the thin pipe bursts after that.
THIN_PIPE = [
    "fire.scenario=large-jet",
    "pipe.0={outer_diameter='0.2 m', wall_thickness='12 mm', length='1 m', material='CS235LT'}",
    "bdv.0.diameter=14 mm",
]


def test_a_target_reached_before_a_rupture_gives_the_rupture_as_its_reason(tmp_path, capsys):
    command = ["run", str(SCRUBBER), *(f"--set={setting}" for setting in THIN_PIPE)]
    assert main([*command, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    half = result["pressure_targets"][0]
    assert half["time"] < result["rupture_time"] < half["deadline"]
    reason = f"a rupture comes before the deadline, at {show_time(result['rupture_time'])}"
    assert (half["met"], half["reason"]) == (False, reason)

    assert main([*command, "--report", str(tmp_path / "run.html")]) == 0
    words = f"missed, as {reason}; the pressure was that low at {show_time(half['time'])}"
    assert words in capsys.readouterr().out
    assert words in (tmp_path / "run.html").read_text(encoding="utf-8")


def test_a_slow_blowdown_gives_the_pressure_that_is_left():
    result = simulate(load_case(SCRUBBER, ["bdv.0.diameter=6 mm"]))
    half, low = result.pressure_targets
    assert (half.reason, half.describe()) == (None, f"met, reached at {show_time(half.time)}")
    left = float(low.reason.removeprefix("the pressure is ").removesuffix(" bara at the deadline"))
    assert 1e5 * left == pytest.approx(result.series["pressure"][900], rel=1e-3)


def test_a_short_run_says_that_it_ends_first():
    half, _ = simulate(load_case(SCRUBBER, ["run.duration=10 s"])).pressure_targets
    assert half.describe() == "not known, as the run ends first"
