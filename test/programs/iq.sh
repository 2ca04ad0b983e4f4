#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# coded-ofdm-iq as a user runs it: its files, Wireshark, and bad input.
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# finds COUNT ROW_PATTERN FLAG...
finds() {
    check "${*:3} gives $1 rows of $2" \
        test "$(coded-ofdm-iq "${@:3}" 2>warnings.txt | grep -c -- "$2")" = "$1"
}

write=(coded-ofdm-iq --frames=3 --frameBytes=100 --snr=30)
for file in a.cf32 a.ci16 a.sigmf-meta; do
    "${write[@]}" --write=$file --modulation=16qam >written.csv
    finds 3 ',non-ht,24,100,.*,good$' --read=$file
done
samples=$(field samples <written.csv)
check "a sample has 8 or 4 bytes" test "$(stat -c %s a.cf32 a.ci16 | xargs)" = "$((8 * samples)) $((4 * samples))"
check "SigMF's data is the same cf32" cmp a.cf32 a.sigmf-data
finds 3 ',good$' --read=a.sigmf-data
finds 1 '^start_sample,format,mode,bytes,cfo_hz,snr_db,evm_db,fcs$' --read=a.cf32
finds 3 ',good$' --read=a.cf32 --output=out
check "--output keeps the rows" test "$(grep -c ',good$' out/coded-ofdm-iq.csv)" = 3

"${write[@]}" --write=p.sigmf-meta --numerology=802.11p >/dev/null
finds 3 ',non-ht,6,100,.*,good$' --read=p.sigmf-meta
"${write[@]}" --write=turbo.cf32 --fec=turbo-1/2 >/dev/null
finds 0 ',good$' --read=turbo.cf32
check "a mode without a RATE asks for its flags" grep -q '3 frames .*--modulation and --fec' warnings.txt
finds 3 ',good$' --read=turbo.cf32 --fec=turbo-1/2

# meta GLOBAL_FIELDS [CAPTURE_FIELDS]: as Windows saves it, with a mark and CRLF.
meta() {
    printf '\xef\xbb\xbf{"global": {%s},\r\n"captures": [{%s}]}\r\n' "$1" "${2:-}" >m.sigmf-meta
}
cp a.ci16 m.sigmf-data
meta '"core:datatype": "ci16_le", "core:sample_rate": 2e7'
finds 3 ',good$' --read=m.sigmf-meta
refuses "gives 20 Msample/s" coded-ofdm-iq --read=m.sigmf-meta --sampleRate=40
printf 'odd' | cat - a.ci16 >other.bin
meta '"core:datatype": "ci16_le", "core:dataset": "other.bin"' '"core:header_bytes": 3'
finds 3 ',good$' --read=m.sigmf-meta
meta '"core:datatype": "ru8"'
refuses "allowed: cf32_le, ci16_le" coded-ofdm-iq --read=m.sigmf-meta
meta '"core:datatype": "ci16_le", "core:num_channels": 2'
refuses "core:num_channels is 2" coded-ofdm-iq --read=m.sigmf-meta
for rate in 1e6 -1 1e300; do
    meta "\"core:datatype\": \"ci16_le\", \"core:sample_rate\": $rate"
    refuses "allowed: 20 to 320 Msample/s" coded-ofdm-iq --read=m.sigmf-meta
done
for fields in '' '"core:datatype": 5' '"core:datatype": "ci16_le", "core:sample_rate": "fast"' '{'; do
    meta "$fields"
    refuses "m.sigmf-meta: not SigMF metadata" coded-ofdm-iq --read=m.sigmf-meta
done

