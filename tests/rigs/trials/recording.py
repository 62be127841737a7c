"""A reference recording with one channel: its EDF file, and the right answers that stand beside it."""
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]

HEADER_BYTES = 512


@dataclass(frozen=True)
class Recording:
    header: bytes
    rate_hz: int
    samples: Signal
    truth: dict[str, Any]

    @staticmethod
    def read(path: Path) -> "Recording":
        data = path.read_bytes()
        if int(data[252:256]) != 1 or float(data[244:252]) != 1:
            raise ValueError(f"{path} is not one channel in records of a second")
        samples = np.frombuffer(data[HEADER_BYTES:], "<i2").astype(np.float64)
        truth = json.loads(path.with_suffix(".json").read_text())
        return Recording(data[:HEADER_BYTES], int(data[472:480]), samples, truth)

    @property
    def seconds(self) -> int:
        return len(self.samples) // self.rate_hz

    @property
    def times(self) -> Signal:
        return np.arange(len(self.samples), dtype=np.float64) / self.rate_hz

    def cut(self, start_s: float, end_s: float) -> "Recording":
        return replace(self, samples=self.samples[int(start_s * self.rate_hz):int(end_s * self.rate_hz)])

    def plus(self, signal: Signal) -> "Recording":
        return replace(self, samples=self.samples + signal)

    def write(self, path: Path, **answers: Any) -> None:
        lowest, highest = int(self.header[376:384]), int(self.header[384:392])
        samples = np.clip(np.round(self.samples[:self.seconds * self.rate_hz]), lowest, highest)
        header = self.header[:236] + f"{self.seconds:<8}".encode() + self.header[244:]
        path.parent.mkdir(exist_ok=True)
        path.with_suffix(".edf").write_bytes(header + samples.astype("<i2").tobytes())
        truth = {"profile": self.truth["profile"], "seconds": self.seconds, **answers}
        path.with_suffix(".json").write_text(json.dumps(truth))


def band_of(samples: Signal, rate_hz: int, low_hz: float, high_hz: float) -> Signal:
    """Without delay, and with the slopes of an eighth-order filter."""
    hz = np.fft.rfftfreq(len(samples), 1 / rate_hz) + 1e-9
    gains = 1 / (1 + (hz / high_hz) ** 8) / (1 + (low_hz / hz) ** 8)
    return np.fft.irfft(gains * np.fft.rfft(samples - samples.mean()), len(samples))
