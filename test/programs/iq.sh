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
refuses "allowed: cf32_le, cf32_be" coded-ofdm-iq --read=m.sigmf-meta
meta '"core:datatype": "ci16_le", "core:num_channels": 5'
refuses "core:num_channels is 5" coded-ofdm-iq --read=m.sigmf-meta
meta '"core:datatype": "ci16_le", "core:extensions": [{"name": "packed", "optional": false}]'
refuses 'requires "packed"' coded-ofdm-iq --read=m.sigmf-meta
meta '"core:datatype": "ci16_le", "core:offset": "5"'
refuses "core:offset is" coded-ofdm-iq --read=m.sigmf-meta
meta '"core:datatype": "ci16_le"' '"core:datetime": "yesterday"'
finds 3 ',good$' --read=m.sigmf-meta
check "a time that cannot be read is mentioned" grep -q 'core:datetime is' warnings.txt
cat a.ci16 a.ci16 >twice.bin
meta '"core:datatype": "ci16_le", "core:dataset": "twice.bin", "core:offset": 7000000,
    "core:sample_rate": 19999999, "core:trailing_bytes": '$((4 * samples))
finds 3 ',good$' --read=m.sigmf-meta
finds 3 '^700[0-9]\{4\},' --read=m.sigmf-meta
for rate in 1e6 -1 1e300; do
    meta "\"core:datatype\": \"ci16_le\", \"core:sample_rate\": $rate"
    refuses "allowed: 20 to 320 Msample/s" coded-ofdm-iq --read=m.sigmf-meta
done
for fields in '' '"core:datatype": 5' '"core:datatype": "ci16_le", "core:sample_rate": "fast"' '{'; do
    meta "$fields"
    refuses "m.sigmf-meta: not SigMF metadata" coded-ofdm-iq --read=m.sigmf-meta
done

# Other types, made from the 16-bit one without this program.
dd if=a.ci16 of=swapped.bin conv=swab status=none
finds 3 ',good$' --read=swapped.bin --format=ci16_be
od -An -v -tu1 -w2 a.ci16 | LC_ALL=C awk '{ printf "%c", ($2 + 128) % 256 }' >high.cu8
finds 3 ',good$' --read=high.cu8
LC_ALL=C tr '\000-\377' '\200-\377\000-\177' <high.cu8 >high.cs8
finds 3 ',good$' --read=high.cs8
check "standard input is read" test "$(coded-ofdm-iq --read=- --format=cs16 <a.ci16 | grep -c ',good$')" = 3
for type in c{f32,f64,i32,u32,i16,u16}_{le,be} ci8 cu8; do
    "${write[@]}" --write=t.sigmf-meta --format="$type" >/dev/null
    finds 3 ',good$' --read=t.sigmf-meta
done

# advises FLAG OTHER_FLAG...: nothing decodes, the warning names the flag, and it helps.
advises() {
    finds 0 ',good$' "${@:2}"
    check "the advice is $1" grep -q -- "$1\$" warnings.txt
    finds 3 ',good$' "${@:2}" "$1"
}
# Reversing the four bytes of a sample swaps I and Q, and the byte order.
od -An -v -tu1 -w4 a.ci16 | LC_ALL=C awk '{ printf "%c%c%c%c", $4, $3, $2, $1 }' >mirror.bin
advises --swapIq --read=mirror.bin --format=ci16_be
advises --sampleRate=20 --read=a.cf32 --sampleRate=25
"${write[@]}" --write=off.cf32 --cfo=-3.5 >/dev/null
advises --centre=-1 --read=off.cf32
"${write[@]}" --write=wide.sigmf-meta --numerology=802.11ac --width=80 >/dev/null
advises --width=80 --read=wide.sigmf-meta
refuses "--ltf=2" coded-ofdm-iq --write=b.cf32 --numerology=802.11ac --ltf=2
refuses "allowed: 5464" coded-ofdm-iq --write=b.cf32 --numerology=802.11ac --mpdus=9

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
    # shows PHY RATE FIELDS VALUES FLAG...: the rates are those of the standard's MCS tables.
    shows() {
        local width fields
        read -ra fields <<<"$3"
        "${write[@]}" --write=s.sigmf-meta --frames=1 --snr=45 "${@:5}" >written.csv
        width=$(($(field sample_rate_hz <written.csv) / 1000000))
        coded-ofdm-iq --read=s.sigmf-meta --width=$width --pcap=s.pcap >/dev/null
        check "tshark shows ${*:5}" diff <(echo "$1,$2,$4") <(
            tshark -r s.pcap -T fields -E separator=, -e wlan_radio.phy -e wlan_radio.data_rate \
                "${fields[@]/#/-eradiotap.}" 2>/dev/null | sed 's/False/0/g; s/True/1/g; s/0x0*\([0-9]\)/\1/g; s/\(\.[0-9]\)[0-9]*/\1/'
        )
    }
    two=(--txAntennas=2 --rxAntennas=2 --streams=2 --channel=rayleigh)
    shows 7 162 "mcs.bw mcs.fec" 1,1 --numerology=802.11n --width=40 --modulation=16qam --fec=ldpc-3/4 "${two[@]}"
    shows 8 390 "vht.bw vht.coding.0" 4,0 --numerology=802.11ac --width=80 --modulation=256qam --fec=bcc-5/6
    shows 8 130 "vht.bw vht.coding.0" 11,1 --numerology=802.11ac --width=160 --fec=ldpc-1/2 --guard=64
    shows 11 1201 "he.data_5.data_bw_ru_allocation he.data_3.coding" 2,1 --numerology=802.11ax --width=80 \
        --modulation=1024qam --fec=ldpc-5/6 --snr=60 "${two[@]}"
    shows 11 14.6 "he.data_5.data_bw_ru_allocation he.data_3.coding" 0,0 --numerology=802.11ax --guard=64
    cp a.ci16 m.sigmf-data
    meta '"core:datatype": "ci16_le"' '"core:frequency": 5.18e9, "core:datetime": "2024-05-17T12:00:00.25Z"'
    coded-ofdm-iq --read=m.sigmf-meta --pcap=m.pcap >/dev/null
    check "and the recording's time and frequency" grep -q '^1715947200\.25000.*5180$' <(
        tshark -r m.pcap -T fields -e frame.time_epoch -e radiotap.channel.freq 2>/dev/null
    )
else
    skip "tshark is absent"
fi
finish
