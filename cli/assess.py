"""`firetwin assess`: Scandpower's check under all design fires."""

import argparse
from pathlib import Path
from typing import Any

from firetwin.cli import procedures
from firetwin.cli.arguments import add_outputs, add_settings
from firetwin.cli.output import check_outputs
from firetwin.models.errors import ModelError


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "assess",
        help="judge a segment under every design fire, and say what would mend it",
        description="Judges a segment by Scandpower's guideline: each design fire on the dry and the wetted "
        "wall, with blowdown and with the PSV alone, and blowdown with no fire.",
        epilog='Example: firetwin assess separator.toml --lowest-ambient "-10 degC" --report separator.html',
    )
    parser.add_argument("case", type=Path, metavar="CASE", help="a case file")
    parser.add_argument(
        "--manual-blowdown", action="store_true", help="it is started by hand, so no sooner than 3 min"
    )
    procedures.add_basis(parser, procedures.BASIS_OPTIONS)
    parser.add_argument("--no-remedies", action="store_true", help="do not search for what would mend it")
    add_outputs(parser)
    add_settings(parser)
    parser.set_defaults(handler=run)


def run(options: argparse.Namespace) -> int:
    from firetwin.models import load_case
    from firetwin.studies import assess

    case, basis = load_case(options.case, options.settings), procedures.read_basis(options)
    check_outputs(options, [options.case])
    assessment = assess(case, basis, remedies=not options.no_remedies)
    procedures.present(assessment, options)
    if assessment.adequate is None:
        raise ModelError(
            "There is no verdict, as a run failed or could not be judged. "
            "This does not mean that the segment holds."
        )
    return 0
