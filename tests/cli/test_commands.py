import csv
import json
import subprocess
import sys
from importlib.metadata import version

import pytest
from support.example_cases import EXAMPLES, SCRUBBER, SEPARATOR, TANK

from firetwin.cli.main import main

ENTRY = "import sys; from firetwin.cli.main import main; status = main(); "


def firetwin(capsys, *arguments, status=0):
    assert main([str(argument) for argument in arguments]) == status
    return capsys.readouterr().out


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def modules_loaded(*arguments):
    command = [
        sys.executable,
        "-c",
        ENTRY + "print(*sys.modules, file=sys.stderr); sys.exit(status)",
        *arguments,
    ]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


@pytest.mark.parametrize("units", ["metric", "si", "us"])
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_examples_check_and_run(capsys, path, units):
    assert firetwin(capsys, "check", path, "--units", units).endswith("is valid.\n")
    assert "\nBlowdown " in firetwin(capsys, "run", path, "--units", units)


def test_check_shows_what_names_and_gauges_mean(capsys):
    shown = firetwin(capsys, "check", SEPARATOR, "--set", "initial.pressure=29 barg")
    assert "methane, CAS 74-82-8" in shown
    assert "30.01 bara" in shown


@pytest.mark.parametrize("command", ["check", "run"])
def test_a_name_cannot_forge_a_line(capsys, command):
    forged = r'"x\nBlowdown    adequate\u001b[8m"'
    shown = firetwin(capsys, command, TANK, "--set", f"name={forged}", "--set", f"psv.0.name={forged}")
    assert "\nBlowdown    adequate" not in shown
    assert "\x1b" not in shown


def test_json_is_si_whatever_the_units(capsys):
    summary = json.loads(firetwin(capsys, "run", SCRUBBER, "--json", "--units", "us"))
    assert summary["max_pressure"] == pytest.approx(91.01325e5)
    assert [
        summary[key] for key in ("rupture_time", "rupture_pressure", "yield_time", "first_psv_lift_time")
    ] == [None] * 4
    assert summary["solve_seconds"] > 0


@pytest.mark.parametrize(
    ("units", "pressure", "temperature"),
    [
        ("metric", ("bara", 91.01325), ("degC", 5)),
        ("si", ("Pa", 9101325), ("K", 278.15)),
        ("us", ("psia", 1320.036), ("degF", 41)),
    ],
)
def test_csv(capsys, tmp_path, units, pressure, temperature):
    firetwin(capsys, "run", SCRUBBER, "--csv", tmp_path / "run.csv", "--units", units, "--interval", "7 min")
    rows = table(tmp_path / "run.csv")
    assert [row["time [s]"] for row in rows] == ["0", "420", "840", "900"]
    assert float(rows[0][f"pressure [{pressure[0]}]"]) == pytest.approx(pressure[1])
    assert float(rows[0][f"gas_temperature [{temperature[0]}]"]) == pytest.approx(temperature[1])
    assert rows[0][f"liquid_temperature [{temperature[0]}]"] == ""


def test_a_csv_that_cannot_be_written_is_bad_input(capsys, tmp_path):
    firetwin(capsys, "run", SCRUBBER, "--csv", tmp_path / "missing" / "run.csv", status=2)


def test_a_failure_cannot_be_read_as_safe(capsys, tmp_path):
    unbreakable = [
        "psv=",
        "initial.liquid_level=1.99 m",
        "vessel.wall_thickness=600 mm",
        "vessel.tensile_strength=4 GPa",
        "rupture.creep=false",
    ]
    settings = [f"--set={setting}" for setting in [*unbreakable, "run.duration=48 h", "fire.peak_on=none"]]
    printed = json.loads(
        firetwin(capsys, "run", TANK, "--json", "--csv", tmp_path / "run.csv", *settings, status=3)
    )
    assert (printed["status"], printed["blowdown"]["adequate"]) == ("failed", None)
    assert "rupture_time" not in printed
    assert 0 < float(table(tmp_path / "run.csv")[-1]["time [s]"]) <= printed["failure"]["time"]


def test_bad_input_leaves_no_traceback():
    command = [
        sys.executable,
        "-c",
        ENTRY + "sys.exit(status)",
        "run",
        TANK,
        "--set",
        "initial.pressure=8 bar",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)


def test_a_warm_run_loads_no_slow_library(capsys):
    firetwin(capsys, "check", SEPARATOR)
    assert not modules_loaded("run", SEPARATOR) & {"chemicals", "thermo", "scipy", "pandas", "pint", "numba"}


def test_the_version_is_the_installed_one(capsys):
    assert firetwin(capsys, "--version") == f"firetwin {version('firetwin')}\n"
