"""Operators' commands to a live twin, over MQTT and by the call that the page makes."""

import json

import pytest
from support.plants import SIGNALS, make_plant
from support.servers import eventually
from support.watching import NAMED, STATUS, Watcher, service_of, validator

from firetwin.cli.main import main
from firetwin.connectors.history import read_history
from firetwin.models.errors import InputError
from firetwin.twin.vocabulary.fire_kinds import FireKind

pytestmark = pytest.mark.usefixtures("brisk")
ALLOWED = 'version = "5"\ncommands = ["ack", "shelve", "declare-fire", "start-drill", "end-drill"]\n'


def test_commands_over_mqtt_are_obeyed_where_allowed_and_all_are_journalled(tmp_path, mosquitto, monkeypatch):
    monkeypatch.setattr("firetwin.twin.live.refusal_counter._TOLD_IN_FULL", 20)
    plant = make_plant(tmp_path, url=mosquitto.url, more=ALLOWED + NAMED)
    shelf = {"who": "<b>Console 2</b>", "duration": "1 s", "reason": "known"}
    validator("command").validate(shelf)
    refusals = [
        ("command/out-of-service", "1", '"end-drill", "out-of-service"], and start'),
        ("command/start-drill", "", "send 1, or a JSON object"),
        ("command/declare-fire", '{"vessel": "V-2"}', "the topic gives the vessel"),
        ("alarm/fires/ack", "1", 'did you mean "fire"'),
        ("alarm/fire/shelve", '{"duration": 1e999}', "finite"),
        ("alarm/fire/shelve", '{"duration": "1 \\u001b[2J"}', '" [2J" is not a known unit'),
        ("alarm/fire/shelve", "600", '"duration": "10 min"'),
        ("alarm/fire/ack", '{"who": 5}', "who must be text"),
        ("alarm/fire/ack", "[" * 3999, "send 1, or a JSON object"),
        ("alarm/fire/ack", " " * 5000, "over the limit"),
    ]
    with Watcher(mosquitto.broker) as watcher:
        with service_of(plant) as service:
            watcher.send("firetwin/V-1/command/declare-fire", 1, retain=True)
            watcher.calm()
            for topic, content, _ in refusals:
                watcher.send(f"firetwin/V-1/{topic}", content)
            watcher.send("firetwin/V-1/command/declare-fire", 0)  # a button that is let go
            eventually(lambda: len(watcher.events(kind="refused")) == len(refusals) + 1)
            watcher.wait_for(mode="standby", quality="good")
            watcher.send("firetwin/V-1/command/declare-fire", '{"ago": "2 min"}')
            assert watcher.wait_for(mode="fire")["onset"]["age"] >= 120
            watcher.alarm("fire", state="unacknowledged", text="fire declared by an operator")
            watcher.send("firetwin/V-1/alarm/fire/ack", "true")
            watcher.alarm("fire", state="acknowledged")
            watcher.send("firetwin/V-1/alarm/fire/shelve", json.dumps(shelf))
            eventually(lambda: watcher.events(kind="expired", state="unacknowledged"))
            journal = service.archive.events("V-1")
        told = [event["text"] for event in watcher.events(kind="refused")]
        eventually(lambda: watcher.events()[: len(journal)] == journal)
    for remedy, text in zip(["retained", *(remedy for *_, remedy in refusals)], told, strict=True):
        assert remedy in text
    [shelved] = [event for event in journal if event["kind"] == "shelve"]
    assert (shelved["who"], shelved["whence"]) == (shelf["who"], "MQTT firetwin/V-1/alarm/fire/shelve")


def test_by_default_no_command_is_obeyed_and_the_refusal_says_how_to_allow_it(tmp_path, mosquitto):
    with Watcher(mosquitto.broker) as watcher, service_of(make_plant(tmp_path, url=mosquitto.url)) as service:
        watcher.send("firetwin/V-1/command/declare-fire", 1)
        watcher.calm()
        watcher.wait_for(mode="standby", quality="good")
        [refusal] = eventually(lambda: watcher.events(kind="refused"))
        assert 'under [mqtt] in the plant file write commands = ["declare-fire"]' in refusal["text"]
        assert "declare-fire" not in [event["kind"] for event in service.archive.events("V-1")]


def test_neither_a_retained_ack_nor_its_clearing_acknowledges(tmp_path, mosquitto):
    plant, ack = (
        make_plant(tmp_path, url=mosquitto.url, more='commands = ["ack"]'),
        "firetwin/V-1/alarm/fire/ack",
    )
    with Watcher(mosquitto.broker) as watcher:
        watcher.send(ack, 1, retain=True)
        with service_of(plant) as service:
            watcher.send("plant/FG", 1)
            watcher.alarm("fire", state="unacknowledged")
            watcher.send(ack, "", retain=True)
            watcher.send(ack, "junk")  # whose refusal shows that the clearing has been handled
            eventually(lambda: len(watcher.events(kind="refused")) == 2)
            assert service.view("V-1").alarms["fire"].state == "unacknowledged"
            watcher.send(ack, "")
            watcher.alarm("fire", state="acknowledged")


