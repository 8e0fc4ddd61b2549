"""What the sensors and the operator say of a true run."""

from random import Random

import numpy as np

from firetwin.twin.vocabulary.fire_kinds import FireKind
from support.scorecard.fires import IGNITION
from support.scorecard.population import Draw

RENEWED_EVERY = 300.0  # s, of a declaration


def history(rng: Random, drawn: Draw, rows: np.ndarray, until: float) -> dict[str, list[tuple[float, float]]]:
    """Times and values by signal, from the model's outputs at each second, up to that time after ignition.

    A sample comes every 1, 2 or 5 s. The detector is up to 15 s late, and the pressure has up to 0.5 % of
    noise and of bias. A sensor that lies begins to do so 30 to 240 s into the fire.
    """
    rows = rows[: int(IGNITION + until) + 1 : rng.choice([1, 2, 5])]
    elapsed, detected, onset = rows["time"] - IGNITION, rng.uniform(0, 15), rng.uniform(30, 240)
    noise = np.random.default_rng(rng.getrandbits(64))
    cleared = min(
        drawn.duration + rng.uniform(0, 15), onset if drawn.fault == "detector-burns-out" else np.inf
    )
    values = {
        "pressure": _pressure(noise, drawn.fault, rows["pressure"], elapsed - onset).round(),
        "skin_temperature": _skin_temperature(noise, drawn.fault, rows["peak_wall_temperature"]).round(2),
        "fire": (detected <= elapsed) & (elapsed < cleared),
    }
    if rows["liquid_level"][0] > 0:
        values["level"] = noise.normal(rows["liquid_level"], 0.005).round(4)
    if drawn.valve and drawn.fault != "leak-without-valve-signal":
        values["bdv_open"] = elapsed >= drawn.opening
    times = rows["time"].tolist()
    said = {name: list(zip(times, each.astype(float).tolist(), strict=True)) for name, each in values.items()}
    declared = np.arange(detected + rng.uniform(15, 25), min(until, drawn.duration), RENEWED_EVERY)
    return said | {
        "declared_kind": [(IGNITION + round(time), FireKind(drawn.kind).code) for time in declared]
    }


def _pressure(
    noise: np.random.Generator, fault: str, true: np.ndarray, since_onset: np.ndarray
) -> np.ndarray:
    """A gauge that drifts loses 0.03 to 0.15 % a second. One that freezes repeats its last reading."""
    read = true * noise.normal(noise.uniform(0.995, 1.005), noise.uniform(0.0005, 0.005), len(true))
    if fault == "gauge-drifts":
        return read * np.exp(-noise.uniform(3e-4, 1.5e-3) * np.maximum(since_onset, 0.0))
    if fault == "gauge-freezes":
        return np.where(since_onset > 0, read[since_onset <= 0][-1], read)
    return read


def _skin_temperature(noise: np.random.Generator, fault: str, true: np.ndarray) -> np.ndarray:
    """The thermocouple is on the hottest metal. One that reads low shows 50 to 80 % of the rise."""
    shown = noise.uniform(0.5, 0.8) if fault == "thermocouple-reads-low" else 1.0
    return noise.normal(true[0] + shown * (true - true[0]), 2.0)
