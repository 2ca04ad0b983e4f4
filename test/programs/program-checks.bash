# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What the scripts in this folder share. Each takes the programs' folder as its argument, works in
# a scratch folder with a cache of its own, and ends by calling `finish`.
set -uo pipefail

programs=$(realpath "${1:?usage: bash SCRIPT PROGRAMS_FOLDER}")
PATH=$programs:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
export CODED_OFDM_CACHE=$scratch/cache
unset CODED_OFDM_TABLES
declare -i passed=0 failed=0 skipped=0

# check BEHAVIOUR COMMAND...: the command must succeed.
check() {
    if "${@:2}"; then
        passed+=1
    else
        failed+=1
        echo "FAIL $1"
    fi
}

# skip REASON: stands for checks that cannot run here.
skip() {
    skipped+=1
    echo "SKIP ${0##*/}: $1"
}

# is_refused WORDS COMMAND...: status 1 or 2, no output, and one line that holds the words.
is_refused() {
    local -i status=0
    timeout 20 "${@:2}" >refusal.out 2>refusal.err || status=$?
    if ((status == 1 || status == 2)) && [[ ! -s refusal.out && $(wc -l <refusal.err) == 1 ]] &&
        grep -qF -- "$1" refusal.err; then
        return 0
    fi
    echo "status $status: $(head -c 400 refusal.err)"
    return 1
}

refuses() {
    check "${*:2} is refused with: $1" is_refused "$@"
}

# field COLUMN [ROW]: a value of the CSV on standard input.
field() {
    awk -F, -v name="$1" -v row="${2:-1}" '
        /^#/ { next }
        !column { for (i = 1; i <= NF; i++) if ($i == name) column = i; next }
        ++count == row { print $column }'
}

# is_near VALUE EXPECTED SHARE
is_near() {
    [[ $1 =~ ^-?[0-9] ]] && LC_ALL=C awk -v a="$1" -v b="$2" -v share="$3" \
        'BEGIN { exit !((a - b) ^ 2 <= (share * b) ^ 2) }' && return 0
    echo "got '$1', expected $2"
    return 1
}

# afresh COMMAND...: without the points that earlier sweeps have kept.
afresh() {
    rm -rf cache/sweeps
    "$@"
}

# Two ranks on this machine, through shared memory. CI may run as root, and on one core.
on_two_ranks() {
    timeout 60 mpirun --allow-run-as-root --oversubscribe --mca btl "self,vader" -np 2 "$@"
}

has_mpi() {
    if ! mpirun --version 2>/dev/null | grep -q "Open MPI"; then
        skip "OpenMPI is absent"
        return 1
    elif [[ $(on_two_ranks coded-ofdm-link --version 2>&1) == *"has no MPI"* ]]; then
        skip "this build has no MPI"
        return 1
    fi
}

# kill_after_first_point COMMAND...: starts a sweep, and kills it once its journal has a point.
kill_after_first_point() {
    rm -rf cache/sweeps
    "$@" >/dev/null 2>&1 &
    local runner=$!
    until [[ -n $(find cache -name '*.journal' -size +0) ]] || ! kill -0 $runner 2>/dev/null; do
        sleep 0.01
    done
    kill -KILL $runner
    wait $runner 2>/dev/null
}

finish() {
    echo "$passed passed, $failed failed, $skipped skipped"
    ((failed == 0))
}
