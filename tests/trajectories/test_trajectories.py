"""Today's runs against the stored ones. If a change is meant to move them, run `make trajectories`."""

import numpy as np
import pytest
from trajectories.runs import COLUMNS, RUNS, STORED, events_of, run, stored_events, stored_series

# Another maths library can change the steps that are taken, so these are a few times a step's own error.
KELVIN = 1.0
SHARE = 0.005  # of a column's largest value, or of an event's figure


def departures(name, result):
    """The columns and events that have left the stored run."""
    stored, series, found = stored_series(name), result.series, []
    for column in COLUMNS[1:]:
        today = np.interp(stored["time"], series["time"], series[column])
        largest = np.nan_to_num(stored[column]).max()
        tolerance = KELVIN if column.endswith("temperature") else SHARE * largest
        if not np.allclose(today, stored[column], rtol=0, atol=tolerance, equal_nan=True):
            found.append(column)
    events = events_of(result)
    for key, value in stored_events(name).items():
        if events[key] != (pytest.approx(value, rel=SHARE) if isinstance(value, float) else value):
            found.append(key)
    return found


@pytest.mark.parametrize("name", RUNS)
def test_a_run_follows_its_stored_trajectory(name):
    assert departures(name, run(name)) == []


@pytest.mark.parametrize(
    ("name", "slip", "shows_in"),
    [
        ("stratified-propane", "fire.exposed_fraction=0.255", "pressure"),
        ("three-phases-in-a-pool-fire", "model.inner_cooling=1.05", "peak_wall_temperature"),
        ("cold-blowdown", "bdv.0.discharge_coefficient=0.86", "vented_mass"),
    ],
)
def test_a_slip_of_a_few_per_cent_is_noticed(name, slip, shows_in):
    assert shows_in in departures(name, run(name, slip))


def test_nothing_is_stored_for_a_run_that_is_gone():
    assert {path.stem for path in STORED.glob("*.csv")} == set(RUNS)
