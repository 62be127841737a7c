"""`bedwatch station` with a real broker: silence, its own outputs, and access."""
import glob
import http.client
import json
import socket
import ssl
import subprocess

import pytest

from emulated_devices import Board
from rig import BEDWATCH, wait_until
from rig.beds import breathing_bed
from rig.certificates import Authority
from station_rig import PASSWORD, alarm, hubs, password_hash, start_station  # noqa: F401

# flake8: noqa: F811


def test_hazard_16_a_frozen_hub_is_lost_and_its_replayed_oks_do_not_count(start_hub, start_station, subscriber):
    station = start_station(lost_after_s=5)
    hub = start_hub({**breathing_bed(), "mqtt": {"expect_station": True, "link_lost_after_s": 5}})
    assert station.wait_bed(state="OK")["simulated"] is True
    subscriber.wait("station", since=subscriber.mark())
    subscriber.wait_alarm("link_lost", active=False, since=subscriber.mark())
    said = [message for message in subscriber.on("status") if message.json["state"] == "OK"]
    hub.freeze()

    def lost_while_replaying():
        subscriber.publish("bedwatch/cot-1/state", "OK")
        for message in said:
            subscriber.publish(message.topic, message.payload)
        return station.bed()["state"] == "LOST"
    wait_until(lost_while_replaying)
    assert lost_while_replaying()
    assert station.wait_bed(state="LOST", sound="high")["heart_rate"] is None
    hub.thaw()
    wait_until(lambda: station.bed()["state"] != "LOST")
    assert station.stop() == 0
    subscriber.wait_alarm("link_lost", since=subscriber.mark())


def test_hazard_17_the_will_of_a_killed_hub_ends_its_ok(start_hub, start_station):
    station = start_station(lost_after_s=30)
    hub = start_hub(breathing_bed())
    station.wait_bed(state="OK")
    hub.kill()
    assert station.wait_bed(state="LOST")["heard_s"] < 30


def test_hazard_17_a_retained_ok_does_not_count(hubs, start_station, subscriber):
    hubs.say("OK")
    status = subscriber.wait("status")
    hubs.fall_silent()
    since = subscriber.mark()
    subscriber.publish(status.topic, status.payload, retain=True)
    subscriber.wait("status", lambda message: message.qos == 1, since=since)
    bed = start_station(lost_after_s=5).wait_bed(sound="high")
    assert (bed["state"], bed["heard_s"]) == ("LOST", None)


def test_hazard_19_clocks_a_day_apart_still_hear_each_other(start_hub, start_station, subscriber, cleanup):
    station = start_station(env={
        "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0], "FAKETIME": "+1d",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1", "ASAN_OPTIONS": "verify_asan_link_order=0"})
    cleanup.callback(station.stop)  # killed, libfaketime leaves files in /dev/shm
    start_hub(breathing_bed())
    subscriber.wait("command", lambda message: message.json["command"] == "ping")
    wait_until(lambda: station.bed().get("heard_s") is not None)
    assert station.command("arm", bed="cot-1")["accepted"]


def test_a_bed_once_seen_is_missed_after_a_restart_until_it_is_forgotten(hubs, start_station, tmp_path):
    station = start_station()
    hubs.say("OK")
    station.wait_bed(state="OK")
    assert not station.command("forget", bed="cot-1")["accepted"]
    known = tmp_path / "station/state/known-beds.txt"
    wait_until(known.exists)
    station.kill()
    hubs.fall_silent()

    station = start_station(lost_after_s=5, beds=["cot-2"])
    station.wait_bed("cot-1", state="LOST", sound="high")
    station.wait_bed("cot-2", state="LOST", sound="high")
    assert "station.beds" in station.command("forget", bed="cot-2")["reason"]
    assert station.command("forget", bed="cot-1")["accepted"]
    assert station.stop() == 0
    assert start_station().get("/api/beds") == []


def test_an_unwritable_state_directory_is_reported_and_stops_nothing(hubs, start_station, tmp_path):
    (tmp_path / "file").touch()
    station = start_station(state_dir=str(tmp_path / "file/below"))
    hubs.say("OK")
    station.wait_bed(state="OK")
    assert "will not be remembered" in wait_until(lambda: station.get("/api/station")["problems"])[0]


def test_its_own_siren_lights_speaker_and_button(hubs, start_station, subscriber, broker, tmp_path):
    with Board(tmp_path) as board:
        played = board.speaker()
        siren, alarm_light, ok_light, button = (board.gpio[f"GPIO{number}"] for number in (23, 24, 25, 17))
        station = start_station(env=board.env, lost_after_s=5, inputs={"button": "GPIO17"}, outputs={
            "siren": "GPIO23", "alarm_light": "GPIO24", "ok_light": "GPIO25", "speaker": {"device": "speaker"}})
        hubs.say("OK")
        wait_until(lambda: ok_light.level and not siren.level)
        hubs.say("ALERT2", alarm("apnea", 2))
        wait_until(lambda: siren.level and not ok_light.level)
        wait_until(lambda: played().size and played().max() > 0.2)

        button.level = not button.active_low
        subscriber.wait("command", lambda message: message.json["command"] == "acknowledge")
        button.level = button.active_low
        wait_until(lambda: alarm_light.level and not siren.level)

        broker.kill()
        wait_until(lambda: siren.level and station.get("/api/station")["broker"]["lost"])
        assert station.stop() == 0
        assert not siren.level


