#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The study of Shentu and Armstrong's estimator, against theory.
# shellcheck source=test/programs/paper-checks.bash
source "$(dirname "${BASH_SOURCE[0]}")/paper-checks.bash"

study overlap-pcc-frequency-offset fig3 fig4 fig5 fig6
has_verdict "Eq. 10: largest distance" agrees
has_verdict "Fig. 4: largest bias" agrees
# A mean over four times the pairs; and the slope of an arcsine, 1 / cos^2(0.1 pi).
measures "variance with 2048 pairs" 0.25 0.1
measures "variance at 0.1 spacings" 1.106 0.1
# The paper's eq. A.6, and an independent simulator's value where the paper has 8.
measures "Eq. A.6" 10 0.05
measures "Appendix C" 7.5 0.03
has_verdict "Appendix C" differs
finish
