#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-link as a user runs it: its methods, bad input, and awkward names.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# Uncoded BPSK at 7 dB: BER = Q(sqrt(2 * 10^0.7)), and a frame has 800 bits.
bpsk=(coded-ofdm-link --modulation=bpsk --frameBytes=100 --snr=7)
columns=snr_db,ebn0_db,ber,ber_low,ber_high,ser,per,per_low,per_high,frames,frame_errors,bits,bit_errors
for method in waveform closed-form abstraction table; do
    "${bpsk[@]}" --method=$method --minErrors=2000 >$method.csv 2>/dev/null
    check "$method has the columns" grep -qx "$columns\(,checked,checked_lost,checked_expected\)\?" $method.csv
    check "$method gives the textbook PER" is_near "$(field per <$method.csv)" 0.4612 0.15
    check "$method says what it rests on" grep -q '^# note: ' $method.csv
done
check "abstraction alone has an audit" test "$(grep -l checked_expected ./*.csv)" = ./abstraction.csv
check "waveform gives the textbook BER" is_near "$(field ber <waveform.csv)" 7.727e-4 0.08
check "a point ends at minErrors" test "$(field frame_errors <waveform.csv)" = 2000
check "closed-form counts nothing" test "$(field frames <closed-form.csv)" = ""
check "the heading gives the version, the command and the seed" \
    test "$(grep -c '^# coded-ofdm [0-9]\|^# command: .* --snr=7\|^# seed: 1$' waveform.csv)" = 3
check "ebn0 charges the prefix" is_near \
    "$(coded-ofdm-link --modulation=bpsk --ebn0=7 --maxFrames=1 | field snr_db)" 6.0309 0.0001
coded-ofdm-link --scheme=hc --receiver=ideal --snr=5 --maxFrames=1 >bound.csv
check "a bound is called a bound" grep -q '^# note: .*is a bound' bound.csv
coded-ofdm-link --radio=typical --snr=5 --maxFrames=1 >real.csv
check "the ideal receiver is said to know the channel" grep -q '^# note: .*knows the channel' waveform.csv
check "and a real one is not" test "$(grep -c 'knows the channel' real.csv)" = 0
check "but to estimate it" grep -q '^# note: .*estimates the channel' real.csv
check "--help lists the flags" grep -q -- --minErrors <(coded-ofdm-link --help)

coded-ofdm-link --fec=bcc-1/2 --frameBytes=50 --maxFrames=500 --minErrors=50 >own.csv
check "the output is a table that gives its own points back" is_near \
    "$(coded-ofdm-link --table=own.csv | field per 4)" "$(field per 4 <own.csv)" 0.0001
printf 'snr_db,per\n0,0.5\n2,0.1\n' >plain.csv
check "a user's table is scaled to the frame" is_near \
    "$(coded-ofdm-link --table=plain.csv,frameBytes=100 --snr=2 --frameBytes=200 | field per)" 0.19 0.0001
printf 'EbN0,BER\n0,0.1\n2,0.01\n' >ebn0.csv
check "a table of Eb/N0 answers --ebn0" is_near \
    "$(coded-ofdm-link --table=ebn0.csv --ebn0=2 | field ber)" 0.01 0.0001

refuses "--subcarriers=47" coded-ofdm-link --scheme=pcc --fft=64 --subcarriers=47
refuses "--subcarriers=65" coded-ofdm-link --fft=64 --subcarriers=65
refuses "--fft=" coded-ofdm-link --fft=100000000
for flag in scheme modulation fec numerology channel receiver method formula; do
    refuses "allowed" coded-ofdm-link --$flag=nonesuch
done
for list in "" abc 1,,2 0:0:5 5:1:0 nan 0:1e-9:1 1e9; do
    refuses "--snr=$list: " coded-ofdm-link "--snr=$list"
done
for setting in frameBytes=0 frameBytes=1.5 maxFrames=-1 minErrors=0 threads=x seed= cfo=inf doppler=-1; do
    refuses "--$setting: " coded-ofdm-link --$setting
done
refuses "unknown flag" coded-ofdm-link --nonesuch=1
refuses "write --frameBytes" coded-ofdm-link --frame-bytes=1
refuses "write --snr=LIST" coded-ofdm-link --snr 5
refuses "one of them" coded-ofdm-link --snr=1 --ebn0=1
refuses "--method=table" coded-ofdm-link --method=waveform --table=own.csv
refuses "absent.csv: cannot be read" coded-ofdm-link --channel=file:absent.csv
refuses "absent.csv: cannot be read" coded-ofdm-link --table=absent.csv
refuses "cannot be read" coded-ofdm-link --table=.
refuses "no curve for ofdm-16qam" coded-ofdm-link --table=own.csv --modulation=16qam
refuses "use --ebn0" coded-ofdm-link --table=ebn0.csv --snr=2
refuses "use --snr" coded-ofdm-link --table=plain.csv --ebn0=2
refuses "--output=own.csv/out" coded-ofdm-link --output=own.csv/out
mkfifo nobody-writes
refuses "empty" coded-ofdm-link --table=nobody-writes
refuses "standard output" bash -c 'coded-ofdm-link --table=plain.csv >/dev/full'

# shellcheck disable=SC2016 # the name must reach the program unexpanded
name='a"b'\''`touch ran`$(touch ran)@x'$'\n''system "touch ran".csv'
printf 'delay_ns,power_db\n0,0\n50,-3\n' >"$name"
coded-ofdm-link "--channel=file:$name" --snr=0,5 --maxFrames=20 "--output=out $name" >odd.csv
check "an awkward name leaves the CSV whole" test "$(grep -vc '^#' odd.csv)" = 3
check "--output holds the same CSV" cmp odd.csv "out $name/coded-ofdm-link.csv"
check "the recorded command gives the output again" \
    cmp odd.csv <(bash -c "$(sed -n 's/^# command: //p' odd.csv)")
check "nothing in the name is run" test -z "$(find . -name ran)"
if command -v gnuplot >/dev/null; then
    check "the plot is drawn" test -s "out $name/coded-ofdm-link.png"
else
    skip "gnuplot is absent"
fi

if localedef -i de_DE -f ISO-8859-1 "$PWD/de_DE" >/dev/null 2>&1; then
    german=(env "LOCPATH=$PWD" LC_ALL=de_DE)
    check "the test's locale has a decimal comma" test "$("${german[@]}" printf %.1f 1)" = 1,0
    check "the output is the same in that locale" cmp <(coded-ofdm-link --table=own.csv --snr=1.5) \
        <("${german[@]}" coded-ofdm-link --table=own.csv --snr=1.5)
else
    skip "the locale de_DE cannot be made"
fi
finish
