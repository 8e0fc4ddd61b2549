"""Gives a stored fire to the twin, and notes each forecast beside the truth."""

import json
import tempfile
from collections import deque
from dataclasses import asdict
from pathlib import Path

from firetwin.twin.plant import load_plant
from firetwin.twin.signals.series import Observation
from firetwin.twin.vessel import open_twins
from support.scorecard.fires import IGNITION, Fire
from support.scorecard.scoring import Judgement

_ALWAYS = ("pressure", "level", "fire", "bdv_open")
VARIANTS = {
    "unknown": _ALWAYS,
    "declared": (*_ALWAYS, "declared_kind"),
    "thermocouple": (*_ALWAYS, "skin_temperature"),
}
_PLANT_KEYS = {
    "pressure": ', unit = "Pa"',
    "level": ', unit = "m"',
    "skin_temperature": ', unit = "K", at_hot_spot = true',
    "fire": "",
    "bdv_open": "",
}


def judge(fire: Fire, variant: str) -> list[Judgement]:
    return [judgement for judgement, _ in forecasts(fire, variant)]


def forecasts(fire: Fire, variant: str) -> list[tuple[Judgement, dict]]:
    """The judgement and the whole message at each of the fire's moments."""
    signals = [name for name in VARIANTS[variant] if name in fire.history]
    samples = [Observation(name, time, value) for name in signals for time, value in fire.history[name]]
    waiting, found = deque(sorted(samples, key=lambda sample: sample.time)), []
    with tempfile.TemporaryDirectory() as folder:
        plant = load_plant(_write_plant(Path(folder), fire.case, signals))
    with open_twins(plant) as twins:
        for moment in fire.moments:
            now = IGNITION + moment.elapsed
            while waiting and waiting[0].time <= now:
                sample = waiting.popleft()
                twins["V"].take(sample, sample.time)
            message = json.loads(json.dumps(twins["V"].forecast(now, now).to_message()))
            found.append((_judgement(fire, variant, asdict(moment), message), message))
    return found


def _write_plant(folder: Path, case: str, signals: list[str]) -> Path:
    lines = ["[mqtt]", 'url = "mqtt://127.0.0.1:1"', "[[vessel]]", 'id = "V"', 'case = "case.toml"']
    lines += [
        f'signals.{name} = {{ topic = "plant/{name}"{_PLANT_KEYS[name]} }}'
        for name in signals
        if name in _PLANT_KEYS
    ]
    (folder / "case.toml").write_text(case, encoding="utf-8")
    (folder / "plant.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "plant.toml"


def _judgement(fire: Fire, variant: str, moment: dict, message: dict) -> Judgement:
    return Judgement(
        seed=fire.seed,
        variant=variant,
        vessel=fire.vessel,
        scenario=fire.scenario,
        kind=fire.kind,
        fault=fire.fault,
        peak_on=fire.peak_on,
        fire_life=fire.life,
        **moment,
        **(message["time_to_rupture"] or dict.fromkeys(("p10", "p50", "p90"))),
        adequate=message["blowdown"]["adequate"],
        quality=message["quality"],
    )
