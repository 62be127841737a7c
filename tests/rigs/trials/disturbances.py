"""Disturbances that the simulator does not make, so that the breath network has never met them."""
from collections.abc import Iterable

import numpy as np

from recording import Recording, Signal, band_of


def unfamiliar_disturbances(recording: Recording, seed: int) -> dict[str, Signal]:
    """Each is as long as the recording. A breath is 1 from trough to top."""
    random = np.random.default_rng(seed)
    between = random.uniform
    time, rate_hz = recording.times, recording.rate_hz
    since = time[:10 * rate_hz]

    def sine(turns: Signal) -> Signal:
        return np.asarray(np.sin(2 * np.pi * turns))

    def noise(low_hz: float, high_hz: float) -> Signal:
        band = band_of(random.normal(size=len(time)), rate_hz, low_hz, high_hz)
        return band / float(band.std())

    def every(least_s: float, most_s: float) -> Signal:
        return np.cumsum(between(least_s, most_s, int(recording.seconds / least_s)))

    def pulses(starts: Iterable[float], shape: Signal, least: float, most: float) -> Signal:
        total = np.zeros(len(time))
        for start in starts:
            part = total[int(start * rate_hz):][:len(shape)]
            part += between(least, most) * shape[:len(part)]
        return total

    def ring(hz: float, fade_s: float) -> Signal:
        return np.asarray(np.exp(-since / fade_s) * sine(hz * since))

    steps = [start + step / 1.8 for start in every(10, 25) for step in range(random.integers(4, 12))]
    pump = time / between(12, 25) % 1
    fan_hz = between(0.5, 1)
    return {
        "footsteps": pulses(steps, np.exp(-((since - 0.15) / 0.08) ** 2) + 0.7 * ring(between(8, 15), 0.12), 0.15, 0.4),
        "train": noise(1.5, 12) * pulses(every(18, 35), np.hanning(len(since)), 0.1, 0.25),
        "load-steps": pulses(every(4, 14), np.exp(-since / between(0.5, 1.2)), -1.2, 1.2),
        "dropouts": pulses(every(3, 12), (since < between(0.05, 0.25)).astype(np.float64), -2.5, -1),
        "telephone": 0.5 * sine(between(17, 24) * time) * (time % 2 < 1) * (time % 40 > 15),
        "bass": pulses(np.arange(30, recording.seconds, between(0.46, 0.67)), ring(between(14, 20), 0.08), 0.13, 0.17),
        "clock": pulses(range(recording.seconds), ring(18, 0.03), 0.12, 0.12),
        "air-pump": between(0.5, 1) * np.minimum(pump / 0.2, (1 - pump) / 0.8) + 0.1 * (pump < 0.2) * sine(21 * time),
        "spin-up": 0.12 * sine(np.cumsum(0.8 + 16 * (time % 70 / 70) ** 2) / rate_hz),
        "draught": 0.07 * noise(0.03, 0.4) * (1 + 0.6 * sine(time / between(20, 50))),
        "two-fans": 0.07 * (sine(fan_hz * time) + sine(fan_hz * between(1.08, 1.3) * time)),
        "swivelling-fan": 0.1 * sine(between(0.4, 1.1) * time) * (1 + 0.8 * sine(time / between(8, 16))),
        "wandering-fan": 0.12 * sine(np.cumsum(between(0.5, 1.1) * (1 + 0.06 * noise(0.02, 0.1))) / rate_hz),
    }
