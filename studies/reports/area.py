"""The report of a fire area."""

from __future__ import annotations

from typing import TYPE_CHECKING

from firetwin.models import units
from firetwin.models.case import describe_case
from firetwin.models.results.verdict import VERDICTS
from firetwin.studies.area.survey import Survey, peak_of
from firetwin.studies.reports import run
from firetwin.studies.reports.assessment import DESIGN_ASSUMPTIONS, as_options, describe_basis
from firetwin.studies.reports.outline import MINUTES, Outline, Part, Plot, Shown, Table, Trace, with_runaway

if TYPE_CHECKING:
    from firetwin.studies.area.layout import Layout
    from firetwin.studies.area.loop import AreaResult
    from firetwin.studies.area.segments import FireArea
    from firetwin.studies.running.runner import Failure

_ASSUMPTIONS = [
    "Every segment is in the same fire at once, and each jet lasts as long as any segment can feed it.",
    "The flare takes the flow of every blowdown valve, PSV and disc, as if no wall ruptured. Its capacity is "
    "a mass flow, and the back pressures are those of the cases. It is watched up to the horizon, or the end "
    "of a longer fire.",
    "The loop changes each segment's first blowdown valve. It insulates the least area with which the "
    "segments' flows fit the flare, shares out what is left, and then thins the insulation.",
]


def outline(result: AreaResult, show: Shown) -> Outline:
    area, given, best = result.area, result.as_given, result.optimised
    reasons = [_against_capacity(given, show)]
    reasons += [
        f"{segment.name}: {' '.join(found.reasons)}"
        for segment, found in given.finished
        if not found.adequate or found.figures.get("rupture_time") is not None
    ]
    parts = [_layout("As given", given, [], show)]
    if best:
        insulated = f"{show(best.insulated_area, units.AREA, digits=3)} of" if best.insulated_area else "no"
        lines = [
            f"Every segment is adequate, with {insulated} new insulation.",
            _against_capacity(best, show),
        ]
        settings = [
            line for s, found in best.finished for line in (f"{s.name}:", *as_options(found.settings))
        ]
        parts += [_layout("After Scandpower's loop", best, lines, show), Part("To use it", settings)]
    parts.append(Part("Scandpower's loop found NO adequate layout", result.obstacles))
    runs_away = any(found.runs_away for _, found in given.finished)
    verdict, good = with_runaway(f"As given: {VERDICTS[given.adequate].upper()}", given.adequate, runs_away)
    return Outline(
        "Fire area",
        area.file.name,
        verdict,
        good,
        reasons + given.failures,
        parts,
        result.warnings,
        _ASSUMPTIONS + DESIGN_ASSUMPTIONS + run.MODEL_ASSUMPTIONS,
        run.sources_of(area.segments[0].case),
        lambda: {"Area": describe_area(area, show)} | _segments(area, show),
    )


def describe_area(area: FireArea, show: Shown) -> str:
    file = area.file
    loop = (
        f"insulation up to {show(file.thickest_insulation, units.THICKNESS)}" if file.optimise else "not run"
    )
    return "\n".join(
        [
            f"A fire area on a flare of {show(file.flare.capacity, units.MASS_FLOW)}; the loop: {loop}",
            *(
                f"  {segment.name}: {', '.join([entry.case, *file.set, *entry.set])}"
                for segment, entry in zip(area.segments, file.segment, strict=True)
            ),
        ]
    )


def _segments(area: FireArea, show: Shown) -> dict[str, str]:
    return {
        f"Segment {number}: {segment.name}": f"{describe_case(segment.case, show.system)}\n\n"
        + describe_basis(segment.basis, show)
        for number, segment in enumerate(area.segments, start=1)
    }


def _against_capacity(layout: Layout, show: Shown) -> str:
    peak = layout.peak
    standing = {True: "within", False: "OVER", None: "NOT KNOWN to be within"}[layout.within_capacity]
    return (
        f"The flow to the flare peaks at {'at least ' * bool(layout.failures)}"
        f"{show(peak.flow, units.MASS_FLOW, digits=3)} "
        f"({peak.scenario.replace('-', ' ')}, {show.time(peak.time)}), "
        f"{standing} its capacity of {show(layout.area.file.flare.capacity, units.MASS_FLOW)}."
    )


def _layout(title: str, layout: Layout, lines: list[str], show: Shown) -> Part:
    def plots() -> list[Plot]:
        flows = [Trace(name.replace("-", " "), layout.times, total) for name, total in layout.totals.items()]
        capacity = Trace("capacity", layout.times[[0, -1]], [layout.area.file.flare.capacity] * 2, "limit")
        y = show.axis("flow", units.MASS_FLOW)
        flare = Plot(f"{title}: total flow to the flare", ("time", MINUTES), y, [*flows, capacity], wide=True)
        return [flare] + [
            run.stress_plot(*run.series_of(result.case, result.end_time), name, show, wide=False)
            for name, result in layout.governing_runs()
        ]

    jets = " and ".join(
        f"the {n.replace('-', ' ')} {show.time(time)}" for n, time in layout.leak_times.items()
    )
    table = Table(
        ["Segment", "Orifice", "Peak flow", "New insulation", "Worst fire", "Utilisation", "Verdict"],
        [[segment.name, *_cells(found, show)] for segment, found in layout.by_segment],
        [not (isinstance(found, Survey) and found.adequate) for found in layout.surveys],
    )
    return Part(title, [*lines, f"The longest leaks feed {jets}."], table, plots)


def _cells(found: Survey | Failure, show: Shown) -> list[str]:
    if not isinstance(found, Survey):
        return ["-", "-", "-", "run FAILED", "-", VERDICTS[None]]
    utilisation = show(found.figures.get("max_utilisation"), units.RATIO, "run FAILED", 2)
    thickness = show(found.insulation_thickness, units.THICKNESS)
    return [
        show(found.diameter, units.THICKNESS, "none", 3),
        show(peak_of(found.flows), units.MASS_FLOW, digits=3),
        f"{thickness} on {', '.join(found.insulated)}" if found.insulated else "none",
        found.governing,
        utilisation if found.figures.get("rupture_time") is None else "ruptures",
        VERDICTS[found.adequate],
    ]
