#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-codebook and coded-ofdm-link --peaks as a user runs them.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

coded-ofdm-codebook --length=16 --cfo=0.1 --maxPar=4 --maxPicr=-12 --oversampling=4 --output=book >book.csv
check "the columns" grep -qx words,rate,par_db,picr_db book.csv
check "the paper's book has 320 words" test "$(field words <book.csv)" = 320
check "its rate" is_near "$(field rate <book.csv)" 0.520 0.001
check "--output writes the CSV" cmp -s book.csv book/coded-ofdm-codebook.csv
check "--output writes the plots" test -s book/coded-ofdm-codebook-par.gp -a -s book/coded-ofdm-codebook-picr.gp
if command -v gnuplot >/dev/null; then
    check "a PNG is whole" grep -aq IEND <(tail -c 8 book/coded-ofdm-codebook-par.png)
    check "a PDF is whole" grep -aq %%EOF <(tail -c 8 book/coded-ofdm-codebook-par.pdf)
    # A limit on a file's size stands for a full disk: the CSV and the script fit, and no picture.
    cp -r book full
    (ulimit -f 4 && coded-ofdm-codebook --length=4 --output=full >/dev/null 2>full.err)
    check "a plot that does not fit fails the program" test $? = 1
    check "with its name" grep -q 'full/coded-ofdm-codebook-par.pdf: cannot be written' full.err
    check "and leaves the old pictures and no other file" diff -r -x '*.csv' -x '*.gp' book full
else
    skip "gnuplot is absent"
fi
check "--list gives Table I's four words" test \
    "$(coded-ofdm-codebook --length=4 --maxPar=4 --maxPicr=-14 --list | grep '^[01]' | cut -d, -f1 | xargs)" \
    = "0011 0110 1001 1100"
check "an empty book has a count alone" grep -qx 0,,, <(coded-ofdm-codebook --maxPar=0 --output=empty)

coded-ofdm-codebook --length=64 --samples=1000 >sample.csv
check "with no limit a sample finds all 2^64 words" is_near "$(field words <sample.csv)" 1.84467e19 0.00001
check "its interval is Clopper and Pearson's" is_near "$(field words_low <sample.csv)" 1.83788e19 0.00001
check "a count past the range of a double is printed" test \
    "$(coded-ofdm-codebook --length=1024 --modulation=qpsk --samples=10 | field words)" = 3.2317e+616

refuses --samples coded-ofdm-codebook --length=64
refuses --samples coded-ofdm-codebook --samples=10 --list
refuses --length coded-ofdm-codebook --length=0
refuses --oversampling coded-ofdm-codebook --oversampling=0
refuses --maxPar coded-ofdm-codebook --maxPar=low
refuses --cfo coded-ofdm-codebook --cfo=1

coded-ofdm-link --peaks --scheme=golay --fft=64 --wordLength=64 --cfo=0.1 --symbols=100 >peaks.csv
check "one Golay repetition word a symbol peaks at 6.02 dB" is_near "$(field par_db 3 <peaks.csv)" 6.0206 0.001

# peak COLUMN ROW FLAGS...: of 3000 symbols, the rows are the levels at the shares 0.5, 0.1, 0.01 and 0.
peak() { coded-ofdm-link --peaks --symbols=3000 --cfo=0.1 --modulation=bpsk "${@:3}" | field "$1" "$2"; }
is_below() { LC_ALL=C awk -v a="${1:?}" -v b="$2" 'BEGIN { exit !(a < b) }'; }
check "golay keeps the paper's PAR" is_near "$(peak par_db 4 --scheme=golay --fft=16)" 6.02 0.002
check "golay keeps the paper's PICR" is_near "$(peak picr_db 4 --scheme=golay --fft=16)" -14.585 0.0285
check "golay keeps its PAR with 8PSK" is_below "$(peak par_db 4 --scheme=golay --fft=64 --wordLength=64 --modulation=8psk)" 6.021
check "codebook keeps its PAR limit" is_below "$(peak par_db 4 --scheme=codebook --fft=16)" 4
check "codebook keeps its PICR limit" is_below "$(peak picr_db 4 --scheme=codebook --fft=16)" -12
check "pcc has the paper's PAR" is_near "$(peak par_db 4 --scheme=pcc --fft=16)" 12.04 0.001
check "pcc has the paper's PICR" is_near "$(peak picr_db 4 --scheme=pcc --fft=16)" -13.80 0.001
check "ofdm has the PICR of Table I" is_near "$(peak picr_db 4 --fft=4 --guard=0)" -12.49 0.001
# With no oversampling, P(PAR > x) = 1 - (1 - exp(-x))^N. Half-sine pulses that overlap by half have a
# level envelope, and 512 samples a symbol.
gaussian=(--fft=1024 --modulation=16qam --oversampling=1)
check "the median PAR of ofdm is that of Gaussian samples" is_near "$(peak par_db 1 "${gaussian[@]}")" 8.63 0.01
check "and so is that of overlap-pcc" is_near "$(peak par_db 1 --scheme=overlap-pcc "${gaussian[@]}")" 8.20 0.01

refuses --peaks coded-ofdm-link --peaks --snr=3
refuses --peaks coded-ofdm-link --symbols=10

finish
