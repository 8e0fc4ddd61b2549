"""Warnings that follow from how a run went."""

from math import inf

from firetwin.models import units
from firetwin.models.case import Case
from firetwin.models.data.components.component import CARBON_DIOXIDE
from firetwin.models.kernel.jit import Record
from firetwin.models.kernel.layout.codes import Notice
from firetwin.models.results.codes import explain_notices
from firetwin.models.results.summary import Summary
from firetwin.models.units import show_time
from firetwin.models.units.constants import ZERO_CELSIUS

# The usual lowest design temperature of low-temperature carbon steel and duplex.
_BRITTLE_BELOW = ZERO_CELSIUS - 46
_TOLERATED_MOLE_ERROR, _TOLERATED_ENERGY_ERROR = 1e-6, 1e-3
_UNCHECKED = 1.0  # both errors, when the kernel's audit fails
_DRY_ICE_BELOW = 216.6


def warnings_of_notices(simulation: Record) -> list[str]:
    """The kernel's notices, each led by its figure if it has one."""
    start, summary = simulation.model.start, simulation.summary

    def starts_at(phase: str) -> str:
        actual, stated = (
            units.show(temperature, units.TEMPERATURE, digits=3)
            for temperature in (start[f"{phase}_temperature"], simulation.model.feed_temperature)
        )
        return f"The {phase} starts at {actual}, NOT at the stated {stated}. "

    error = start.inventory_error
    leads = {
        Notice.GAS_FROM_SATURATION: starts_at("gas"),
        Notice.LIQUID_FROM_SATURATION: starts_at("liquid"),
        Notice.DENSITY_IN_DOUBT: (
            f"The inventory may be about {100 * abs(error):.0f} % too {'high' if error > 0 else 'low'}. "
        ),
        Notice.SOLID: f"The results are OUT OF RANGE from {show_time(max(summary.out_of_range_time, 0))}. ",
    }
    raised = [notice for notice in Notice if summary.notices & notice]
    return [leads.get(notice, "") + explain_notices(notice)[0] for notice in raised]


def warnings_of_outcome(case: Case, summary: Summary) -> list[str]:
    warnings = []
    coldest = summary.min_wall_temperature_in_range
    if coldest is not None and coldest < _BRITTLE_BELOW:
        shown = units.show(coldest, units.TEMPERATURE, digits=3)
        further = "" if summary.out_of_range_time is None else " while in range, and may get colder"
        warnings.append(
            f"The metal cools to {shown}{further}. Brittle fracture is not judged: compare this with its "
            "lowest design temperature."
        )
    if summary.runaway_time is not None:
        warnings.append(f"The reaction runs away at {show_time(summary.runaway_time)}.")
    elif case.reaction and case.fire.burns and not case.fire.duration and summary.rupture_time is None:
        warnings.append("The reaction may yet run away after the fire; give fire.duration to follow it.")
    if _may_form_dry_ice(case, summary):
        warnings.append("Carbon dioxide cools below its triple point in the vent. Dry ice is not modelled.")
    if summary.rupture_time is not None and not case.run.stop_at_rupture:
        warnings.append("The run goes on after the rupture, as if the wall had held.")
    return warnings + _of_balances(summary)


def _of_balances(summary: Summary) -> list[str]:
    moles, energy = summary.mole_error, summary.energy_error
    if moles <= _TOLERATED_MOLE_ERROR and energy <= _TOLERATED_ENERGY_ERROR:
        return []
    finding = f"close only to {moles:.1e} in moles and {energy:.1e} in energy"
    if moles == energy == _UNCHECKED:
        finding = "could not be checked at the end of the run"
    return [f"The balances {finding}; treat the result with care, and try a lower model.tolerance."]


def _may_form_dry_ice(case: Case, summary: Summary) -> bool:
    feed = case.fluid.composition
    moles = sum(feed[name] for name, known in case.fluid.components.items() if known.cas == CARBON_DIOXIDE)
    return moles > 0.5 * sum(feed.values()) and (summary.min_vent_temperature or inf) < _DRY_ICE_BELOW
