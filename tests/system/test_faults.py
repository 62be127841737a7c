"""Each fault strikes before or during an apnea, and the siren line must still rise on time."""
import contextlib
import errno
import glob
import os
import subprocess
import time
from pathlib import Path

import pytest

from emulated_devices import Board, Mat
from rig import Process, wait_until
from rig.beds import APNEA_AT_S, LADDER_S, apnea_bed
from rig.certificates import Authority

slow = pytest.mark.slow

# The last breath falls within a breath of the apnea's start. The rest is for a loaded machine; a hub that
# waited on any of these faults would be later by far. tests/bench measures the true delay.
SLACK_S = 3


class Night:
    """A hub with a siren line, whose simulated sleeper will stop breathing."""

    def __init__(self, board, start_hub):
        self.board = board
        self.siren = board.gpio["GPIO23"]
        self._start_hub = start_hub

    def start(self, settings=None, env=None, preload="", **options):
        env = {**self.board.env, **(env or {}), "LD_PRELOAD": f"{self.board.env['LD_PRELOAD']} {preload}"}
        outputs = {"siren": "GPIO23", "agitator": "GPIO18"}
        self.hub = self._start_hub({**apnea_bed(), "outputs": outputs, **(settings or {})}, env=env, **options)
        self.started = wait_until(lambda: self.siren.changes, "the line to be claimed")[0][0]
        return self.hub

    def await_apnea(self):
        time.sleep(max(0, self.started + APNEA_AT_S - time.monotonic()))

    def _held_since(self):
        """Only the siren proper is unbroken: a chirp or a lesser alarm is pulses of under a second."""
        changed, level = self.siren.changes[-1]
        return level and time.monotonic() - changed > 2 and changed

    def assert_siren_on_time(self):
        rose = wait_until(self._held_since, "the siren")
        assert abs(rose - (self.started + APNEA_AT_S + LADDER_S[2])) < SLACK_S
        assert self.board.gpio["GPIO18"].pulses(), "the agitator never ran"
        assert self.hub.running()


@pytest.fixture
def night(tmp_path, cleanup, start_hub):
    return Night(cleanup.enter_context(Board(tmp_path)), start_hub)


@slow
@pytest.mark.parametrize("fault", ["down", "frozen", "restarted"])
def test_broker(fault, night, broker, subscriber, subscribe):
    hub = night.start()
    subscriber.wait_state("OK")
    night.await_apnea()
    if fault == "frozen":
        broker.freeze()
    else:
        broker.kill()
    if fault == "restarted":
        broker.start()
        subscribe(broker).wait_state("ALERT2")
    night.assert_siren_on_time()
    assert hub.stop() == 0


@slow
def test_packets_dropped(night, tmp_path, own, broker):
    holder = own(Process(["unshare", "--map-root-user", "--net", "sh", "-c",
                          "ip link set lo up && echo up && exec sleep 600"], tmp_path / "namespace.log"))
    holder.wait_log("up\n")
    assert os.readlink(f"/proc/{holder.pid}/ns/net") != os.readlink("/proc/self/ns/net")
    inside = ["nsenter", f"--target={holder.pid}", "--user", "--net", "--preserve-credentials"]
    config = tmp_path / "inside.conf"
    config.write_text(f"user root\nlistener {broker.port} 127.0.0.1\nallow_anonymous true\n")
    own(Process([*inside, "/usr/sbin/mosquitto", "-c", config], tmp_path / "inside.log")).wait_log(" running")
    heard = own(Process([*inside, "mosquitto_sub", "-h", "127.0.0.1", "-p", broker.port, "-t", "bedwatch/cot-1/state"],
                        tmp_path / "heard.log"))
    hub = night.start(prefix=inside)
    heard.wait_log("OK")
    subprocess.run([*inside, "/usr/sbin/tc", "qdisc", "add", "dev", "lo", "root", "pfifo", "limit", "0"], check=True)
    night.assert_siren_on_time()
    hub.wait_log("no link")
    before = len(heard.log())
    subprocess.run([*inside, "/usr/sbin/tc", "qdisc", "del", "dev", "lo", "root"], check=True)
    heard.wait_log("ALERT2")
    assert "OK" not in heard.log()[before:]


@slow
def test_hazard_18_dns_hanging(night, tmp_path):
    resolver = tmp_path / "hanging_resolver.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", resolver, Path(__file__).with_name("hanging_resolver.c")],
                   check=True)
    hub = night.start({"mqtt": {"host": "localhost"}}, preload=resolver, env={"LOOKUP_MARK": str(tmp_path / "asked")})
    night.assert_siren_on_time()
    assert (tmp_path / "asked").exists()
    assert hub.stop() == 0


@slow
def test_bad_certificate(night, tmp_path, start_broker):
    broker = start_broker(Authority(tmp_path / "theirs").broker_config())
    hub = night.start({"mqtt": {**broker.settings, "ca_file": Authority(tmp_path / "ours").certificate}})
    hub.wait_log("verify failed")
    night.assert_siren_on_time()


