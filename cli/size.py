"""`firetwin size`: the smallest valve, insulation or wall that suffices."""

import argparse
from pathlib import Path
from typing import Any

from firetwin.cli import procedures
from firetwin.cli.arguments import add_outputs, add_settings, read_quantity
from firetwin.cli.output import check_outputs
from firetwin.models.errors import ModelError

_MEASURES = {
    "psv": "the relief valve, by API 520 and by simulation",
    "bdv": "the blowdown orifice",
    "insulation": "the outermost layer of insulation",
    "wall": "the vessel's wall",
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "size",
        help="find the smallest valve, insulation or wall that suffices",
        description="Finds the smallest size that suffices in the case's fire, and confirms it by a run.",
        epilog="Example: firetwin size bdv separator.toml --set fire.scenario=pool",
    )
    measures = parser.add_subparsers(dest="measure", required=True, title="what to size")
    for name, meaning in _MEASURES.items():
        own = measures.add_parser(name, help=meaning, description=f"Sizes {meaning}, in the case's fire.")
        own.add_argument("case", type=Path, metavar="CASE", help="a case file")
        if name in ("psv", "bdv"):
            own.add_argument("--valve", type=int, default=0, metavar="N", help="which one, counted from 0")
        if name == "psv":
            own.add_argument(
                "--accumulation",
                default="21 %",
                metavar="SHARE",
                help='allowed above the design pressure, or else the set pressure (default: "21 %%")',
            )
        if name == "wall":
            own.add_argument("--pipe", type=int, metavar="N", help="size this pipe's instead, counted from 0")
        if name == "bdv":
            procedures.add_basis(own, ["lowest_ambient", "lowest_metal_temperature", "max_pressure_fall"])
        add_outputs(own)
        add_settings(own)
        own.set_defaults(handler=run)


def run(options: argparse.Namespace) -> int:
    from firetwin import studies
    from firetwin.models import load_case, units

    case = load_case(options.case, options.settings)
    check_outputs(options, [options.case])
    sizing: Any
    if options.measure == "psv":
        accumulation = read_quantity("--accumulation", options.accumulation, units.RATIO, 0, 1)
        sizing = studies.size_psv(case, accumulation, options.valve)
    elif options.measure == "bdv":
        sizing = studies.size_bdv(case, procedures.read_basis(options), options.valve)
    elif options.measure == "wall":
        sizing = studies.size_wall(case, options.pipe)
    else:
        sizing = studies.size_insulation(case)
    procedures.present(sizing, options)
    if sizing.undecided:
        raise ModelError("No size was found, and some runs failed or have no verdict.")
    return 0
