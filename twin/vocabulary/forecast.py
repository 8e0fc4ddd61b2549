"""The forecast, as it is published and stored."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any

from firetwin.connectors.readings import format_time
from firetwin.twin.vocabulary.fire_kinds import FireKind

SCHEMA = 1
HORIZON = 3600.0  # s
PLOTTED = ("pressure", "peak_wall_temperature", "stress", "allowable_stress")


# The database holds a member's position in its list as a code, so new members go last.
class Mode(StrEnum):
    STANDBY = "standby"
    FIRE = "fire"
    RUPTURED = "ruptured"
    UNKNOWN = "unknown"


class Quality(StrEnum):
    GOOD = "good"
    DEGRADED = "degraded"
    STALE = "stale"
    FAILED = "failed"


class Source(StrEnum):
    """What told of the fire, the strongest word first."""

    SIGNAL = "signal"
    OPERATOR = "operator"
    SUSPECTED = "suspected"


@dataclass(frozen=True)
class Note:
    """Something that the reader should know, and the best quality that it allows."""

    text: str
    quality: Quality = Quality.DEGRADED


@dataclass(frozen=True)
class Quantiles:
    p10: float | None
    p50: float | None
    p90: float | None


@dataclass(frozen=True)
class Blowdown:
    adequate: bool | None = None
    latest_start: float | None = None
    reasons: tuple[str, ...] = ("there is no forecast",)


@dataclass(frozen=True)
class Members:
    count: int = 0
    failed: int = 0
    effective: float = 0.0  # how many members of equal weight would tell as much


@dataclass(frozen=True)
class KindOutlook:
    """One kind of fire: how likely it is, and what would follow if it is that."""

    probability: float
    time_to_rupture: Quantiles
    credible: bool  # it is likely enough to count in the headline and the verdict


@dataclass(frozen=True)
class Leak:
    """A loss of pressure with the valves shut. A gauge that drifts down looks the same."""

    probability: float = 0.0
    rate: float | None = None  # kg/s; None unless a leak is likelier than not
    feeds_jet_for: float | None = None  # s, until it falls under the least that feeds a jet


@dataclass(frozen=True)
class Declaration:
    """An operator's word on the kind of fire."""

    kind: FireKind
    lapses_in: float  # s
    contradicted: bool  # the signals rule it out, so it is dropped and the figures are without it
    time_to_rupture_without: Quantiles | None


@dataclass(frozen=True)
class Present:
    """The vessel now: the members' median of each of the FMU's outputs of these names."""

    pressure: float
    liquid_level: float
    water_level: float
    gas_temperature: float
    liquid_temperature: float
    dry_wall_outer_temperature: float
    wet_wall_outer_temperature: float
    peak_wall_temperature: float
    stress: float
    allowable_stress: float
    psv_open: bool
    bdv_open: bool | None  # None: the vessel has no blowdown valve
    creep_damage: float = 0.0


@dataclass(frozen=True)
class Band:
    low: tuple[float, ...]
    middle: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True)
class Curves:
    """A band for each name in PLOTTED. They go on past a rupture, as if the wall held."""

    times: tuple[float, ...]  # seconds from the forecast's time
    as_is: Mapping[str, Band]
    with_blowdown: Mapping[str, Band] | None  # started now; None if there is no valve, or it is open


@dataclass(frozen=True)
class Outlook:
    """What the members foresee. The default is no forecast."""

    time_to_rupture: Quantiles | None = None
    rupture_probability: float | None = None
    background_flux: Quantiles | None = None
    peak_flux: Quantiles | None = None
    small_jet_probability: float | None = None
    blowdown: Blowdown = Blowdown()
    members: Members = Members()
    present: Present | None = None
    curves: Curves | None = None
    time_to_unacceptable_rupture: Quantiles | None = None
    rupture_probability_within: Mapping[str, float] | None = None  # by seconds: "60", "300" and "900"
    rupture_part: str | None = None  # that fails first at the cautious end
    rupture_is_minor: bool = False  # in every credible fire: under 2 bara, under 100 kg, and not toxic
    fire_kinds: Mapping[FireKind, KindOutlook] = field(default_factory=dict)
    declaration: Declaration | None = None

    @property
    def declaration_in_force(self) -> Declaration | None:
        """The operator's word on which the figures rest, if they do."""
        return self.declaration if self.declaration and not self.declaration.contradicted else None

    def to_message(self) -> dict[str, Any]:
        """All but the curves, which are many times the size of the rest."""
        return {name: value for name, value in asdict(replace(self, curves=None)).items() if name != "curves"}


