# SPDX-License-Identifier: GPL-2.0-only

# What ns-3's test.py runs: (command, run it, run it under Valgrind).
# test.py reads this file as text, so it can hold nothing but the two plain lists.
cpp_examples = [
    ("coded-ofdm-minimal", "True", "True"),
    ("coded-ofdm-throughput --distance=20 --duration=0.1 --runs=1", "True", "False"),
    ("coded-ofdm-map --delaySpread=50 --grounds=edge --schemes=ofdm,rc --runs=1", "True", "False"),
    ("coded-ofdm-scenario --schemes=pcc --rooms=2 --width=20 --runs=1", "True", "False"),
    ("coded-ofdm-vehicular --distance=100 --speed=30 --frames=20 --runs=2", "True", "False"),
    ("coded-ofdm-adjacent --schemes=ofdm,pcc --gap=2 --rate=12 --runs=1", "True", "False"),
    ("coded-ofdm-diversity --schemes=rc --modes=bpsk:bcc-3/4 --radio=ideal --minErrors=5", "True", "False"),
    ("coded-ofdm-link --scheme=pcc --snr=10 --maxFrames=50", "True", "True"),
    ("coded-ofdm-tables", "True", "True"),
    ("coded-ofdm-validate --schemes=ofdm --conditions=indoor --minErrors=5", "True", "False"),
    ("coded-ofdm-codebook --length=8", "True", "True"),
    ("coded-ofdm-cfo --cfo=0.1 --trials=10", "True", "True"),
    ("coded-ofdm-iq --write=coded-ofdm-frames.cf32 --frames=2", "True", "True"),
    ("coded-ofdm-papers --paper=par-picr-coding --effort=quick", "True", "False"),
]

python_examples = []
