"""`firetwin check`: validates a case, plant or study file, and shows it as understood."""

import argparse
from pathlib import Path
from typing import Any

from firetwin.cli.arguments import add_settings, add_units
from firetwin.models.errors import InputError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "check",
        help="validate a case, plant or study file, and show it as understood",
        description="Validates a case, plant or study file, and shows it as understood, with its defaults.",
        epilog="Example: firetwin check separator.toml",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a case, plant or study file")
    add_settings(parser)
    add_units(parser)
    parser.set_defaults(handler=check)


def check(options: argparse.Namespace) -> int:
    from firetwin.models.reading.document import read_document
    from firetwin.models.reading.kinds import file_kind

    kind = file_kind(read_document(options.file).data)
    {"case": _check_case, "plant": _check_plant, "study": _check_study}[kind](options)
    return 0


def _check_case(options: argparse.Namespace) -> None:
    from firetwin.models.case import describe_case, load_case
    from firetwin.models.results.description import describe_start
    from firetwin.models.simulation import start, warnings_of

    case = load_case(options.file, options.settings)
    simulation = start(case)
    print(describe_case(case, options.units))
    print(describe_start(case, simulation.outputs, warnings_of(case, simulation), options.units))
    print(f"{options.file} is valid.")


def _check_plant(options: argparse.Namespace) -> None:
    from firetwin.twin.plant.description import describe_plant

    if options.settings:
        raise InputError(
            f"{options.file}: this is a plant file, and --set applies to case files; leave it out"
        )
    print(describe_plant(options.file, options.units))


def _check_study(options: argparse.Namespace) -> None:
    from firetwin.studies import describe_study, load_study

    print(describe_study(load_study(options.file, options.settings), options.units))
    print(f"{options.file} is valid.")
