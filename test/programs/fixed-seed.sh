#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Every scheme and method gives the error rates that were recorded for this WAVEFORM_REVISION.
# A change that moves one outdates the stored tables: raise the revision, rename the record, blank
# its figures, and fill them with `bash fixed-seed.sh PROGRAMS_FOLDER --record`. That fills blanks
# only, so it also serves a link that is added to the record.
here=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
# shellcheck source=test/programs/program-checks.bash
source "$here/program-checks.bash"

revision=$(grep -rhoP 'int WAVEFORM_REVISION = \K[0-9]+' "$here/../../model")
record=$here/fixed-seed-revision-$revision.txt

# measure FLAGS: BER and PER, which for 100 frames of 800 bits are the counts of errors.
measure() {
    local -a flags
    read -ra flags <<<"$1"
    coded-ofdm-link "${flags[@]}" --seed=1 --frameBytes=100 --maxFrames=100 --minErrors=100 \
        --threads=1 </dev/null | tail -n 1 | cut -d, -f3,7
}

# is_unchanged FLAGS FIGURES
is_unchanged() {
    # Another processor rounds otherwise, which can flip a decision that is all but a tie. zf-sic
    # orders its decisions by SINRs that are equal but for rounding. A change of 0.01 dB moves a BER
    # of these links by about 0.2%, and other random numbers move it by several percent.
    local share=0.001 got
    [[ $1 == *zf-sic* ]] && share=0.03
    got=$(measure "$1")
    { [[ $2 == ,* && $got == ,* ]] || is_near "${got%,*}" "${2%,*}" $share; } &&
        is_near "${got#*,}" "${2#*,}" $share
}

covers_every_scheme() {
    local scheme schemes
    schemes=$(coded-ofdm-link --scheme=nonesuch 2>&1 | sed -n 's/.*allowed: //p' | tr -d ,)
    for scheme in ${schemes:?}; do
        grep -q -- "^--scheme=$scheme " "$record" || { echo "no row for $scheme" && return 1; }
    done
}

if [[ ${2:-} == --record ]]; then
    while IFS='|' read -r flags figures; do
        [[ $flags == \#* ]] && echo "$flags" || echo "$flags|${figures:-$(measure "$flags")}"
    done <"$record" >filled.txt && mv filled.txt "$record"
    exit
elif [[ ${CODED_OFDM_KERNELS:-} == plain ]]; then
    skip "the record is of the vector kernels, whose Viterbi decoder rounds its LLRs"
else
    check "every scheme has a record at revision $revision" covers_every_scheme
    while IFS='|' read -r flags figures; do
        check "$flags is as at revision $revision" is_unchanged "$flags" "$figures"
    done < <(grep -v '^#' "$record")
fi
finish
