"""The procedures on a rupture that passes, a toxic release, and a run that leaves the model's range."""

import json

import pytest
from kernel.drum import DRUM, holding

from firetwin.cli.main import main
from firetwin.models import load_case
from firetwin.studies.trials.trial import try_case

POOL = "fire.scenario=pool"
BOTTLE = [POOL, "vessel.inner_diameter=0.4 m", "vessel.length=1 m", "vessel.wall_thickness=30 mm"]
DRY_ICE = [holding(CO2=1), "initial={pressure='20 bara', liquid_level='1 m'}", "bdv.0.diameter=50 mm"]


@pytest.fixture
def printed(capsys):
    def printed(command, settings, *options):
        main([*command.split(), str(DRUM), *(f"--set={setting}" for setting in settings), *options])
        return " ".join(capsys.readouterr().out.split())

    return printed


@pytest.mark.parametrize(
    "settings",
    [
        [*BOTTLE, "fluid.toxic=true"],
        [POOL, "initial.liquid_level=0.5 m", "bdv.0.diameter=80 mm"],
        [*DRY_ICE, POOL, "bdv.0.diameter=150 mm", "vessel.wall_thickness=80 mm"],
    ],
    ids=["toxic", "level left out", "frozen"],
)
def test_a_run_that_can_never_pass_is_not_made_longer(settings):
    case = load_case(DRUM, [*settings, "fire.duration=1 h"])
    trial = try_case(case)
    assert trial.adequate is None
    assert trial.result.case.duration == case.duration


def test_each_rupture_that_passes_an_assessment_says_why(printed):
    text = printed("assess", BOTTLE, "--jet-duration=1 h", "--no-remedies")
    assert text.count("bara adequate, ONLY by the exemption") == text.count("hot spot, by") == 2


def test_a_longer_jet_with_a_toxic_release_is_not_called_unacceptable(printed):
    text = printed("assess", [*BOTTLE, "fluid.toxic=true"], "--no-remedies")
    assert "NOT JUDGED. Governing" in text
    assert "causes a rupture that cannot be judged" in text


def test_a_studys_row_says_what_made_its_rupture_acceptable(tmp_path, capsys):
    study = tmp_path / "study.toml"
    factor = '[[factor]]\nkey = "initial.pressure"\nvalues = ["30 bara", "40 bara"]'
    study.write_text(f'design = "factorial"\ncase = {json.dumps(str(DRUM))}\nset = {BOTTLE}\n{factor}\n')
    assert main(["study", str(study), "--workers=1", "--fresh", f"--csv={tmp_path / 'rows.csv'}"]) == 0
    assert "ONLY by the exemption" in " ".join(capsys.readouterr().out.split())
    header, *rows = (tmp_path / "rows.csv").read_text(encoding="utf-8").splitlines()
    assert "accepted_by" in header
    assert [",exemption," in row for row in rows] == [True, True]


def test_the_reports_give_the_coldest_metal_only_while_it_is_in_range(printed, tmp_path):
    report = tmp_path / "run.html"
    result = json.loads(printed("run", [*DRY_ICE, "run.duration=4 h"], "--json", f"--report={report}"))
    assert result["min_wall_temperature"] < result["min_wall_temperature_in_range"] - 10
    celsius = result["min_wall_temperature_in_range"] - 273.15
    assert f"{celsius:.4g} degC or lower; OUT OF RANGE from" in report.read_text("utf-8").replace("°", "deg")
    assert "or lower; OUT OF RANGE from" in printed("assess", DRY_ICE, "--no-remedies")


def test_a_report_plots_the_creep_that_breaks_a_wall_under_its_strength(printed, tmp_path):
    mild = [POOL, "fire.peak_flux=110 kW/m2", "fire.background_flux=10 kW/m2"]
    for creep in (True, False):
        report = tmp_path / "run.html"
        printed("run", [*mild, f"rupture.creep={str(creep).lower()}"], f"--report={report}")
        assert ("Creep damage. The wall ruptures at 1." in report.read_text("utf-8")) == creep


def test_a_size_that_creep_decides_says_how_little_is_left_and_why_less_has_no_verdict(printed):
    text = printed("size wall", [*BOTTLE, "fluid.toxic=true", "fire.background_flux=10 kW/m2"])
    assert "A slightly longer or hotter fire may burst it" in text
    assert "its release is toxic" in text.partition("There is no verdict")[2]
