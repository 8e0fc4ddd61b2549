"""Whether blowdown is adequate by Scandpower (2004) 4.7, and why. The kernel decides; this explains."""

from dataclasses import dataclass

from firetwin.models import units
from firetwin.models.case import Case
from firetwin.models.kernel.jit import Record
from firetwin.models.kernel.layout.codes import Breach, Mode, Notice, Part, Verdict
from firetwin.models.results.codes import explain_breaches
from firetwin.models.results.summary import Summary, name_of_part
from firetwin.models.units import show_time

VERDICTS = {True: "adequate", False: "NOT ADEQUATE", None: "NOT JUDGED"}
_GROUNDS = {
    "limits": "as it is within the limits",
    "exemption": "ONLY by the exemption for little gas",
    "horizon": "ONLY as it comes after the time judged",
}
_ADEQUATE = {Verdict.UNDECIDED: None, Verdict.ADEQUATE: True, Verdict.INADEQUATE: False}
_HEAVY_DAMAGE = 0.5  # under a steady load, two thirds of the life or more is then gone
_LIMIT_NAMES = {
    Breach.HYDROCARBON_MASS: "mass released",
    Breach.GAS_MASS: "gas released",
    Breach.PRESSURE: "pressure",
    Breach.TIME: "time to escape",
}


@dataclass(frozen=True)
class Blowdown:
    adequate: bool | None  # None: this run cannot say
    reasons: list[str]
    accepted_by: str | None = None  # if it is adequate though it ruptures: "limits", "exemption" or "horizon"

    @property
    def in_brief(self) -> str:
        """The verdict for a table, with what made a rupture acceptable."""
        return VERDICTS[self.adequate] + (f", {_GROUNDS[self.accepted_by]}" if self.accepted_by else "")


def judge_blowdown(case: Case, record: Record, summary: Summary) -> Blowdown:
    """`record` is the kernel's SUMMARY, of which `summary` is the readable form."""
    adequate = _ADEQUATE[Verdict(record.verdict)]
    if not case.model.wall:
        adequate, reasons = None, ["With model.wall = false there is no wall, so rupture is not judged."]
    elif summary.rupture_time is not None:
        reasons = _reasons_with_rupture(case, record, adequate)
    elif cause := _nothing_to_judge(case, record, summary):
        adequate, reasons = None, [f"{cause}. Nothing ruptures in {show_time(summary.end_time)}."]
    else:
        reasons = [_reason_without_rupture(case, record, summary, adequate)]
    if adequate is None and record.ignition_time >= 0 and (doubt := _cause_of_doubt(record)):
        reasons.insert(0, f"{doubt}, so the run cannot show that blowdown is adequate.")
    if not case.bdv:
        reasons.append("The vessel has no blowdown valve, and is judged as it stands.")
    accepted_by = _accepted_by(case, record) if adequate and record.ruptured else None
    return Blowdown(adequate, reasons, accepted_by)


def can_never_pass(record: Record) -> bool:
    """Whether a toxic release, a solid or a missing liquid withholds the verdict, and not a short run."""
    return record.breaches == Breach.TOXIC or _cause_of_doubt(record) is not None


def ends_at_a_toxic_pipe(record: Record) -> bool:
    """Whether the run ended at a pipe's rupture that breaks no limit, but is toxic."""
    return record.breaches == Breach.TOXIC and record.last_rupture.part >= Part.FIRST_PIPE


def with_the_rest(toxic: Blowdown, as_if_harmless: Blowdown) -> Blowdown:
    """A segment that would fail with a harmless fluid fails with a toxic one too."""
    if as_if_harmless.adequate is not False:
        return toxic
    also = "Every one of these releases is also toxic, which the limits do not allow for."
    return Blowdown(False, [*as_if_harmless.reasons, also])


def _accepted_by(case: Case, record: Record) -> str:
    if record.breaches:
        return "horizon"
    ruptures = (record.first_rupture, record.last_rupture)
    return "exemption" if any(r.pressure > _pressure_limit(case, r) for r in ruptures) else "limits"


def _cause_of_doubt(record: Record) -> str | None:
    """Why the kernel would pass nothing, however long it ran."""
    if record.out_of_range_time >= 0:
        return f"The fluid would freeze, which is out of range, from {show_time(record.out_of_range_time)}"
    return "The liquid is left out" if record.notices & Notice.LEVEL_LEFT_OUT else None


def _nothing_to_judge(case: Case, record: Record, summary: Summary) -> str | None:
    """Why it says nothing of the wall that it held."""
    if not case.fire.burns:
        return "There is no fire to judge"
    if not case.fire.heats_wall:
        return "The fire heats the liquid but not the wall, which needs a flux to be judged"
    if record.ignition_time < 0 and case.fire.start < summary.end_time:
        return "The fire is too faint to judge"
    return None


