"""Simulated fires for the twin's tests, and a twin to give them to."""

import math
import random
from contextlib import closing, contextmanager
from dataclasses import replace

from firetwin.connectors.readings import Reading, Sample
from firetwin.twin.model.exposure import Exposure
from firetwin.twin.model.runs import Model, unpack
from firetwin.twin.signals.timeline import Timeline
from firetwin.twin.vessel import open_twins

POOL = Exposure(55e3, 150e3, bdv_open=False)
SMALL_JET = Exposure(0.0, 250e3, bdv_open=False)
IGNITION = 20.0
LARGE_JET = Exposure(80e3, 350e3, bdv_open=False)
ONLY_POOL = '\ncredible_fires = ["pool"]'
MORE_SIGNALS = """
signals.level = { topic = "plant/LT", unit = "m" }
signals.temperature = { topic = "plant/TT", unit = "K" }
signals.skin_temperature = { topic = "plant/TS", unit = "K" }
signals.isolated = { topic = "plant/ZI" }"""


def skin_signal(at_hot_spot):
    place = f"at_hot_spot = {str(at_hot_spot).lower()}"
    return f'\nsignals.skin_temperature = {{ topic = "plant/TS", unit = "K", {place} }}'


def burn(plant, exposure, ignition=IGNITION, blowdown=math.inf, end=3600.0, skin=False, temperature=False):
    """The samples of the first vessel, and its time of rupture. `exposure` may be a function of time."""
    noise, samples = random.Random(1), []
    assumed = plant.vessels[0].assumed
    case = assumed.modelled_case if getattr(exposure, "leak_opening", 0) else assumed.case  # it has a leak
    with unpack(case) as package, closing(Model(package)) as model:
        run = model.start({})
        while run.outputs.rupture_time < 0 and run.time <= end:
            time, outputs = run.time, run.outputs
            values = {
                "pressure": noise.gauss(outputs.pressure, 2e3),
                "fire": float(time >= ignition),
                "bdv_open": float(time >= blowdown),
                **({"skin_temperature": noise.gauss(outputs.peak_wall_temperature, 1.0)} if skin else {}),
                **({"temperature": outputs.liquid_temperature} if temperature else {}),
            }
            samples += [sample(time, name, value) for name, value in values.items()]
            acting = replace(exposure(time) if callable(exposure) else exposure, bdv_open=time >= blowdown)
            run.step(time + 2.0, (acting if time >= ignition else acting.without_fire()).inputs())
        return samples, run.outputs.rupture_time if run.outputs.rupture_time >= 0 else None


def sample(time, signal, value, **how):
    return Sample("V-1", signal, Reading(value, None if how else time), time, **how)


def changed(samples, signal, since, value):
    return [
        sample(s.received, signal, value) if s.signal == signal and s.received >= since else s
        for s in samples
    ]


def without(samples, signal):
    return [s for s in samples if s.signal != signal]


@contextmanager
def fed_twin(plant, samples):
    """The twin, and a function that gives it the samples up to a time and returns its message then."""
    timeline, waiting = Timeline(), sorted(samples, key=lambda s: s.received)[::-1]
    with open_twins(plant) as twins:

        def message_at(now):
            while waiting and waiting[-1].received <= now:
                twins["V-1"].take(timeline.place(waiting[-1]), waiting.pop().received)
            return twins["V-1"].forecast(now, now).to_message()

        yield twins["V-1"], message_at


def forecasts(plant, samples, *times):
    with fed_twin(plant, samples) as (_, message_at):
        return [message_at(time) for time in times]


def at(plant, samples, time):
    return forecasts(plant, samples, time)[0]


def p10(message):
    return message["time_to_rupture"]["p10"]


def wall(message):
    return message["present"]["peak_wall_temperature"]


CALM = [sample(0, "pressure", 30e5), sample(0, "fire", 0.0), sample(0, "bdv_open", 0.0)]
