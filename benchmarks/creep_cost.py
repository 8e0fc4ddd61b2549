"""What creep adds to the time of stepping.

python benchmarks/creep_cost.py [--beside PYTHON] [--repeats 300]

Each case runs on past its rupture, so that the steps are the same with creep and without. The runs take
turns, and each keeps its least CPU time, so that a busy machine treats them alike.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CASES = {
    "propane tank": (ROOT / "benchmarks/cases/propane.toml", ["run.duration=15 min"]),
    "separator": (ROOT / "examples/published/bjerre-eriksen-2015.toml", ["run.duration=1 h"]),
    "gas drum with pipes": (ROOT / "benchmarks/cases/gas-drum.toml", []),
}
# It uses only names that the first release has too. Asking for one row leaves out the cost of the output.
TIME_EACH_LINE = """
import functools, json, sys, time
import numpy as np
from firetwin.models import load_case
from firetwin.models.kernel.layout.ports import OUTPUTS
from firetwin.models.native import load_kernel
from firetwin.models.packing import pack_case

kernel, case_of = load_kernel(), functools.cache(lambda line: load_case(*json.loads(line)))
for line in sys.stdin:
    case = case_of(line)
    simulation, times, rows = pack_case(case), np.array([case.duration]), np.zeros(1, OUTPUTS)
    started = time.thread_time()
    failed = kernel.initialise(simulation) or kernel.advance_through(simulation, times, rows)
    seconds = time.thread_time() - started
    assert not failed, line
    print(json.dumps([seconds, int(simulation.summary.steps)]), flush=True)
"""


def start_timer(python, folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    return subprocess.Popen([*python, "-c", TIME_EACH_LINE], cwd=folder, **pipes)


def time_once(timer, path, settings):
    """The CPU time of stepping [s], and the number of steps."""
    print(json.dumps([str(path), [*settings, "run.stop_at_rupture=false"]]), file=timer.stdin)
    return json.loads(timer.stdout.readline() or sys.exit(f"The run of {path.name} failed."))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--beside", metavar="PYTHON", help="a command that starts another checkout's Python")
    parser.add_argument("--repeats", type=int, default=300)
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        ours = stack.enter_context(start_timer([sys.executable], folder))
        runs = {"with creep": (ours, []), "without": (ours, ["rupture.creep=false"])}
        if options.beside:
            other = stack.enter_context(start_timer(shlex.split(options.beside), folder))
            runs["the other checkout"] = (other, [])
        for name, (path, settings) in CASES.items():
            rounds = [
                [time_once(timer, path, settings + own) for timer, own in runs.values()]
                for _ in range(options.repeats)
            ]
            best = dict(zip(runs, map(min, zip(*rounds, strict=True)), strict=True))
            print(name)
            for label, (seconds, steps) in best.items():
                extra = 100 * (best["with creep"][0] / seconds - 1)
                ratio = "" if label == "with creep" else f"; with creep it takes {extra:+.1f} %"
                print(f"  {label}: {steps} steps in {1e3 * seconds:.2f} ms{ratio}")


if __name__ == "__main__":
    main()
