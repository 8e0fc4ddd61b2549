"""The live twin's parts, and the way of the data between them.

broker -> intake -> forecaster -> alarms -> publisher -> broker
Samples, forecasts and events also go to the recorder, and from its store through the forwarder to InfluxDB.
"""

import math
import time
from dataclasses import replace

from firetwin.connectors.archive import Archive
from firetwin.connectors.influx import Forwarder
from firetwin.connectors.mqtt import Connection
from firetwin.connectors.readings import Sample
from firetwin.connectors.store import Store
from firetwin.twin.alarms.journal import Event
from firetwin.twin.live.alarm_manager import AlarmManager
from firetwin.twin.live.clock import Clock
from firetwin.twin.live.databases import database_of
from firetwin.twin.live.declared_samples import declared_sample
from firetwin.twin.live.forecaster import INBOX_LIMIT, Forecaster
from firetwin.twin.live.intake import Intake
from firetwin.twin.live.logs import ForecastLog
from firetwin.twin.live.messages import fit_to_publish
from firetwin.twin.live.mqtt_commands import MqttCommands
from firetwin.twin.live.publisher import Publisher
from firetwin.twin.live.recorder import Recorder
from firetwin.twin.live.status_topic import StatusTopic
from firetwin.twin.plant import Plant
from firetwin.twin.vessel import VesselTwin
from firetwin.twin.vocabulary.forecast import Forecast


class Wiring:
    """It starts nothing. Intake and forecaster keep steady time, which is set right on the way out."""

    def __init__(self, plant: Plant, store: Store, twins: dict[str, VesselTwin]) -> None:
        self.plant = plant
        self.clock = Clock()
        self.archive = Archive(store.path)
        database = database_of(plant)
        self.forwarder = Forwarder(database, store) if database else None
        self.recorder = Recorder(store, self.forwarder, plant.settings.store.retention, time.time)
        self.intake = Intake(plant, self._accept, self.clock.steady)
        self.forecaster = Forecaster(twins, self._deliver, self.clock.steady)
        self.commands = MqttCommands(plant, self.clock.steady)
        self.status_topic = StatusTopic(plant, self.clock.started)
        self.connection = Connection(
            plant.broker(),
            f"firetwin-{plant.twin_id}",
            [*self.intake.topics, *self.commands.topics, self.status_topic.subscription],
            self._receive,
            self.status_topic.last_will,
            self.intake.drop,
            plant.settings.mqtt.client_id,
        )
        self.publisher = Publisher(plant, self.connection)
        self.alarms = AlarmManager(plant, self.recorder, self.publisher, self.declare, self.clock.now)
        self._log = ForecastLog()

    def declare(self, event: Event) -> None:
        """Passes an event on to the forecaster, if it bears on the forecast."""
        if sample := declared_sample(event, self.clock.steady()):
            self._accept(sample, limit=math.inf)

    def _receive(self, topic: str, payload: bytes, retained: bool) -> None:
        self.status_topic.receive(topic, payload, retained, self.clock.steady())
        self.intake.receive(topic, payload, retained)
        self.commands.receive(topic, payload, retained)

    def _accept(self, sample: Sample, limit: float = INBOX_LIMIT) -> bool:
        if has_room := self.forecaster.accept(sample, limit):
            self.recorder.add_sample(replace(sample, received=sample.received + self.clock.adjustment()))
        return has_room

    def _deliver(self, forecast: Forecast) -> None:
        shift = self.clock.adjustment()
        forecast = replace(forecast, time=forecast.time + shift, valid_until=forecast.valid_until + shift)
        forecast = fit_to_publish(forecast)
        self.alarms.observe(forecast)
        self._log.tell_if_changed(forecast, self.alarms.views[forecast.vessel].drill)
