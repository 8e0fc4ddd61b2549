"""The scorecard as Markdown tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from support.scorecard import release, scoring
from support.scorecard.scoring import Judgement

Measure = Callable[[Sequence[Judgement]], float | None]


class Target(NamedTuple):
    title: str
    variant: str
    measure: Measure
    must: float
    aim: float | None
    form: str = ".1%"
    is_floor: bool = False

    def standing(self, figure: float | None) -> str:
        def reaches(bound: float | None) -> bool:
            return bound is not None and (figure >= bound if self.is_floor else figure <= bound)

        if figure is None:
            return ""
        return "aim met" if reaches(self.aim) else "met" if reaches(self.must) else "MISSED"


def targets(record: dict) -> list[Target]:
    def pinball_ratio(judgements: Sequence[Judgement]) -> float | None:
        return release.pinball_ratio(record, judgements)

    median, early = "Median p10 over the true time", '"Any moment" in the first three quarters'
    loss = "Pinball loss over the release's"
    return [
        Target("p10 over 5 % late, in all", "unknown", scoring.lateness, 0.10, 0.05),
        Target("p10 over 5 % late, for the worst kind", "unknown", scoring.worst_lateness, 0.17, 0.10),
        Target(median, "unknown", scoring.median_p10, 0.65, 0.75, ".2f", is_floor=True),
        Target(median, "declared", scoring.median_p10, 0.75, 0.85, ".2f", is_floor=True),
        Target(median, "thermocouple", scoring.median_p10, 0.80, 0.90, ".2f", is_floor=True),
        Target("The truth between p10 and p90", "unknown", scoring.coverage, 0.80, None, is_floor=True),
        Target(early, "unknown", scoring.any_moment, 0.20, 0.05),
        Target(early, "declared", scoring.any_moment, 0.03, 0.0),
        Target(loss, "unknown", pinball_ratio, 1.0, 0.9, ".2f"),
        Target(loss, "declared", pinball_ratio, 0.75, 0.65, ".2f"),
        Target('"Adequate" for a vessel that is lost', "unknown", scoring.wrong_verdicts, 0.05, 0.02),
    ]


def _fires(judgements: Sequence[Judgement]) -> int:
    return len({each.seed for each in judgements})


def _adequate(judgements: Sequence[Judgement]) -> int:
    return len(scoring.adequate(judgements))


_TIMES = {
    "Fires": (_fires, "d"),
    "Over 5 % late": (scoring.lateness, ".1%"),
    "Median p10": (scoring.median_p10, ".2f"),
    "Covered": (scoring.coverage, ".1%"),
    "Any moment": (scoring.any_moment, ".1%"),
    "Pinball": (scoring.pinball_loss, ".4f"),
    "Jumps": (scoring.jumps, ".1%"),
    "Verdict turns": (scoring.flickers, ".1%"),
}
_VERDICTS = {
    "Fires": (_fires, "d"),
    '"Adequate"': (_adequate, "d"),
    "Of those, lost": (scoring.wrong_verdicts, ".1%"),
    '"Not adequate" if not lost': (scoring.needless_verdicts, ".1%"),
}
_SURVIVORS = _VERDICTS | {"Any moment": (scoring.false_alarms, ".1%")}


def scorecard(judgements: Sequence[Judgement], record: dict) -> Iterator[str]:
    """The lines of the tables of each variant, and last the targets."""
    for variant in dict.fromkeys(each.variant for each in judgements):
        own = [each for each in judgements if each.variant == variant]
        ruptures = [each for each in own if each.fire_life is not None]
        survivors = [each for each in own if each.fire_life is None]
        labels = {name: attrgetter(name) for name in ("kind", "scenario", "fault", "vessel")}
        yield from _breakdown(f"Ruptures, {variant}", ruptures, _TIMES, labels | {"way": _way})
        yield from _breakdown(
            f"Verdicts, {variant}", own, _VERDICTS, {"valve": attrgetter("valve"), "in": _fate}
        )
        yield from _breakdown(f"Survivors, {variant}", survivors, _SURVIVORS, {"while": _exposure})
    yield from _targets_table(judgements, record)


def _way(judgement: Judgement) -> str | None:
    return None if judgement.is_repeat else f"{judgement.way:.0%}"


def _fate(judgement: Judgement) -> str:
    return "survivors" if judgement.fire_life is None else "ruptures"


def _exposure(judgement: Judgement) -> str:
    if judgement.kind == "not-exposed":
        return "not in the flame"
    return "in the flame" if judgement.burning else "the fire is out"


def _breakdown(title: str, judgements: Sequence[Judgement], columns: dict, labels: dict) -> Iterator[str]:
    groups = {"all": judgements}
    for name, label in labels.items():
        for value in sorted({label(each) for each in judgements} - {None}):
            groups[f"{name} {value}"] = [each for each in judgements if label(each) == value]
    rows = [
        [name, *(_shown(measure(group), form) for measure, form in columns.values())]
        for name, group in groups.items()
    ]
    return _table([title, *columns], rows)


def _targets_table(judgements: Sequence[Judgement], record: dict) -> Iterator[str]:
    rows = []
    for target in targets(record):
        figure = target.measure([each for each in judgements if each.variant == target.variant])
        # The release takes no declaration, and was not recorded with a thermocouple.
        released = (
            None if target.variant == "thermocouple" else record["figures"].get(target.measure.__name__)
        )
        figures = (_shown(value, target.form) for value in (figure, target.must, target.aim, released))
        rows.append([target.title, target.variant, *figures, target.standing(figure)])
    yield from _table(["Measure", "Variant", "Figure", "Must", "Aim", "Release", ""], rows)
    yield (
        f"These are {_fires(scoring.timed(judgements))} ruptures. The release's figures are of "
        f"{len(record['fires'])}, and the ratios of the {_fires(release.shared_with(record, judgements))} "
        "that both have."
    )


def _shown(figure: float | None, form: str) -> str:
    return "-" if figure is None else format(figure, form)


def _table(heading: list[str], rows: Iterable[list[str]]) -> Iterator[str]:
    lines = [heading, *rows]
    widths = [max(len(cell) for cell in column) for column in zip(*lines, strict=True)]
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        yield "| " + " | ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)) + " |"
    yield ""
