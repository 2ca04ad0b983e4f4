#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The four network programs, as a user runs them.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# is_between VALUE LOW HIGH
is_between() {
    is_near "$1" "$(awk "BEGIN { print ($2 + $3) / 2 }")" "$(awk "BEGIN { print ($3 - $2) / ($2 + $3) }")"
}
throughput() { coded-ofdm-throughput --runs=1 --duration=0.2 "$@" 2>>messages.err; }

throughput --schemes=stock,ofdm,pcc --channel=awgn --distance=1 --modulation=64qam --fec=bcc-3/4 \
    --output=out >clean.csv
check "the columns" grep -qx \
    scheme,distance_m,snr_db,goodput_mbps,goodput_low,goodput_high,per,delay_ms,checked,checked_lost,checked_expected,lost_collision,lost_preamble,lost_link \
    clean.csv
check "stock gives the DCF formula's goodput" is_near "$(field goodput_mbps 1 <clean.csv)" 29.9 0.02
check "so does ofdm" is_near "$(field goodput_mbps 2 <clean.csv)" 29.9 0.02
check "and pcc, at its own airtime" is_near "$(field goodput_mbps 3 <clean.csv)" 22.14 0.01
check "16 dBm less 46.7 dB, over noise of -94 dBm" is_near "$(field snr_db <clean.csv)" 63.31 0.001
check "--output has the CSV" cmp clean.csv out/coded-ofdm-throughput.csv
check "and the plot" test -s out/coded-ofdm-throughput.gp

throughput --schemes=ofdm,pcc --distance=10 --cfoPpm=20 --cfoResidual=1 >offset.csv
check "fading is the default" grep -q '^# note: errorModel fading' offset.csv
check "with 20 ppm left uncorrected ofdm has QPSK at 1/2 at best" is_between "$(field goodput_mbps 1 <offset.csv)" 1 10
check "and pcc carries on" is_between "$(field goodput_mbps 2 <offset.csv)" 16 29

throughput --schemes=ofdm,pcc --distance=10 --cfoPpm=20 >corrected.csv
check "the default radio corrects them" is_between "$(field goodput_mbps 1 <corrected.csv)" 27 30.5
check "and the CSV names it" grep -q '^# note: .*typical' corrected.csv

printf 'snr_db,per\n0,0.9\n20,0.3\n40,0.01\n' >own.csv
check "the loss is the PER of the user's table" is_near \
    "$(throughput --schemes=ofdm --table=own.csv --snr=20 --modulation=16qam --duration=2 | field per)" 0.3 0.1
throughput --errorModel=closed-form --channel=awgn --snr=30 --duration=0.02 --modulation=256qam \
    --fec=bcc-3/4 >fewer.csv
check "default schemes without the mode are left out, with a note" \
    test "$(grep -c '^# note: \(stock\|golay\) is left out' fewer.csv)" = 2
# 110.0 dB without loss, less 66.7 dB of free space to 10 m and 35 dB a decade past that.
check "TGn's path loss sets the SNR" is_near \
    "$(throughput --schemes=ofdm --pathLoss=tgn-d --distance=100 | field snr_db)" 8.25 0.01
check "802.11ac aggregates" is_between \
    "$(throughput --schemes=stock --standard=802.11ac --snr=45 --modulation=64qam --fec=bcc-5/6 | field goodput_mbps)" 55 65

sweep=(coded-ofdm-throughput "--schemes=stock,pcc" "--snr=10,20" --stations=2 --manager=aarf --warmUp=0
    --duration=0.2 --runs=2)
"${sweep[@]}" --threads=1 >one.csv 2>/dev/null
check "three processes print what one does" cmp one.csv <(afresh "${sweep[@]}" --threads=3 2>/dev/null)
check "another seed gives other channels" \
    test "$(field delay_ms <one.csv)" != "$("${sweep[@]}" --seed=2 2>/dev/null | field delay_ms)"
if has_mpi; then
    check "two ranks print what one process does" cmp one.csv <(afresh on_two_ranks "${sweep[@]}" 2>/dev/null)
fi
kill_after_first_point "${sweep[@]}" --threads=1
"${sweep[@]}" >resumed.csv 2>resumed.err
check "a killed sweep resumes" grep -q 'resuming with [1-7] of 8' resumed.err
check "and prints what an unbroken one does" cmp one.csv resumed.csv
"${sweep[@]}" --snr=10,15,20 >longer.csv 2>longer.err
check "one more SNR costs only its own runs" grep -q 'resuming with 8 of 12' longer.err
check "and gives what a fresh run does" cmp longer.csv <(afresh "${sweep[@]}" --snr=10,15,20 2>/dev/null)

afresh true
"${sweep[@]}" --threads=1 --output=partial >partial.csv 2>partial.err &
runner=$!
until [[ -n $(find cache -name '*.journal' -size +0) ]] || ! kill -0 $runner; do sleep 0.01; done
# A worker that has stopped cannot finish before it is killed.
until ! kill -0 $runner || grep -qs 'T (stopped)' "/proc/${worker:-0}/status"; do
    read -r worker _ </proc/$runner/task/$runner/children
    [[ -z $worker ]] || kill -STOP "$worker"
    sleep 0.01
done
kill -KILL "$worker"
wait $runner
check "a worker that dies gives status 1" test $? = 1
check "its point is named" grep -q 'no result for .* dB.*, run [12]: its worker was killed' partial.err
check "in the CSV too" grep -q '^# note: no result for' partial/coded-ofdm-throughput.csv
check "which has the other rows" test "$(grep -v '^#' partial.csv | grep -cxFf one.csv)" = 4
check "and the next run completes it" cmp one.csv <("${sweep[@]}" 2>/dev/null)

