"""What a sensor says, and how its raw values become SI."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime

from firetwin.models.errors import InputError
from firetwin.models.units import Kind, Unit, parse_unit

# NAMUR NE43, as fractions of the span.
_FAILED_LOW, _SATURATED, _FAILED_HIGH = -0.025, 1.03125, 1.0625
_ROUNDING = 1e-9
SPAN_UNITS = {"%": (0.0, 100.0), "ma": (4.0, 20.0)}  # in lower case: what each reads at the ends of the span

_STATES = {"true": 1.0, "on": 1.0, "yes": 1.0, "1": 1.0, "false": 0.0, "off": 0.0, "no": 0.0, "0": 0.0}
_EARLIEST, _LATEST = (datetime(year, 1, 1, tzinfo=UTC).timestamp() for year in (1980, 2200))


@dataclass(frozen=True, slots=True)
class Reading:
    value: float | None  # SI, or 0 or 1 for a switch; None when the sensor has failed
    time: float | None = None  # the source's own, in seconds since 1970
    saturated: bool = False  # at the top of its range, so only a lower bound


@dataclass(frozen=True, slots=True)
class Sample:
    """A reading as it reached the twin."""

    vessel: str
    signal: str
    reading: Reading
    received: float  # by the twin's clock, in seconds since 1970
    retained: bool = False  # kept by the broker from some earlier time


@dataclass(frozen=True)
class Switch:
    """The scale of an on-off signal."""

    inverted: bool = False

    def read(self, raw: object, time: float | None = None) -> Reading:
        state = _STATES.get(str(raw).strip().lower().removesuffix(".0"))
        if state is None:
            raise InputError("not an on-off state; use 1 or 0, true or false, or ON or OFF")
        return Reading(1.0 - state if self.inverted else state, time)

    def raw(self, value: float) -> float:
        return int(bool(value) != self.inverted)


@dataclass(frozen=True)
class Gauge:
    """The scale of a measured quantity."""

    unit: Unit
    possible: tuple[float, float]  # SI; a value outside is a failure or a wrong unit
    span: tuple[float, float] | None = None  # SI; the transmitter's range

    def read(self, raw: object, time: float | None = None) -> Reading:
        value = self.unit.to_si(_number(raw))
        saturated = False
        if self.span:
            fraction = (value - self.span[0]) / (self.span[1] - self.span[0])
            if not _FAILED_LOW + _ROUNDING < fraction < _FAILED_HIGH - _ROUNDING:
                return Reading(None, time)
            saturated = fraction >= _SATURATED - _ROUNDING
        low, high = self.possible
        if not low <= value <= high:
            raise InputError(
                f"outside the possible {self.raw(low):.4g} to {self.raw(high):.4g} {self.unit.symbol}; "
                "check the sensor and the signal's unit"
            )
        return Reading(value, time, saturated)

    def raw(self, value: float) -> float:
        return float(f"{self.unit.from_si(value):.12g}")


@dataclass(frozen=True)
class Choice:
    """The scale of a signal that is one of a few words."""

    codes: tuple[tuple[str, float], ...]  # each word, and the value that stands for it

    def read(self, raw: object, time: float | None = None) -> Reading:
        words, word = dict(self.codes), "-".join(str(raw).lower().replace("_", " ").split())
        if word not in words:
            raise InputError(f"not a known word; use one of {', '.join(words)}")
        return Reading(words[word], time)

    def raw(self, value: float) -> str:
        return next(word for word, code in self.codes if code == value)


Scale = Switch | Gauge | Choice


def gauge_unit(symbol: str, kind: Kind, span: tuple[float, float] | None) -> Unit:
    """A unit of this kind of quantity, or % or mA over the transmitter's span."""
    if symbol.lower() not in SPAN_UNITS:
        return parse_unit(symbol, kind)
    if not span:
        example = f'span = ["0 {kind.metric}", "2 {kind.metric}"]'
        raise InputError(f"{symbol} needs the signal's span; add one such as {example} to the plant file")
    low, high = SPAN_UNITS[symbol.lower()]
    step = (span[1] - span[0]) / (high - low)
    return Unit(symbol, step, span[0] - low * step)


def parse_time(raw: object) -> float:
    """Seconds since 1970, from an ISO 8601 time (UTC unless it says) or an epoch in s, ms, µs or ns."""
    try:
        epoch = _number(raw)
        candidates = [epoch / 1000**power for power in range(4)]
    except InputError:
        try:
            moment = datetime.fromisoformat(str(raw).strip())
            candidates = [moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()]
        except (ValueError, OverflowError):
            candidates = []
    # The years span less than a factor of 1,000, so at most one unit fits.
    for seconds in candidates:
        if _EARLIEST <= seconds <= _LATEST:
            return seconds
    raise InputError("not a time from 1980 to 2200; use ISO 8601, as in 2026-12-21T10:00:00Z, or epoch time")


def format_time(seconds: float) -> str:
    text = datetime.fromtimestamp(round(seconds, 3), UTC).isoformat(timespec="milliseconds")
    return text.removesuffix("+00:00").removesuffix(".000") + "Z"


def _number(raw: object) -> float:
    try:
        if isinstance(raw, int | float | str) and not isinstance(raw, bool) and math.isfinite(float(raw)):
            return float(raw)
    except (ValueError, OverflowError):
        pass
    raise InputError("not a finite number; use one with a decimal point and no unit, such as 54.2")
