"""A pipe that bursts within the limits must not hide a vessel that does not."""

import pytest
from support.example_cases import SCRUBBER

from firetwin.models import load_case, simulate

DRUM = [
    "vessel={orientation = 'horizontal', inner_diameter = '2 m', length = '15 m', heads = 'flat',"
    " wall_thickness = '10 mm', material = 'CS360LT'}",
    "initial={pressure = '7 barg', temperature = '20 degC'}",
    "fluid.composition={methane = 1}",
    "fire.scenario=pool",
    "bdv=",
    "run=",
]
PIPE = "pipe=[{outer_diameter = '60.3 mm', wall_thickness = '1.5 mm', length = '2 m', material = 'CS235LT'}]"
PIPES_MAY_BURST = ["acceptance.earliest_time=0 s"]


def run(*settings):
    return simulate(load_case(SCRUBBER, [*DRUM, *PIPES_MAY_BURST, *settings]))


def test_the_vessel_is_judged_after_a_pipe_has_burst():
    alone, piped = run(), run(PIPE)
    assert piped.rupture_part == "pipe.0"
    assert piped.end_time == piped.rupture_time < alone.rupture_time
    assert piped.max_pressure == pytest.approx(piped.rupture_pressure)
    assert alone.blowdown.adequate is piped.blowdown.adequate is False
    assert "within every acceptance limit" in piped.blowdown.reasons[1]
    assert "hot spot" in piped.blowdown.reasons[2]
    assert run(PIPE, "run.stop_at_rupture=false").blowdown == piped.blowdown


def test_it_is_adequate_only_once_the_rest_has_held():
    strong = [PIPE, "vessel.wall_thickness=120 mm"]
    assert run(*strong).blowdown.adequate is True
    short = run(*strong, "run.duration=30 min")
    assert short.rupture_part == "pipe.0"
    assert short.blowdown.adequate is None


def test_a_pipes_toxic_release_does_not_hide_the_vessels_rupture():
    sour = "fluid.composition={methane = 95, H2S = 5}"
    weak, strong = run(PIPE, sour), run(PIPE, sour, "vessel.wall_thickness=120 mm")
    assert weak.rupture_part == strong.rupture_part == "pipe.0"
    assert (weak.blowdown.adequate, strong.blowdown.adequate) == (False, None)
    assert "hot spot" in " ".join(weak.blowdown.reasons)
    assert "toxic" in weak.blowdown.reasons[-1]
    assert "toxic" in strong.blowdown.reasons[1]
