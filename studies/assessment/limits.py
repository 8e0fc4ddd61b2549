"""The limits that a faster blowdown makes worse: the metal's temperature, and the fall of pressure (5.4)."""

from dataclasses import dataclass

from firetwin.models import Case, Result, units
from firetwin.studies.assessment.basis import Basis
from firetwin.studies.assessment.cold import ColdRun, cold_runs, lowest_metal_temperature
from firetwin.studies.trials.trial import all_adequate


@dataclass(frozen=True)
class Limit:
    name: str
    value: float | None  # None: no run finished
    limit: float
    met: bool | None
    kind: units.Kind
    out_of_range: bool = False  # in one of the runs the fluid would freeze

    @property
    def reason(self) -> str:
        limit = units.show(self.limit, self.kind, digits=3)
        if self.met is None or self.value is None:
            cause = "the fluid would freeze, which is out of range" if self.out_of_range else "a run failed"
            return f"The {self.name} is not known against its limit of {limit}, as {cause}."
        value = units.show(self.value, self.kind, digits=3)
        if self.out_of_range and self.kind is units.TEMPERATURE:
            value += " or lower"
        return f"The {self.name} is {value}, {'within' if self.met else 'PAST'} its limit of {limit}."


@dataclass(frozen=True)
class Limits:
    cold: list[ColdRun]
    limits: list[Limit]

    @property
    def met(self) -> bool | None:
        return all_adequate(limit.met for limit in self.limits)

    @property
    def breaches(self) -> list[str]:
        return [limit.reason for limit in self.limits if not limit.met]


def check_limits(case: Case, basis: Basis, in_fire: list[Result | None]) -> Limits:
    """`in_fire` are runs of the same segment in fires, with None for one that failed."""
    cold = cold_runs(case, basis)
    unheated, limits = [run.result for run in cold], []
    if cold:
        coldest = min(filter(None, (r.min_wall_temperature_in_range for r in unheated if r)), default=None)
        limit = lowest_metal_temperature(case, basis)
        within, name = coldest is None or coldest >= limit, "lowest metal temperature"
        limits.append(_judged(name, coldest, limit, units.TEMPERATURE, within, unheated))
    if limit_of_fall := basis.max_pressure_fall:
        steepest = max((r.steepest_pressure_fall for r in unheated + in_fire if r), default=None)
        within, name = steepest is None or steepest <= limit_of_fall, "steepest fall of pressure"
        limits.append(_judged(name, steepest, limit_of_fall, units.PRESSURE_RATE, within, unheated + in_fire))
    return Limits(cold, limits)


def _judged(
    name: str, value: float | None, limit: float, kind: units.Kind, within: bool, results: list[Result | None]
) -> Limit:
    """A run that failed, or left the model's range, might have passed the limit afterwards."""
    out_of_range = any(result and result.out_of_range_time is not None for result in results)
    is_known = not out_of_range and all(result is not None for result in results)
    return Limit(name, value, limit, (True if is_known else None) if within else False, kind, out_of_range)
