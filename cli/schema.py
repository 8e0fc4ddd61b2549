"""`firetwin schema`: the JSON Schema of a case, plant or study file."""

import argparse
import json
from importlib import import_module
from pathlib import Path
from typing import Any

from firetwin.cli.output import write_files
from firetwin.models.errors import InputError

_MODELS = {
    "case": ("firetwin.models.case", "Case"),
    "plant": ("firetwin.twin.plant.file", "PlantFile"),
    "study": ("firetwin.studies.files", "StudyFile", "FireAreaFile"),
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "schema",
        help="print the JSON Schema of a kind of file, for completion in editors",
        description="Prints the JSON Schema of a kind of file. For completion in an editor that uses Taplo, "
        'save it beside your file and make that file\'s first line "#:schema ./case.schema.json".',
        epilog="Example: firetwin schema case -o case.schema.json",
    )
    parser.add_argument("kind", choices=list(_MODELS), help="the kind of file")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.json", help="write it here instead")
    parser.set_defaults(handler=print_schema)


def print_schema(options: argparse.Namespace) -> int:
    from firetwin.models.reading.schema import file_schema

    if options.output and options.output.suffix.lower() != ".json":  # it may be the case itself
        raise InputError(f"--output {options.output}: give a name that ends in .json")
    module, *names = _MODELS[options.kind]
    models = [getattr(import_module(module), name) for name in names]
    text = json.dumps(file_schema(f"firetwin {options.kind} file", *models), indent=2)
    if options.output:
        write_files({options.output: f"{text}\n".encode()}, overwrite=True)
    else:
        print(text)
    return 0
