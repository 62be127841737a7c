"""Scores a build on the reference recordings: score.py RECORDINGS PROGRAM

Fails when a figure is worse than the one published in docs/accuracy.md, or is not published there.
"""
import re
import subprocess
import sys
from pathlib import Path

Figures = dict[tuple[str, str], float]

ACCURACY = Path(__file__).resolve().parent.parent / "docs/accuracy.md"

# In percentage points: rounding, and the last bits of another maths library. Far under one missed event.
SLACK = 0.15
# Alarms an hour are far smaller numbers than percentages.
SLACK_PER_H = 0.02


def published() -> Figures:
    """Reads every table whose first column is `Set` and whose headings name figures in backticks."""
    figures: Figures = {}
    headings: list[str] = []
    for line in ACCURACY.read_text().splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")] if line.startswith("|") else []
        if not cells or cells[0] == "Set":
            headings = cells
            continue
        for heading, cell in zip(headings, cells):
            if heading.startswith("`") and (number := re.match(r"\**([\d.]+)", cell)):
                figures[cells[0].strip("`"), heading.strip("`")] = float(number[1])
    return figures


def measured(recordings: Path, program: str) -> Figures:
    done = subprocess.run([sys.executable, recordings / "score", program], capture_output=True, text=True)
    print(done.stdout + done.stderr, end="")
    return {(line.split()[0], name): float(value) for line in done.stdout.splitlines()
            for name, value in re.findall(r"(\w+) ([\d.]+)", line.split("SHORT")[0]) if not name.endswith("_mae")}


def main() -> int:
    promised = published()
    found = measured(Path(sys.argv[1]), sys.argv[2])
    problems = [f"{' '.join(key)} is not in {ACCURACY.name}" for key in found if key not in promised]
    for key, promise in promised.items():
        if key not in found:
            problems.append(f"{' '.join(key)} was not measured")
            continue
        loss = found[key] - promise if key[1].endswith(("_wrong", "_per_h")) else promise - found[key]
        if loss > (SLACK_PER_H if key[1].endswith("_per_h") else SLACK):
            problems.append(f"{' '.join(key)} is {found[key]}, and {promise} is published")
    print("\n".join(problems) or f"no loss in any of the {len(promised)} published figures")
    return 1 if problems or not found else 0


if __name__ == "__main__":
    sys.exit(main())
