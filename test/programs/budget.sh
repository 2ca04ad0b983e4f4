#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-link --show=budget, with one cause planted in each link.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

link() { coded-ofdm-link --modulation=16qam --fec=bcc-1/2 --frameBytes=300 --minErrors=60 "$@"; }

# plant CAUSE FLAGS...
plant() {
    link --show=budget "${@:2}" >budget.csv
    check "$1 comes first with ${*:2}" test "$(field cause <budget.csv)" = "$1"
    # ns-3's tables put this mode at 9.1 dB on AWGN.
    local snr
    snr=$(awk -F, '!/^#/ && $1 != "cause" { sum += $2 } END { print 9.1 + sum - 1 "," 9.1 + sum + 1 }' budget.csv)
    link --snr="$snr" --seed=2 --minErrors=200 --maxFrames=2000 "${@:2}" >curve.csv
    check "the losses add up within 1 dB with ${*:2}" \
        env LC_ALL=C awk -v low="$(field per 1 <curve.csv)" -v high="$(field per 2 <curve.csv)" \
        'BEGIN { exit !(low > 0.1 && high != "" && high < 0.1) }'
}

plant fading --channel=tgn-b --radio=typical --output=out
check "the budget is drawn" test -s out/coded-ofdm-link.gp
check "it has the seven causes" test "$(grep -vc '^#' budget.csv)" = 8
plant estimation --estimator=ls
plant ici-isi --cfo=0.13
plant ici-isi --channel=two-path:2000ns,0.25
plant amplifier --amplifier=rapp:3 --backoff=1.2
plant phase-noise --phaseNoise=-70
plant interference --interferer=-5:5 --sir=10
plant ageing --channel=exponential:100ns --kFactor=20 --doppler=2800 --estimator=practical

link --show=budget --cfo=0.4 >floor.csv
check "a floor is named, and has no figure" test "$(grep -v '^#' floor.csv | sed -n 2p)" = ici-isi,inf
refuses "--snr" coded-ofdm-link --show=budget --snr=10

finish
