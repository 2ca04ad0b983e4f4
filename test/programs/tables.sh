#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-tables, and the cache of measured tables.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# No table ships for this link, and its errors come so easily that it is quick to measure.
link=(--modulation=qpsk --fec=none --cfo=0.4)
measure=(coded-ofdm-tables --action=measure "${link[@]}" --threads=1)
check "listing measures nothing" test "$(coded-ofdm-tables "${link[@]}" | field file)" = ""

"${measure[@]}" >first.csv 2>first.err &
first=$!
"${measure[@]}" >second.csv 2>second.err
check "two processes fill one cache" wait $first
check "and agree" cmp first.csv second.csv
check "and neither warns" test -z "$(grep warning first.err second.err)"
entry=$(field file <first.csv)
check "and leave the one table" test "$(find "$CODED_OFDM_CACHE/tables" -type f)" = "$entry"
cp "$entry" sound.csv

is_measured_again() {
    "${measure[@]}" >again.csv 2>again.err && grep -q 'warning: .*measuring it again' again.err &&
        cmp sound.csv "$entry"
}
head -c 900 sound.csv >"$entry"
check "a truncated entry is measured again" is_measured_again
sed 's/,200,200,/,200,100,/' sound.csv >"$entry"
check "an entry with a changed digit is measured again" is_measured_again
sed 's/waveform revision: .*/waveform revision: 0/' sound.csv >"$entry"
check "an outdated entry is measured again" is_measured_again

CODED_OFDM_CACHE=$PWD/sound.csv "${measure[@]}" >/dev/null 2>uncached.err
check "a table is measured without a cache" test $? = 0
check "with a warning" grep -q 'tables are not kept' uncached.err

coded-ofdm-tables --action=measure --scheme=ofdm,pcc,rc --modulation=bpsk --fec=bcc-1/2 \
    --minErrors=20 --maxFrames=100 --into=own >/dev/null
check "schemes that differ by a gain share one file" test "$(find own -type f | wc -l)" = 1
check "which records its command" grep -q '^# command: coded-ofdm-tables .*--maxFrames=100' own/*
CODED_OFDM_TABLES=own coded-ofdm-tables --scheme=ofdm,pcc --modulation=bpsk --fec=bcc-1/2 >listed.csv
check "CODED_OFDM_TABLES comes first" test "$(field file <listed.csv)" = "$(echo own/*)"
# ns-3's BCC table has 0.92 dB; pairs of subcarriers gain 3.01 dB.
check "pcc has the table of ofdm, shifted" is_near "$(field snr_db_per_10 2 <listed.csv)" -2.09 0.3

printf 'SNR;PER 6 Mb/s;PER 54 Mb/s\n0;0,5;1\n2;0,1;1\n20;0;0,25\n24;0;0,001\n' >ladder.csv
for format in csv emane wmediumd; do
    coded-ofdm-tables --action=export --table=ladder.csv,frameBytes=1458 --format=$format >exported.$format
    check "a ladder goes through $format" is_near "$(coded-ofdm-link --table=exported.$format \
        --modulation=64qam --fec=bcc-3/4 --snr=20 --frameBytes=1458 | field per)" 0.25 0.0001
done
refuses "choose one of 6Mbps, 54Mbps" coded-ofdm-link --table=ladder.csv
refuses "allowed for curve=" coded-ofdm-tables --table=ladder.csv,curve=9Mbps
refuses "--action=export" coded-ofdm-tables --format=emane
refuses "--into" coded-ofdm-tables --action=measure --maxFrames=10
refuses "--into=sound.csv" coded-ofdm-tables --action=measure --into=sound.csv
finish
