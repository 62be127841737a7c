"""Scores harder cases, made from the reference recordings in a temporary folder: trials.py RECORDINGS PROGRAM"""
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from disturbances import unfamiliar_disturbances
from recording import Recording, band_of

# The sets date an apnea from the ladder's first step, which is this long after the last breath.
FIRST_STEP_S = {"infant": 12, "adult": 20}


def recordings_in(folder: Path) -> Iterator[tuple[str, Recording]]:
    for path in sorted(folder.glob("*.edf")):
        yield path.stem, Recording.read(path)


def event(kind: str, start_s: float, by_s: float, end_s: float) -> dict[str, Any]:
    return {"kind": kind, "from": start_s, "by": by_s, "end": end_s}


def begin_later(source: Path, target: Path) -> None:
    """Most false alarms come just after arming, which each recording holds only once."""
    for name, recording in recordings_in(source):
        for start_s in range(20, recording.seconds - 60, 20):
            later = recording.cut(start_s, recording.seconds)
            if start_s % 40:
                later = replace(later, samples=2 * later.samples.mean() - later.samples)
            later.write(target / f"{name}-{start_s}", quiet=True)


def begin_in_pause(source: Path, target: Path) -> None:
    for name, recording in recordings_in(source):
        for index, pause in enumerate(recording.truth["events"]):
            lead_s = FIRST_STEP_S[recording.truth["profile"]] if pause["kind"] == "apnea" else 0
            inside = recording.cut(pause["from"] - lead_s + 3, pause["end"] - 1)
            if inside.seconds > 32:
                inside.write(target / f"{name}-{index}", events=[event("hidden", 0, 31, inside.seconds)])


def take_out_breathing(source: Path, target: Path) -> None:
    for name, recording in recordings_in(source):
        breathing = band_of(recording.samples, recording.rate_hz, 0, 0.8)
        for start_s in (60, 90, 120, 140):
            inside = np.clip(np.minimum(recording.times - start_s, start_s + 50 - recording.times), 0, 1)
            apnea = event("apnea", start_s + 20, start_s + 32, start_s + 49)
            recording.plus(-inside * breathing).write(target / f"{name}-{start_s}", events=[apnea])


def disturb_events(root: Path, target: Path) -> None:
    """Adds to the first event of some nights. As in `room-events`, 5 s more are allowed."""
    nights = [*recordings_in(root / "infant-events")][::2] + [*recordings_in(root / "adult-events")][::7]
    for seed, (name, night) in enumerate(nights):
        first = night.truth["events"][0]
        night = night.cut(0, first["end"] + 40)
        before = night.cut(first["from"] - 60, first["from"] - 20)
        # A sine's height from trough to top, by its standard deviation.
        breath = 2.8 * float(band_of(before.samples, night.rate_hz, 0.15, 1.6).std())
        hidden = event("hidden", first["from"], min(first["by"] + 5, first["end"] - 2), first["end"])
        for kind, signal in unfamiliar_disturbances(night, seed).items():
            night.plus(breath * signal).write(target / f"{kind}-{name}", quiet=True, events=[hidden])


def disturb_empty_bed(root: Path, target: Path) -> None:
    # In the converter's steps, as large as on the same sensor with a sleeper.
    breath = 150
    empty = Recording.read(root / "mat-pauses/empty_bed.edf")
    for seed, profile in enumerate(2 * [*FIRST_STEP_S]):
        part = replace(empty.cut(40 * seed, 40 * seed + 100), truth={"profile": profile})
        for kind, signal in unfamiliar_disturbances(part, seed).items():
            part.plus(breath * signal).write(target / f"{kind}-{seed}", events=[event("nobody", 0, 45, part.seconds)])


def main() -> int:
    root = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as name:
        trials = Path(name)
        begin_later(root / "mat-nights", trials / "late-nights")
        begin_later(root / "mat-lab", trials / "late-lab")
        take_out_breathing(root / "mat-lab", trials / "lab-pauses")
        begin_in_pause(root / "adult-events", trials / "in-adult")
        begin_in_pause(root / "infant-events", trials / "in-infant")
        begin_in_pause(root / "infant-fan", trials / "in-fan")
        disturb_events(root, trials / "unfamiliar")
        disturb_empty_bed(root, trials / "empty-bed")
        sets = sorted(path.name for path in trials.iterdir())
        command = [sys.executable, str(root / "score"), "--root", name, sys.argv[2], *sets, *sys.argv[3:]]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    # The trials have no targets, so the scorer's verdict says nothing.
    print(done.stdout.removesuffix("every target met\n"), end="")
    return done.returncode


if __name__ == "__main__":
    sys.exit(main())
