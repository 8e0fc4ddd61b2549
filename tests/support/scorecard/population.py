"""What is drawn for a fire: the vessel, the flame, the valve and a fault.

The ranges are flat, and are not the twin's priors. Times are in seconds from ignition.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

from firetwin.models import Case, load_case
from support.scorecard.fires import HOUR, IGNITION

_ROOT = Path(__file__).resolve().parents[3]
VESSELS = [
    *(_ROOT / "examples" / "cases" / name for name in ("separator.toml", "lpg-tank.toml")),
    *sorted((_ROOT / "benchmarks" / "vessels").rglob("*.toml")),
]
# Background and peak in W/m2, from Scandpower (2004) table 4.1; a small jet is given a little background.
FLUXES = {"pool": (100e3, 150e3), "large-jet": (100e3, 350e3), "small-jet": (3e3, 250e3)}
KINDS = ("pool", "large-jet", "pool", "small-jet")
SURVIVALS = ("not-exposed", "fire-ends", "outlasts")
SCENARIOS = {"pool": 0.5, "large-jet": 0.4, "small-jet": 0.1}  # the chance that the twin's case names each
FAULTS = (
    "detector-burns-out",
    "gauge-drifts",
    "gauge-freezes",
    "thermocouple-reads-low",
    "leak",
    "leak-without-valve-signal",
    "flare-back-pressure",
)
FAULT_SHARE = 0.04  # of the draws, for each fault
EVERY_PART, VESSEL_ALONE = "every part", "vessel"

Settings = dict[str, str | float]


@dataclass(frozen=True)
class Valve:
    """The blowdown valve. `faults` holds a blockage or a back pressure, which show only once it is open."""

    opening: float
    sound: Settings
    faults: Settings


@dataclass(frozen=True)
class Draw:
    path: Path
    scenario: str
    kind: str
    fault: str
    peak_on: str  # EVERY_PART, VESSEL_ALONE or the name of a pipe
    duration: float
    valve: Valve | None
    settings: Settings  # all but the valve's

    @property
    def opening(self) -> float:
        return self.valve.opening if self.valve else math.inf

    @property
    def case_text(self) -> str:
        """The case that the twin is given."""
        text = self.path.read_text(encoding="utf-8")
        return re.sub(r'(?m)^scenario = ".*"', f'scenario = "{self.scenario}"', text)


def survival_of(seed: int) -> str | None:
    """Why this seed's vessel survives, or None if it ruptures, as four seeds in five do."""
    group, place = divmod(seed, len(KINDS) + 1)
    return SURVIVALS[group % len(SURVIVALS)] if place == len(KINDS) else None


def draw(rng: Random, seed: int) -> Draw:
    """One candidate for the seed. The seed fixes the kind of a rupture, so that the shares are exact."""
    path, survival = rng.choice(VESSELS), survival_of(seed)
    case = _case_at(path)
    kind = rng.choice(KINDS) if survival else KINDS[seed % (len(KINDS) + 1)]
    scenario = rng.choices(list(SCENARIOS), list(SCENARIOS.values()))[0]
    fault = _fault(rng, case, exposed=survival != "not-exposed")
    settings = _vessel(rng, case) | _model(rng) | (_leak(rng) if fault.startswith("leak") else {})
    duration = rng.uniform(120, 900) if survival == "fire-ends" else math.inf
    if survival == "not-exposed":
        kind, settings = survival, settings | {"fire.scenario": "none"}
    else:
        settings |= _flame(rng, kind, duration) | _patch(rng, case)
    valve = _valve(rng, case, fault) if case.bdv else None
    return Draw(path, scenario, kind, fault, _struck_part(rng, case), duration, valve, settings)


