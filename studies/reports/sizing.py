"""The reports of sizing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from firetwin.models import Result, units
from firetwin.models.case import describe_case
from firetwin.models.results.verdict import VERDICTS
from firetwin.studies.reports import run
from firetwin.studies.reports.assessment import as_options, cold_part
from firetwin.studies.reports.outline import YES_OR_NO, Outline, Part, Plot, Shown, Table, Trace

if TYPE_CHECKING:
    from firetwin.studies.sizing.protection import Sizing
    from firetwin.studies.sizing.psv import PsvSize, PsvSizing
    from firetwin.studies.sizing.stationary import Relief
    from firetwin.studies.trials.trial import Trial

_SEARCH = (
    "Sizes are scanned upwards, and bisected below the first that passes. The answer was run, as were sizes "
    "1 % and 3 % above it. A run that fails is no pass."
)
_ASSUMPTIONS = [
    "The size is for the case's own fire, and has no margin beyond the rupture criterion's. "
    "The assessment tries every design fire.",
    _SEARCH,
]
_PSV_ASSUMPTIONS = [
    "Blowdown stays shut, there is no leak, and the wall is taken to hold for the whole fire.",
    "Stationary: API 521's heat input to all of the wetted wall, at any height, boils off the first vapour "
    "at the relieving pressure. A dry vessel is heated by a wall at 593 degC. API 520's corrections for back "
    "pressure, viscosity and rupture discs are 1.",
    "Dynamic: the case's own fire. Losses in the inlet and outlet pipes are not modelled.",
    _SEARCH,
]
_HIGHEST_DRAWN = 3  # times the allowed pressure


def outline(sizing: Sizing, show: Shown) -> Outline:
    size, what = sizing.size, sizing.what
    verdict = f"Least {what}: {show(size, units.THICKNESS)}" if size else f"No {what} is needed"
    if size is None:
        left_open = "NO SIZE WAS FOUND, and some runs failed or have no verdict"
        verdict = left_open if sizing.undecided else "NO SIZE SUFFICES"
    trials = [
        [show(tried, units.THICKNESS), *_outcome(trial, show)] for tried, trial in sizing.trials.items()
    ]
    table = Table(["Size", "Rupture", "Utilisation", "Verdict"], trials, _alarming(sizing.trials))
    title = "The run that confirms it" if size is not None else "The run that shows why"
    parts = [
        Part("To use it", as_options(sizing.settings)),
        Part(title, plots=lambda: _plots(sizing.deciding.result, show)),
        *([cold_part(sizing.limits, show)] if sizing.limits else []),
        Part("Sizes that were tried", table=table, printed=False),
    ]
    return _outline(sizing, "Sizing for fire", verdict, size is not None, parts, _ASSUMPTIONS, show)


def psv_outline(sizing: PsvSizing, show: Shown) -> Outline:
    def named(size: PsvSize | None) -> str:
        return "NO SIZE" if size is None else size.orifice or "none needed"

    def row(method: str, size: PsvSize | None) -> list[str]:
        if size is None:
            return [method, "-", named(size), "-", "-", "-"]
        areas = [show(area, units.FLOW_AREA, digits=3) for area in (size.area, size.orifice_area)]
        highest = show(
            size.run.result.max_pressure if size.run.result else None, units.PRESSURE, "run FAILED"
        )
        holds = YES_OR_NO[size.run.adequate]
        return [method, areas[0], named(size), areas[1], highest, holds]

    sizes = {"stationary (API 520)": sizing.stationary, "dynamic": sizing.dynamic}
    table = Table(
        ["Method", "Area needed", "Orifice", "Its area", "Highest pressure with it", "Holds"],
        [row(method, size) for method, size in sizes.items()],
        [not (size and size.run.adequate) for size in sizes.values()],
    )
    confirming = sizing.dynamic.run.result if sizing.dynamic else None
    parts = [
        Part("Sizes", table=table, plots=lambda: _pressure_plot(sizing, show)),
        Part("The stationary method", [_relief(relief, show) for relief in sizing.reliefs]),
        Part("The run with the dynamic size", plots=lambda: _plots(confirming, show)),
    ]
    verdict = f"Orifice by API 520: {named(sizing.stationary)}. By simulation: {named(sizing.dynamic)}"
    wall_holds = confirming and confirming.case.model.wall and confirming.rupture_time is None
    good = False if sizing.dynamic is None else True if wall_holds else None
    return _outline(sizing, "Relief valve for fire", verdict, good, parts, _PSV_ASSUMPTIONS, show)


def _outline(
    sizing: Sizing | PsvSizing,
    title: str,
    verdict: str,
    good: bool | None,
    parts: list[Part],
    assumptions: list[str],
    show: Shown,
) -> Outline:
    case = sizing.case
    return Outline(
        title,
        case.name,
        verdict,
        good,
        sizing.reasons,
        parts,
        sizing.warnings,
        assumptions + run.MODEL_ASSUMPTIONS,
        run.sources_of(case),
        lambda: {"Case, before sizing": describe_case(case, show.system)},
    )


def _outcome(trial: Trial, show: Shown) -> list[str]:
    if trial.result is None:
        return ["run FAILED", "-", VERDICTS[None]]
    utilisation = run.load_of(trial.result, 3)
    return [show.time(trial.result.rupture_time, "none"), utilisation, trial.result.blowdown.in_brief]


def _alarming(trials: dict[float, Trial]) -> list[bool]:
    return [trial.adequate is None for trial in trials.values()]


def _plots(result: Result | None, show: Shown) -> list[Plot]:
    return run.plots_of(result.case, result.end_time, show) if result else []


def _pressure_plot(sizing: PsvSizing, show: Shown) -> list[Plot]:
    found = {area: t.result.max_pressure for area, t in sizing.trials.items() if t.result and area > 0}
    near = {
        area: pressure
        for area, pressure in found.items()
        if pressure < _HIGHEST_DRAWN * sizing.allowed_pressure
    }
    if len(near) < 2:
        return []
    traces = [
        Trace("highest pressure", list(near), list(near.values()), "joined"),
        Trace("allowed", [min(near), max(near)], [sizing.allowed_pressure] * 2, "limit"),
    ]
    x, y = show.axis("area", units.FLOW_AREA), show.axis("pressure", units.PRESSURE)
    return [Plot("The areas that were tried", x, y, traces, wide=True, log_x=True)]


def _relief(relief: Relief, show: Shown) -> str:
    facts = {
        "heat": show(relief.heat_flow, units.HEAT_FLOW, ""),
        "on": show(relief.exposed_area, units.AREA, "", 3),
        "latent heat": show(relief.latent_heat, units.SPECIFIC_ENERGY, ""),
        "flow": show(relief.mass_flow, units.MASS_FLOW, digits=3),
        "at": show(relief.temperature, units.TEMPERATURE),
        "molar mass": show(relief.molar_mass, units.MOLAR_MASS, "", 3),
        "Z": show(relief.compressibility, units.RATIO, "", 3),
        "k": show(relief.heat_capacity_ratio, units.RATIO, "", 3),
    }
    listed = ", ".join(f"{name} {value}" for name, value in facts.items() if value)
    area = show(relief.area, units.FLOW_AREA, digits=3)
    return f"{relief.service.capitalize()}, from {relief.cause}: {listed}. It needs {area}."
