"""Measures `bedwatch run` ($BEDWATCH) in real time, and exits with 1 if it misses a target.

load     CPU and peak memory with four pads at 250 Hz, 48 kHz audio, a broker and a store
latency  from a deadline to the siren line, and to a subscriber
"""
import contextlib
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[1] / "system"))
from emulated_devices import Board, Mat  # noqa: E402
from rig import Bedwatch, Broker, Subscriber, wait_until  # noqa: E402

LOAD_S = 40
DEADLINES = 300


class Bench:
    def __init__(self, cleanup):
        self.cleanup = cleanup
        self.directory = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.board = cleanup.enter_context(Board(self.directory))
        self.broker = Broker(self.directory)
        cleanup.callback(self.broker.kill)
        self.subscriber = Subscriber(self.broker.port, "bedwatch/+/status")
        cleanup.callback(self.subscriber.close)

    def start(self, settings, env):
        hub = Bedwatch("run", {"bed": "cot-1", "mqtt": {**self.broker.settings, "allow_commands": "pause"},
                               "storage": {"dir": str(self.directory)}, **settings}, self.directory, env=env)
        self.cleanup.callback(hub.kill)
        return hub


def report(what, value, limit, unit):
    print(f"{what:<44}{value:7.2f} {unit:<3} (under {limit}){'' if value < limit else '  MISSED'}")
    return value < limit


def cpu_s(pid):
    return sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def load(bench):
    supply_s = LOAD_S + 80
    noise = np.random.default_rng(1)
    mat = Mat()
    shares = np.array([mat(tick / 250) for tick in range(250 * supply_s)])[:, None] - 0.5
    pads = 0.5 + shares * [1, -0.7, 0.5, 0.3] + noise.normal(0, 0.001, (len(shares), 4))
    (pads * 4095).astype(np.uint16).tofile(bench.directory / "values")
    adc = bench.directory / "instant_adc.so"
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", adc, Path(__file__).with_name("instant_adc.c")], check=True)
    microphone = bench.board.microphone(noise.normal(0, 0.002, 48_000 * supply_s))
    hub = bench.start(
        {"sensors": [{**bench.board.adc.sensor(mat=0, mat2=1, mat3=2, mat4=3), "device": "/dev/null"},
                     {"type": "alsa", "device": microphone, "channels": {"sound": 0}}]},
        {"LD_PRELOAD": str(adc), "ADC_VALUES": str(bench.directory / "values"),
         "ALSA_CONFIG_PATH": bench.board.env["ALSA_CONFIG_PATH"]})
    bench.subscriber.wait_status(lambda status: status["heart_rate"] and status["respiration_rate"])
    before = cpu_s(hub.pid)
    time.sleep(LOAD_S)
    percent = 100 * (cpu_s(hub.pid) - before) / LOAD_S
    peak_mb = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{hub.pid}/status").read_text())[1]) * 1024 / 1e6
    status = bench.subscriber.wait_status(since=bench.subscriber.mark())
    assert status["state"] == "OK" and all(sensor["health"] == "working" for sensor in status["sensors"]), status
    return [report("run, four pads and 48 kHz audio: CPU", percent, 2, "%"),
            report("run, four pads and 48 kHz audio: memory", peak_mb, 25, "MB")]


def latency(bench):
    """The deadline is the end of a pause in ALERT2. It takes the same path as any other, but it can be had
    hundreds of times and is known to a millisecond."""
    subscriber, siren = bench.subscriber, bench.board.gpio["GPIO23"]
    bench.start({"sensors": [{"type": "simulated", "events": [{"kind": "apnea", "at_s": 14}]}],
                 "alarms": {"apnea_s": [4, 5, 6]}, "outputs": {"siren": "GPIO23"}}, bench.board.env)
    subscriber.wait_status(lambda status: status["state"] == "ALERT2")
    to_line, to_subscriber = [], []
    for _ in range(DEADLINES):
        pause_s = random.uniform(0.1, 0.2)
        since = subscriber.mark()
        subscriber.publish("bedwatch/cot-1/command", {"command": "pause", "duration_s": pause_s})
        paused = subscriber.wait_status(lambda status: status["paused_s"] is not None, since=since)
        deadline = paused["time"] - (time.time() - time.monotonic()) + pause_s
        heard = subscriber.wait("status", lambda status: status.json["paused_s"] is None
                                and status.json["seq"] > paused["seq"], since=since)
        wait_until(lambda: siren.level, "the siren")
        to_line.append(siren.changes[-1][0] - deadline)
        to_subscriber.append(heard.received - deadline)
        time.sleep(max(0, deadline - pause_s + 0.21 - time.monotonic()))  # the hub takes five commands a second
    assert min(to_line) > -0.005, "a deadline was matched with the wrong write"
    return [report("deadline to the GPIO write, p99", 1000 * np.percentile(to_line, 99), 50, "ms"),
            report("deadline to a subscriber, p99", 1000 * np.percentile(to_subscriber, 99), 100, "ms")]


def main():
    benchmarks = {"load": load, "latency": latency}
    met = []
    for name in sys.argv[1:] or benchmarks:
        with contextlib.ExitStack() as cleanup:
            met += benchmarks[name](Bench(cleanup))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
