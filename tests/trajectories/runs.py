"""A dozen runs that span the physics, and their stored trajectories.

They are our own results, so they detect change and prove nothing. `make trajectories` runs this file to
renew them; the commit should then say why they moved.
"""

import csv
import json
from pathlib import Path

import numpy as np

from firetwin.models import load_case, simulate

STORED = Path(__file__).with_name("stored")
EVENTS = STORED / "events.json"
EXAMPLES = Path(__file__).parents[2] / "examples"
SEPARATOR = "published/bjerre-eriksen-2015"
ROWS = 60

# An example case and the settings on it.
RUNS = {
    "stratified-propane": ("published/birk-2006", ["run.stop_at_rupture=true"]),
    "cycling-psv": ("published/moodie-1988", []),
    "three-phases-in-a-pool-fire": (SEPARATOR, ["fire.scenario=pool"]),
    "jet-on-the-wetted-wall": (SEPARATOR, ["fire.peak_on=wet", "psv="]),
    "small-hot-spot": (
        SEPARATOR,
        ["fire.scenario=small-jet", "fire.patch.length=0.3 m", "fire.patch.width=0.3 m"],
    ),
    "blowdown-in-a-fire": ("cases/separator", []),
    "cold-blowdown": ("cases/cold-blowdown", []),
    "insulation-pipes-and-a-leak": ("cases/protected-segment", []),
    "full-jacket-with-a-plug": ("cases/jacket", []),
    "runaway-reaction": ("cases/reactive-tank", []),
    "fire-that-ends": ("cases/lpg-tank", ["fire.duration=5 min", "deluge.start=60 s", "fluid.eos=SRK"]),
    "wetted-area-method": (
        "cases/lpg-tank",
        [
            "fire.method=wetted-area",
            "model.wall=false",
            "model.phases=equilibrium",
            "psv.0.action=modulating",
        ],
    ),
    "stainless-sphere": (
        "cases/cold-blowdown",
        [
            *("vessel.orientation=sphere", "vessel.length=", "vessel.heads=", "vessel.material=SS316"),
            *("vessel.wall_thickness=25 mm", "rupture.criterion=ductile-burst", "bdv="),
            *("fire.scenario=large-jet", "fire.standard=api521"),
        ],
    ),
}
COLUMNS = [
    *("time", "pressure", "gas_temperature", "liquid_temperature", "liquid_level", "gas_mass"),
    *("dry_wall_inner_temperature", "wet_wall_inner_temperature", "peak_wall_temperature"),
    *("utilisation", "creep_damage", "vented_mass"),
]
FIGURES = [
    *("rupture_time", "rupture_pressure", "rupture_part", "rupture_mode", "released_gas_mass", "yield_time"),
    *("first_psv_lift_time", "runaway_time", "max_pressure", "max_vent_mass_flow", "min_wall_temperature"),
]


def run(name, *more_settings):
    example, settings = RUNS[name]
    return simulate(load_case(EXAMPLES / f"{example}.toml", [*settings, *more_settings]))


def events_of(result):
    return {name: getattr(result, name) for name in FIGURES} | {"adequate": result.blowdown.adequate}


def stored_events(name):
    return json.loads(EVENTS.read_text(encoding="utf-8"))[name]


def stored_series(name):
    return np.genfromtxt(STORED / f"{name}.csv", delimiter=",", names=True)


def store_series(name, series):
    """The last row is left out, since it moves with the rupture."""
    rows = np.unique(np.linspace(0, len(series["time"]) - 2, ROWS).astype(int))
    with (STORED / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        writer.writerows([f"{series[column][row]:.6g}" for column in COLUMNS] for row in rows)


def renew():
    events = {}
    for name in RUNS:
        result = run(name)
        store_series(name, result.series)
        events[name] = {
            key: float(f"{value:.6g}") if isinstance(value, float) else value
            for key, value in events_of(result).items()
        }
    EVENTS.write_text(json.dumps(events, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    renew()
