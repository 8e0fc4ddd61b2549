"""Burns a seed's vessel, and works out what each forecast of it should have said."""

import math
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from firetwin.models import Case, ModelError, load_case
from firetwin.models.kernel.jit import Record
from firetwin.models.kernel.layout.codes import Status, Verdict
from firetwin.models.kernel.layout.model import Outside, Role
from firetwin.models.kernel.layout.ports import OUTPUTS
from firetwin.models.native import load_kernel
from firetwin.models.results.summary import name_of_part
from firetwin.models.simulation import start
from support.scorecard import sensors
from support.scorecard.fires import IGNITION, Fire, Moment
from support.scorecard.population import EVERY_PART, VESSEL_ALONE, Draw, Settings, draw, survival_of

SHARES_OF_LIFE = (0.15, 0.3, 0.45, 0.6, 0.75, 0.9)  # at which a rupture is judged
SURVIVOR_TIMES = (150.0, 300.0, 600.0, 900.0, 1200.0, 1800.0)  # s from ignition
REPEATED = (1, 3)  # the moments, by position, that are followed by a second forecast
REPEAT_AFTER = 5.0  # s, as in service
_NEVER = 86400.0  # s


@dataclass(frozen=True)
class Outcome:
    life: float | None  # s from ignition to the first rupture
    part: str | None
    lost: bool
    rows: np.ndarray  # the model's outputs at each second


def make_fire(seed: int) -> Fire:
    """Draws again until the vessel ruptures or survives, as the seed asks."""
    rng, survives = Random(seed), survival_of(seed) is not None
    while True:
        drawn = draw(rng, seed)
        try:
            outcome = burn(drawn, true_settings(drawn))
            if (outcome.life is None) == survives:
                return _fire(rng, seed, drawn, outcome)
        except ModelError as error:
            print(f"A draw of seed {seed} has no truth, and is drawn again: {error}")


def burn(drawn: Draw, settings: Settings) -> Outcome:
    """Runs the case as `simulate` does, but with the peak flux on the drawn part alone."""
    case = load_case(drawn.path, [f"{key}={value}" for key, value in settings.items()])
    simulation, times = start(case), np.arange(case.duration + 1)
    if drawn.peak_on != EVERY_PART:
        _confine_peak(simulation, case, drawn.peak_on)
    rows = np.zeros(len(times), OUTPUTS)
    if (status := load_kernel().advance_through(simulation, times, rows)) != Status.OK:
        raise ModelError(f"the run ended with {Status(status).name}")
    summary = simulation.summary
    if not summary.ruptured:
        return Outcome(None, None, False, rows)
    first, lost = summary.first_rupture, bool(summary.verdict == Verdict.INADEQUATE)
    return Outcome(float(first.time) - IGNITION, name_of_part(int(first.part), case), lost, rows)


def _confine_peak(simulation: Record, case: Case, part: str) -> None:
    """No key of a case does this, so the other parts' hot spots are moved into the background flame."""
    struck = [VESSEL_ALONE, *(pipe.name for pipe in case.pipe)].index(part)
    for panel in simulation.model.panels[: simulation.model.column_count]:
        if panel.role in (Role.HOT_SPOT, Role.PIPE_HOT_SPOT) and panel.shell != struck:
            panel.outside = Outside.BACKGROUND


def true_settings(drawn: Draw) -> Settings:
    """What turns the vessel's case into the fire as it happens."""
    return _with_sound_valve(drawn, drawn.opening) | drawn.valve.faults if drawn.valve else drawn.settings


def _with_sound_valve(drawn: Draw, opening: float) -> Settings:
    return drawn.settings | drawn.valve.sound | {"bdv.0.delay": f"{min(IGNITION + opening, _NEVER)} s"}


def _fire(rng: Random, seed: int, drawn: Draw, outcome: Outcome) -> Fire:
    moments = _moments(drawn, outcome)
    return Fire(
        seed=seed,
        vessel=drawn.path.stem,
        scenario=drawn.scenario,
        kind=drawn.kind,
        fault=drawn.fault,
        peak_on=drawn.peak_on,
        life=outcome.life,
        rupture_part=outcome.part,
        moments=moments,
        case=drawn.case_text,
        settings=true_settings(drawn),
        history=sensors.history(rng, drawn, outcome.rows, moments[-1].elapsed),
    )


def _moments(drawn: Draw, outcome: Outcome) -> list[Moment]:
    """A repeat is left out if the valve opens at about that time, since the forecast should then jump."""
    times = [share * outcome.life for share in SHARES_OF_LIFE] if outcome.life else SURVIVOR_TIMES
    moments = [truth_at(drawn, outcome, elapsed) for elapsed in times]
    for index in REPEATED if outcome.life else ():
        later = times[index] + REPEAT_AFTER
        if later < times[index + 1] and abs(drawn.opening - times[index]) >= REPEAT_AFTER:
            moments.append(replace(moments[index], elapsed=later, is_repeat=True))
    return sorted(moments, key=lambda moment: moment.elapsed)


def truth_at(drawn: Draw, outcome: Outcome, elapsed: float) -> Moment:
    """The truth that a forecast is judged by, at that time from ignition.

    A forecast cannot know that a shut valve will be opened, so its times are set against a run in which the
    valve stays shut. Its verdict is set against a run in which the valve opens at that moment, without the
    blockage or back pressure that no signal could yet have shown.
    """
    burning = drawn.kind != "not-exposed" and elapsed < drawn.duration
    if not drawn.valve or elapsed >= drawn.opening:
        return Moment(elapsed, outcome.life, outcome.lost, "open" if drawn.valve else "none", burning)
    left_shut = outcome if math.isinf(drawn.opening) else burn(drawn, _with_sound_valve(drawn, math.inf))
    lost = burn(drawn, _with_sound_valve(drawn, elapsed)).lost
    return Moment(elapsed, left_shut.life, lost, "shut", burning)
