"""The result of a run, and what is left of one that failed."""

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from firetwin.models.case import Case
from firetwin.models.errors import ModelError
from firetwin.models.results.series import Series, write_csv
from firetwin.models.results.summary import Summary
from firetwin.models.results.targets import PressureTarget
from firetwin.models.results.verdict import Blowdown

JSON_SCHEMA = 1


@dataclass(frozen=True, eq=False)
class Result(Summary):
    """The summary's figures, the verdict, and `series`: arrays in SI by name, with NaN for what is absent."""

    blowdown: Blowdown
    pressure_targets: list[PressureTarget]
    warnings: list[str]
    solve_seconds: float
    case: Case = field(repr=False)
    series: Series = field(repr=False)
    verdict_is_final: bool = field(default=False, kw_only=True)  # false if it waits on a longer run

    def to_dict(self) -> dict[str, Any]:
        """All but the series, as `firetwin run --json` prints it."""
        return {
            "schema": JSON_SCHEMA,
            "name": self.case.name,
            "status": "finished",
            **{figure.name: getattr(self, figure.name) for figure in fields(Summary)},
            "blowdown": asdict(self.blowdown),
            "pressure_targets": [asdict(target) for target in self.pressure_targets],
            "warnings": self.warnings,
            "solve_seconds": self.solve_seconds,
        }

    def write_csv(self, path: str | Path, units: str = "metric") -> None:
        write_csv(self.series, path, units)


class RunFailedError(ModelError):
    """The model could not go on. `series` holds the run up to then."""

    def __init__(
        self,
        case: Case,
        time: float,
        cause: str,
        series: Series,
        rupture_time: float | None,
        warnings: list[str],
    ) -> None:
        outcome = (
            "Nothing is known after that time: this does not mean that the vessel holds"
            if rupture_time is None
            else f"It had found a rupture before that, at {rupture_time:.1f} s"
        )
        super().__init__(f"The model failed at {time:.1f} s: {cause}. {outcome}.")
        self.case, self.time, self.cause, self.series = case, time, cause, series
        self.rupture_time, self.warnings = rupture_time, warnings

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.case, self.time, self.cause, self.series, self.rupture_time, self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """It has no `rupture_time` unless one was found, since a null there would read as "no rupture"."""
        return {
            "schema": JSON_SCHEMA,
            "name": self.case.name,
            "status": "failed",
            "failure": {"time": self.time, "cause": self.cause},
            **({} if self.rupture_time is None else {"rupture_time": self.rupture_time}),
            "blowdown": asdict(Blowdown(None, [str(self)])),
            "warnings": self.warnings,
        }
