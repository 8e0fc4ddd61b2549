"""Where the strength of a wall comes from, in words, for `check` and the reports."""

from collections.abc import Iterator

from firetwin.models import units
from firetwin.models.case.segment import Shell
from firetwin.models.data.grades import RescaledGrade, TabulatedGrade


def strength_notes(shell: Shell, system: str = "metric") -> Iterator[str]:
    """Whole sentences, in the units of `system`."""
    grade, name = shell.grade, shell.material_name
    if isinstance(grade, RescaledGrade):
        yield f"{name} has no curve of its own, and takes the curve and creep law of {grade.parent}."
    elif isinstance(grade, TabulatedGrade):
        yield f"{name} has the curve of {grade.source}."
        yield (
            f"Its creep law is that of {grade.parent}, and its yield strength is an assumption: "
            f"{grade.yield_share:g} of the tensile strength."
        )
    elif grade:
        yield f"{name} has the curve of Scandpower (2004), appendix B."
    strength = units.show(shell.room_tensile_strength, units.STRESS, system)
    if shell.tensile_strength:
        origin = "as given"
    elif isinstance(grade, RescaledGrade):
        origin = f"the minimum for {grade.standard}"
    else:
        return
    yield f"The curve is rescaled to {strength}, {origin}, by Scandpower (2004) B1.5."
    yield "B1.5 advises a further factor of 0.95, which applies only if you include it in the safety factor."