head -c $((8 * samples - 4003)) a.cf32 >cut.cf32
finds 2 ',good$' --read=cut.cf32
check "a cut sample is mentioned" grep -q 'ends within a sample' warnings.txt
head -c 800 /dev/zero | tr '\0' '\377' | cat - a.cf32 >nan.cf32
finds 3 ',good$' --read=nan.cf32
check "NaNs are counted" grep -q '100 samples are NaN' warnings.txt
: >empty.cf32
mkfifo nobody-writes.ci16
mkdir folder.cf32
refuses "empty.cf32: the file is empty" coded-ofdm-iq --read=empty.cf32
refuses "the file is empty" coded-ofdm-iq --read=nobody-writes.ci16
refuses "folder.cf32: cannot be read" coded-ofdm-iq --read=folder.cf32
refuses "absent.ci16: cannot be read" coded-ofdm-iq --read=absent.ci16
refuses "allowed: .cf32, .ci16" coded-ofdm-iq --read=written.csv
refuses "give one of the two" coded-ofdm-iq
refuses "allowed with: --read" coded-ofdm-iq --write=b.cf32 --pcap=b.pcap
refuses "is the recording itself" coded-ofdm-iq --read=a.cf32 --pcap=./a.cf32
refuses "device or a pipe" coded-ofdm-iq --write=nobody-writes.ci16
refuses "cannot be written" coded-ofdm-iq --write=absent/b.cf32
refuses "allowed: 14 to 4095" coded-ofdm-iq --write=b.cf32 --frameBytes=4096
refuses "--mpdus=2" coded-ofdm-iq --write=b.cf32 --mpdus=2
refuses "no preamble" coded-ofdm-iq --write=b.cf32 --fft=64
refuses "practical, tracking" coded-ofdm-iq --read=a.cf32 --estimator=perfect
refuses "is a bound" coded-ofdm-iq --read=a.cf32 --scheme=hc --receiver=ideal

refuses "cannot be written" bash -c 'ulimit -f 20; coded-ofdm-iq --write=a.cf32'
check "a failed write leaves the old file" cmp a.cf32 a.sigmf-data
check "and no other" test -z "$(find . -name '.partial*' -o -name b.cf32)"

# is_writing PROCESS: it has written a megabyte.
is_writing() {
    (($(sed -n 's/^wchar: //p' "/proc/$1/io") > 1000000))
}
if [[ -r /proc/self/io ]]; then
    mkdir stopped
    cp a.cf32 stopped/a.cf32
    for signal in INT TERM KILL; do
        # A background job would otherwise ignore SIGINT.
        env --default-signal=INT coded-ofdm-iq --write=stopped/a.cf32 --frames=2000 &>/dev/null &
        while kill -0 $! && ! is_writing $!; do sleep 0.01; done
        kill -$signal $!
        wait $! 2>/dev/null
        check "SIG$signal stops a write" test $? -gt 128
        check "and leaves the old file" cmp a.cf32 stopped/a.cf32
        check "and no other" test "$(ls -A stopped)" = a.cf32
    done
else
    skip "/proc does not show what a process has written"
fi

# 400 MB through a pipe, into a program that may have 200 MB.
ln -s /dev/stdin piped.cf32
check "a recording larger than memory is read to its end" test "$(
    head -c 400M /dev/zero | cat - a.cf32 |
        (ulimit -d 200000 && coded-ofdm-iq --read=piped.cf32 2>/dev/null) | grep -c '^524[0-9]\{5\},.*,good$'
)" = 3

if command -v tshark >/dev/null; then
    "${write[@]}" --write=n.cf32 --numerology=802.11n --guard=8 --mpdus=2 --frames=1 >/dev/null
    cat n.cf32 cut.cf32 >both.cf32
    coded-ofdm-iq --read=both.cf32 --pcap=both.pcap >/dev/null 2>&1
    check "tshark reads the rates, and agrees with each FCS" diff - <(
        tshark -r both.pcap -o wlan.check_checksum:TRUE -T fields -E separator=, -e wlan.seq \
            -e radiotap.mcs.index -e radiotap.mcs.gi -e wlan.fcs.status -e radiotap.flags.badfcs \
            -e radiotap.datarate 2>/dev/null | sed 's/False/0/; s/True/1/; s/\..*//'
    ) <<'END'
0,1,1,1,0,14
1,1,1,1,0,14
0,,,1,0,24
1,,,1,0,24
2,,,0,1,24
END
else
    skip "tshark is absent"
fi
finish
