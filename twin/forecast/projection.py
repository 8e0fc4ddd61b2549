"""Runs a copy of one member ahead, to its rupture or the horizon."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from firetwin.models.errors import ModelError
from firetwin.twin.model.exposure import INSTANT, UNMEASURED, Exposure
from firetwin.twin.model.runs import Outputs, Run
from firetwin.twin.tracking.member import Member
from firetwin.twin.vocabulary.forecast import HORIZON

_STRIDE = 60.0  # s; a failure is placed at the start of the stride in which it comes


@dataclass(frozen=True)
class Outcome:
    time: float  # from now to the rupture or the model's failure; infinite if neither comes
    pressure: float = 0.0  # at the rupture
    breaches: int = 0
    failure: str | None = None

    @property
    def is_acceptable(self) -> bool:
        return not (self.breaches or self.failure)


@dataclass(frozen=True)
class Projection:
    """A way for things to go on. `give_way` is called before each run, and may wait."""

    opening: float = math.inf  # the time from now at which the blowdown valves are open, if they are shut
    give_way: Callable[[], None] = field(default=lambda: None)

    def outcome_of(self, member: Member) -> Outcome:
        self.give_way()
        run, now = member.run.clone(), member.run.time
        if member.failure and not run.outputs.rupture_is_final:
            return Outcome(0.0, failure=member.failure)
        try:
            self._run(run, member, HORIZON, stops=True)
        except ModelError as error:
            try:
                while run.time - now < HORIZON - INSTANT and not run.outputs.rupture_is_final:
                    self._run(run, member, min(run.time - now + _STRIDE, HORIZON), stops=True)
            except ModelError:
                ended = run.outputs.rupture_time if run.outputs.rupture_time >= 0 else run.time
                return Outcome(max(ended - now, 0.0), failure=str(error))
        outputs = run.outputs
        if outputs.rupture_time < 0:
            return Outcome(math.inf)
        return Outcome(
            max(outputs.rupture_time - now, 0.0), outputs.rupture_pressure, outputs.rupture_breaches
        )

    def course_of(self, member: Member, times: list[float]) -> list[Outputs]:
        """As if the wall held. A failure cuts it short, unless it has burst: the last values then stand."""
        self.give_way()
        run, course, has_burst = member.run.clone(), [], False
        try:
            for time in times:
                # Until the rupture the model may step ahead, which is several times quicker.
                if not has_burst:
                    self._run(run, member, time - 2 * INSTANT, stops=True)
                    has_burst = run.outputs.rupture_time >= 0
                if has_burst:
                    self._run(run, member, time, stops=False)
                course.append(run.outputs)
        except ModelError:
            if run.outputs.rupture_is_final:
                course += [run.outputs] * (len(times) - len(course))
        return course

    def _run(self, run: Run, member: Member, until: float, stops: bool) -> None:
        legs: list[tuple[float, Exposure]] = [
            (min(self.opening, until), member.exposure),
            (until, replace(member.exposure, bdv_open=True)),
        ]
        for time, exposure in legs:
            end = member.run.time + time
            if end - run.time >= INSTANT and not (stops and run.outputs.rupture_is_final):
                run.step(end, {**exposure.inputs(), **UNMEASURED, "use_measurements": not stops})
