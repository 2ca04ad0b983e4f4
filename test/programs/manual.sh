#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs each of the programs' commands in the manual and the README, in short form.
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

# A later flag overrides an earlier one. Each of these goes to every program whose --help lists it.
# A few frames in one mode through the modem cost far less than filling the cache for a rate set.
short_flags=(--threads=1 --runs=1 --duration=0.002 --warmUp=0.001 --manager=constant
    --errorModel=waveform --paper=par-picr-coding --tune=false --rooms=2)
# Each of these lists keeps only its first value.
short_lists=(--distance --snr --snrs --speeds --gap --delaySpread --grounds)

# statements PAGE: a line for each statement of its shell blocks, and for each command in its text.
statements() {
    awk '
        /^\.\. code-block:: (ba)?sh$/ || /^```(ba)?sh$/ { inside = 1; is_fenced = /^`/; next }
        inside && (is_fenced ? /^```/ : /^[^ ]/) { inside = 0 }
        !inside {
            while (match($0, /`(build\/bin\/)?coded-ofdm-[a-z]+ --[^`]*`/)) {
                print substr($0, RSTART + 1, RLENGTH - 2)
                $0 = substr($0, RSTART + RLENGTH)
            }
            next
        }
        { sub(/^ +/, ""); statement = statement $0 }
        sub(/\\$/, "", statement) { next }
        gsub(/"/, "\"", statement) % 2 { statement = statement " "; next }
        { print statement; statement = "" }' "$1"
}

# shortened PROGRAM FLAG...
shortened() {
    local words=("$@") help flag word
    help=$("$1" --help) || return
    for flag in "${short_flags[@]}"; do
        [[ $help != *"  ${flag%=*}="* ]] || words+=("$flag")
    done
    for word in "${@:2}"; do
        [[ " ${short_lists[*]} " != *" ${word%%=*} "* ]] || words+=("${word%%[,:]*}")
    done
    # The programs refuse these flags where they have no use.
    case $* in
    *--peaks*) words+=(--symbols=1000) ;;
    *--show=transmitter* | *--show=spectrum* | *--method=closed-form* | *--table=*) ;;
    *--random=*) words+=(--random=1 --minErrors=10) ;;
    coded-ofdm-validate*) words+=(--minErrors=10 --per=0.1) ;;
    coded-ofdm-link*) words+=(--maxFrames=20) ;;
    coded-ofdm-diversity*) words+=(--minErrors=10 --modes=bpsk:bcc-1/2) ;;
    coded-ofdm-vehicular* | *--write=*) words+=(--frames=2) ;;
    coded-ofdm-cfo*) words+=(--trials=10) ;;
    esac
    if [[ -n $ranks ]]; then
        on_two_ranks "${words[@]}"
    else
        timeout --foreground 300 "${words[@]}"
    fi
}

# runs COMMAND: as the page has it, so with the page's variables and redirections.
runs() {
    (eval "${variables}shortened $1") >command.out 2>command.err </dev/null && return 0
    tail -n 3 command.err
    return 1
}

pages=("$root"/README.md "$root"/doc/*.rst)

# One page may use the example file that another writes.
for page in "${pages[@]}"; do
    eval "$(statements "$page" | grep '^printf ')"
done

declare -i commands=0
for page in "${pages[@]}"; do
    variables=
    while IFS= read -r statement; do
        if [[ $statement =~ ^[a-z_]+=\"[^\"]*\"$ ]]; then
            variables+="$statement; "
        elif [[ $statement =~ ^(mpirun .* )?(build/bin/)?(coded-ofdm-.*) ]]; then
            ranks=${BASH_REMATCH[1]} command=${BASH_REMATCH[3]}
            commands+=1
            if [[ -z $ranks ]] || has_mpi; then
                check "${page##*/}: $command" runs "$command"
            fi
        elif [[ $statement == *build/bin/coded-ofdm-* ]]; then
            check "${page##*/} has a command in a form that this script runs: $statement" false
        fi
    done < <(statements "$page")
done
check "the pages have commands" test "$commands" -gt 0
finish
