"""paho's client, with all that the twin changes inside it.

paho makes about seven system calls for each message that it receives. After each one its thread waits for the
interpreter, which the forecasts keep busy. It would fall behind a large plant, and the broker would then drop
samples. So this client reads, acknowledges and writes many messages at a time.
"""

from collections.abc import Iterable
from typing import Any

from paho.mqtt.client import Client, MQTTMessageInfo
from paho.mqtt.enums import MessageType, MQTTErrorCode, MQTTProtocolVersion

MAX_PACKET_BYTES = 8_000_000  # of a longer message only this much is kept, which its decoder then refuses
_CHUNK = 65536  # bytes


class PahoClient(Client):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._unread = bytearray()
        self._acknowledgements = bytearray()
        self._may_read = True
        super().__init__(*arguments, **options)

    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        """Handles all that has been read ahead, since the socket will not tell of it again."""
        outcome = super().loop_read(max_packets)
        # No more is read meanwhile, or a flood would keep our own messages from going out.
        self._may_read = False
        while self._unread and outcome == MQTTErrorCode.MQTT_ERR_SUCCESS:
            outcome = super().loop_read(max_packets)
        self._may_read = True
        if self._acknowledgements:
            packets, self._acknowledgements = self._acknowledgements, bytearray()
            self._packet_queue(MessageType.PUBACK, packets, 0, 1)
        return outcome

    def _send_puback(self, mid: int) -> MQTTErrorCode:
        self._acknowledgements += bytes([MessageType.PUBACK, 2]) + mid.to_bytes(2)
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    def _sock_close(self) -> None:
        """Nothing of one connection may reach the next."""
        self._unread.clear()
        self._acknowledgements.clear()
        super()._sock_close()

    def _sock_recv(self, bufsize: int) -> bytes:
        """paho holds a whole packet in memory, several times over, and MQTT allows one of 256 MB."""
        del self._in_packet["packet"][MAX_PACKET_BYTES:]
        if not self._unread:
            if not self._may_read:
                raise BlockingIOError
            self._unread += super()._sock_recv(_CHUNK)
        data = bytes(self._unread[:bufsize])
        del self._unread[:bufsize]
        return data

    def _messages_reconnect_reset_out(self) -> None:
        """Each session is a clean one, in which what was never answered for is new (MQTT-4.3.2-2)."""
        super()._messages_reconnect_reset_out()
        with self._out_message_mutex:
            for message in self._out_messages.values():
                message.dup = False

    def publish_together(self, messages: Iterable[tuple[str, bytes]]) -> None:
        """At QoS 0, in one write. paho spends two system calls and several objects on each of its own."""
        properties = b"\0" if self._protocol == MQTTProtocolVersion.MQTTv5 else b""
        packets = bytearray()
        for topic, payload in messages:
            name = topic.encode()
            body = len(name).to_bytes(2) + name + properties + payload
            packets.append(MessageType.PUBLISH)
            self._pack_remaining_length(packets, len(body))
            packets += body
        if packets:
            self._packet_queue(MessageType.PUBLISH, packets, 0, 0, MQTTMessageInfo(0))