refuses "--schemes=pcx: unknown name" coded-ofdm-throughput --schemes=ofdm,pcx
refuses "--distance=: the list is empty" coded-ofdm-throughput --distance=
refuses "one of the two" coded-ofdm-throughput --distance=5 --snr=5
refuses "allowed: --distance" coded-ofdm-throughput --snr=5 --pathLoss=tgn-b
refuses "a TGn --pathLoss" coded-ofdm-throughput --shadowing=false
refuses "--channel=tgn-z: unknown name" coded-ofdm-throughput --channel=tgn-z
refuses "nowhere.csv: cannot be read" coded-ofdm-throughput --table=nowhere.csv
refuses "--errorModel=table" coded-ofdm-throughput --table=own.csv --errorModel=fading
refuses "is not OFDM" coded-ofdm-throughput --schemes=pcc --standard=802.11b
refuses "802.11ac has no such band" coded-ofdm-throughput --standard=802.11ac --band=2.4
refuses "has no such guard interval" coded-ofdm-throughput --standard=802.11ax --guardInterval=400
refuses "--ladder=qpsk:bcc-1/2: 802.11n" coded-ofdm-throughput --standard=802.11n --ladder=qpsk:bcc-1/2
refuses "stock 802.11a has no such mode" coded-ofdm-throughput --schemes=stock --modulation=8psk
refuses "chooses the mode itself" coded-ofdm-throughput --manager=ideal --modulation=qpsk
refuses "MODULATION:FEC" coded-ofdm-throughput --ladder=qpsk
check "a receiver without SINRs goes through the modem" is_near "$(throughput --snr=40 --duration=0.02 \
    --schemes=pc:receiver=zf-sic --channel=awgn --modulation=qpsk --fec=bcc-3/4 | field goodput_mbps)" 7.6 0.1
refuses "closed-form has no formula" coded-ofdm-throughput --schemes=golay --errorModel=closed-form

# 28 dB allows pcc's 64QAM at 3/4, 22.1 Mb/s, but for fades; its top mode gives 28.5.
check "the minimal script" is_between "$(coded-ofdm-minimal | cut -d' ' -f1)" 14 28.6

coded-ofdm-vehicular --schemes=ofdm,pcc --distance=20,5000 --speed=30 --frames=50 --runs=2 \
    --output=out >road.csv 2>>messages.err
check "a near car hears nearly all" is_between "$(field delivery 3 <road.csv)" 0.9 1.001
check "a far one hears nothing" test "$(field delivery 4 <road.csv)" = 0
check "336 bytes at 6 Mb/s take 57 symbols" is_near "$(field airtime_us <road.csv)" 496 1e-6
refuses "--scheme" coded-ofdm-vehicular --schemes=pcx
long_frames() {
    coded-ofdm-vehicular --schemes=ofdm --distance=20 --speed=40 --payloadBytes=1400 --frames=50 \
        --runs=1 "$@" 2>>messages.err | field delivery
}
check "an estimate goes stale in a long frame" is_between "$(long_frames --estimator=practical)" -0.001 0.5
check "and the default receiver follows the channel" is_between "$(long_frames)" 0.8 1.001

coded-ofdm-map --schemes=ofdm,pcc --delaySpread=50 --cfoPpm=0,20 --cfoResidual=1 --duration=0.1 --runs=1 \
    --tune=false --output=out >map.csv 2>>messages.err
check "ofdm wins without an offset, and pcc with one" \
    test "$(awk -F, '$8 == 1 { printf "%s:%s ", $2, $3 }' map.csv)" = "0:ofdm 20:pcc "
check "the map is drawn" test -s out/coded-ofdm-map.gp

# At 54 Mb/s the DCF formula gives ofdm 29.93 Mb/s, and pcc 22.14.
coded-ofdm-map --schemes=pcc,ofdm --delaySpread=20 --snrs=60 --speeds=0,1 --modulation=64qam \
    --fec=bcc-3/4 --runs=2 --tune=false >gains.csv 2>>messages.err
check "the gain is over ofdm" is_between "$(field gain 3 <gains.csv)" -0.28 -0.24
check "a row for each speed" test "$(field speed_mps 3 <gains.csv)" = 1
# With short echoes a shorter prefix pays, and under long ones a longer.
coded-ofdm-map --schemes=ofdm --delaySpread=20,600 --snrs=35 --radio=ideal --runs=2 >tuned.csv 2>>messages.err
guard() { field setting "$1" <tuned.csv | sed -n 's/.*guard=\([0-9]*\).*/\1/p'; }
check "ofdm gets the guard that suits the echoes" test "$(guard 1)" -lt 16 -a "$(guard 2)" -gt 16
refuses "--grounds" coded-ofdm-map --grounds=edge --snrs=10
refuses "a list with ofdm" coded-ofdm-map --schemes=pcc --snrs=10
refuses "one offset" coded-ofdm-map --speeds=1 --cfoPpm=0,5

throughput --schemes=ofdm:modulation=64qam,pcc --channel=awgn --snr=40 --speeds=0,1 \
    --modulation=qpsk --fec=bcc-3/4 >modes.csv
check "a scheme in its own mode" is_near "$(field goodput_mbps 2 <modes.csv)" 29.9 0.02
check "beside one in the common mode" is_near "$(field goodput_mbps 3 <modes.csv)" 9.26 0.02
check "by speed" test "$(field speed_mps 2 <modes.csv)" = 1
refuses "--manager=constant" coded-ofdm-throughput --schemes=rc:modulation=qpsk
refuses "one --distance or --snr" coded-ofdm-throughput --speeds=1,2
finish
