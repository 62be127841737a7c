"""Measures `bedwatch replay --json` ($BEDWATCH) on a simulated 250 Hz mat, and exits with 1 if it misses a target."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PROGRAM = os.environ.get("BEDWATCH", "build/bedwatch")
NIGHT_S = 8 * 3600
RUNS = 5


def cost(folder: Path, profile: str, seconds: int) -> tuple[float, float]:
    """The least CPU seconds and peak megabytes of several runs."""
    night = folder / "night.edf"
    subprocess.run([PROGRAM, "simulate", "--profile", profile, "--channels", "mat", "--duration", str(seconds),
                    "-o", night], check=True, capture_output=True)
    runs = []
    for _ in range(RUNS):
        done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", PROGRAM, "replay", night, "--json",
                               "--profile", profile],
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
        user, system, peak_kb = map(float, done.stderr.split()[-3:])
        runs.append((user + system, peak_kb / 1024))
    night.unlink()
    return min(runs)


def main() -> int:
    met = []
    with tempfile.TemporaryDirectory() as name:
        for profile in ("infant", "child", "adult"):
            cpu_s, peak_mb = cost(Path(name), profile, NIGHT_S)
            met.append(NIGHT_S / cpu_s >= 20_000)
            print(f"{profile:7} 8 hours in {cpu_s:.2f} s: {NIGHT_S / cpu_s:,.0f} times real time, {peak_mb:.1f} MB")
        long_s, long_mb = cost(Path(name), "adult", 10 * NIGHT_S)
        met.append(long_s < 11.5 * cpu_s and long_mb < peak_mb + 0.5)
        print(f"ten times the duration: {long_s / cpu_s:.1f} times the time, {long_mb:.1f} MB")
    print("every target met" if all(met) else "MISSED")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
