"""What a forecast says for or against each of a vessel's alarms.

Any forecast may raise an alarm. Only one that rests on good data may speak for clearing it. An operator's
word on the kind of fire is no such data: while it is in force, the time without it must agree.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass

from firetwin.twin.alarms.declarations import contradiction
from firetwin.twin.vocabulary.forecast import HORIZON, Forecast, Mode, Quality, Quantiles, Source
from firetwin.twin.vocabulary.summary import leak_rate

DEADBAND = 1.2  # times the limit, to which a time must recover
UNLIKELY = 0.05  # a probability of rupture that ends the risk, which begins at p10's 0.1
_FIRST_NEWS, FIRST_SAMPLE = 10.0, 30.0  # s that signals are given after the twin starts

FIRE_ALARMS = (
    *("fire", "rupture-risk", "rupture-imminent"),
    *("blowdown-inadequate", "start-blowdown", "blowdown-ineffective"),
)
MOOT_AFTER_RUPTURE = (
    *("rupture-risk", "blowdown-inadequate", "start-blowdown", "blowdown-ineffective"),
    *("bad-signal", "model-mismatch", "leak"),
)
_SOURCES = {
    Source.SIGNAL: "fire detected",
    Source.OPERATOR: "fire declared by an operator",
    Source.SUSPECTED: "fire suspected: the vessel is being heated",
}


@dataclass(frozen=True)
class Verdict:
    """With no causes, the alarm's condition is absent. A new cause sounds an acknowledged alarm again."""

    causes: Collection[str] = ()
    text: str = ""
    at_once: bool = False  # it is absent beyond doubt, so no off-delay is needed


ABSENT = Verdict()
FIRE_REPORTED = Verdict(("hot", "burning", "reported"), "fire reported")  # before any forecast says so


def present(text: str) -> Verdict:
    return Verdict(("present",), text)


def judge(forecast: Forecast, imminent: float, watched: float) -> dict[str, Verdict | None]:
    """None leaves an alarm as it is. `watched` is for how long the twin has been listening."""
    verdicts: dict[str, Verdict | None]
    if forecast.mode == Mode.FIRE:
        verdicts = {
            "fire": _fire(forecast),
            "rupture-risk": _rupture_risk(forecast),
            "rupture-imminent": _rupture_imminent(forecast, imminent),
            "blowdown-inadequate": _blowdown_inadequate(forecast),
            "start-blowdown": _start_blowdown(forecast),
            "blowdown-ineffective": _blowdown_ineffective(forecast),
        }
    elif forecast.mode == Mode.RUPTURED:
        verdicts = {
            "fire": _fire(forecast) if forecast.onset else None,
            "rupture-imminent": Verdict(("present", "ruptured"), "the vessel has ruptured"),
        }
    else:
        verdicts = dict.fromkeys(FIRE_ALARMS, ABSENT if _has_pressure(forecast) else None)
    return verdicts | {
        "bad-signal": _bad_signal(forecast, watched),
        "model-mismatch": _model_mismatch(forecast),
        "leak": _leak(forecast),
        "no-forecast": _no_forecast(forecast),
    }


def _fire(forecast: Forecast) -> Verdict:
    onset = forecast.onset
    if onset is None:  # the forecast has failed
        return Verdict(("hot",), "fire")
    if not onset.burning:
        return Verdict(("hot",), "the fire is out, but the wall is still hot")
    reported = () if onset.source == Source.SUSPECTED else ("reported",)
    return Verdict(("hot", "burning", *reported), _SOURCES[onset.source])


def _rupture_risk(forecast: Forecast) -> Verdict | None:
    times, probability = forecast.outlook.time_to_rupture, forecast.outlook.rupture_probability
    if times and times.p10 is not None:
        return present(f"rupture is foreseen within {HORIZON / 60:g} min")
    return _absent_if(forecast, probability is not None and probability < UNLIKELY)


def _rupture_imminent(forecast: Forecast, limit: float) -> Verdict | None:
    times = forecast.outlook.time_to_rupture
    is_minor = forecast.outlook.rupture_is_minor and _has_pressure(forecast)
    if times and times.p10 is not None and times.p10 <= limit and not is_minor:
        return present(f"the vessel may rupture within {limit / 60:.3g} min: keep people away")
    return _absent_if(forecast, is_minor or _outlasts(times, DEADBAND * limit), DEADBAND * limit)


