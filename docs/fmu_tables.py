"""Rewrites the tables of variables at the end of fmu.md. With --check, only says if they are current."""

import sys
from math import isfinite
from pathlib import Path

from firetwin.fmu.candidates import candidate_variables
from firetwin.fmu.interface import interface_of
from firetwin.models import load_case
from firetwin.models.native.table import Causality

PAGE = Path(__file__).with_name("fmu.md")
CASE = PAGE.parent.parent / "tests" / "fmu" / "cases" / "everything.toml"
MARK = "<!-- The rest is written by fmu_tables.py. -->\n"
HEAD = "| Name | Reference | Unit | Range | Meaning |\n|---|---|---|---|---|\n"
FLUX_TABLE = '{ time = [0, 60], time_unit = "s", value = [0, 100], unit = "kW/m2" }'


def row(variable):
    name, reference, low, high = variable.name, str(variable.reference), variable.minimum, variable.maximum
    if ".0." in name:
        name, reference = name.replace(".0.", ".N."), f"{reference} + 100 N"
    if name.startswith("fluid.composition."):
        name, reference = "fluid.composition.NAME", "4000 + its place"
    limits = f"{low:g} to {high:g}" if isfinite(high) else f"from {low:g}"
    if not isfinite(low):
        limits = f"up to {high:g}" if isfinite(high) else ""
    if name.endswith("_flux_factor"):
        limits = "from 0"  # its top follows from the case's table
    unit = variable.unit or variable.type.name.capitalize()
    return f"| `{name}` | {reference} | {unit} | {limits} | {variable.description} |"


def table(title, variables):
    rows = "\n".join(dict.fromkeys(map(row, variables)))  # the items of a list share one row
    return f"\n### {title}\n\n{HEAD}{rows}\n"


def by_causality(title, variables):
    return "".join(
        table(title.format(kind.name.capitalize()), [each for each in variables if each.causality == kind])
        for kind in (Causality.INPUT, Causality.OUTPUT, Causality.PARAMETER)
    )


def tables():
    tabulated = [f"fire.{flame}_flux={FLUX_TABLE}" for flame in ("background", "peak")]
    variables = [
        each for settings in ([], tabulated) for each in interface_of(load_case(CASE, settings), 2).variables
    ]
    variables.sort(key=lambda each: each.reference)
    return by_causality("{}s", variables) + by_causality("{}s of a candidate", list(candidate_variables(1)))


if __name__ == "__main__":
    page = PAGE.read_text("utf-8")
    current = page.split(MARK)[0] + MARK + tables()
    if "--check" in sys.argv:
        sys.exit(page != current)
    PAGE.write_text(current, "utf-8")