@dataclass(frozen=True)
class Onset:
    age: float  # seconds from the start of the fire to the forecast's time
    source: Source
    burning: bool = True  # if not, the fire is out and the wall is still hot
    confirmed: bool = False  # the pressure or the skin temperature shows real heating


@dataclass(frozen=True)
class SignalState:
    value: float | None  # the last that it gave, however old
    age: float | None
    fault: str | None = None  # why it cannot be trusted, as words that follow its name


@dataclass(frozen=True)
class Findings:
    """What the twin makes of the measurements and of itself. None is not known, which clears no alarm."""

    valve_ineffective: bool | None = None  # false while the valve is known to be shut
    valve_capacity: float | None = None  # of the open valve, as a share of the case's
    model_mismatch: bool | None = None  # a note says how
    flux_learned: bool = False  # if not, the background flux is still the case's
    overloaded: bool = False


@dataclass(frozen=True)
class Forecast:
    vessel: str
    time: float
    elapsed: float
    valid_until: float
    mode: Mode
    outlook: Outlook
    notes: tuple[Note, ...]
    onset: Onset | None = None
    findings: Findings = Findings()
    signals: Mapping[str, SignalState] = field(default_factory=dict)
    leak: Leak = Leak()

    @property
    def quality(self) -> Quality:
        return max((note.quality for note in self.notes), key=list(Quality).index, default=Quality.GOOD)

    @property
    def onset_time(self) -> float | None:
        return self.time - self.onset.age if self.onset else None

    @property
    def faults(self) -> dict[str, str]:
        return {name: state.fault for name, state in self.signals.items() if state.fault}

    def to_message(self) -> dict[str, Any]:
        onset = self.onset and {"time": format_time(self.time - self.onset.age), **asdict(self.onset)}
        return {
            **self._heading(),
            "elapsed": round(self.elapsed, 3),
            "mode": self.mode,
            "quality": self.quality,
            "horizon": HORIZON,
            **self.outlook.to_message(),
            "onset": onset,
            "leak": asdict(self.leak),
            "findings": asdict(self.findings),
            "signals": {name: asdict(state) for name, state in self.signals.items()},
            "notes": [note.text for note in self.notes],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_message(), allow_nan=False)

    def curves_message(self) -> dict[str, Any] | None:
        return {**self._heading(), **asdict(self.outlook.curves)} if self.outlook.curves else None

    def to_fields(self) -> dict[str, float | None]:
        """Numbers alone, for a time-series database. No rupture is the horizon, with a flag."""
        outlook, blowdown = self.outlook, self.outlook.blowdown
        fields: dict[str, float | None] = {
            "schema": SCHEMA,
            "elapsed": self.elapsed,
            "mode": list(Mode).index(self.mode),
            "quality": list(Quality).index(self.quality),
            "horizon": HORIZON,
            "rupture_probability": outlook.rupture_probability,
            "blowdown_adequate": -1 if blowdown.adequate is None else blowdown.adequate,
            "blowdown_latest_start": -1 if blowdown.latest_start is None else blowdown.latest_start,
            "members_failed": outlook.members.failed,
            "valve_capacity": self.findings.valve_capacity,
        }
        if present := outlook.present:
            fields |= {name: getattr(present, name) for name in PLOTTED}
        if outlook.time_to_rupture:
            fields["rupture_foreseen"] = outlook.time_to_rupture.p10 is not None
            for name, time in asdict(outlook.time_to_rupture).items():
                fields[f"time_to_rupture_{name}"] = HORIZON if time is None else time
        if outlook.background_flux:
            fields |= {
                f"background_flux_{name}": flux for name, flux in asdict(outlook.background_flux).items()
            }
        return fields

    def _heading(self) -> dict[str, Any]:
        times = {"time": format_time(self.time), "valid_until": format_time(self.valid_until)}
        return {"schema": SCHEMA, "vessel": self.vessel, **times}
