"""The report of a design of runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from firetwin.models import InputError, units
from firetwin.models.case import describe_case
from firetwin.models.case.strength_notes import strength_notes
from firetwin.studies.reports import run
from firetwin.studies.reports.outline import Outline, Part, Plot, Shown, Table
from firetwin.studies.reports.study_plots import plots_of_study

if TYPE_CHECKING:
    from firetwin.studies.batch.factors import Factor
    from firetwin.studies.batch.result import StudyResult, VariantSummary
    from firetwin.studies.batch.statistics import Sensitivity
    from firetwin.studies.batch.study import Study

MOST_ROWS_PRINTED, _MOST_ROWS_ON_A_PAGE = 60, 300
_MOST_LEVELS_LISTED = 12
_ADEQUATE = {True: "yes", False: "NO", None: "NOT JUDGED"}
_ASSUMPTIONS = [
    "A run that failed is never a pass. It counts at the bad end of every range, and in no sensitivity. "
    "So does the rupture time of a run that ended before its verdict.",
    "Sensitivities are taken on ranks, so a run with no rupture counts as the latest. The share is that of "
    "the variance which a factor explains alone. The coefficient is that of a standardised rank regression.",
]
_SAMPLING = "Factors are independent, and drawn as a Latin hypercube. The interval is Clopper and Pearson's."


def outline(result: StudyResult, show: Shown) -> Outline:
    study, summaries = result.study, result.summaries
    file, several = study.file, study.file.point_count > 1
    reasons = [line for summary in summaries for line in _verdicts(summary, several)]
    parts = [
        *([_ranges(result, show)] if several else []),
        _sensitivities(result),
        Part("Plots", plots=lambda: plots_of_study(result, show)),
        _rows(result, show),
        Part("The middle of the design, in its own fire", plots=lambda: _typical_plots(study, show)),
    ]
    inadequate, not_judged = (
        sum(summary.verdicts.get(verdict, 0) for summary in summaries)
        for verdict in ("inadequate", "not_judged")
    )
    counts = {
        "NOT ADEQUATE": inadequate,
        "WITH NO SIZE THAT SUFFICES": result.without_a_size,
        "NOT JUDGED": not_judged,
        "FAILED": result.failed,
    }
    return Outline(
        "Study",
        file.name,
        ", ".join([f"{file.run_count:,} runs", *(f"{n:,} {what}" for what, n in counts.items() if n)]),
        False if inadequate or result.without_a_size or result.failed else None,
        reasons,
        parts,
        result.warnings,
        _ASSUMPTIONS + [_SAMPLING] * (file.design == "monte-carlo") + run.MODEL_ASSUMPTIONS,
        run.sources_of(study.typical_case()),
        lambda: {"Study": describe_design(study)} | _typical_cases(study, show) | _steels(study, show),
    )


def describe_design(study: Study) -> str:
    file = study.file
    seed = f", seed {file.seed}" if file.design == "monte-carlo" else ""
    lines = [f"A {file.design} study of {file.run_count:,} runs{seed}; task: {file.task}"]
    if file.task == "size-psv":
        lines.append(f"accumulation: {100 * file.accumulation:g} %")
    lines += [f"basis: {key} = {value}" for key, value in study.document.data.get("basis", {}).items()]
    lines += [f"case: {', '.join(filter(None, [file.case, *file.set]))}"]
    lines += [f"factor {factor.label}: {_describe_factor(factor, file.design)}" for factor in file.factor]
    lines += [f"derived {entry.key} = {entry.formula} [{entry.unit or '-'}]" for entry in file.derived]
    lines += [
        f"variant {v.name}: {', '.join(filter(None, [v.case, *v.set])) or 'as it is'}" for v in file.variant
    ]
    return "\n  ".join(lines)


def _describe_factor(factor: Factor, design: str) -> str:
    if design == "monte-carlo" and not factor.values:
        listed = f"{factor.distribution}, " + ", ".join(
            f"{k} {getattr(factor, k)}" for k in factor.parameters
        )
    else:
        texts = [
            level.text.strip('"') for level in factor.levels(3 if design == "central-composite" else None)
        ]
        listed = ", ".join(texts if len(texts) <= _MOST_LEVELS_LISTED else [*texts[:3], "...", texts[-1]])
    return listed + (f" (sets {factor.key})" if factor.name and factor.key else "")


def _verdicts(summary: VariantSummary, several: bool) -> Iterator[str]:
    if not (summary.verdicts and several):
        return
    counts = summary.verdicts | {"failed": summary.failed}
    listed = ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items() if count)
    yield f"{summary.name}: {listed}.".removeprefix(": ")
    if summary.inadequate_probability:
        low, high = (f"{100 * share:.3g} %" for share in summary.inadequate_probability)
        yield f"The chance that it is not adequate lies between {low} and {high}, with 95 % confidence."


def _ranges(result: StudyResult, show: Shown) -> Part:
    shown, rows = result.units_of_columns(show.system), []
    for summary in result.summaries:
        for name, quantiles in summary.quantiles.items():
            if name in result.task.headline or any(isinstance(value, float) for value in quantiles.values()):
                empty = result.task.columns[name].empty
                cells = [_cell(value, shown[name], empty) for value in quantiles.values()]
                rows.append([summary.name, _heading(name, shown[name]), *cells])
    table = Table(["Variant", "Result", "Least", "10 %", "Median", "90 %", "Most"], rows)
    return Part("Ranges", table=_without_empty_columns(table))


def _sensitivities(result: StudyResult) -> Part:
    def first_that_varies(summary: VariantSummary) -> list[tuple[str, list[Sensitivity]]]:
        return [(name, found) for name, found in summary.sensitivities.items() if found][:1]

    rows = [
        [summary.name, name, found.factor, f"{100 * found.share:.0f} %", _signed(found.coefficient)]
        for summary in result.summaries
        for name, sensitivities in first_that_varies(summary)
        for found in sensitivities
    ]
    table = _without_empty_columns(Table(["Variant", "Result", "Factor", "Share", "Coefficient"], rows))
    return Part("What matters most", table=table if rows else None)


def _rows(result: StudyResult, show: Shown) -> Part:
    count, shown = result.study.file.run_count, result.units_of_columns(show.system)
    if count > _MOST_ROWS_ON_A_PAGE:
        return Part("Runs", ["They are too many to list. --csv and --json give them all."])
    factors = [factor.label for factor in result.study.file.factor]

    def outcome(row: dict[str, Any], name: str) -> str:
        if row["status"] == "failed":
            return "FAILED"
        if name == "adequate":
            return _ADEQUATE[row[name]]
        return _cell(row[name], shown[name], result.task.columns[name].empty)

    rows, alarming = [], []
    for row in result.rows():
        place = [_cell(row[name], shown[name], "-") for name in factors]
        rows.append(
            [str(row["run"]), row["variant"], *place, *(outcome(row, n) for n in result.task.headline)]
        )
        alarming.append(row["status"] == "failed")
    headers = ["run", "variant", *(_heading(name, shown[name]) for name in (*factors, *result.task.headline))]
    return Part(
        "Runs",
        table=_without_empty_columns(Table(headers, rows, alarming)),
        printed=count <= MOST_ROWS_PRINTED,
    )


def _typical_cases(study: Study, show: Shown) -> dict[str, str]:
    """One for each case file; the variants' settings are listed with the study."""
    first = {variant.case: at for at, variant in reversed(list(enumerate(study.file.variants)))}
    return {
        f"Case at the middle of the design: {study.file.variants[at].name}".removesuffix(": "): describe_case(
            study.typical_case(at), show.system
        )
        for at in sorted(first.values())
    }


