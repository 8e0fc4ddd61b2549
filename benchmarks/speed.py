"""The model's speed, beside HydDown's on the same tank. Run it on a quiet machine.

python benchmarks/speed.py [--hyddown PYTHON]

HydDown runs as a black box in an environment of its own, which is made under build/ unless one is given.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

from peers import peer_python

from firetwin.models import load_case, simulate

ROOT = Path(__file__).parent.parent
PROPANE = ROOT / "benchmarks" / "cases" / "propane.toml"
SEPARATOR = ROOT / "examples" / "published" / "bjerre-eriksen-2015.toml"
REPEATS = 15
TIME_HYDDOWN = """
import sys, time, hyddown, yaml
times = []
for _ in range(3):
    model = hyddown.HydDown(yaml.safe_load(open(sys.argv[1])))
    started = time.perf_counter()
    model.run()
    times.append(time.perf_counter() - started)
print(min(times))
"""
# A child's peak memory starts at its parent's, so a small process launches the command.
TIME_COMMAND = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""
WET = ["fire.peak_on=wet", "run.stop_at_rupture=false"]
RUNS = {
    "propane tank, 15 min": (PROPANE, []),
    "propane tank, 150 min": (PROPANE, ["run.duration=150 min"]),
    "separator, peak on the wetted side, 1 h": (SEPARATOR, WET),
    "separator, peak on the wetted side, 10 h": (SEPARATOR, [*WET, "run.duration=10 h"]),
}


def time_hyddown(python):
    command = [python, "-c", TIME_HYDDOWN, PROPANE.with_suffix(".hyddown.yml")]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()[-1])


def time_ours(path, *settings):
    """The best times of the stepping alone and of all `simulate`, with a row a second, and the steps."""
    case, timings = load_case(path, settings), []
    for _ in range(REPEATS):
        started = time.perf_counter()
        result = simulate(case, 1.0)
        timings.append((result.solve_seconds, time.perf_counter() - started))
    return *map(min, zip(*timings, strict=True)), result.steps


def time_command(*arguments):
    """The best wall time of a whole process, and its peak memory [MB]."""
    command = [sys.executable, "-c", TIME_COMMAND, Path(sys.executable).with_name("firetwin"), *arguments]
    return min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(5))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--hyddown", type=Path, metavar="PYTHON", help="an interpreter that has HydDown 0.50")
    peer = time_hyddown(parser.parse_args().hyddown or peer_python("hyddown", "0.50.0"))
    print(f"HydDown, propane tank for 15 min: {peer:.2f} s")
    for name, (path, settings) in RUNS.items():
        stepping, whole, steps = time_ours(path, *settings)
        print(
            f"{name}: {steps} steps in {1e3 * stepping:.1f} ms (HydDown's time / {peer / stepping:.0f}); "
            f"all of simulate {1e3 * whole:.1f} ms (/ {peer / whole:.0f})"
        )
    for arguments in (["run", PROPANE], ["run", SEPARATOR], ["--help"]):
        seconds, memory = time_command(*arguments)
        print(f"firetwin {Path(arguments[-1]).name}: {seconds:.2f} s, {memory:.0f} MB")


if __name__ == "__main__":
    main()
