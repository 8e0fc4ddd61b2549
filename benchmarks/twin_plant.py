"""The live twin on a large plant, through mosquitto and SQLite. It takes Linux, and a quiet machine.

python benchmarks/twin_plant.py [--vessels 200] [--burning 5] [--minutes 15]

Each vessel has a case file of its own, and sends a pressure, a level and a fire signal every second.
The pressures swing by 3 % in twenty minutes. The burning vessels are separators, the slowest case, and ignite
together half a minute after the twin has started.
"""

import argparse
import json
import math
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import closing
from datetime import datetime
from pathlib import Path

from twin_bench import CASES, SEPARATOR, write_plant

from firetwin.connectors.mqtt import Broker, Connection
from firetwin.models import load_case, simulate

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.servers import HOST, Mosquitto, eventually

IGNITION = 30


class Listener:
    def __init__(self):
        self.status = {}
        self.times = {}
        self.oldest = defaultdict(float)  # by mode: the greatest age that a forecast reached
        self.qualities = Counter()

    def receive(self, topic, payload, _retained):
        message = json.loads(payload)
        if "/status/" in topic:
            self.status = message
            return
        vessel, mode = message["vessel"], message["mode"]
        if vessel in self.times:
            self.oldest[mode] = max(self.oldest[mode], time.time() - self.times[vessel])
        self.times[vessel] = datetime.fromisoformat(message["time"]).timestamp()
        self.qualities[mode, "overloaded" if message["findings"]["overloaded"] else message["quality"]] += 1


def sensors(cases, burning, seconds):
    """For each second, the topics and their values."""
    settings = ['fire.background_flux="60 kW/m2"', f"fire.start={IGNITION} s", "bdv.0.delay=1 day"]
    settings += ["run.stop_at_rupture=false", f"run.duration={seconds} s"]
    fire = simulate(load_case(SEPARATOR, settings), interval=1.0).series
    calm = {case: simulate(load_case(case, ["run.duration=1 s"])).series for case in set(cases)}
    noise = random.Random(1)
    for second in range(seconds):
        values = {}
        for index, case in enumerate(cases):
            series, row = (fire, second) if index < burning else (calm[case], 0)
            swing = 0.0 if index < burning else 0.03 * math.sin(2 * math.pi * second / 1200 + index)
            values[f"plant/{index}/pressure"] = series["pressure"][row] * noise.gauss(1 + swing, 0.001)
            values[f"plant/{index}/level"] = noise.gauss(series["liquid_level"][row], 0.003)
            values[f"plant/{index}/fire"] = int(index < burning and second >= IGNITION)
        yield {t: v for t, v in values.items() if "level" not in t or v > 0.1}


class RoomyMosquitto(Mosquitto):
    """As in deploy/mosquitto. The default queue holds less than one second of a large plant's samples."""

    settings = f"{Mosquitto.settings}\nmax_queued_messages 20000"


def usage(process):
    """Resident MB, and CPU seconds."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    ticks = int(fields[11]) + int(fields[12])
    return int(fields[21]) * os.sysconf("SC_PAGESIZE") / 1e6, ticks / os.sysconf("SC_CLK_TCK")


def run(options, folder, broker):
    cases = [SEPARATOR if i < options.burning else CASES[i % len(CASES)] for i in range(options.vessels)]
    copies = [shutil.copy(case, folder / f"{index}.toml") for index, case in enumerate(cases)]
    plant, listener = write_plant(folder, copies, ["pressure", "level", "fire"], broker.port), Listener()
    topics = ["firetwin/+/forecast", "firetwin/status/+"]
    command = [Path(sys.executable).with_name("firetwin"), "twin", plant]
    with (
        closing(Connection(Broker(HOST, broker.port), "benchmark", topics, listener.receive)) as client,
        (folder / "twin.log").open("w") as log,
        subprocess.Popen(command, stderr=log, stdout=log) as twin,
    ):
        try:
            client.start()
            eventually(lambda: listener.status.get("state") == "online", timeout=900)
            started, sent, cpu = time.monotonic(), 0, usage(twin)[1]
            for second, values in enumerate(sensors(cases, options.burning, int(options.minutes * 60)), 1):
                sent += sum(client.send(topic, f"{value:.7g}".encode()) for topic, value in values.items())
                time.sleep(max(started + second - time.monotonic(), 0.0))
                if second % 60 == 0:
                    before, (memory, cpu) = cpu, usage(twin)
                    ages = ", ".join(f"{mode} {age:.1f} s" for mode, age in sorted(listener.oldest.items()))
                    print(f"{second // 60:3} min  {memory:4.0f} MB  {(cpu - before) / 60:.2f} cores")
                    print(f"         oldest: {ages}\n        ", dict(listener.qualities), flush=True)
                    listener.oldest.clear()
                    listener.qualities.clear()
            time.sleep(10)
        finally:
            counters = listener.status.get("counters")
            twin.terminate()
    print("The twin's counters:", counters)
    if "being dropped" in (folder / "mosquitto.log").read_text():
        print("The broker dropped messages that waited for a slow client")
    with closing(sqlite3.connect(folder / "twin.db")) as store:
        print(f"{sent} samples sent, {store.execute('select count(*) from sample').fetchone()[0]} stored")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--vessels", type=int, default=200)
    parser.add_argument("--burning", type=int, default=5)
    parser.add_argument("--minutes", type=float, default=15)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, RoomyMosquitto(Path(name)) as broker:
        run(options, Path(name), broker)


if __name__ == "__main__":
    main()
