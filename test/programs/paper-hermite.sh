#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The study of Sasamori and Handa's paper, against an independent simulator.
# shellcheck source=test/programs/paper-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/paper-checks.bash"

study hermite-coded-ofdm fig4 fig5a fig6a fig7a fig8a fig9-doppler-0.3 fig10 receivers
# The two lowest rates rest on a few hundred errors, and the others on thousands.
measures "branches (hc, ideal bound)" 4.7e-6 0.25
measures "branches (hc, ml, Q turned" 9.2e-6 0.25
measures "branches (hc, ml)" 3.0e-4 0.1
measures "branches (hc, mmse)" 3.2e-4 0.1
measures "branches (hc, zf)" 6.1e-4 0.1
measures "branches (hc, mrc)" 8.8e-3 0.1
measures "Eq. 8:" 0.91 0.01
has_verdict "branches (hc, ideal bound)" agrees
has_verdict "branches (hc, mmse)" differs
has_verdict "Fig. 9: gain over rc at BER 0.001 with fD Ts = 0.1 (dB; hc, ideal" agrees
finish
