import re
import socket
import ssl
import subprocess
from contextlib import closing
from dataclasses import replace

import pytest
from support.needs import require_program
from support.servers import HOST, Client, Mosquitto, eventually

from firetwin.connectors.embedded_broker import embedded_broker
from firetwin.connectors.mqtt import Broker, Connection
from firetwin.connectors.mqtt_client import MAX_PACKET_BYTES


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_after_an_outage_it_hears_again_and_sends_the_newest_state_and_every_post(
    mosquitto, version, monkeypatch
):
    monkeypatch.setattr("firetwin.connectors.mqtt._FIRST_RETRY", 0.1)
    with Client(replace(mosquitto.broker, version=version), "in", "out") as twin:
        mosquitto.stop()
        eventually(lambda: twin.connection.problem)
        for number in range(5):
            twin.connection.retain("out", b"%d" % number)
        receipt = twin.connection.post("event", b"1")
        assert not receipt()
        mosquitto.start()
        eventually(receipt)
        assert twin.connection.wait_until_ready(30)
        with Client(mosquitto.broker) as plant:
            plant.send("in", 7)
        assert eventually(lambda: twin.messages("in")) == [7]
        assert twin.messages("out") == [4]
        assert twin.connection.problem is None
    # As mosquitto logs the protocol, and a clean start: it must keep nothing that would come back as news.
    sessions = re.findall(r"as test\w+ \((p\d, c\d),", (mosquitto.folder / "mosquitto.log").read_text())
    assert sessions[:2] == [{"3.1.1": "p2, c1", "5": "p5, c1"}[version]] * 2


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_a_burst_arrives_whole_and_in_order_though_messages_straddle_the_reads(
    mosquitto, version, monkeypatch
):
    monkeypatch.setattr("firetwin.connectors.mqtt_client._CHUNK", 101)
    broker, numbers = replace(mosquitto.broker, version=version), list(range(300))
    with Client(broker, "in", "values") as twin, Client(broker) as plant:
        for number in numbers:  # more than the broker sends on without acknowledgements
            plant.connection.post("in", b"%d" % number)
        plant.connection.publish_together(("values", b"%*d" % (number, number)) for number in numbers)
        eventually(lambda: len(twin.heard) == 2 * len(numbers))
        assert twin.messages("in") == twin.messages("values") == numbers


def test_of_a_huge_message_only_the_start_is_held(mosquitto):
    with Client(mosquitto.broker, "in") as twin, Client(mosquitto.broker) as plant:
        plant.send("in", b"x" * (3 * MAX_PACKET_BYTES))
        plant.send("in", 7)
        eventually(lambda: len(twin.heard) == 2)
    (_, huge, _), (_, sound, _) = twin.heard
    assert MAX_PACKET_BYTES / 2 < len(huge) < 1.1 * MAX_PACKET_BYTES
    assert sound == b"7"


def test_a_retained_message_is_marked(mosquitto):
    with Client(mosquitto.broker) as plant:
        plant.send("in", "old", retain=True)
        with Client(mosquitto.broker, "in") as twin:
            plant.send("in", "new", retain=True)
            eventually(lambda: len(twin.heard) == 2)
    assert twin.heard == [("in", b"old", True), ("in", b"new", False)]


def test_more_retained_states_than_the_broker_queues_are_all_heard(tmp_path):
    server, topics = Mosquitto(tmp_path), [f"plant/FG-{number}" for number in range(200)]
    server.settings += "\nmax_queued_messages 50"
    with server, Client(server.broker) as plant:
        for topic in topics:
            plant.send(topic, 1, retain=True)
        with Client(server.broker, *topics) as twin:
            eventually(lambda: len(twin.heard) == len(topics))


def test_nothing_is_published_before_the_broker_has_accepted_us():
    with socket.create_server((HOST, 0)) as server:
        connection = Connection(Broker(HOST, server.getsockname()[1]), "twin")
        connection.start()
        with server.accept()[0] as link:
            link.recv(1)  # CONNECT is on its way, and gets no answer
            connection.publish("value", b"too early")
            connection.retain("state", b"too early")
            connection.close()
            assert b"too early" not in link.makefile("rb").read()


def test_a_post_that_is_sent_again_is_no_duplicate_to_a_clean_session(monkeypatch):
    monkeypatch.setattr("firetwin.connectors.mqtt._FIRST_RETRY", 0.1)
    connack, fresh_publish_at_qos_1 = b"\x20\x02\x00\x00", b"\x32"
    with socket.create_server((HOST, 0)) as server:
        connection = Connection(Broker(HOST, server.getsockname()[1]), "twin")
        connection.post("event", b"1")
        connection.start()
        with closing(connection):
            for _ in range(2):
                with server.accept()[0] as link, link.makefile("rb") as heard:
                    heard.read(heard.read(2)[1])  # CONNECT
                    link.sendall(connack)
                    assert heard.read(1) == fresh_publish_at_qos_1


def test_a_failing_receiver_does_not_end_the_network_thread(mosquitto):
    quotients = []
    connection = Connection(
        mosquitto.broker, "twin", ["in"], lambda _, text, __: quotients.append(6 / int(text))
    )
    with closing(connection), Client(mosquitto.broker) as plant:
        connection.start()
        assert connection.wait_until_ready(30)
        plant.send("in", 0)
        plant.send("in", 3)
        assert eventually(lambda: quotients) == [2]
        assert connection.alive
    assert not connection.alive


