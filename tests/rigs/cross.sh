#!/usr/bin/env bash
# Cross-builds the package, runs the unit tests under qemu, and compares its replay with that of $BEDWATCH
# (default build/bedwatch): tests/rigs/cross.sh arm64|armhf [bookworm|trixie] [RECORDING...]
set -euo pipefail
# shellcheck source=debian/roots.sh
. "$(dirname "$0")/../../debian/roots.sh"

arch=${1:-}
suite=${2:-$native_suite}
shift $(($# < 2 ? $# : 2))
case $arch in
arm64) emulator=qemu-aarch64 ;;
armhf) emulator=qemu-arm ;;
*) fail "expected arm64 or armhf" ;;
esac
native=${BEDWATCH:-$source_dir/build/bedwatch}
[ -x "$native" ] || fail "there is no $native to compare with; run ./dev build"
root=$roots_dir/build-$suite-$arch
objects=/build/bedwatch/build/package

"$source_dir/debian/build.sh" "$arch" "$suite"
in_root "$root" "${apt_get[@]}" install qemu-user >/dev/null

# replays_alike RECORDING: every second has the same state and the same alarms.
replays_alike() {
    local here there only_alarms='s/^\{("t":[0-9]+,"state":"[A-Z0-9]+").*("alarms":\[[^]]*\]).*/\1 \2/p'
    as_root cp "$1" "$root/build/recording"
    here=$("$native" replay --json "$1" | sed -nE "$only_alarms")
    there=$(in_root "$root" "$emulator" "$objects/bedwatch" replay --json /build/recording | sed -nE "$only_alarms")
    [ -n "$here" ] || fail "$1 gave no status"
    diff <(echo "$here") <(echo "$there") || fail "$1 replays differently on $arch"
    echo "$(basename "$1"): the same for $(wc -l <<<"$here") s, $(grep -c '"active":true' <<<"$here") of them in alarm"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Three ways of watching one eventful night.
for channels in mat,mat2 chamber,airway ecg,ppg_red,ppg_ir,effort; do
    "$native" simulate --output "$scratch/$channels.edf" --channels "$channels" --duration 420 \
        --event 'kind: apnea, at_s: 60, for_s: 30, value: 65' --event 'kind: turn, at_s: 140' \
        --event 'kind: fan, at_s: 180' --event 'kind: arrest, at_s: 280, for_s: 30' --event 'kind: rail, at_s: 380'
    replays_alike "$scratch/$channels.edf"
done
for recording in "$@"; do
    replays_alike "$recording"
done

in_root "$root" cmake -S /build/bedwatch -B "$objects" --log-level=WARNING -DBEDWATCH_TESTS=ON \
    -DCMAKE_CROSSCOMPILING_EMULATOR="$emulator" >/dev/null
in_root "$root" cmake --build "$objects" -j "$(compile_jobs)"
in_root "$root" ctest --test-dir "$objects" --output-on-failure --no-tests=error --timeout 3600 -j "$(nproc)" -L unit
