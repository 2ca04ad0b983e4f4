#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A build that cannot work must say why when it is configured.
set -euo pipefail

checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Configuring with these arguments must fail with these words.
expect_refusal() {
    local words=$1 output
    shift
    rm -rf build
    if output=$(cmake -B build -G Ninja -DCODED_OFDM_MPI=OFF "$@" 2>&1) ||
        [[ $(tr -s ' \n' ' ' <<<"$output") != *"$words"* ]]; then
        printf 'check-refusals: no "%s" from cmake %s\n%s\n' "$words" "$*" "$output" >&2
        exit 1
    fi
}

# Stands in for an ns-3 tree of this release, with the module in this folder of contrib/.
make_tree() {
    rm -rf tree
    mkdir -p tree/contrib
    ln -s "$checkout" "tree/contrib/$2"
    cat >tree/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(NS3 CXX)
set(NS3_VER $1)
set(CMAKE_HEADER_OUTPUT_DIRECTORY $scratch/headers)
function(build_lib)
endfunction()
add_subdirectory(contrib/$2)
END
}

for release in 3.36.1 3.49 3-dev; do
    make_tree $release coded-ofdm
    expect_refusal "this is ns-$release." -S tree
done
make_tree 3.45 coded-ofdm-main
expect_refusal "Rename contrib/coded-ofdm-main." -S tree

mkdir -p empty prefix/include/ns3 prefix/lib
expect_refusal "FFTW 3, single precision (Debian package libfftw3-dev)" -S "$checkout" \
    -DCMAKE_FIND_ROOT_PATH="$scratch/empty" -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY

touch prefix/include/ns3/yans-wifi-phy.h prefix/lib/libns3.45-{core,wifi}-default.so
expect_refusal "needs ns-3's internet module" -S "$checkout" -DCMAKE_PREFIX_PATH="$scratch/prefix"
