"""A forecast message as one line for people."""

from typing import Any

from firetwin.models.units import PRESSURE, TEMPERATURE, display_unit


def summarise(message: dict[str, Any]) -> str:
    parts = [message["vessel"], f"{clock(message['elapsed']):>6}", f"{message['mode']:<7}"]
    if present := message["present"]:
        pressure = display_unit(PRESSURE).from_si(present["pressure"])
        wall = display_unit(TEMPERATURE).from_si(present["peak_wall_temperature"])
        parts.append(f"{pressure:5.1f} bara  wall {wall:4.0f} degC")
    parts += [f"{_rupture(message):<36}", _blowdown(message)]
    if message["quality"] != "good":
        parts.append(f"[{message['quality']}: {'; '.join(message['notes'])}]")
    return "  ".join(parts)


def clock(seconds: float) -> str:
    """Minutes and seconds, rounded down."""
    return "{}:{:02}".format(*divmod(int(seconds), 60))


def _rupture(message: dict[str, Any]) -> str:
    times, horizon = message["time_to_rupture"], f"{message['horizon'] / 60:.0f} min"
    if message["mode"] == "ruptured":
        return "it has ruptured"
    if times is None:
        return "no forecast"
    if times["p10"] is None:
        return f"rupture {'unlikely' if message['rupture_probability'] else 'not foreseen'} in {horizon}"
    latest = f"over {horizon}" if times["p90"] is None else clock(times["p90"])
    earliest = "at any moment" if times["p10"] < 1 else f"in {clock(times['p10'])}"
    return f"rupture {earliest}" + (f" (up to {latest})" if latest != "0:00" else "")


def _blowdown(message: dict[str, Any]) -> str:
    adequate, latest_start = message["blowdown"]["adequate"], message["blowdown"]["latest_start"]
    if not adequate:
        return "no verdict on blowdown" if adequate is None else "blowdown NOT adequate"
    if latest_start < message["horizon"]:
        return f"start blowdown within {clock(latest_start)}"
    return "blowdown adequate"
