# shellcheck shell=bash
# Debian roots for cross-builds and test rigs. Sourced by the scripts that need one.

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
roots_dir=${BEDWATCH_ROOTS:-/var/cache/bedwatch-roots}
native_arch=$(dpkg --print-architecture)
native_suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)

fail() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo --preserve-env=http_proxy,https_proxy "$@"; fi
}

apt_get=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends
    -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0)

# One dead third-party source must not stop an install.
update_package_lists() {
    as_root "${apt_get[@]}" update || true
}

# need PACKAGE...: installs on this machine those that it lacks.
need() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        update_package_lists
        as_root "${apt_get[@]}" install "${missing[@]}"
    fi
}

check_target() {
    [[ $1 == "$native_arch" || $1 =~ ^(amd64|arm64|armhf)$ ]] || fail "expected amd64, arm64 or armhf, not '$1'"
    [[ $2 == "$native_suite" || $2 =~ ^(bookworm|trixie)$ ]] || fail "expected bookworm or trixie, not '$2'"
}

# package_dir SUITE
package_dir() {
    if [ "$1" = "$native_suite" ]; then echo "$source_dir/build/deb"; else echo "$source_dir/build/deb/$1"; fi
}

# A compiler takes up to 1 GB, which is all that a small Pi has.
compile_jobs() {
    awk -v cores="$(nproc)" '/^MemTotal/ {gb = int($2 / 1e6); print (gb < 1 ? 1 : gb < cores ? gb : cores)}' /proc/meminfo
}

# The Debian archive that this machine's apt uses.
debian_mirror() {
    local mirror
    # shellcheck disable=SC2016 # apt expands it
    mirror=${BEDWATCH_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)}
    [ -n "$mirror" ] || fail "apt knows no Debian archive here; run apt-get update, or set BEDWATCH_MIRROR"
    echo "$mirror"
}

# in_root ROOT COMMAND...: its mounts vanish with it.
in_root() {
    local root=$1
    shift
    # shellcheck disable=SC2016 # the inner shell expands them
    as_root unshare --mount sh -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"' \
        "$root" env LC_ALL=C.UTF-8 HOME=/root PATH=/usr/lib/ccache:/usr/sbin:/usr/bin:/sbin:/bin \
        CCACHE_DIR=/var/cache/ccache CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime "$@"
}

# make_root ROOT SUITE MMDEBSTRAP_OPTION...: does nothing when it is already there.
make_root() {
    local root=$1 suite=$2 mirror options=()
    shift 2
    [ -e "$root/.complete" ] && return
    need mmdebstrap debian-archive-keyring
    mirror=$(debian_mirror)
    mapfile -t options < <(apt-config dump | grep -E '^Acquire::(https?::Proxy|Check-)' | sed 's/^/--aptopt=/')
    echo "Making a Debian $suite root in $root" >&2
    as_root rm -rf --one-file-system "$root"
    as_root mkdir -p "$root"
    # shellcheck disable=SC2016 # mmdebstrap expands it
    as_root mmdebstrap --quiet --variant=apt --dpkgopt=force-unsafe-io --skip=check/qemu "${options[@]}" "$@" \
        --customize-hook='printf "#!/bin/sh\nexit 101\n" > "$1/usr/sbin/policy-rc.d"; chmod +x "$1/usr/sbin/policy-rc.d"' \
        "$suite" "$root" "$mirror"
    as_root touch "$root/.complete"
}

# What git tracks or would track, or the whole of an unpacked archive.
list_sources() {
    if [ -e "$source_dir/.git" ]; then
        git -C "$source_dir" ls-files -z --cached --others --exclude-standard
    else
        (cd "$source_dir" && find . -path './build*' -prune -o ! -type d -print0)
    fi
}
pack_sources() {
    list_sources | tar -C "$source_dir" --null --ignore-failed-read -T - -cf -
}

# make_build_root ARCH SUITE: sets build_root to a root with the sources in /build/bedwatch and all they need.
make_build_root() {
    local arch=$1 suite=$2 packages=build-essential,ccache,lintian architectures=$native_arch
    build_root=$roots_dir/build-$suite-$arch
    if [ "$arch" != "$native_arch" ]; then
        packages+=,crossbuild-essential-$arch,libc6-dev:$arch,libstdc++6:$arch
        architectures+=,$arch
    fi
    make_root "$build_root" "$suite" --architectures="$architectures" --include="$packages"
    as_root rm -rf --one-file-system "$build_root/build"
    as_root mkdir -p "$build_root/build/bedwatch"
    pack_sources | as_root tar -C "$build_root/build/bedwatch" --no-same-owner -xf -
    in_root "$build_root" "${apt_get[@]}" update
    in_root "$build_root" "${apt_get[@]}" build-dep --host-architecture "$arch" /build/bedwatch >/dev/null
}