def test_a_drill_is_marked_in_every_message_outlasts_a_restart_and_leaves_a_cool_wall(tmp_path, mosquitto):
    plant = make_plant(tmp_path, url=mosquitto.url, more=ALLOWED + NAMED)
    with Watcher(mosquitto.broker) as watcher:
        with service_of(plant):
            watcher.send("firetwin/V-1/command/start-drill", 1)
            watcher.wait_for(STATUS, drills=["V-1"])
            watcher.wait_for(drill=True)
            eventually(lambda: watcher.messages("firetwin/V-1/value/drill")[-1:] == [1])
        watcher.forget()
        with service_of(plant) as service:
            watcher.calm()
            watcher.send("plant/FG", 1)
            watcher.wait_for(mode="fire")
            watcher.alarm("fire", active=True)
            watcher.send("plant/FG", 0)
            of_vessel = [(t, json.loads(p)) for t, p, _ in watcher.heard if t.startswith("firetwin/V-1/")]
            assert all(message["drill"] for _, message in of_vessel if isinstance(message, dict))
            assert all(message for topic, message in of_vessel if topic.endswith("/drill"))
            eventually(lambda: service.view("V-1").forecast.signals["fire"].value == 0)
            watcher.send("firetwin/V-1/command/end-drill", 1)
            watcher.wait_for(mode="standby", drill=False)
            watcher.alarm("fire", state="normal", drill=False)
        assert all(
            forecast["drill"] for forecast in watcher.messages("firetwin/V-1/forecast") if forecast["onset"]
        )


def test_a_command_is_for_a_whole_area_or_for_none_of_it(tmp_path, mosquitto):
    plant = make_plant(tmp_path, url=mosquitto.url, signals=f'\narea = "A"{SIGNALS}', ids=["V-1", "V-2"])
    with Watcher(mosquitto.broker) as watcher, service_of(plant) as service:
        changed = set()
        service.listen(lambda _: 1 / 0)
        stop_listening = service.listen(changed.add)

        def do(action, **target):
            return [
                event.vessel for event in service.command({"action": action, **target}, "Console 2", "a test")
            ]

        watcher.calm()
        assert do("declare-rupture", vessel="V-2") == ["V-2"]
        watcher.alarm("rupture-imminent", "V-2", text="the vessel has ruptured")
        for target, message in [("A", "V-2 has a fire"), ("B", "no fire area 'B'")]:
            with pytest.raises(InputError, match=message):
                do("start-drill", area=target)
        assert do("out-of-service", area="A") == ["V-1", "V-2"]
        assert [(view.drill, view.out_of_service) for view in service.views().values()] == [(False, True)] * 2
        assert changed >= {"V-1", "V-2"}
        stop_listening()
        do("retract-rupture", vessel="V-2")
        eventually(lambda: service.view("V-2").forecast.mode != "ruptured")
        watcher.wait_for(out_of_service=True)


def test_a_declared_kind_and_the_flares_pressure_are_stored_for_each_vessel_and_exported(tmp_path, mosquitto):
    flare = '\narea = "A"\nsignals.flare_pressure = { topic = "plant/flare", unit = "barg" }'
    allowed = 'commands = ["declare-kind"]\n'
    plant = make_plant(
        tmp_path, url=mosquitto.url, signals=flare + SIGNALS, ids=["V-1", "V-2"], more=allowed + NAMED
    )
    order = {"who": "Console 2", "kind": "large-jet"}
    validator("command").validate(order)
    with Watcher(mosquitto.broker) as watcher, service_of(plant):
        watcher.calm()
        watcher.send("plant/flare", 2)
        watcher.send("firetwin/area/A/command/declare-kind", json.dumps(order))
        [event] = eventually(lambda: watcher.events("V-2", kind="declare-kind"))
    assert (event["who"], event["fire_kind"]) == ("Console 2", "large-jet")
    history = tmp_path / "history.csv"
    assert main(["export", str(plant.document.path), "-o", str(history)]) == 0
    assert "V-1.declared_kind,large-jet" in history.read_text()
    values = {(s.vessel, s.signal): s.reading.value for s in read_history(history, plant.columns())}
    for vessel in ("V-1", "V-2"):
        assert values[vessel, "flare_pressure"] == 301325
        assert values[vessel, "declared_kind"] == FireKind.LARGE_JET.code
