"""A forecast message as one line for people."""

import math
from collections.abc import Iterator
from typing import Any

from firetwin.models.units import PRESSURE, TEMPERATURE, display_unit
from firetwin.twin.vocabulary.fire_kinds import FireKind


def summarise(message: dict[str, Any]) -> str:
    parts = [message["vessel"], f"{clock(message['elapsed']):>6}", f"{message['mode']:<7}"]
    if present := message["present"]:
        pressure = display_unit(PRESSURE).from_si(present["pressure"])
        wall = display_unit(TEMPERATURE).from_si(present["peak_wall_temperature"])
        parts.append(f"{pressure:5.1f} bara  wall {wall:4.0f} degC")
    parts += [f"{_rupture(message):<36}", _blowdown(message)]
    if details := [*_fire(message), *_leak(message)]:
        parts.append(f"({'; '.join(details)})")
    if message["quality"] != "good":
        parts.append(f"[{message['quality']}: {'; '.join(message['notes'])}]")
    return "  ".join(parts)


def clock(seconds: float) -> str:
    """Minutes and seconds, rounded down."""
    return "{}:{:02}".format(*divmod(int(seconds), 60))


def leak_rate(rate: float) -> str:
    """To two figures, which is as well as it is known."""
    return f"{float(f'{rate:.2g}'):g} kg/s"


def _fire(message: dict[str, Any]) -> Iterator[str]:
    """The part that fails first, each credible kind of fire with the soonest first, and any declaration."""
    if message["mode"] != "fire":
        return
    if message["rupture_part"]:
        yield f"first to fail: {message['rupture_part']}"
    credible = {name: kind for name, kind in message["fire_kinds"].items() if kind["credible"]}
    for name, kind in sorted(credible.items(), key=lambda item: _cautious_time(item[1]["time_to_rupture"])):
        share = f"{100 * kind['probability']:.0f} %"
        yield f"{_when(kind['time_to_rupture'])} if it is {FireKind(name).in_words} ({share})"
    if declaration := message["declaration"]:
        declared = f"declared to be {FireKind(declaration['kind']).in_words}"
        if declaration["contradicted"]:
            yield f"{declared}, which the signals contradict"
        else:
            without = _when(declaration["time_to_rupture_without"])
            yield f"{declared} for another {clock(declaration['lapses_in'])}, and without that {without}"


def _leak(message: dict[str, Any]) -> Iterator[str]:
    if (rate := message["leak"]["rate"]) is not None:
        yield f"leaking {leak_rate(rate)}, or the gauge drifts"


def _cautious_time(times: dict[str, Any]) -> float:
    return math.inf if times["p10"] is None else times["p10"]


def _when(times: dict[str, Any] | None) -> str:
    if times is None:
        return "not known"
    if times["p10"] is None:
        return "rupture unlikely"
    return "at any moment" if times["p10"] < 1 else f"in {clock(times['p10'])}"


def _rupture(message: dict[str, Any]) -> str:
    times, horizon = message["time_to_rupture"], f"{message['horizon'] / 60:.0f} min"
    if message["mode"] == "ruptured":
        return "it has ruptured"
    if times is None:
        return "no forecast"
    if times["p10"] is None:
        return f"rupture {'unlikely' if message['rupture_probability'] else 'not foreseen'} in {horizon}"
    latest = f"over {horizon}" if times["p90"] is None else clock(times["p90"])
    return f"rupture {_when(times)}" + (f" (up to {latest})" if latest != "0:00" else "")


def _blowdown(message: dict[str, Any]) -> str:
    adequate, latest_start = message["blowdown"]["adequate"], message["blowdown"]["latest_start"]
    if not adequate:
        return "no verdict on blowdown" if adequate is None else "blowdown NOT adequate"
    if latest_start < message["horizon"]:
        return f"start blowdown within {clock(latest_start)}"
    return "blowdown adequate"
