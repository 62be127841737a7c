"""What the proof sees and does inside its virtual machine."""
import fcntl
import json
import struct
import subprocess
import threading
import time
from pathlib import Path

from emulated_mat import Mat

AGITATOR, SIREN, STATION_SIREN = range(3)
CARD_RATE_HZ = 8000


def run(command, check=True):
    result = subprocess.run(command, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert result.returncode == 0 or not check, f"{command} failed:\n{result.stdout}"
    return result.stdout.strip()


def wait_until(condition, what, timeout=60):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.02)
    return value


def level(line):
    return Path("/sys/module/rig_devices/parameters/levels").read_text().split(",")[line].strip() == "1"


def main_pid(unit="bedwatch"):
    """Zero until the unit has said that it is ready."""
    shown = dict(line.split("=") for line in run(f"systemctl show -p MainPID -p SubState {unit}").splitlines())
    return int(shown["MainPID"]) if shown["SubState"] == "running" else 0


class Statuses:
    """The hub's status, as mosquitto_sub hears it."""

    def __init__(self):
        self.heard = []
        self._subscriber = subprocess.Popen(["mosquitto_sub", "-t", "bedwatch/+/status"], stdout=subprocess.PIPE)
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        for line in self._subscriber.stdout:
            self.heard.append(json.loads(line))

    def wait(self, matches, what):
        since = len(self.heard)
        return wait_until(lambda: next(filter(matches, self.heard[since:]), None), what)

    def wait_state(self, state):
        return self.wait(lambda status: status["state"] == state, state)


class PlayedMat(Mat):
    """Plays into the loopback card, whose other end the hub records. `now` is the time in the signal."""
    STEP = 80

    def __init__(self):
        super().__init__()
        self.now = 0
        self._player = subprocess.Popen(f"aplay -q -D hw:Loopback,0,0 -f S16_LE -r {CARD_RATE_HZ} -B 500000".split(),
                                        stdin=subprocess.PIPE, bufsize=0)
        fcntl.fcntl(self._player.stdin, fcntl.F_SETPIPE_SZ, 4096)
        threading.Thread(target=self._play, daemon=True).start()

    def _play(self):
        while True:
            block = b""
            for _ in range(10):
                self.now += self.STEP / CARD_RATE_HZ
                block += struct.pack("<h", round((self(self.now) - 0.5) * 65535)) * self.STEP
            self._player.stdin.write(block)


def speaker_peak(seconds):
    """Records the other end of the hub's loudspeaker, which has set the loopback's format."""
    recorded = subprocess.run(f"arecord -q -D hw:Loopback,1,1 -t raw -f S16_LE -r 48000 -d {seconds}".split(),
                              stdout=subprocess.PIPE, check=True).stdout
    return max(memoryview(recorded).cast("h")) / 32767
