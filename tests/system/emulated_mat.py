"""A live mat signal that a test can stop and start."""
import math
import random


class Mat:
    """An infant on a piezo pad, as a share of the ADC's range. Either rhythm finishes its cycle before it stops."""

    def __init__(self, breaths_per_minute=45, beats_per_minute=135):
        self.breathing = True
        self.beating = True
        self.last_breath = None
        self._random = random.Random(1)
        self._breath_s = 60 / breaths_per_minute
        self._beat_s = 60 / beats_per_minute
        self._breath = (0, 0, 0)
        self._beat = (0, 0, 0)

    def _phase(self, cycle, now, going, usual_s, spread):
        start, length, _ = cycle
        if now >= start + length and going:
            start = start + length if now < start + length + usual_s / 2 else now
            cycle = (start, usual_s * self._random.uniform(1 - spread, 1 + spread), self._random.uniform(0.85, 1.15))
        return cycle, now - cycle[0]

    def __call__(self, now):
        value = 0.5 + self._random.gauss(0, 0.001)
        self._breath, into = self._phase(self._breath, now, self.breathing, self._breath_s, 0.12)
        start, length, depth = self._breath
        if into < length:
            self.last_breath = start + length / 2
            value += 0.07 * depth * (1 - math.cos(2 * math.pi * into / length))
        self._beat, into = self._phase(self._beat, now, self.beating, self._beat_s, 0.03)
        into -= 0.12
        return value + 0.015 * self._beat[2] * math.exp(-(into / 0.05) ** 2) * math.cos(2 * math.pi * 10 * into)
