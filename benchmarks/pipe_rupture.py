"""When a gas pipe bursts in a jet fire, beside NeqSim's answer, in Scandpower's five steels.

python benchmarks/pipe_rupture.py [--neqsim PYTHON]

NeqSim runs as a black box in an environment of its own, which is made under build/ unless one is given.
It needs Java. It is given our pressure history, as its pipe model calculates none.
The first table goes from its time to ours, with one change in each row.
"""

import argparse
import json
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from peers import peer_python

from firetwin.models import load_case, simulate
from firetwin.models.data.steels import STEELS, TABLE_TEMPERATURES
from firetwin.models.kernel.constants import ATMOSPHERE, NEVER
from firetwin.models.kernel.layout.codes import Status
from firetwin.models.kernel.layout.model import Role
from firetwin.models.kernel.layout.records import blank
from firetwin.models.kernel.layout.state import CREEP
from firetwin.models.kernel.strength.creep import load_column, strain_over_step
from firetwin.models.kernel.wall.conduction import mean_steel_temperature
from firetwin.models.native import load_kernel
from firetwin.models.simulation import start
from firetwin.models.units.constants import ZERO_CELSIUS

CASE = Path(__file__).with_name("cases") / "gas-pipe.toml"
PEER = Path(__file__).with_name("pipe_rupture_peer.py")
STEP = 0.1  # s
RATES_AT = 20e6  # Pa; the stress at which NeqSim's rates are read
LOOK_AT = 110  # s; before NeqSim bursts any of the pipes
NO_MARGIN = "rupture.safety_factor=1"


class History(NamedTuple):
    """Of the pipe's hot spot, in SI."""

    times: np.ndarray
    pressures: np.ndarray
    temperatures: np.ndarray

    def at(self, time):
        return np.interp(time, self.times, self.pressures), np.interp(time, self.times, self.temperatures)


def case_in(steel, *settings):
    return load_case(CASE, [f"pipe.0.material={steel}", *settings])


def our_history(case):
    """At the end of each step: the time, the pressure, and the mean temperature of the pipe's hot spot."""
    simulation, kernel = start(case), load_kernel()
    model, state = simulation.model, simulation.now.state
    spot = list(model.panels["role"]).index(Role.PIPE_HOT_SPOT)
    stack, column = model.stacks[model.panels[spot].stack], simulation.now.columns[spot]
    rows = []
    while state.clock.time < case.duration:
        rows.append((state.clock.time, state.contents.pressure, mean_steel_temperature(stack, column)))
        assert kernel.advance(simulation, state.clock.time + 1e-6) == Status.OK
    return History(*np.transpose(rows))


