"""How soon the twin finds a leak from a shut drum of methane, and how near it puts the rate.

python benchmarks/twin_leaks.py

The pressure comes every second with 0.1 % of noise, and the leak starts at 0 s.
"""

import random
import tempfile
from pathlib import Path

from twin_bench import plant_of

from firetwin.models import load_case, simulate
from firetwin.twin.signals.series import Observation
from firetwin.twin.vessel import open_twins

CASE = """
name = "Drum"
fluid = {{ composition = {{ methane = 1 }} }}
initial = {{ pressure = "60 bara", temperature = "15 degC" }}
fire = {{ scenario = "pool" }}

[vessel]
orientation = "horizontal"
inner_diameter = "{diameter} m"
length = "{length} m"
wall_thickness = "{wall} mm"
heads = "ellipsoidal"
material = "CS360LT"
"""
DIAMETERS = (1.3, 1.98, 3.0, 4.3)  # m; each drum is three times as long
RATES = (0.0, 0.5, 2.0)  # kg/s
# Whether the detector is on, and the background flux.
PLACES = {"no fire": (False, 0), "beside a fire": (True, 0), "in a pool fire": (True, 60e3)}
WATCHED, STEP, NOISE = 300, 5, 0.001


def history(path, flux, rate):
    def leaking(area):
        settings = [f"fire.background_flux={flux} W/m2", "fire.peak_flux=1 W/m2", f"run.duration={WATCHED} s"]
        leak = [f"leak.0.area={area} m2"] if area else []
        return simulate(load_case(path, settings + leak), interval=1.0).series

    return leaking(rate * 1e-5 / leaking(1e-5)["leak_mass_flow"][1])


def first_report(twin, series, is_detected):
    noise = random.Random(1)
    for now in range(WATCHED):
        pressure = series["pressure"][now] * noise.gauss(1.0, NOISE)
        for name, value in (("pressure", pressure), ("fire", float(is_detected)), ("isolated", 1.0)):
            twin.take(Observation(name, float(now), value), now)
        if now % STEP == 0:
            twin.follow(now)
            if rate := twin.leak.rate:
                true = series["leak_mass_flow"][now]
                return f"found after {now} s, " + (f"{rate / true - 1:+.0%}" if true else "FALSELY")
    return "none found"


def main(path):
    for diameter in DIAMETERS:
        path.write_text(
            CASE.format(diameter=diameter, length=3 * diameter, wall=25 * diameter), encoding="utf-8"
        )
        trials = [(place, rate) for place in PLACES for rate in RATES]
        with open_twins(plant_of([path] * len(trials), ["pressure", "fire", "isolated"])) as twins:
            for twin, (place, rate) in zip(twins.values(), trials, strict=True):
                is_detected, flux = PLACES[place]
                series = history(path, flux, rate)
                found = first_report(twin, series, is_detected)
                print(f"{series['gas_mass'][0]:.0f} kg, {place}, {rate:g} kg/s: {found}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "drum.toml"))
