#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What release 0.1.0 offered still works: a program written against it, and a table that it stored.
table=$(realpath "$(dirname "${BASH_SOURCE[0]}")"/../consumer/release-0.1.0/*.csv)
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

check "its program builds and passes" coded-ofdm-released-program "$table"
check "its table opens in a program" is_near \
    "$(coded-ofdm-link "--table=$table" --snr=10 --frameBytes=32 | field per)" 0.0813008 0.0001
finish
