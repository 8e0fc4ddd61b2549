"""Turns MQTT messages into samples, and accounts for those that it cannot use."""

import logging
import math
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from firetwin.connectors.payloads import excerpt
from firetwin.connectors.readings import Reading, Sample, parse_time
from firetwin.connectors.sparkplug.address import Address
from firetwin.connectors.sparkplug.listener import Listener
from firetwin.connectors.sparkplug.session import Update
from firetwin.models.errors import InputError
from firetwin.twin.live.refusal_counter import RefusalCounter
from firetwin.twin.plant import Plant
from firetwin.twin.plant.feeds import Feed
from firetwin.twin.vocabulary.signals import SWITCHES

log = logging.getLogger(__name__)

BURST, RATE = 10_000, 50  # samples of one signal at once, and a second thereafter
_REPEATS = 3  # of a silent Sparkplug metric, within the time in which it would go stale


@dataclass
class _Route:
    vessel: str
    signal: str
    feed: Feed
    allowance: float = BURST
    last_arrival: float = 0.0
    last_value: float | None = math.nan  # until the first, though a restored fire may hold an earlier one

    def admits(self, value: float | None, now: float) -> bool:
        """No flood keeps out a switch's change for the worse."""
        self.allowance = min(self.allowance + RATE * (now - self.last_arrival), BURST)
        self.last_arrival = now
        is_bad_news = self.signal in SWITCHES and self.last_value != value == SWITCHES[self.signal]
        if self.allowance < 1 and not is_bad_news:
            return False
        self.allowance, self.last_value = self.allowance - 1, value
        return True


class Intake:
    """Any thread may call it. `accept` must be quick, and says whether it had room for the sample."""

    def __init__(self, plant: Plant, accept: Callable[[Sample], bool], clock: Callable[[], float]) -> None:
        self.accepted = 0
        self.refusals = RefusalCounter()
        self._accept = accept
        self._clock = clock
        self._lock = threading.Lock()
        self._by_topic: dict[str, list[_Route]] = defaultdict(list)
        self._by_address: dict[Address, list[_Route]] = defaultdict(list)
        for vessel in plant.vessels:
            for signal, feed in vessel.feeds.items():
                routes = self._by_address[feed.sparkplug] if feed.sparkplug else self._by_topic[feed.topic]
                routes.append(_Route(vessel.id, signal, feed, last_arrival=clock()))
        stale_after = {a: min(r.feed.stale_after for r in routes) for a, routes in self._by_address.items()}
        self._sparkplug = Listener({address: limit / _REPEATS for address, limit in stale_after.items()})
        self.topics = [*self._by_topic, *self._sparkplug.topics]

    def receive(self, topic: str, payload: bytes, retained: bool) -> None:
        with self._lock:
            now = self._clock()
            for route in self._by_topic.get(topic, ()):
                try:
                    for reading in self._decode(route, payload, now, retained):
                        self._take(route, reading, now, retained)
                except InputError as error:
                    name = route.feed.decoder.name
                    self._refuse(name, f"{topic}: {name} = {excerpt(payload)}: {error}", now)
            try:
                self._update(self._sparkplug.receive(topic, payload, retained, now), now)
            except InputError as error:
                self._refuse("sparkplug", f"{topic[:200]!r} = {excerpt(payload)}: {error}", now)
                if not retained:
                    self._update(self._sparkplug.distrust(topic, now), now)

    def drop(self) -> None:
        """For when the connection is lost."""
        with self._lock:
            now = self._clock()
            self._update(self._sparkplug.drop(now), now)

    def tick(self) -> None:
        with self._lock:
            now = self._clock()
            self._update(self._sparkplug.repeat(now), now)

    def unborn(self) -> list[str]:
        with self._lock:
            return self._sparkplug.unborn()

    def rebirth_requests(self) -> list[tuple[str, bytes]]:
        with self._lock:
            return self._sparkplug.rebirth_requests(self._clock())

    def _decode(self, route: _Route, payload: bytes, now: float, retained: bool) -> list[Reading]:
        """A switch that talks nonsense has failed: it may have changed, and its last state would stand."""
        try:
            return route.feed.decoder.decode(payload)
        except InputError:
            is_news = payload and not retained  # an empty payload only clears a retained one
            if route.signal in SWITCHES and route.last_value is not None and is_news:
                with suppress(InputError):
                    self._take(route, Reading(None), now, retained)
            raise

    def _update(self, updates: Iterable[Update], now: float) -> None:
        for update in updates:
            for route in self._by_address[update.address]:
                reading, problem = _read(route.feed, update)
                try:
                    # Like a retained message, a historical value is placed by its own time alone.
                    self._take(route, reading, now, retained=update.is_historical)
                except InputError as error:
                    problem = str(error)
                if problem:
                    name = route.feed.decoder.name
                    self._refuse(name, f"{update.address}: {name} = {update.value!r:.60}: {problem}", now)

    def _take(self, route: _Route, reading: Reading, now: float, retained: bool) -> None:
        sample = Sample(route.vessel, route.signal, reading, now, retained)
        if not (route.admits(reading.value, now) and self._accept(sample)):
            raise InputError(f"samples come faster than the twin can use them; send under {RATE} a second")
        self.accepted += 1

    def _refuse(self, source: str, explanation: str, now: float) -> None:
        if told := self.refusals.add(source, explanation, now):
            log.warning("%s", told)


def _read(feed: Feed, update: Update) -> tuple[Reading, str | None]:
    """A value that makes no sense is a failure, since no other may come and the last would stand."""
    try:
        time = None if update.time is None else parse_time(update.time)
    except InputError:  # an edge node whose clock was never set
        time = None
    try:
        reading = Reading(None, time) if update.value is None else feed.decoder.scale.read(update.value, time)
    except InputError as error:
        return Reading(None, time), str(error)
    return reading, update.problem
