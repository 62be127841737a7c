"""The hub from sensor to siren and subscriber."""
import os
import signal
import socket
import subprocess
import time

import numpy as np

from emulated_devices import Board, Mat
from rig import BEDWATCH, wait_until
from rig.beds import apnea_bed, breathing_bed

OUTPUTS = {"agitator": "GPIO18", "siren": "GPIO23", "alarm_light": "GPIO24", "ok_light": "GPIO25", "alive": "GPIO26"}


def test_apnea_on_an_adc_drives_lines_speaker_and_mqtt_and_the_siren_needs_no_broker(
        tmp_path, cleanup, broker, subscriber, start_hub):
    board = cleanup.enter_context(Board(tmp_path))
    mat = board.adc.inputs[0] = Mat()
    played = board.speaker()
    room = np.random.default_rng(1).normal(0, 0.002, 48_000 * 120)
    hub = start_hub({"sensors": [board.adc.sensor(mat=0),
                                 {"type": "alsa", "device": board.microphone(room), "channels": {"sound": 0}}],
                     "outputs": {**OUTPUTS, "speaker": "speaker"},
                     "alarms": {"apnea_s": [5, 8, 11]}, "mqtt": {"allow_commands": ["acknowledge"]}}, env=board.env)
    agitator, siren, alarm_light, ok_light, _ = (board.gpio[line] for line in OUTPUTS.values())
    status = subscriber.wait_status(lambda status: status["heart_rate"] and status["respiration_rate"])
    assert (status["state"], status["simulated"]) == ("OK", False)
    assert abs(status["heart_rate"] - 135) < 14 and abs(status["respiration_rate"] - 45) < 9
    assert [sensor["health"] for sensor in status["sensors"]] == ["working", "working"]
    subscriber.wait("waveform", lambda message: message.json["breathing"] and message.json["heart"])
    assert ok_light.pulses() or ok_light.level
    assert not agitator.pulses() and not siren.pulses()

    calm = subscriber.mark()
    mat.breathing = False
    subscriber.wait_state("ALERT2")
    wait_until(lambda: siren.level and agitator.pulses() and alarm_light.pulses(), "the lines")
    wait_until(lambda: np.abs(played()).max(initial=0) > 0.1, "the loudspeaker")
    assert not ok_light.level

    mat.breathing = True
    subscriber.wait_state("OK", since=subscriber.mark())
    assert [state for state in subscriber.states(since=calm) if state != "OK"] == ["ALERT0", "ALERT1", "ALERT2"]
    wait_until(lambda: not siren.level and not agitator.level, "quiet")
    ended = subscriber.wait("event", lambda event: (event.json["kind"], event.json["change"]) == ("apnea", "end"))
    events = [event.json for event in subscriber.on("event") if event.json["id"] == ended.json["id"]]
    assert [(event["change"], event["level"]) for event in events] == [
        ("start", 0), ("change", 1), ("change", 2), ("end", 2)]
    assert ended.qos == 1
    assert "Breathing has stopped (ended)" in hub.ctl("status", "--timeout", "30").stdout
    assert hub.ctl("acknowledge", "--timeout", "30").returncode == 0
    subscriber.wait_status(lambda status: all(alarm["kind"] != "apnea" for alarm in status["alarms"]),
                           since=subscriber.mark())

    broker.kill()
    mat.breathing = False
    wait_until(lambda: hub.log().count("State ALERT2") == 2, "the second alert")
    wait_until(lambda: siren.level and time.monotonic() - siren.changes[-1][0] > 1, "the siren")
    assert hub.stop() == 0
    assert not siren.level and not agitator.level


def test_no_sensor_is_a_fault_and_never_a_simulation(subscriber, start_hub):
    start_hub({})
    assert subscriber.wait_status(lambda status: status["state"] == "FAULT")["simulated"] is False
    assert "OK" not in subscriber.states()


def test_a_missing_device_is_a_fault_and_the_hub_stays_up(tmp_path, subscriber, start_hub):
    missing = str(tmp_path / "spidev0.0")
    hub = start_hub({"sensors": [{"type": "spi_adc", "device": missing, "chip": "mcp3208", "channels": {"mat": 0}}]})
    subscriber.wait_state("FAULT")
    subscriber.wait_alarm("sensor_fault")
    assert hub.log().count("will keep trying") == 1 and missing in hub.log()


def test_the_agitator_rouses_a_simulated_sleeper(subscriber, start_hub):
    start_hub({**breathing_bed(events=[{"kind": "apnea", "at_s": 14, "roused_by": "gentle"}]),
               "alarms": {"apnea_s": [4, 30, 40]}})
    assert subscriber.wait_status(lambda status: status["state"] == "ALERT0")["simulated"] is True
    subscriber.wait_state("OK", since=subscriber.mark())


