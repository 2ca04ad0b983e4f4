#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The programs of the studies on antennas and on adjacent channels, as a user runs them.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# holds EXPRESSION: in awk's arithmetic.
holds() { LC_ALL=C awk "BEGIN { exit !($1) }"; }

# A missing value must not vanish from such an expression.
value() { field "$@" | grep -E '^-?[0-9]' || echo '?'; }

coded-ofdm-diversity --numerology=802.11a --channel=rayleigh --radio=ideal --schemes=rc \
    --modes=bpsk:bcc-1/2 --frameBytes=100 --minErrors=500 --output=out >flat.csv 2>>messages.err
# One Rayleigh branch is under 0.105 of its mean a tenth of the time, and the sum of two under 0.532.
check "a second antenna gains 7 dB on flat fading" \
    holds "($(value snr_db 1 <flat.csv) - ($(value snr_db 3 <flat.csv)) - 7.03) ^ 2 < 0.6 ^ 2"
check "where two copies of QPSK are BPSK" holds "($(value gain_db 2 <flat.csv)) ^ 2 < 0.5 ^ 2"
check "at one airtime" holds "$(value airtime_us 1 <flat.csv) == $(value airtime_us 2 <flat.csv)"
check "the gains are drawn" test -s out/coded-ofdm-diversity.gp
refuses "no modulation within 10%" coded-ofdm-diversity --schemes=pcc --numerology=802.11a
refuses "MODULATION:CODE" coded-ofdm-diversity --modes=qpsk

coded-ofdm-adjacent --schemes=ofdm,pcc --distance=10 --gap=0.2,500 --rate=12 --runs=2 --radio=ideal \
    --output=out >gaps.csv 2>>messages.err
# 12,000 bits in DIFS, 7.5 slots, 1048 us of frame, SIFS and 32 us of ACK.
check "a far neighbour leaves the DCF formula's goodput" \
    is_near "$(field goodput_mbps 2 <gaps.csv)" 10.02 0.02
check "a near one does not" holds "$(value goodput_mbps 1 <gaps.csv) < 8"
check "pcc's data leaks less than its preamble" \
    holds "$(value leak_db 3 <gaps.csv) < $(value preamble_leak_db 3 <gaps.csv) - 20"
check "the goodputs are drawn" test -s out/coded-ofdm-adjacent.gp
refuses "--gap" coded-ofdm-adjacent --gap=0
refuses "--scheme" coded-ofdm-adjacent --schemes=pcx
finish