def _blowdown_inadequate(forecast: Forecast) -> Verdict | None:
    adequate, now = forecast.outlook.blowdown.adequate, forecast.outlook.present
    if adequate is False:
        has_none = now and now.bdv_open is None
        return present(
            "it has no blowdown valve to save it" if has_none else "blowdown may not save the vessel"
        )
    return _absent_if(forecast, adequate is True)


def _start_blowdown(forecast: Forecast) -> Verdict | None:
    """It stays when blowdown has become too late, since a lower pressure still softens a rupture."""
    outlook = forecast.outlook
    if outlook.present is None:
        return None
    if outlook.present.bdv_open is not False:
        return Verdict(at_once=True)
    latest_start, times = outlook.blowdown.latest_start, outlook.time_to_rupture
    if latest_start is None:
        is_needed = outlook.blowdown.adequate is False or bool(times and times.p10 is not None)
    else:
        is_needed = latest_start < HORIZON
    return present("open the blowdown valve") if is_needed else _absent_if(forecast, latest_start is not None)


def _blowdown_ineffective(forecast: Forecast) -> Verdict | None:
    if forecast.findings.valve_ineffective:
        return present("the blowdown valve is reported open, but the pressure does not fall as it should")
    return _absent_if(forecast, forecast.findings.valve_ineffective is False)


def _bad_signal(forecast: Forecast, watched: float) -> Verdict | None:
    if not forecast.faults:
        return ABSENT if forecast.signals else None
    faults = {
        name: fault
        for name, fault in forecast.faults.items()
        if forecast.onset or watched >= (FIRST_SAMPLE if forecast.signals[name].age is None else _FIRST_NEWS)
    }
    return Verdict(tuple(faults), "; ".join(map(" ".join, faults.items()))) if faults else None


def _leak(forecast: Forecast) -> Verdict | None:
    if forecast.leak.rate is not None:
        rate = leak_rate(forecast.leak.rate)
        return present(f"it may be leaking {rate}; a pressure gauge that drifts down looks the same")
    return ABSENT if _has_pressure(forecast) and _holds_without_declaration(forecast) else None


def _model_mismatch(forecast: Forecast) -> Verdict | None:
    if (declaration := forecast.outlook.declaration) and declaration.contradicted:
        causes = ("declaration", "present") if forecast.findings.model_mismatch else ("declaration",)
        return Verdict(causes, contradiction(declaration.kind))
    if forecast.findings.model_mismatch:
        return present("the model does not explain the measurements: see the forecast's notes")
    return ABSENT if forecast.findings.model_mismatch is False and _has_pressure(forecast) else None


def _no_forecast(forecast: Forecast) -> Verdict | None:
    if failures := [note.text for note in forecast.notes if note.quality == Quality.FAILED]:
        return present(f"the forecast has failed: {failures[0]}")
    return ABSENT if forecast.outlook.time_to_rupture or forecast.mode == Mode.RUPTURED else None


def _absent_if(forecast: Forecast, is_absent: bool, least_time: float = math.inf) -> Verdict | None:
    is_sure = forecast.quality == Quality.GOOD and _holds_without_declaration(forecast, least_time)
    return ABSENT if is_absent and is_sure else None


def _holds_without_declaration(forecast: Forecast, least_time: float = math.inf) -> bool:
    """Whether the vessel would last longer than this in its fire, even if the operator is wrong."""
    declaration = forecast.outlook.declaration_in_force
    if declaration is None or forecast.mode != Mode.FIRE:
        return True
    return _outlasts(declaration.time_to_rupture_without, least_time)


def _outlasts(times: Quantiles | None, seconds: float) -> bool:
    return times is not None and (times.p10 is None or times.p10 > seconds)


def _has_pressure(forecast: Forecast) -> bool:
    is_trusted = forecast.quality in (Quality.GOOD, Quality.DEGRADED) and "pressure" not in forecast.faults
    return forecast.mode != Mode.UNKNOWN and is_trusted
