#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-cfo.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

estimate=(coded-ofdm-cfo --scheme=pcc --fft=128 --pairs=512 "--cfo=0.1,-0.2" --ebn0=10 --trials=2000)
"${estimate[@]}" --threads=1 >one.csv
check "the columns are cfo, mean and variance" grep -qx cfo,mean,variance one.csv
check "the mean is the offset" is_near "$(field mean 2 <one.csv)" -0.2 0.01
check "the variance is an independent simulator's" is_near "$(field variance <one.csv)" 6.1e-5 0.1
check "threads change nothing" cmp one.csv <(afresh "${estimate[@]}" --threads=2)
check "an offset past the range gets a note" grep -q "range ends" <(coded-ofdm-cfo --cfo=0.7 --trials=2)

refuses "allowed: overlap-pcc, pcc" coded-ofdm-cfo --scheme=ofdm
refuses "--pairs" coded-ofdm-cfo --pairs=0
refuses "--fft=63" coded-ofdm-cfo --fft=63 --subcarriers=48
refuses "--cfo" coded-ofdm-cfo --cfo=
refuses "--cfo=100" coded-ofdm-cfo --cfo=100
refuses "--estimator" coded-ofdm-cfo --estimator=best
finish
