import pytest
from support.campaign import faults_of, random_case, rupture_time
from support.random_cases import is_near_critical, random_keys

from firetwin.models import simulate

HOT_SPOT = {"fire.scenario": "large-jet", "fire.standard": "scandpower", "fire.peak_on": "dry"}
MILD_HOT_SPOT = HOT_SPOT | {"fire.scenario": "pool"}  # here creep often governs


@pytest.mark.parametrize("seed", range(40))
def test_a_random_case_finishes_with_its_balances_closed(seed, tmp_path):
    assert faults_of(simulate(random_case(seed, tmp_path))) == []


@pytest.mark.parametrize(("fire", "fluxes"), [(HOT_SPOT, (200, 260, 350)), (MILD_HOT_SPOT, (120, 140, 170))])
def test_more_peak_flux_never_delays_a_rupture(fire, fluxes, tmp_path):
    ruptures = 0
    for seed in range(40):
        times = [rupture_time(seed, tmp_path, fire | {"fire.peak_flux": f"{flux} kW/m2"}) for flux in fluxes]
        # Where another part fails first the times are equal, but for the steps that were taken.
        assert times[2] <= 1.002 * times[1] <= 1.004 * times[0], seed
        ruptures += times[2] < 0.99 * times[0]
    assert ruptures > 20


@pytest.mark.parametrize(("fire", "least"), [(HOT_SPOT, 20), (MILD_HOT_SPOT, 10)], ids=["jet", "mild"])
def test_a_thinner_wall_never_delays_a_rupture(fire, least, tmp_path):
    ruptures = 0
    for seed in range(40):
        thickness = float(random_keys(seed)["vessel.wall_thickness"].split()[0])
        results = [
            simulate(random_case(seed, tmp_path, fire | {"vessel.wall_thickness": f"{wall} m"}), 3600)
            for wall in (thickness, 0.85 * thickness)
        ]
        if results[0].rupture_part == "hot spot":
            assert results[1].rupture_time <= results[0].rupture_time, seed
            ruptures += 1
    assert ruptures > least


@pytest.mark.parametrize("fire", [HOT_SPOT, MILD_HOT_SPOT], ids=["jet", "mild"])
def test_a_later_blowdown_never_delays_a_rupture(fire, tmp_path):
    """Not so near a critical point, where a pipe can lose more by poorer cooling than it gains by relief."""
    ruptures = 0
    for seed in range(40):
        if (valves := random_keys(seed).get("bdv")) and not is_near_critical(seed):
            early, late = (
                rupture_time(seed, tmp_path, fire | {"bdv": [valves[0] | {"delay": f"{delay} s"}]})
                for delay in (60, 900)
            )
            assert late <= 1.002 * early, seed
            ruptures += late < 0.99 * early
    assert ruptures > 3


def test_creep_never_delays_a_rupture_and_sometimes_brings_it_forward(tmp_path):
    sooner = 0
    for seed in range(40):
        with_creep, without = (
            rupture_time(seed, tmp_path, MILD_HOT_SPOT | {"rupture.creep": creep}) for creep in (True, False)
        )
        assert with_creep <= without, seed
        sooner += with_creep < without
    assert sooner > 0