def test_hazard_16_a_hung_hub_stops_its_watchdog_and_alive_line(tmp_path, cleanup, subscriber, start_hub):
    board = cleanup.enter_context(Board(tmp_path))
    systemd = cleanup.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    name = f"bedwatch-test-{os.getpid()}"
    systemd.bind("\0" + name)
    systemd.settimeout(60)
    hub = start_hub({**breathing_bed(), "outputs": {"alive": "GPIO26"}},
                    env={**board.env, "NOTIFY_SOCKET": "@" + name, "WATCHDOG_USEC": "1000000"})
    notices = []
    while "STATUS=OK" not in notices:
        assert len(notices) < 300, set(notices)
        notices.append(systemd.recv(4096).decode())
    assert notices[0] == "READY=1" and notices.count("WATCHDOG=1") > 2
    alive = board.gpio["GPIO26"]
    wait_until(lambda: len(alive.pulses()) > 1, "the alive line")

    hub.freeze()
    subscriber.wait("availability", lambda message: message.text == "offline")
    assert time.monotonic() - alive.changes[-1][0] > 3
    hub.thaw()
    subscriber.wait_status(since=subscriber.mark())


def test_hazard_17_nothing_but_offline_outlives_the_hub(broker, subscriber, subscribe, start_hub):
    for end in ("stop", "kill"):
        since = subscriber.mark()
        hub = start_hub(breathing_bed())
        subscriber.wait_state("OK", since=since)
        getattr(hub, end)()
        subscriber.wait("availability", lambda message: message.text == "offline", since=since)
        latecomer = subscribe(broker)
        latecomer.publish("bedwatch/cot-1/fence", "after the retained ones")
        latecomer.wait("fence")
        assert [(message.topic, message.text) for message in latecomer.messages if message.retained] == [
            ("bedwatch/cot-1/availability", "offline")]


def test_reload_takes_new_limits_without_a_gap_and_keeps_the_old_if_the_file_is_bad(subscriber, start_hub):
    hub = start_hub({**apnea_bed(), "alarms": {"apnea_s": [55, 58, 60]}})
    first = subscriber.wait_status(lambda status: status["state"] == "OK")
    since = subscriber.mark()
    good = {**hub.settings, "alarms": {"apnea_s": [4, 5, 6]},
            "mqtt": {**hub.settings["mqtt"], "allow_commands": "pause"}}
    for settings, said in [({**good, "bed": "cot-2"}, "Settings reloaded"),
                           ({**good, "alarms": {"apnoea_s": [50, 55, 60]}}, "apnoea_s"),
                           ({**good, "alarms": {}, "profile": "adult"}, "another profile needs a restart")]:
        hub.write_settings(settings)
        hub.signal(signal.SIGHUP)
        hub.wait_log(said)
    assert "wait for a restart: bed" in hub.log()
    alert = subscriber.wait_status(lambda status: status["state"] == "ALERT2")
    assert alert["since_breath_s"] < 10 and alert["boot"] == first["boot"] and "pause" in alert["commands"]
    assert "STARTING" not in subscriber.states(since=since)


def test_reload_says_that_a_changed_sensor_waits_for_a_restart(start_hub):
    def with_mat_on(channel, heart_rate):
        return {"sensors": [{"type": "spi_adc", "device": "/nowhere", "chip": "mcp3208", "channels": {"mat": channel}},
                            *breathing_bed(channels=["effort"], heart_rate=heart_rate)["sensors"]]}

    hub = start_hub(with_mat_on(0, 120))
    hub.wait_log("State ")
    for reloads, change in enumerate([with_mat_on(0, 120), with_mat_on(1, 120), with_mat_on(0, 130)], 1):
        hub.write_settings({**hub.settings, **change})
        hub.signal(signal.SIGHUP)
        wait_until(lambda: hub.log().count("Settings reloaded") == reloads)
        assert hub.log().count("wait for a restart: sensors") == reloads - 1


def test_hazard_20_an_unusable_store_is_reported_and_the_alarm_comes(tmp_path, subscriber, start_hub):
    (tmp_path / "file").touch()
    hub = start_hub({**apnea_bed(), "storage": {"dir": str(tmp_path / "file/store")}})
    subscriber.wait_alarm("storage_fault")
    subscriber.wait_state("ALERT2")
    assert hub.stop() == 0


def test_a_wrong_config_names_file_line_and_key(tmp_path):
    config = tmp_path / "wrong.yaml"
    config.write_text("bed: cot-1\nmqtt:\n  prot: 1\n")
    result = subprocess.run([BEDWATCH, "run", "--config", config], capture_output=True, text=True, timeout=60)
    assert result.returncode == 2
    assert all(part in result.stderr for part in ("wrong.yaml:3", "prot", "port"))
