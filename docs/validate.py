"""Runs the reference cases, and rewrites the tables and plots of validation.md.

python docs/validate.py FOLDER

The folder holds checks.toml and the case files and curves that it names. The curves are others' work and are
not part of this project, so the plots show our runs alone.
"""

import argparse
import csv
import tomllib
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from firetwin.models import load_case, simulate
from firetwin.models.kernel.constants import ATMOSPHERE, NEVER
from firetwin.models.kernel.layout.records import blank
from firetwin.models.kernel.layout.state import CREEP
from firetwin.models.kernel.strength.creep import load_column, strain_over_step
from firetwin.models.simulation import start

PAGE = Path(__file__).with_name("validation.md")
MARK = "<!-- The rest is written by validate.py. -->\n"
INTERVAL = 0.5  # s
PLOTS_ACROSS = 3
CREEP_STEELS = {
    "CS360LT, the law as published": ["vessel.material=CS360LT", "vessel.tensile_strength="],
    "CS360LT rescaled to 617 MPa": ["vessel.material=CS360LT", "vessel.tensile_strength=617 MPa"],
    "SA-455": ["vessel.material=SA-455", "vessel.tensile_strength="],
}
CREEP_LIMITS = (400, 500)  # s, for Birk's tank


def run(folder, check):
    return simulate(load_case(folder / check["case"], check.get("set", [])), INTERVAL)


def read_bands(path):
    """For each quantity, rows of time, low and high."""
    bands = {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            bands.setdefault(row["quantity"], []).append(
                [float(row[key]) for key in ("time_s", "low", "high")]
            )
    return {quantity: np.array(rows) for quantity, rows in bands.items()}


def mean_error(series, quantity, band):
    """The mean distance from the band, and its unit."""
    times, low, high = band.T
    known = np.isfinite(series[quantity])
    ours = np.interp(times, series["time"][known], series[quantity][known])
    distance = np.abs(ours - np.clip(ours, low, high)).mean()
    return (distance, "K") if quantity.endswith("temperature") else (100 * distance / high.max(), "%")


def curve_rows(folder, check, result):
    bands = read_bands(folder / check["data"]) if "data" in check else {}
    for quantity, bar in check.get("curves", {}).items():
        error, unit = mean_error(result.series, quantity, np.array(bar.get("points") or bands[quantity]))
        name = f"{quantity.replace('_', ' ')} [{unit}]"
        yield error <= bar["limit"], [check["name"], name, f"{error:.1f}", bar["limit"], bar.get("peer", "")]


def rupture_rows(check, result):
    if not (bar := check.get("rupture")):
        return
    time = result.rupture_time
    if "not_before" in bar:
        ours = "none" if time is None else f"{time:.0f}"
        yield (
            time is None or time >= bar["not_before"],
            [check["name"], ours, "none", "", f"from {bar['not_before']}"],
        )
    else:
        low, high = (bar[end] * bar["time"] for end in ("low", "high"))
        yield against_range(check["name"], time, bar["time"], low, high)


def creep_life(case, bands):
    """When the creep law alone bursts the vessel, on measured curves whose last values hold; or None."""
    simulation, creep = start(case), blank(CREEP)
    section = simulation.model.sections[0]
    law = simulation.case.materials[section.material].creep
    times = np.arange(0, case.duration, INTERVAL)
    pressures, temperatures = (
        np.interp(times, bands[quantity][:, 0], bands[quantity][:, 1:].mean(axis=1))
        for quantity in ("pressure", "peak_wall_temperature")
    )
    for time, pressure, temperature in zip(times, pressures, temperatures, strict=True):
        before = np.array([creep], CREEP)[0]
        load_column(section, law, pressure - ATMOSPHERE, temperature, creep)
        if (breaks_after := strain_over_step(before, creep, INTERVAL)) < NEVER:
            return time - INTERVAL + breaks_after
    return None


def creep_rows(folder, check):
    if not (check["name"].startswith("birk") and "data" in check):
        return
    bands, measured, (low, high) = read_bands(folder / check["data"]), check["rupture"]["time"], CREEP_LIMITS
    for steel, settings in CREEP_STEELS.items():
        time = creep_life(load_case(folder / check["case"], settings), bands)
        yield against_range(steel, time, measured, low, high)


def against_range(name, time, reference, low, high):
    ours, off = ("none", "") if time is None else (f"{time:.0f}", f"{100 * (time / reference - 1):+.0f} %")
    return time is not None and low <= time <= high, [name, ours, reference, off, f"{low:.0f} to {high:.0f}"]


def table(titles, rows):
    lines = [[*titles, ""], ["---"] * (len(titles) + 1)]
    lines += [[*cells, "" if holds else "**miss**"] for holds, cells in rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def plot(results, path):
    rows = -(-len(results) // PLOTS_ACROSS)
    figure = Figure(figsize=(13, 3.1 * rows), layout="constrained")
    for index, (name, result) in enumerate(results.items()):
        series, left = result.series, figure.add_subplot(rows, PLOTS_ACROSS, index + 1)
        right = left.twinx()
        lines = left.plot(series["time"], series["pressure"] / 1e5, "k", label="pressure")
        for colour, part in enumerate(("gas", "liquid", "dry_wall_inner", "peak_wall")):
            celsius = series[f"{part}_temperature"] - 273.15
            lines += right.plot(series["time"], celsius, f"C{colour}--", label=part.replace("_", " "))
        left.set(title=name, xlabel="s", ylabel="bara")
        right.set_ylabel("°C")
    figure.legend(handles=lines, loc="outside upper center", ncols=len(lines))
    figure.savefig(path, dpi=80)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    if not (folder / "checks.toml").is_file():
        parser.error(f"{folder} has no checks.toml")
    checks = tomllib.loads((folder / "checks.toml").read_text(encoding="utf-8"))["check"]
    runs = [(check, run(folder, check)) for check in checks]
    curves = [row for check, result in runs for row in curve_rows(folder, check, result)]
    ruptures = [row for check, result in runs for row in rupture_rows(check, result)]
    crept = [row for check in checks for row in creep_rows(folder, check)]
    plot(
        {check["name"]: result for check, result in runs if "curves" in check},
        PAGE.parent / "images" / "validation.png",
    )

    held = sum(holds for holds, _ in curves + ruptures)
    peers = [float(cells[2]) <= cells[4] for _, cells in curves if cells[4] != ""]
    summary = (
        f"{held} of {len(curves) + len(ruptures)} figures are within their limits. "
        f"{sum(peers)} of the {len(peers)} curves that have a peer's figure match or beat it."
    )
    parts = [
        "## Results",
        summary,
        table(["Case", "Rupture [s]", "Reference", "Off by", "Allowed"], ruptures),
        "The next table is the creep law alone, fed Birk's measured pressure and peak wall temperature. "
        "It is not in the count above.",
        table(["Steel", "Rupture [s]", "Measured", "Off by", "Allowed"], crept),
        table(["Case", "Curve", "Error", "Limit", "Peer"], curves),
        "![Our runs of the reference cases](images/validation.png)",
    ]
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(written + MARK + "\n" + "\n\n".join(parts) + "\n", encoding="utf-8")
    print(summary)


if __name__ == "__main__":
    main()
