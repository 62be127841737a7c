#!/usr/bin/env bash
# Builds the package and runs lintian on it: debian/build.sh [amd64|arm64|armhf] [bookworm|trixie]
#
# For this machine it builds in place. For any other it builds in a Debian root, which is kept for next
# time. The package lands in build/deb/, or in build/deb/SUITE/ when that is not this machine's release.
set -euo pipefail
# shellcheck source=debian/roots.sh
. "$(dirname "$0")/roots.sh"

arch=${1:-$native_arch}
suite=${2:-$native_suite}
check_target "$arch" "$suite"

# The tests have commands of their own.
build=(env DEB_BUILD_OPTIONS="nocheck noautodbgsym parallel=$(compile_jobs) ${DEB_BUILD_OPTIONS:-}"
    dpkg-buildpackage --build=binary --no-sign --build-profiles=nocheck --host-arch "$arch")
lint=(lintian --allow-root --fail-on "error,warning")

if [ "$arch/$suite" = "$native_arch/$native_suite" ]; then
    need build-essential lintian
    if ! dpkg-checkbuilddeps -P nocheck "$source_dir/debian/control" 2>/dev/null; then
        update_package_lists
        as_root "${apt_get[@]}" build-dep --build-profiles nocheck "$source_dir"
    fi
    work=$source_dir/build/deb-work
    rm -rf "$work"
    mkdir -p "$work/bedwatch"
    pack_sources | tar -C "$work/bedwatch" -xf -
    (cd "$work/bedwatch" && "${build[@]}")
    "${lint[@]}" "$work"/*.changes
else
    make_build_root "$arch" "$suite"
    work=$build_root/build
    in_root "$build_root" env --chdir=/build/bedwatch "${build[@]}"
    in_root "$build_root" "${lint[@]}" "/build/$(basename "$work"/*.changes)"
fi

mkdir -p "$(package_dir "$suite")"
rm -f "$(package_dir "$suite")"/bedwatch_*_"$arch".deb
cp "$work"/*.deb "$(package_dir "$suite")"
ls "$(package_dir "$suite")"/bedwatch_*_"$arch".deb
