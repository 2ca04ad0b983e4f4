#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-papers, and the views of coded-ofdm-link that go with the papers.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

coded-ofdm-papers --paper=pcc-multipath --output=figures >claims.csv 2>/dev/null
check "the claims have their columns" grep -qx paper,claim,published,measured,verdict claims.csv
check "a true claim agrees" grep -q 'roll-off.*,agrees$' claims.csv
check "a false claim differs" grep -q 'almost flat.*,differs$' claims.csv
check "a figure has its data" grep -q '^"pcc + RS, delay 30",' figures/pcc-multipath-fig4.csv
check "a figure has its plot" test -s figures/pcc-multipath-fig4.gp
refuses post-coded-ofdm coded-ofdm-papers --paper=nothing
refuses quick coded-ofdm-papers --effort=some

# QPSK on AWGN at 6 dB: Q(sqrt(snr)).
check "a subcarrier has the textbook BER" is_near \
    "$(coded-ofdm-link --show=subcarriers --snr=6 | field ber 7)" 0.0230 0.1
check "a clean link gets 256QAM" is_near \
    "$(coded-ofdm-link --show=adaptive --snr=60 --maxFrames=5 | field throughput_mbps)" 96 0.001
check "pcc's sidelobes fall by 40 dB a decade" is_near \
    "$(coded-ofdm-link --show=spectrum --scheme=pcc | sed -n 's/^# rollOffDbPerDecade: //p')" 40 0.05
refuses --snr coded-ofdm-link --show=subcarriers
refuses --snr coded-ofdm-link --show=spectrum --snr=3
refuses --receiver=q-ml coded-ofdm-link --scheme=pc --fft=256 --modulation=256qam --receiver=ml
finish
