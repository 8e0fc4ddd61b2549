import json
from html.parser import HTMLParser
from importlib.metadata import version

import pytest
from support.example_cases import REACTOR, SCRUBBER, SEGMENT, TANK

from firetwin.cli.main import main
from firetwin.models import load_case, simulate
from firetwin.studies import describe, write_report
from firetwin.studies.reports.assessment import as_options

HOSTILE = "<script>alert(1)</script> $x$ & </svg>"
NAMED = ["--set", f"name={HOSTILE}", "--set", "fire.scenario=pool"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.ids, self.text = [], [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href", "xlink:href")]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.text += data


def study(folder, text):
    (folder / "study.toml").write_text(f"name = '{HOSTILE}'\n{text}", encoding="utf-8")
    return ["study", folder / "study.toml", "--workers", "1"]


COMMANDS = {
    "assess": lambda _: ["assess", SCRUBBER, *NAMED, "--lowest-ambient", "-10 degC", "--units", "us"],
    "bdv": lambda _: ["size", "bdv", SCRUBBER, *NAMED],
    "psv": lambda _: ["size", "psv", SCRUBBER, *NAMED, "--units", "si"],
    "design": lambda folder: study(
        folder,
        f"design = 'factorial'\ncase = {json.dumps(str(TANK))}\n"
        f"[[factor]]\nname = '{HOSTILE}'\nkey = 'fire.scenario'\nvalues = ['pool', 'large-jet']\n"
        f"[[variant]]\nname = '{HOSTILE}'\n[[variant]]\nname = '_other'",
    ),
    "area": lambda folder: study(
        folder,
        "design = 'fire-area'\noptimise = false\nflare.capacity = '9 kg/s'\n"
        f"[[segment]]\nname = '{HOSTILE}'\ncase = {json.dumps(str(SCRUBBER))}",
    ),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_report_is_whole_and_its_text_stays_text(tmp_path, capsys, command):
    arguments = [*COMMANDS[command](tmp_path), "--report", tmp_path / "report.html"]
    assert main([str(argument) for argument in arguments]) == 0
    verdict = capsys.readouterr().out.splitlines()[2]
    page = Page(tmp_path / "report.html")
    headings = ["Warnings", "Inputs as understood", "Assumptions", "Scandpower (2004)", "Checked by"]
    for expected in [HOSTILE, verdict, "allowable stress", f"firetwin {version('firetwin')}", *headings]:
        assert expected in page.text
    assert "script" not in page.tags
    assert len(page.ids) == len(set(page.ids))
    assert {link.removeprefix("#") for link in page.links} <= set(page.ids)


def test_the_impact_radius_has_a_report(tmp_path):
    options = ["--gas", "ethylene", "--pressure", "1000 psig", "--diameter", "10 in", "--units", "us"]
    assert main(["pir", *options, "--report", str(tmp_path / "pir.html")]) == 0
    page = Page(tmp_path / "pir.html")
    assert "Radius: 327.9 ft" in page.text
    assert "DOES NOT APPLY" in page.text
    assert "svg" in page.tags


@pytest.mark.parametrize(
    "settings", [[], ["model.wall=false", "fire.method=wetted-area"], ["vessel.wall_thickness=1 mm"]]
)
def test_a_run_s_report_has_its_verdict_and_curves(tmp_path, settings):
    result = simulate(load_case(TANK, settings), 3600)
    write_report(result, tmp_path / "run.html")
    page = Page(tmp_path / "run.html")
    assert all(reason in page.text for reason in result.blowdown.reasons)
    assert ("rupture at" in page.text) == (result.rupture_time is not None)
    assert page.tags.count("svg") >= 3


def test_a_failed_run_s_report_cannot_pass_for_a_safe_one(tmp_path, fail_runs):
    fail_runs(lambda case: True)
    assert (
        main(["run", str(SCRUBBER), "--set", "fire.scenario=pool", "--report", str(tmp_path / "run.html")])
        == 3
    )
    text = Page(tmp_path / "run.html").text
    assert "THE MODEL FAILED" in text
    assert "adequate" not in text


def test_run_writes_a_report_with_the_runaway(tmp_path):
    assert main(["run", str(REACTOR), "--report", str(tmp_path / "run.html")]) == 0
    text = Page(tmp_path / "run.html").text
    assert "adequate; the reaction RUNS AWAY" in text
    assert "Self-heating" in text


def test_settings_are_quoted_for_any_shell():
    assert as_options(["bdv.0.diameter=45 mm", "bdv.0.cv="]) == [
        '--set "bdv.0.diameter=45 mm" --set "bdv.0.cv="'
    ]


def test_a_name_cannot_steer_the_terminal():
    assert "\x1b" not in describe(simulate(load_case(TANK, ['name="\\u001b[2J"'])))


def test_a_report_says_that_a_steel_is_rescaled_and_names_a_metal_as_text(tmp_path):
    case = load_case(SEGMENT, ["vessel.material=SA 516 Gr. 70", f"pipe.1.material.name={HOSTILE}"])
    write_report(simulate(case), tmp_path / "run.html")
    page = Page(tmp_path / "run.html")
    assert "SA-516-70 has no curve of its own" in page.text
    assert f"{HOSTILE} (your own metal)" in page.text
    assert "script" not in page.tags


def test_a_study_s_report_says_where_each_of_its_steels_comes_from(tmp_path):
    factor = "[[factor]]\nkey = 'vessel.material'\nvalues = ['A106 B', 'CS360LT', '316L']"
    command = study(tmp_path, f"design = 'factorial'\ncase = {json.dumps(str(TANK))}\n{factor}")
    assert main([*map(str, command), "--report", str(tmp_path / "study.html")]) == 0
    text = Page(tmp_path / "study.html").text
    assert "SA-106-B has no curve of its own" in text
    assert "316L has no curve of its own" in text
