"""What is done with each case of a study, and the columns that come of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from firetwin.models import Case, ModelError, Result, units
from firetwin.studies.assessment.assess import assess
from firetwin.studies.files import StudyFile
from firetwin.studies.sizing.protection import Sizing, size_bdv, size_insulation, size_wall
from firetwin.studies.sizing.psv import PsvSizing, size_psv
from firetwin.studies.trials.trial import run_once

NO_SIZE = "NO SIZE"


@dataclass(frozen=True)
class Column:
    """With `worse`, it has statistics, in which an empty cell counts as infinite: no rupture, or no size."""

    kind: units.Kind | None = None  # None: text or a verdict
    worse: Literal["lower", "higher"] | None = None
    empty: str = "none"  # what an empty cell means, in a report


@dataclass(frozen=True)
class Task:
    do: Callable[[Case, StudyFile], dict[str, Any]]
    columns: dict[str, Column]
    headline: tuple[str, ...]  # the columns that are printed; the first is plotted
    batch: int = 1  # runs that are worth sending to a worker at once


def _run(case: Case, file: StudyFile) -> dict[str, Any]:
    result = run_once(case)
    verdict = {"adequate": result.blowdown.adequate, "accepted_by": result.blowdown.accepted_by}
    row = {name: verdict[name] if name in verdict else getattr(result, name) for name in _RUN_COLUMNS}
    return row | {"warnings": _grounds(result) + result.warnings}


def _grounds(result: Result) -> list[str]:
    """A row has no reasons, so a rupture that passes or is left unjudged is explained in its warnings."""
    if result.rupture_time is None or result.blowdown.adequate is False:
        return []
    if result.blowdown.adequate:
        return [f"It ruptures but is {result.blowdown.in_brief}."]
    return [" ".join(result.blowdown.reasons)]


def _assess(case: Case, file: StudyFile) -> dict[str, Any]:
    assessment = assess(case, file.basis, remedies=False)
    worst = assessment.design.governing.trial
    if assessment.adequate is None or worst.result is None:
        raise ModelError(" ".join(assessment.reasons))
    results = filter(None, assessment.design.results if assessment.adequate else [])
    grounds = list(dict.fromkeys(line for result in results for line in _grounds(result)))
    return {
        "adequate": assessment.adequate,
        "governing": assessment.governing,
        "rupture_time": worst.result.rupture_time,
        "warnings": grounds + assessment.caveats + assessment.warnings,
    }


def _size_psv(case: Case, file: StudyFile) -> dict[str, Any]:
    sizing = size_psv(case, file.accumulation)
    _require_decided(sizing)
    row: dict[str, Any] = {}
    for method, size in (("stationary", sizing.stationary), ("dynamic", sizing.dynamic)):
        row[f"{method}_area"] = size.area if size else None
        row[f"{method}_orifice"] = (size.orifice or "none needed") if size else None
    return row | {"warnings": sizing.warnings}


def _size(size: Callable[[Case, StudyFile], Sizing], key: str, case: Case, file: StudyFile) -> dict[str, Any]:
    sizing = size(case, file)
    _require_decided(sizing)
    return {key: sizing.size, "warnings": (sizing.reasons if sizing.size is None else []) + sizing.warnings}


def _require_decided(sizing: Sizing | PsvSizing) -> None:
    """An empty cell says that no size suffices, so a search that is left open must be a failed row."""
    if sizing.undecided:
        raise ModelError(" ".join(sizing.reasons + sizing.warnings))


def _sizing(size: Callable[[Case, StudyFile], Sizing], key: str) -> Task:
    return Task(partial(_size, size, key), {key: Column(units.THICKNESS, "higher", NO_SIZE)}, (key,))


_RUN_COLUMNS = {
    "adequate": Column(),
    "rupture_time": Column(units.TIME, "lower"),
    "rupture_pressure": Column(units.PRESSURE),
    "rupture_part": Column(),
    "yield_time": Column(units.TIME),
    "first_psv_lift_time": Column(units.TIME),
    "runaway_time": Column(units.TIME, "lower"),
    "end_time": Column(units.TIME),
    "max_pressure": Column(units.PRESSURE, "higher"),
    "max_utilisation": Column(units.RATIO, "higher"),
    "max_wall_temperature": Column(units.TEMPERATURE),
    "min_wall_temperature": Column(units.TEMPERATURE, "lower"),
    "max_vent_mass_flow": Column(units.MASS_FLOW, "higher"),
    "steepest_pressure_fall": Column(units.PRESSURE_RATE),
    "rupture_mode": Column(),
    "max_creep_damage": Column(units.RATIO, "higher"),
    "accepted_by": Column(),
    "out_of_range_time": Column(units.TIME),
}
_ASSESS_COLUMNS = {"adequate": Column(), "governing": Column(), "rupture_time": Column(units.TIME, "lower")}
_PSV_COLUMNS = {
    "stationary_area": Column(units.FLOW_AREA, empty=NO_SIZE),
    "stationary_orifice": Column(empty=NO_SIZE),
    "dynamic_area": Column(units.FLOW_AREA, "higher", NO_SIZE),
    "dynamic_orifice": Column(empty=NO_SIZE),
}

TASKS = {
    "run": Task(_run, _RUN_COLUMNS, ("rupture_time", "max_pressure", "max_utilisation", "adequate"), batch=8),
    "assess": Task(_assess, _ASSESS_COLUMNS, ("rupture_time", "governing", "adequate")),
    "size-psv": Task(
        _size_psv, _PSV_COLUMNS, ("dynamic_area", "dynamic_orifice", "stationary_area", "stationary_orifice")
    ),
    "size-bdv": _sizing(lambda case, file: size_bdv(case, file.basis), "diameter"),
    "size-insulation": _sizing(lambda case, file: size_insulation(case), "thickness"),
    "size-wall": _sizing(lambda case, file: size_wall(case), "thickness"),
}
