#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A table that release 0.1.0 stored still opens.
table=$(realpath "$(dirname "${BASH_SOURCE[0]}")"/../consumer/release-0.1.0/*.csv)
# shellcheck source=test/programs/program-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/program-checks.bash"

check "its table opens in a program" is_near \
    "$(coded-ofdm-link "--table=$table" --snr=10 --frameBytes=32 | field per)" 0.0813008 0.0001
finish
