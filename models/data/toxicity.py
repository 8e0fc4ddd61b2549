"""How toxic a component is, for telling whether limits that were written for hydrocarbons can apply."""

from math import inf

from firetwin.models.data.components import Component

# A component that is neither a hydrocarbon nor listed counts as toxic as hydrogen sulfide.
_UNLISTED = 100.0
# NIOSH's concentrations that are immediately dangerous to life or health (IDLH), in ppm, by CAS number.
_IDLH = {
    "124-38-9": 40_000.0,  # carbon dioxide
    "67-56-1": 6000.0,  # methanol
    "64-17-5": 3300.0,  # ethanol
    "630-08-0": 1200.0,  # carbon monoxide
    "7664-41-7": 300.0,  # ammonia
    "7783-06-4": 100.0,  # hydrogen sulfide
    "7647-01-0": 50.0,  # hydrogen chloride
    "74-90-8": 50.0,  # hydrogen cyanide
    "7664-39-3": 30.0,  # hydrogen fluoride
    "7782-50-5": 10.0,  # chlorine
    "75-44-5": 2.0,  # phosgene
}
# Water, air and its gases, hydrogen, and the three glycols.
_HARMLESS = {
    "7732-18-5", "132259-10-0", "7727-37-9", "7782-44-7", "7440-37-1", "7440-59-7", "7440-01-9",
    "7439-90-9", "7440-63-3", "1333-74-0", "107-21-1", "111-46-6", "112-27-6",
}  # fmt: skip


def dangerous_fraction(component: Component) -> float:
    """The mole fraction in air at which it endangers life; infinite if it only burns or smothers."""
    if component.hydrocarbon or component.cas in _HARMLESS:
        return inf
    return 1e-6 * _IDLH.get(component.cas, _UNLISTED)
