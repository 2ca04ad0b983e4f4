#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The study of post-coded OFDM, against the order that theory gives its codes and detectors.
# shellcheck source=test/programs/paper-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/paper-checks.bash"

study post-coded-ofdm fig3 fig4 fig5-cm3
has_verdict "gain of Chu over the linear-phase code" agrees
has_verdict "gain of q-ml over zf at" agrees
has_verdict "q-ml approximates ml" agrees
has_verdict "gain of pc over pulsed" agrees
finish