def _reason_without_rupture(case: Case, record: Record, summary: Summary, adequate: bool | None) -> str:
    if adequate:
        damage = round(summary.max_creep_damage or 0.0, 2)
        margin = " A slightly longer or hotter fire may burst it." if damage >= _HEAVY_DAMAGE else ""
        return (
            f"Nothing ruptures in {_judged(case)}; the highest utilisation is {summary.max_utilisation:.2f}"
            + (f", and the creep damage reaches {damage:.2f}." if damage else ".")
            + margin
        )
    if _cause_of_doubt(record):
        return f"As modelled, nothing ruptures in {show_time(summary.end_time)}."
    return f"Nothing ruptures in {_too_short(case, summary.end_time)}."


def _reasons_with_rupture(case: Case, record: Record, adequate: bool | None) -> list[str]:
    first, last = record.first_rupture, record.last_rupture
    events = [f"The first rupture is at {_event(case, first)}."]
    if last.part != first.part:
        events += [
            *_why_acceptable(case, first, "That"),
            f"It need not unload the rest, of which a later part ruptures at {_event(case, last)}.",
        ]
    breaches = [_why_not_acceptable(case, last, breach) for breach in Breach if record.breaches & breach]
    if not breaches:
        events += _why_acceptable(case, last, "The rupture")
        if not record.rupture_is_final and (adequate or not _cause_of_doubt(record)):
            events.append(
                f"The rest holds in {_judged(case) if adequate else _too_short(case, case.duration)}."
            )
    elif adequate:
        judged = "the time judged" if case.fire.duration else _first_hour(case)
        events.insert(0, f"Adequate ONLY for {judged}: the segment DOES RUPTURE after that.")
    return [*events, *breaches]


def _why_acceptable(case: Case, rupture: Record, subject: str) -> list[str]:
    """Each limit with its figure, and the exemption if the rupture needed it."""
    figures = {breach: _figures(case, rupture, breach) for breach in _LIMIT_NAMES}
    excused = figures.pop(Breach.PRESSURE) if rupture.pressure > _pressure_limit(case, rupture) else None
    within = "; ".join(f"{_LIMIT_NAMES[breach]} {figure}" for breach, figure in figures.items())
    if excused is None:
        return [f"{subject} is within every acceptance limit: {within}."]
    gas, exempt = (
        units.show(mass, units.MASS) for mass in (rupture.gas_mass, case.acceptance.exempt_gas_mass)
    )
    return [
        f"{subject} is acceptable ONLY by the exemption for under {exempt} of gas, as it releases {gas}. "
        f"Its pressure is {excused}.",
        f"It is within the other limits: {within}.",
    ]


def _why_not_acceptable(case: Case, rupture: Record, breach: Breach) -> str:
    cause = explain_breaches(breach)[0]
    if breach != Breach.TOXIC:
        return f"The rupture is unacceptable, as {cause}: {_figures(case, rupture, breach)}."
    return (
        f"The rupture cannot be judged, as {cause}. It releases "
        f"{units.show(rupture.hydrocarbon_mass, units.MASS)}. Set acceptance.hydrocarbon_mass and "
        "acceptance.gas_mass to what your site can accept of this fluid, or fluid.toxic = false if it is not."
    )


def _event(case: Case, rupture: Record) -> str:
    pressure = units.show(rupture.pressure, units.PRESSURE)
    by_creep = ", by creep" if rupture.mode == Mode.CREEP else ""
    return f"{show_time(rupture.time)} and {pressure} ({name_of_part(int(rupture.part), case)}{by_creep})"


def _judged(case: Case) -> str:
    fire = case.fire
    return f"the fire of {show_time(fire.duration)} or after it" if fire.duration else _first_hour(case)


def _too_short(case: Case, ran: float) -> str:
    needed = show_time(case.fire.start + case.acceptance.horizon)
    if case.fire.duration:
        needed = "it is out and the utilisation and the creep damage have stopped rising"
        if case.insulation_layers:
            needed += ", with the insulation's heat given up"
        if case.reaction:
            needed += f", and the reaction for {show_time(case.reaction.horizon)} after it"
    return f"the {show_time(ran)} that were run, but the fire is judged until {needed}; run longer"


def _first_hour(case: Case) -> str:
    return f"the first {case.acceptance.horizon / 60:.4g} min of the fire"


def _pressure_limit(case: Case, rupture: Record) -> float:
    return (
        case.acceptance.pipe_pressure if rupture.part >= Part.FIRST_PIPE else case.acceptance.vessel_pressure
    )


def _figures(case: Case, rupture: Record, breach: Breach) -> str:
    limits = case.acceptance
    value, limit, kind = {
        Breach.HYDROCARBON_MASS: (rupture.hydrocarbon_mass, limits.hydrocarbon_mass, units.MASS),
        Breach.GAS_MASS: (rupture.gas_mass, limits.gas_mass, units.MASS),
        Breach.PRESSURE: (rupture.pressure, _pressure_limit(case, rupture), units.PRESSURE),
        Breach.TIME: (max(rupture.time - case.fire.start, 0.0), limits.earliest_time, units.TIME),
    }[breach]
    return f"{units.show(value, kind)} against a limit of {units.show(limit, kind)}"