def _steels(study: Study, show: Shown) -> dict[str, str]:
    """A factor or a variant may name a steel that the case at the middle of the design does not."""
    notes: dict[str, str] = {}
    for case in study.stated_cases():
        for shell in (case.vessel, *case.pipe):
            if shell.grade:
                notes.setdefault(shell.material_name, "\n  ".join(strength_notes(shell, show.system)))
    return {"Steels, each as it is first used": "\n".join(notes.values())} if len(notes) > 1 else {}


def _typical_plots(study: Study, show: Shown) -> list[Plot]:
    case = study.typical_case()
    try:
        return run.plots_of(case, case.duration, show)[:1] if study.file.task == "run" else []
    except InputError:  # its row says so
        return []


def _heading(name: str, unit: units.Unit | None) -> str:
    return f"{name} [{unit.symbol}]" if unit and unit.symbol not in ("", "-") else name


def _cell(value: Any, unit: units.Unit | None, absent: str) -> str:
    if value is None or isinstance(value, str | bool) or unit is None:
        return absent if value is None else str(value)
    return f"{float(f'{unit.from_si(value):.4g}'):g}"


def _signed(value: float | None) -> str:
    return "-" if value is None else f"{round(value, 2) + 0.0:+.2f}"


def _without_empty_columns(table: Table) -> Table:
    kept = [at for at in range(len(table.headers)) if any(row[at] for row in table.rows)]
    return Table(
        [table.headers[at] for at in kept], [[row[at] for at in kept] for row in table.rows], table.alarming
    )
