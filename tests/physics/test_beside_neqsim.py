"""Our times for the pipe of benchmarks/pipe_rupture.py, against those that it read from NeqSim 3.30.1."""

from pathlib import Path

import pytest

from firetwin.models import load_case, simulate

PIPE = Path(__file__).parents[2] / "benchmarks" / "cases" / "gas-pipe.toml"
NEQSIM_BURSTS_AT = {"CS235LT": 116.4, "CS360LT": 113.3, "Duplex22Cr": 120.9}  # s; its other two hold


@pytest.mark.parametrize("safety_factor", [0.85, 1])
@pytest.mark.parametrize("steel", NEQSIM_BURSTS_AT)
def test_the_pipe_bursts_no_later_than_in_neqsim(steel, safety_factor):
    result = simulate(load_case(PIPE, [f"pipe.0.material={steel}", f"rupture.safety_factor={safety_factor}"]))
    assert result.rupture_part == "pipe 3 in gas"
    assert result.rupture_time < NEQSIM_BURSTS_AT[steel]
