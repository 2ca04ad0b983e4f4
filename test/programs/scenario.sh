#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-scenario, as a user runs it.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

flats() { coded-ofdm-scenario --rooms=4 --standard=802.11n --duration=0.3 --channel=awgn "$@"; }

flats --schemes=stock --errorModel=table --runs=4 >own.csv
flats --schemes=stock --radio=ideal --runs=4 --output=out >ours.csv
check "stock with the ideal radio has the goodput of ns-3's own helper" \
    is_near "$(field goodput_mbps <ours.csv)" "$(field goodput_mbps <own.csv)" 0.03
for plot in scenario scenario-delay scenario-floor; do
    check "$plot is drawn" test -s "out/coded-ofdm-$plot.gp"
done

flats --schemes=ofdm,pcc --errorModel=table --traffic=tcp-both --show=flows >flows.csv
check "a row for each flow of each scheme" test "$(grep -c '^\(ofdm\|pcc\),' flows.csv)" = 32
flats --schemes=ofdm --errorModel=table --traffic=tcp-both --runs=1 >summary.csv
read -r sum jain < <(awk -F, '$1 == "ofdm" { s += $8; q += $8 * $8 } END { print s, s * s / q / 16 }' flows.csv)
check "the summary is the flows' sum" is_near "$(field goodput_mbps <summary.csv)" "$sum" 1e-4
check "and has their fairness" is_near "$(field fairness <summary.csv)" "$jain" 1e-4
check "the three kinds of loss are all of it" is_near "$(field per <summary.csv)" \
    "$(awk -F, '$1 == "ofdm" { print $12 + $13 + $14 }' summary.csv)" 1e-4

refuses "--rooms=9" coded-ofdm-scenario --layout=enterprise --rooms=9 --schemes=ofdm
refuses "--channels=9" coded-ofdm-scenario --channels=9 --schemes=ofdm
refuses "--traffic=quic" coded-ofdm-scenario --traffic=quic

finish