def log_uniform(rng: Random, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


_case_at = cache(load_case)


def _fault(rng: Random, case: Case, exposed: bool) -> str:
    """At most one, and none that this vessel cannot have."""
    fault = rng.choices([*FAULTS, "none"], [FAULT_SHARE] * len(FAULTS) + [1 - FAULT_SHARE * len(FAULTS)])[0]
    needs_valve = fault in ("leak-without-valve-signal", "flare-back-pressure")
    needs_flame = fault == "thermocouple-reads-low"
    return "none" if (needs_valve and not case.bdv) or (needs_flame and not exposed) else fault


def _flame(rng: Random, kind: str, duration: float) -> Settings:
    """Every fire takes up to a minute to catch. One in five burns at half strength, and grows later."""
    background, peak = FLUXES[kind]
    background, peak = background * rng.uniform(0.3, 1.5), peak * log_uniform(rng, 0.75, 1.4)
    caught, grown, early = rng.uniform(2, 60), rng.uniform(120, 400), 0.5 if rng.random() < 0.2 else 1.0

    def table(flux: float) -> str:
        times, values = [0, caught, grown, grown + 60], [0, early * flux, early * flux, flux]
        return f'{{ time = {times}, time_unit = "s", value = {values}, unit = "W/m2" }}'

    return {
        "fire.scenario": kind,
        "fire.start": f"{IGNITION} s",
        "fire.background_flux": table(background),
        "fire.peak_flux": table(max(peak, background)),
        "fire.exposed_fraction": rng.uniform(0.5, 1.0),
        **({"fire.duration": f"{duration} s"} if math.isfinite(duration) else {}),
    }


def _patch(rng: Random, case: Case) -> Settings:
    """Half of the hot spots are at the crown. A lower one may be on the wetted wall."""
    settings: Settings = {
        "fire.patch.length": f"{log_uniform(rng, 0.3, 3.0)} m",
        "fire.patch.width": f"{log_uniform(rng, 0.3, 1.5)} m",
    }
    if rng.random() < 0.5:
        settings["fire.patch.height"] = f"{rng.uniform(0.4, 1.0) * case.vessel.height} m"
    return settings


def _struck_part(rng: Random, case: Case) -> str:
    """Where there are pipes, the peak flux is on every part in half of the fires, and on one in the rest."""
    if not case.pipe:
        return VESSEL_ALONE
    return (
        EVERY_PART if rng.random() < 0.5 else rng.choice([VESSEL_ALONE, *(pipe.name for pipe in case.pipe)])
    )


def _vessel(rng: Random, case: Case) -> Settings:
    initial, psv, shift = case.initial, case.psv[0], rng.uniform(0.97, 1.03)
    settings: Settings = {
        "psv.0.set_pressure": f"{psv.set_pressure * shift} Pa",
        "psv.0.reseat_pressure": f"{psv.closing_pressure * shift * rng.uniform(0.97, 1.02)} Pa",
        "psv.0.discharge_coefficient": rng.uniform(0.8, 1.0),
        "initial.temperature": f"{initial.temperature + rng.uniform(-8, 8)} K",
        "run.duration": f"{IGNITION + HOUR} s",
    }
    shells = {"vessel": case.vessel, **{f"pipe.{index}": pipe for index, pipe in enumerate(case.pipe)}}
    for key, shell in shells.items():
        settings[f"{key}.tensile_strength"] = f"{shell.room_tensile_strength * rng.uniform(0.88, 1.15)} Pa"
        settings[f"{key}.wall_thickness"] = f"{shell.wall_thickness * rng.uniform(0.95, 1.06)} m"
    if initial.pressure:
        settings["initial.pressure"] = f"{initial.pressure * rng.uniform(0.9, 1.08)} Pa"
    if initial.top_level:
        settings["initial.liquid_level"] = f"{initial.top_level * rng.uniform(0.8, 1.15)} m"
    return settings


def _model(rng: Random) -> Settings:
    """The truth's physics is not quite the twin's."""
    return {
        "model.inner_cooling": log_uniform(rng, 0.6, 1.6),
        "model.stratification": rng.choice(["true", "true", "false"]),
        "rupture.creep": rng.choice(["true", "true", "false"]),
    }


def _leak(rng: Random) -> Settings:
    return {
        "leak.0.diameter": f"{log_uniform(rng, 3, 12)} mm",
        "leak.0.start": f"{IGNITION + rng.uniform(0, 120)} s",
    }


def _valve(rng: Random, case: Case, fault: str) -> Valve:
    """Half of the valves are opened, and a third of those are blocked. One with no signal stays shut."""

    def passing(share: float) -> Settings:
        return {"bdv.0.diameter": f"{math.sqrt(4 * share * case.bdv[0].flow_area / math.pi)} m"}

    opening, sound = rng.uniform(10, 120), passing(rng.uniform(0.4, 1.2))
    if fault == "flare-back-pressure":
        header = rng.uniform(0.2, 0.5) * case.initial.pressure
        return Valve(opening, sound, {"bdv.0.back_pressure": f"{header} Pa"})
    if fault == "leak-without-valve-signal" or rng.random() < 0.5:
        return Valve(math.inf, sound, {})
    return Valve(opening, sound, passing(1e-4) if rng.random() < 1 / 3 else {})