def test_what_an_mqtt_5_broker_will_not_take_is_told_and_costs_no_connection(tmp_path):
    (tmp_path / "rules").write_text("topic readwrite open\n")
    server = Mosquitto(tmp_path)
    server.settings += f"\nacl_file {tmp_path / 'rules'}\nmax_packet_size 1000\nmax_inflight_messages 2"
    long_topics = [letter * 400 for letter in "abc"]  # too much for one request
    with server, Client(replace(server.broker, version="5"), "open", *long_topics) as client:
        connection = client.connection
        assert (connection.limits.window, connection.objection) == (2, None)
        assert not connection.send("shut", b"1", timeout=60)
        assert "Not authorized" in connection.objection
        connection.publish("open", b"x" * 1000)
        assert "raise its limit" in connection.objection
        client.send("open", 7)
        assert eventually(lambda: client.messages("open")) == [7]
        assert (connection.refused, connection.drops) == (1, 0)


def test_an_mqtt_5_broker_that_neither_retains_nor_takes_qos_1_is_sent_neither(tmp_path):
    server = Mosquitto(tmp_path)
    server.settings += "\nmax_qos 0\nretain_available false"
    with server, Client(replace(server.broker, version="5"), "echo") as client:
        connection = client.connection
        assert not connection.send("echo", b"1")
        assert "let it take QoS 1" in connection.objection
        connection.retain("echo", b"2")
        assert "let it retain messages" in connection.objection
        connection.publish("echo", b"3")
        assert (eventually(lambda: client.messages("echo")), connection.drops) == ([3], 0)


def test_a_given_client_id_is_used_as_it_stands(tmp_path):
    (tmp_path / "rules").write_text("pattern readwrite %c/#\n")
    server = Mosquitto(tmp_path)
    server.settings += f"\nacl_file {tmp_path / 'rules'}"
    with server, closing(Connection(replace(server.broker, version="5"), "twin", client_id="Øst-1")) as twin:
        twin.start()
        assert twin.wait_until_ready(60)
        assert [twin.send(topic, b"1", timeout=60) for topic in ("Øst-1/status", "other")] == [True, False]


def test_a_client_that_is_thrown_off_by_one_of_the_same_id_says_so(mosquitto, caplog):
    first, second = (Connection(mosquitto.broker, "twin", client_id="north") for _ in range(2))
    with closing(first), closing(second):
        first.start()
        assert first.wait_until_ready(60)
        second.start()
        eventually(lambda: "no other client has this mqtt.client_id" in caplog.text)


def test_a_brokers_refusal_has_its_own_remedy_and_the_client_id_suits_any_broker(tmp_path):
    server = Mosquitto(tmp_path)
    server.settings += "\nretain_available false"
    broker, name = replace(server.broker, version="5"), "firetwin-Øst plant-1b6f62f4"
    with server:
        with closing(Connection(broker, name, will=("status", b"offline"))) as connection:
            connection.start()
            eventually(lambda: "let it retain messages" in connection.problem)
        with closing(Connection(broker, name)) as connection:
            connection.start()
            assert connection.wait_until_ready(60)
    assert re.search(r" as firetwin[0-9A-Za-z]{15} ", (tmp_path / "mosquitto.log").read_text())


def test_tls_with_a_client_certificate_and_a_password(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("firetwin.connectors.mqtt._FIRST_RETRY", 0.1)
    server = Mosquitto(tmp_path)
    require_program("openssl")
    cert, key, passwords = tmp_path / "cert.pem", tmp_path / "key.pem", tmp_path / "passwords"
    request = f"req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:{HOST}"
    subprocess.run(
        ["openssl", *request.split(), "-keyout", key, "-out", cert], check=True, capture_output=True
    )
    subprocess.run(["mosquitto_passwd", "-b", "-c", passwords, "twin", "s3cret"], check=True)
    server.settings = (
        f"cafile {cert}\ncertfile {cert}\nkeyfile {key}\nrequire_certificate true\npassword_file {passwords}"
    )
    trusting = ssl.create_default_context(cafile=cert)
    trusting.load_cert_chain(cert, key)
    broker = Broker(HOST, server.port, trusting, "twin", "s3cret")
    faults = {
        "check the name and password": {"password": "wr0ng"},
        "certificate verify": {"tls": ssl.create_default_context()},
    }
    with server:
        with Client(broker, "echo") as client:
            client.send("echo", 1)
            assert eventually(lambda: client.messages("echo")) == [1]
        for explanation, fault in faults.items():
            with closing(Connection(replace(broker, **fault), "twin")) as connection:
                connection.start()
                eventually(lambda: explanation in connection.problem)  # noqa: B023
    assert "wr0ng" not in caplog.text + repr(replace(broker, password="wr0ng"))


def test_the_embedded_broker_passes_messages_on_loopback():
    with embedded_broker() as broker, Client(broker, "echo") as client:
        client.send("echo", 1)
        assert eventually(lambda: client.messages("echo")) == [1]
        assert broker.is_loopback


@pytest.mark.parametrize(
    ("host", "expected"),
    [
        ("127.0.0.1", True),
        ("::1", True),
        ("localhost", True),
        ("192.0.2.1", False),
        ("127.0.0.1.invalid", False),
    ],
)
def test_loopback_is_judged_by_name_alone(host, expected):
    assert Broker(host, 1883).is_loopback == expected
