"""The twin's scorecard, over seeded fires whose truth differs from the case. docs/forecast.md explains it.

python benchmarks/twin_fires.py [--seeds development] [--fires 60] [--variants unknown] [--workers 2]
python benchmarks/twin_fires.py --detail SEED

There are three stages, and by default all are run. `write` stores each fire's history and truth in --folder,
unless it is there. `judge` gives them to whichever firetwin is importable, which may be an older release, and
writes one line of JSON for each forecast to --lines. `report` summarises those lines.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.scorecard import release
from support.scorecard.fires import SEEDS, path_of, read_fire, seeds_of
from support.scorecard.judging import VARIANTS, forecasts, judge
from support.scorecard.report import scorecard
from support.scorecard.scoring import Judgement

STAGES = ("write", "judge", "report")


def spread(work: Callable, tasks: Iterable, workers: int) -> Iterator:
    if workers == 1:
        yield from map(work, tasks)
        return
    with ProcessPoolExecutor(workers) as pool:
        yield from pool.map(work, tasks)


def write_fires(folder, seeds, workers):
    if not (missing := [seed for seed in seeds if not path_of(folder, seed).exists()]):
        return
    from support.scorecard.truth import make_fire  # an older release cannot import it

    folder.mkdir(parents=True, exist_ok=True)
    for fire in spread(make_fire, missing, workers):
        fire.write(folder)


def judge_stored(folder, task):
    seed, variant = task
    return judge(read_fire(folder, seed), variant)


def judge_fires(options, seeds):
    done = {(each.seed, each.variant) for each in read_lines(options.lines)} if options.resume else set()
    tasks = [(seed, variant) for seed in seeds for variant in options.variants if (seed, variant) not in done]
    with options.lines.open("a" if options.resume else "w", encoding="utf-8") as file:
        for judgements in spread(partial(judge_stored, options.folder), tasks, options.workers):
            file.write("".join(json.dumps(asdict(each)) + "\n" for each in judgements))
            file.flush()


def read_lines(path):
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return [Judgement(**json.loads(line)) for line in lines]


def report(options, seeds):
    lines = read_lines(options.lines)
    if not (
        judgements := [each for each in lines if each.seed in seeds and each.variant in options.variants]
    ):
        sys.exit(f"{options.lines} has no forecast of these seeds and variants; run the stage judge first")
    if options.record:
        release.write_record(options.seeds, judgements)
    print(*scorecard(judgements, release.read_record(options.seeds)), sep="\n")


def show_detail(fire, variants):
    print(f"{fire.vessel}, whose case names {fire.scenario}. Truly {fire.kind}, peak on {fire.peak_on}.")
    print(
        f"Fault: {fire.fault}.", f"{fire.rupture_part} at {fire.life:.0f} s." if fire.life else "It survives."
    )
    print(*(f"  {key} = {value}" for key, value in fire.settings.items()), sep="\n")
    for variant in variants:
        print(f"\n{variant}, in seconds left:")
        for each, message in forecasts(fire, variant):
            true = each.life and each.life - each.elapsed
            left = [
                "null" if time is None else f"{time:.0f}" for time in (true, each.p10, each.p50, each.p90)
            ]
            kinds = {kind: round(of["probability"], 2) for kind, of in message.get("fire_kinds", {}).items()}
            print(
                f"{each.elapsed:6.0f} s: true {left[0]}, forecast {' / '.join(left[1:])};",
                f"valve {each.valve}, adequate {each.adequate}, lost {each.lost}; {each.quality} {kinds}",
            )
            print(*(f"{'':10}{note}\n" for note in message["notes"]), sep="", end="")


def parse_options(scratch):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("--stages", nargs="+", choices=STAGES, default=STAGES)
    add("--seeds", choices=SEEDS, default="development", help="never tune the twin on the final ones")
    add("--fires", type=int, default=200, help="that end in a rupture; a survivor comes with every four")
    add("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    add("--workers", type=int, default=1, help="processes")
    add("--folder", type=Path, default=scratch, help="of the fires; by default a temporary one")
    add("--lines", type=Path, default=scratch / "forecasts.jsonl", help="the file of judged forecasts")
    add("--resume", action="store_true", help="keep the lines that are there, and judge the rest")
    add("--detail", type=int, metavar="SEED", help="print one fire's truth and forecasts")
    add("--record", action="store_true", help="store the lines' summary as the release's")
    options = parser.parse_args()
    if min(options.fires, options.workers) < 1:
        parser.error("--fires and --workers must be at least 1")
    return options


def main(options):
    seeds = seeds_of(options.seeds, options.fires) if options.detail is None else [options.detail]
    if "write" in options.stages:
        write_fires(options.folder, seeds, options.workers)
    if options.detail is not None:
        show_detail(read_fire(options.folder, options.detail), options.variants)
        return
    if "judge" in options.stages:
        judge_fires(options, seeds)
    if "report" in options.stages:
        report(options, seeds)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(parse_options(Path(scratch)))
