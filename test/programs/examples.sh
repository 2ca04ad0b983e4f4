#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The commands that ns-3's test.py runs in an ns-3 tree, which no other check here would reach.
list=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../examples-to-run.py")
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

prints_results() {
    "$@" >results.txt </dev/null && grep -qv '^#' results.txt
}

while read -ra command; do
    check "${command[*]} runs" prints_results "${command[@]}"
done < <(grep -o '"coded-ofdm-[^"]*' "$list" | tr -d '"')
refuses "allowed: " coded-ofdm-minimal --scheme=nonesuch
finish
