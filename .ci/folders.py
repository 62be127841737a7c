"""Fails when two folders include each other, directly or by way of others."""
import re
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def included_folders() -> dict[Path, set[Path]]:
    uses: dict[Path, set[Path]] = defaultdict(set)
    for top in ("pipeline", "hal", "config", "daemon"):
        for source in (ROOT / top).rglob("*.[ch]pp"):
            folder = source.parent.relative_to(ROOT)
            headers = re.findall(r'^#include "(.+)"', source.read_text(), re.MULTILINE)
            uses[folder] |= {Path(header).parent for header in headers} - {folder}
    return uses


def main() -> int:
    try:
        TopologicalSorter(included_folders()).prepare()
    except CycleError as error:
        print("These folders include each other:", " <- ".join(map(str, error.args[1])))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
