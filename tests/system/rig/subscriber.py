"""An independent MQTT client that keeps all it hears."""
import json
import threading
import time
import uuid
from dataclasses import dataclass

import paho.mqtt.client as paho

from .process import TIMEOUT_S, wait_until


@dataclass
class Message:
    topic: str
    payload: bytes
    retained: bool
    qos: int
    received: float  # time.monotonic()

    @property
    def text(self):
        return self.payload.decode()

    @property
    def json(self):
        return json.loads(self.payload)


class Subscriber:
    """Reconnects by itself. `since` is a value of `mark()`: only later messages count."""

    def __init__(self, port, topics="#", username=None, password=None, ca_file=None):
        self.messages = []
        subscribed = threading.Event()
        self.client = paho.Client()
        if username:
            self.client.username_pw_set(username, password)
        if ca_file:
            self.client.tls_set(str(ca_file))
        self.client.reconnect_delay_set(0.1, 0.1)
        self.client.on_connect = lambda client, *_: client.subscribe(topics, qos=1)
        self.client.on_subscribe = lambda *_: subscribed.set()
        self.client.on_message = lambda _client, _data, message: self.messages.append(
            Message(message.topic, message.payload, bool(message.retain), message.qos, time.monotonic()))
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()
        assert subscribed.wait(TIMEOUT_S), "the broker did not take the subscription"

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()

    def mark(self):
        return len(self.messages)

    def on(self, leaf, bed="cot-1", since=0):
        return [message for message in self.messages[since:] if message.topic == f"bedwatch/{bed}/{leaf}"]

    def states(self, bed="cot-1", since=0):
        """The states heard, without repeats."""
        heard = [message.text for message in self.on("state", bed, since)]
        return [state for index, state in enumerate(heard) if index == 0 or state != heard[index - 1]]

    def wait(self, leaf, matches=lambda message: True, bed="cot-1", since=0, timeout=TIMEOUT_S):
        return wait_until(lambda: next(filter(matches, self.on(leaf, bed, since)), None),
                          lambda: f"{leaf}; the last were {self.on(leaf, bed, since)[-3:]}", timeout)

    def wait_state(self, state, **where):
        return self.wait("state", lambda message: message.text == state, **where)

    def wait_status(self, matches=lambda status: True, **where):
        return self.wait("status", lambda message: matches(message.json), **where).json

    def wait_alarm(self, kind, active=True, **where):
        return self.wait_status(
            lambda status: any(alarm["kind"] == kind and alarm["active"] for alarm in status["alarms"]) == active,
            **where)

    def publish(self, topic, payload, retain=False):
        self.client.publish(topic, json.dumps(payload) if isinstance(payload, dict) else payload, 1, retain)

    def command(self, command, bed="cot-1", **fields):
        """Sends a command and returns its reply."""
        request = {"command": command, "id": uuid.uuid4().hex, **fields}
        since = self.mark()
        self.publish(f"bedwatch/{bed}/command", request)
        return self.wait("reply", lambda message: message.json["id"] == request["id"], bed, since).json