def test_it_tells_systemd_that_it_is_ready_and_alive_with_no_broker(start_station, broker, tmp_path):
    broker.kill()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(60)
        start_station(lost_after_s=5, env={"NOTIFY_SOCKET": str(tmp_path / "notify"), "WATCHDOG_USEC": "1000000"})
        heard = ""
        while "STATUS=ALARM" not in heard:
            heard += systemd.recv(4096).decode()
    assert "READY=1" in heard and heard.count("WATCHDOG=1") >= 2


def test_bad_mqtt_and_http_input_is_refused_and_changes_nothing(hubs, start_station, subscriber):
    station = start_station(lost_after_s=30)
    hubs.say("ALERT2", alarm("apnea", 2))
    station.wait_bed(state="ALERT2")
    payloads = [b"\xff\x00", b"{", b"[" * 10_000, b"x" * 100_000, b'{"state":"OK"}']
    for payload in payloads:
        for topic in ("cot-1/status", "cot-1/state", "other/status", "other/availability"):
            subscriber.publish(f"bedwatch/{topic}", payload)
    wait_until(lambda: station.get("/api/station")["refused_messages"] == 4 * len(payloads))

    good = {"command": "acknowledge", "bed": "cot-1"}
    for status, body, headers in [
            (403, good, {"Origin": "http://other.example"}), (403, good, {"Origin": "null"}),
            (403, good, {"Sec_Fetch_Site": "same-site"}), (403, good, {"Host": "other.example"}),
            (415, good, {"Content_Type": "text/plain"}), (413, "", {"Content_Length": "1000000"}),
            (400, "{", {}), (400, "[" * 4000, {}), (400, {**good, "command": "explode"}, {}),
            (400, {**good, "bed": 1}, {}), (400, {"command": "acknowledge", "bde": "cot-1"}, {}),
            (400, {**good, "duration_s": 1e9}, {}), (404, {**good, "bed": "+"}, {})]:
        assert station.request("/api/command", body, **headers).status == status, (body, headers)
    with pytest.raises((OSError, http.client.HTTPException)):
        station.request("/api/command", iter([json.dumps(good).encode(), b" " * 10_000]))
    assert station.request("/api/command?command=acknowledge&bed=cot-1").status == 404
    assert station.request("/api/beds", Host="other.example").status == 403
    assert station.request("/api/beds", method="DELETE").status == 405
    assert station.request("/../station.cpp").status == 404

    [bed] = station.get("/api/beds")
    assert (bed["bed"], bed["state"], bed["sound"]) == ("cot-1", "ALERT2", "high")
    assert subscriber.on("command") == []


def test_slow_clients_delay_no_one_and_connections_are_limited(hubs, start_station, cleanup):
    station = start_station()

    def connect(text):
        client = cleanup.enter_context(socket.socket())
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        client.settimeout(60)
        client.connect(("127.0.0.1", station.port))
        client.sendall(text)
        return client

    watch = b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"
    for _ in range(20):
        connect(watch)
        connect(b"GET /api/beds HTT")
    hubs.say("ALERT2", padding="x" * 10_000)
    assert any(b'"state":"ALERT2"' in line for line in connect(watch).makefile("rb"))

    def refused():
        try:
            return connect(watch).recv(1) == b""
        except ConnectionError:
            return True
    assert any(refused() for _ in range(65))
    assert station.stop() == 0


def test_a_password_guards_the_api_and_attempts_are_limited(start_station):
    settings = {"password_hash": password_hash()}
    station = start_station(**settings)
    for path in ("beds", "station", "events", "history?bed=a", "audio?bed=a", "waveform?bed=a", "session"):
        assert station.request(f"/api/{path}").status == 401
    assert station.request("/api/command", {"command": "acknowledge"}).status == 401
    cookie = station.request("/api/sign-in", {"password": PASSWORD}).getheader("Set-Cookie")
    assert "HttpOnly" in cookie and "SameSite=Strict" in cookie
    statuses = [station.request("/api/sign-in", {"password": "wrong"}).status for _ in range(8)]
    assert statuses[:4] == [401] * 4 and 429 in statuses
    station.kill()
    station = start_station(listen=station.listen, **settings)
    assert station.request("/api/beds", Cookie=cookie.split(";")[0]).status == 200


def test_tls_and_what_it_says_when_it_cannot_listen(start_station, broker, tmp_path):
    authority = Authority(tmp_path / "authority")
    certificate, key = authority.issue("station")
    station = start_station(tls={"cert_file": certificate, "key_file": key}, password_hash=password_hash())
    assert station.url.startswith("https://")
    connection = http.client.HTTPSConnection("127.0.0.1", station.port, timeout=60,
                                             context=ssl.create_default_context(cafile=authority.certificate))
    connection.request("POST", "/api/sign-in", json.dumps({"password": PASSWORD}), {"Content-Type": "application/json"})
    assert "Secure" in connection.getresponse().getheader("Set-Cookie")
    connection.close()

    def complaint(*settings):
        overrides = [word for setting in settings for word in ("--set", f"station.{setting}")]
        result = subprocess.run([BEDWATCH, "station", "--config", station.config_path, *overrides],
                                capture_output=True, text=True, timeout=60)
        assert result.returncode != 0
        return result.stderr
    assert "already in use" in complaint()
    assert "not a certificate and its" in complaint("listen=127.0.0.1:0", f"tls.key_file={certificate}")
    assert "No such file" in complaint(f"tls.cert_file={tmp_path}/none")
