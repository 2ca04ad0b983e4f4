# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What the tests of the papers' studies share. Each study is slow, so each has a script.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# study PAPER FIGURE...: runs it into claims.csv, and checks that it is whole.
study() {
    local figure
    coded-ofdm-papers --paper="$1" --output=figures >claims.csv 2>/dev/null
    check "$1 runs" test $? = 0
    check "$1 reaches every value" test -z "$(grep -i 'not reached\|,-\?nan,\|,-\?inf,' claims.csv)"
    for figure in "${@:2}"; do
        check "$figure has data" test "$(grep -vc '^#' "figures/$1-$figure.csv")" -gt 5
        check "$figure has a plot" test -s "figures/$1-$figure.gp"
    done
}

# measures CLAIM EXPECTED SHARE: the claim that holds these words has this value.
measures() {
    check "$1: $2" is_near "$(grep -F -- "$1" claims.csv | awk -F, '{ print $(NF - 1) }')" "$2" "$3"
}

# has_verdict CLAIM VERDICT
has_verdict() {
    check "$1: $2" test "$(grep -F -- "$1" claims.csv | sed 's/.*,//')" = "$2"
}