def ask_neqsim(python, cases, histories):
    questions = [
        {
            "steel": case.pipe[0].material,
            "outer_diameter": case.pipe[0].outer_diameter,
            "wall_thickness": case.pipe[0].wall_thickness,
            "celsius": case.initial.temperature - ZERO_CELSIUS,
            "times": history.times.tolist(),
            "pressures": (history.pressures / 1e5).tolist(),
            "step": STEP,
            "stress": RATES_AT / 1e6,
            "rates_at": np.round(TABLE_TEMPERATURES - ZERO_CELSIUS).tolist(),
        }
        for case, history in zip(cases, histories, strict=True)
    ]
    printed = subprocess.run(
        [python, PEER], input=json.dumps(questions), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(printed.stdout.splitlines()[-1])


def creeps_through_at(section, law, history):
    """When our kernel's creep alone bursts a wall that has this history."""
    creep, times = blank(CREEP), np.arange(0, history.times[-1], STEP)
    for time in times:
        before = creep.copy()
        pressure, temperature = history.at(time)
        load_column(section, law, pressure - ATMOSPHERE, temperature, creep)
        if (within := strain_over_step(before, creep, STEP)) < NEVER:
            return time - STEP + within
    return None


def state_at(event, history, time):
    pressure, temperature = history.at(time or 0)
    return {
        f"Pressure at {event} [bara]": time and pressure / 1e5,
        f"Wall at {event} [°C]": time and temperature - ZERO_CELSIUS,
    }


def compare(steel, ours, answer):
    """The column of each table for one steel."""
    simulation = start(case_in(steel, NO_MARGIN))
    section = simulation.model.sections[1]
    material = simulation.case.materials[section.material]
    law, their_law, their_section = material.creep, material.creep.copy(), section.copy()
    stress_term = np.sinh(law.stress_factor * RATES_AT) ** law.exponent
    their_law.log_coefficient = np.log(np.clip(answer["rates"], 1e-99, 1e99) / 60 / stress_term)
    their_section.stress_per_pascal = 1e6 * answer["vonMisesStressMPa"][0] / (ours.pressures[0] - ATMOSPHERE)
    # After NeqSim's pipe has burst, its wall is held at its last temperature.
    times = np.union1d(answer["timeSeconds"], ours.times)
    their_wall = ZERO_CELSIUS + np.interp(times, answer["timeSeconds"], answer["meanWallTemperatureC"])
    theirs = History(times, ours.at(times)[0], their_wall)

    unfactored, default, guideline = (
        simulate(case_in(steel, *settings)) for settings in ([NO_MARGIN], [], ["rupture.creep=false"])
    )
    ladder = {
        "NeqSim": answer["rupture_time"],
        "Our creep steps, on its rates, stress and wall temperature": creeps_through_at(
            their_section, their_law, theirs
        ),
        "With our stress, at the bore": creeps_through_at(section, their_law, theirs),
        "With our rates, which never fall with temperature": creeps_through_at(section, law, theirs),
        "With our wall temperature": creeps_through_at(section, law, ours),
        "firetwin, with a safety factor of 1": unfactored.rupture_time,
        "firetwin, by default": default.rupture_time,
        "firetwin, with rupture.creep = false": guideline.rupture_time,
    }
    empty = our_history(case_in(steel, "initial.pressure=1.1 bara"))
    stress_at_start = section.stress_per_pascal * (ours.pressures[0] - ATMOSPHERE)
    details = {
        "NeqSim's stress at the start [MPa]": answer["vonMisesStressMPa"][0],
        "Our stress at the start [MPa]": stress_at_start / 1e6,
        f"NeqSim's wall at {LOOK_AT} s [°C]": theirs.at(LOOK_AT)[1] - ZERO_CELSIUS,
        f"Our wall at {LOOK_AT} s [°C]": ours.at(LOOK_AT)[1] - ZERO_CELSIUS,
        f"Our wall at {LOOK_AT} s, with almost no gas in it [°C]": empty.at(LOOK_AT)[1] - ZERO_CELSIUS,
        **state_at("NeqSim's rupture", theirs, answer["rupture_time"]),
        **state_at("our default rupture", ours, default.rupture_time),
        "Our mode with a safety factor of 1": unfactored.rupture_mode,
        "Our mode by default": default.rupture_mode,
    }
    return ladder, details


def print_table(title, columns):
    def cell(value):
        return f"{value:.1f}" if isinstance(value, float) else value or "none"

    print(f"\n| {title} | {' | '.join(STEELS)} |\n|{'---|' * (1 + len(STEELS))}")
    for row in columns[0]:
        print(f"| {row} | {' | '.join(cell(column[row]) for column in columns)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--neqsim", type=Path, metavar="PYTHON", help="an interpreter that has NeqSim 3.30.1")
    python = parser.parse_args().neqsim or peer_python("neqsim", "3.30.1")
    cases = [case_in(steel) for steel in STEELS]
    histories = [our_history(case) for case in cases]
    answers = ask_neqsim(python, cases, histories)
    ladders, details = zip(*map(compare, STEELS, histories, answers), strict=True)
    print_table("Time to rupture [s]", ladders)
    print_table("Behind those times", details)


if __name__ == "__main__":
    main()