@slow
def test_hazard_20_disk_full(night, tmp_path, subscriber):
    disk = tmp_path / "disk"
    disk.mkdir()
    hub = night.start({"storage": {"dir": str(disk)}}, prefix=[
        "unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs -o size=4m none "$0" && exec "$@"', disk])
    subscriber.wait_state("OK")
    with pytest.raises(OSError, match="No space"):
        Path(f"/proc/{hub.pid}/root{disk}/filler").write_bytes(bytes(5 << 20))
    night.assert_siren_on_time()
    subscriber.wait_alarm("storage_fault")
    assert hub.stop() == 0


@slow
def test_hazard_20_blocked_log(night, cleanup):
    unread, log = os.pipe()
    cleanup.callback(os.close, unread)
    cleanup.callback(os.close, log)
    os.set_blocking(log, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(log, bytes(4096))
    os.set_blocking(log, True)
    hub = night.start(stderr=log)
    night.assert_siren_on_time()
    assert hub.stop() == 0


@pytest.mark.parametrize("days", [-1, pytest.param(1, marks=slow)])
def test_hazard_19_clock_stepped(days, tmp_path, cleanup, subscriber, start_hub):
    """libfaketime and umockdev hang when preloaded together, so here the siren is the loudspeaker."""
    board = cleanup.enter_context(Board(tmp_path))
    played = board.speaker()
    offset = tmp_path / "offset"
    offset.write_text("+0")
    hub = start_hub({**apnea_bed(), "outputs": {"speaker": "speaker"}}, env={
        "ALSA_CONFIG_PATH": board.env["ALSA_CONFIG_PATH"], "ASAN_OPTIONS": board.env["ASAN_OPTIONS"],
        "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0], "FAKETIME_TIMESTAMP_FILE": str(offset),
        "FAKETIME_CACHE_DURATION": "1", "FAKETIME_DONT_FAKE_MONOTONIC": "1"})
    cleanup.callback(hub.stop)  # killed, libfaketime leaves files in /dev/shm
    subscriber.wait_status(lambda status: status["uptime_s"] > APNEA_AT_S - 1)
    offset.write_text(f"{days:+}d")
    status = subscriber.wait_status(lambda status: status["state"] == "ALERT2")
    assert abs(status["uptime_s"] - APNEA_AT_S - LADDER_S[2]) < SLACK_S
    assert abs(status["time"] - time.time() - days * 86_400) < 60
    assert subscriber.states() == ["STARTING", "OK", "ALERT0", "ALERT1", "ALERT2"]
    wait_until(lambda: played().any(), "the loudspeaker")
    assert hub.ctl("ping", "--timeout", "30").returncode == 0


@slow
def test_hazard_11_sensor_unplugged_and_put_back(night, subscriber):
    adc = night.board.adc
    mat = adc.inputs[0] = Mat()
    hub = night.start({"sensors": [adc.sensor(mat=0)]})
    subscriber.wait_state("OK")
    night.await_apnea()
    mat.breathing = False
    subscriber.wait_state("ALERT0")
    since = subscriber.mark()
    adc.error = errno.ENODEV
    night.assert_siren_on_time()
    subscriber.wait_alarm("sensor_fault")
    adc.error = None
    hub.wait_log("gives samples again")
    subscriber.wait_alarm("sensor_fault", active=False, since=subscriber.mark())
    assert subscriber.states(since=since)[-1] == "ALERT2" and "OK" not in subscriber.states(since=since)
    mat.breathing = True
    subscriber.wait_state("OK", since=since)


@slow
def test_every_core_busy(night, tmp_path, own):
    night.start()
    night.await_apnea()
    for _ in range(2 * len(os.sched_getaffinity(0))):
        own(Process(["sh", "-c", "while :; do :; done"], tmp_path / "busy.log"))
    night.assert_siren_on_time()


@slow
def test_flood_of_commands(night, tmp_path, own, broker, subscribe):
    replies = subscribe(broker, "bedwatch/cot-1/reply")
    night.start()
    night.await_apnea()
    began = time.monotonic()
    for command in ("arm", "agitate", "self-test", "pause", "{"):
        own(Process(["mosquitto_pub", "-h", "127.0.0.1", "-p", broker.port, "-t", "bedwatch/cot-1/command",
                     "-m", command, "--repeat", "10000000", "--repeat-delay", "0.001"], tmp_path / "flood.log"))
    night.assert_siren_on_time()
    assert 20 <= len(replies.messages) <= 5 * (21 + 5 * (time.monotonic() - began))


@slow
def test_mains_loss_chirps_and_shows_in_the_status(night, subscriber):
    mains = night.board.gpio["GPIO5"]
    mains.level = True
    night.start({"power": {"mains": {"line": "GPIO5"}}})
    subscriber.wait_status(lambda status: status["power"]["mains"] is True)
    mains.level = False
    assert subscriber.wait_alarm("on_battery")["power"]["mains"] is False
    assert wait_until(night.siren.pulses, "a chirp")[0][0] < night.started + APNEA_AT_S
    night.assert_siren_on_time()
