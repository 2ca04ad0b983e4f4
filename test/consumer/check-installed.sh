#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: check-installed.sh BUILD_FOLDER
# Installs the module with cmake --install and from the .deb, moves it, and uses it from outside.
set -euo pipefail

build=$(realpath "${1:?usage: check-installed.sh BUILD_FOLDER}")
checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export CODED_OFDM_CACHE=$scratch/cache

fail() {
    echo "check-installed: $1" >&2
    exit 1
}

check_prefix() {
    local prefix=$1 program=$1/bin/coded-ofdm-throughput libraries
    libraries=$(ldd "$program")
    grep -q "libcoded-ofdm.* => $prefix/" <<<"$libraries" || fail "$program loads another library"
    [[ -z $(find "$prefix" -type l -lname '/*') ]] || fail "$prefix links to files outside it"

    "$program" --schemes=ofdm,pcc --distance=10 --duration=0.2 --runs=1 >goodput.csv
    awk -F, '$1 == "pcc" && $4 > 1 { found = 1 } END { exit !found }' goodput.csv ||
        fail "the main job gave pcc no goodput"
    # A table that was not found would have been measured, and cached.
    [[ ! -d $CODED_OFDM_CACHE/tables ]] || fail "the tables in $prefix were not used"
}

cmake --install "$build" --prefix "$scratch/first" >/dev/null
mv first moved
check_prefix "$scratch/moved"
(($(find moved/include -name '*.h' | wc -l) <= 60)) || fail "over 60 headers are installed"

cpack --config "$build/CPackConfig.cmake" -B package >/dev/null
dpkg-deb --extract package/coded-ofdm_*.deb extracted
check_prefix "$scratch/extracted/usr"

# The script includes every public header, so one that needs a private header fails here.
mkdir study
cp "$checkout/test/consumer/CMakeLists.txt" study
echo '#include "ns3/coded-ofdm-module.h"' | cat - "$checkout/examples/coded-ofdm-minimal.cc" \
    >study/my-study.cc
# The manual's extensions need no other.
cat "$checkout"/test/{scheme/scc-scheme,rf/iq-imbalance,receiver/coarse-front-end,channel/walker-source}.cc \
    >>study/my-study.cc
cmake -S study -B study/build -G Ninja -DCMAKE_PREFIX_PATH="$scratch/moved" >/dev/null
cmake --build study/build >/dev/null
study/build/my-study

package_file=$(find "$scratch/extracted" -name coded-ofdm.pc)
read -ra flags <<<"$(PKG_CONFIG_PATH=${package_file%/*} pkg-config --cflags --libs coded-ofdm)"
c++ study/my-study.cc -o study/by-pkg-config "${flags[@]}"
study/by-pkg-config

c++ "$checkout/test/consumer/flats-study.cc" -o study/flats "${flags[@]}"
study/flats | awk '$2 > 0.9 { flows++ } END { exit flows != 8 }' || fail "a flow lost its load"
