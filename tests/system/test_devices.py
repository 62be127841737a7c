"""The running hub against devices that fail and come back."""
import errno
import subprocess
import time

import numpy as np
import pytest

from emulated_devices import Board, Mat
from rig import BEDWATCH, wait_until

BREATHING = [{"type": "simulated"}]
STOPPING = [{"type": "simulated", "events": [{"kind": "apnea", "at_s": 12}]}]
QUICK_LADDER = {"apnea_s": [4, 4, 60], "strong_burst_s": 2}


@pytest.fixture
def board(tmp_path):
    with Board(tmp_path) as board:
        yield board


def health(status):
    return {channel["channel"]: channel["health"] for channel in status["sensors"]}


def test_hazard_11_an_adc_that_fails_is_a_fault_and_recovers_unaided(board, start_hub, subscriber):
    board.adc.inputs[0] = Mat()
    start_hub({"sensors": [board.adc.sensor(100, mat=0)]}, env=board.env)
    subscriber.wait_state("OK")
    board.adc.error = errno.ESHUTDOWN
    subscriber.wait_alarm("sensor_fault", since=subscriber.mark())
    board.adc.error = None
    subscriber.wait_state("OK", since=subscriber.mark())


def test_hazard_13_capture_survives_an_overrun_and_being_unplugged(board, start_hub, subscriber):
    unplugged = board.sound_card()
    hub = start_hub({"sensors": [{"type": "alsa", "device": "card", "channels": {"sound": 1}}]}, env=board.env)
    subscriber.wait_status(lambda status: health(status)["sound"] == "working")
    hub.freeze()
    time.sleep(2)
    hub.thaw()
    overrun = subscriber.wait_status(lambda status: status["missed_samples"] > 0)
    assert health(subscriber.wait_status(lambda status: status["seq"] > overrun["seq"] + 6))["sound"] == "working"
    assert "failed" not in hub.log()
    unplugged.touch()
    subscriber.wait_status(lambda status: health(status)["sound"] == "no_data", since=subscriber.mark())
    unplugged.unlink()
    subscriber.wait_status(lambda status: health(status)["sound"] == "working", since=subscriber.mark())


def test_hazard_14_the_agitator_is_cut_off_at_its_longest_on_time(board, start_hub):
    agitator = board.gpio["GPIO18"]
    start_hub({"sensors": STOPPING, "alarms": QUICK_LADDER,
               "outputs": {"agitator": {"line": "GPIO18", "max_on_s": 0.2}}}, env=board.env)
    wait_until(agitator.pulses)
    assert max(length for _, length in agitator.pulses()) < 1.5


def test_hazard_14_outputs_go_off_after_a_kill_even_with_broken_settings(board, start_hub, tmp_path):
    env = {**board.env, "RUNTIME_DIRECTORY": str(tmp_path)}
    agitator = board.gpio["GPIO18"]
    hub = start_hub({"sensors": STOPPING, "alarms": QUICK_LADDER,
                     "outputs": {"agitator": {"line": "GPIO18", "active_low": True}}}, env=env)
    wait_until(lambda: agitator.level is False)
    hub.kill()
    agitator.level = False  # even if the burst ended just before the kill
    hub.config_path.write_text("outputs: [broken")
    subprocess.run([BEDWATCH, "check", "--outputs-off", "-c", hub.config_path], env=env, check=True, timeout=60)
    assert agitator.level is True


def test_an_output_that_fails_is_reported_and_spares_the_others(board, start_hub, subscriber):
    played = board.speaker()
    hub = start_hub({"sensors": BREATHING, "outputs": {"siren": ["GPIO23", "GPIO22"], "alive": "GPIO27",
                                                       "speaker": "speaker"}}, env=board.env)
    wait_until(lambda: len(board.gpio["GPIO27"].pulses()) >= 2)
    board.gpio["GPIO23"].error = errno.ENODEV
    subscriber.wait_alarm("output_fault")
    hub.wait_log("GPIO23")
    wait_until(lambda: board.gpio["GPIO22"].pulses() and np.any(played() > 0.2))
    board.gpio["GPIO23"].error = None
    subscriber.wait_alarm("output_fault", active=False, since=subscriber.mark())
    assert hub.stop() == 0
    assert not any(board.gpio[name].level for name in ("GPIO22", "GPIO23", "GPIO27"))


def test_hazard_5_each_disarming_sounds_two_short_notes_on_the_siren_line(board, start_hub, subscriber):
    siren = board.gpio["GPIO23"]
    start_hub({"sensors": [{"type": "simulated", "events": [{"kind": "empty_bed"}]}], "outputs": {"siren": "GPIO23"},
               "mqtt": {"allow_commands": ["standby"]}}, env=board.env)
    subscriber.wait_state("STARTING")
    for cues in (1, 2):
        assert subscriber.command("arm")["accepted"]
        assert len(siren.pulses()) == 2 * (cues - 1)
        assert subscriber.command("standby")["accepted"]
        wait_until(lambda: len(siren.pulses()) >= 2 * cues, siren.pulses)
        time.sleep(1)
    assert len(siren.pulses()) == 4 and not siren.level
    assert max(length for _, length in siren.pulses()) < 0.5


def test_a_switch_that_cannot_be_read_arms_the_hub(board, start_hub, subscriber):
    start_hub({"sensors": [{"type": "simulated", "events": [{"kind": "empty_bed"}]}],
               "inputs": {"pressure_switch": "GPIO5"}}, env=board.env)
    subscriber.wait_state("STANDBY")
    board.gpio["GPIO5"].error = errno.EIO
    subscriber.wait_state("STARTING", since=subscriber.mark())


def test_mains_and_a_low_battery_are_read_from_lines(board, start_hub, subscriber):
    board.gpio["GPIO16"].level = True
    board.gpio["GPIO26"].level = False
    start_hub({"sensors": BREATHING, "outputs": {"siren": "GPIO23"},
               "power": {"mains": {"line": "GPIO16"}, "battery": {"line": "GPIO26"}}}, env=board.env)
    assert not subscriber.wait_status(lambda status: status["power"]["mains"])["alarms"]
    board.gpio["GPIO16"].level = False
    board.gpio["GPIO26"].level = True
    subscriber.wait_alarm("on_battery")
    subscriber.wait_alarm("battery_low")
    wait_until(board.gpio["GPIO23"].pulses)
