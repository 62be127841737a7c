"""Runs clang-tidy on the .cpp files under some folders: tidy.py BUILD_DIR FOLDER...

Most of clang-tidy's time goes on library headers, so each folder's files are read as one unit.
"""
import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def flags_by_file(build: Path) -> dict[Path, list[str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    return {Path(entry["file"]): [word for word in shlex.split(entry["command"])
                                  if word.startswith(("-D", "-I", "-std", "/usr/include")) or word == "-isystem"]
            for entry in entries}


def units(folders: list[str]) -> list[list[Path]]:
    groups: dict[Path, list[Path]] = defaultdict(list)
    for source in sorted({source for folder in folders for source in (ROOT / folder).rglob("*.cpp")}):
        stands_alone = source.name == "main.cpp" or source.parent.name in ("fuzz", "bench")
        groups[source if stands_alone else source.parent].append(source)
    return sorted(groups.values(), key=len, reverse=True)


def tidy(build: Path, sources: list[Path], flags: dict[Path, list[str]]) -> bool:
    unit = build / ("_".join(sources[0].relative_to(ROOT).parts))
    unit.write_text("".join(f'#include "{source}"\n' for source in sources))
    # Fuzzers and rigs are outside the usual build, and use what the program does.
    own_flags = flags.get(sources[0], flags[ROOT / "daemon/cli/main.cpp"])
    done = subprocess.run(["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit), "--",
                           *own_flags], capture_output=True, text=True)
    if done.returncode:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    flags = flags_by_file(build)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda sources: tidy(build, sources, flags), units(sys.argv[2:])))
    print(f"clang-tidy: {sum(clean)} of {len(clean)} units clean")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
