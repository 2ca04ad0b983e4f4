#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A sweep prints the same on any threads and ranks, and after an interruption.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

sweep=(coded-ofdm-link --scheme=pcc --fec=bcc-1/2 --channel=tgn-d --frameBytes=100 --snr=0:3:12 --maxFrames=400)
"${sweep[@]}" --threads=1 >one.csv
check "the sweep has its rows" test "$(grep -vc '^#' one.csv)" = 6
for threads in 2 7; do
    check "$threads threads print what one does" cmp one.csv <(afresh "${sweep[@]}" --threads=$threads)
done
check "another seed gives other counts" \
    test "$(field bit_errors <one.csv)" != "$("${sweep[@]}" --seed=2 | field bit_errors)"

if has_mpi; then
    afresh on_two_ranks "${sweep[@]}" >ranks.csv 2>ranks.err
    check "two ranks print what one thread does" cmp one.csv ranks.csv
    on_two_ranks coded-ofdm-link --scheme=nonesuch >/dev/null 2>ranks.err
    check "two ranks fail with status 1" test $? = 1
    check "two ranks give one message" test "$(grep -c 'unknown name' ranks.err)" = 1
fi

# The first points end within a few frames, and the last takes them all.
slow=(coded-ofdm-link --fec=bcc-1/2 "--snr=0,1,30" --minErrors=5 --maxFrames=6000 --threads=1)
"${slow[@]}" >whole.csv 2>/dev/null
kill_after_first_point "${slow[@]}"
journal=$(find cache -name '*.journal')
printf '2 200 torn' >>"$journal"
"${slow[@]}" >resumed.csv 2>resumed.err
check "a killed sweep resumes" grep -q 'resuming with [12] of 3' resumed.err
check "and prints what an unbroken one does" cmp whole.csv resumed.csv

"${slow[@]}" --snr=0,0.5,1,30 >longer.csv 2>longer.err
check "one more SNR costs one more point" grep -q 'resuming with 3 of 4' longer.err
check "and gives what a fresh run does" cmp longer.csv <(afresh "${slow[@]}" --snr=0,0.5,1,30)
check "another flag keeps no point" test -z "$("${slow[@]}" --snr=0 --minErrors=6 2>&1 >/dev/null)"

CODED_OFDM_CACHE=$PWD/one.csv "${sweep[@]}" >uncached.csv 2>uncached.err
check "a sweep runs without a cache" cmp one.csv uncached.csv
check "and warns that it will not resume" grep -q CODED_OFDM_CACHE uncached.err
finish
