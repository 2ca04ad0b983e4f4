// SPDX-License-Identifier: GPL-2.0-only

// The manual's example of a new scheme, scc-scheme.cc, through each method.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/scheme-modes.h"
#include "ns3/table-store.h"

using namespace ns3::codedofdm;

namespace
{

CODED_OFDM_TEST("scheme",
                "a scheme added in one file has a waveform, tables, SINRs and Wi-Fi modes")
{
    // QPSK's bits with two copies have the error rate Q(sqrt(2 snr)), which is erfc(1) / 2 at 0 dB.
    const CurvePoint point =
        MeasureWaveformPoint(test::MakeLink("--scheme=scc"), 0, test::Frames(200, 600));
    CHECK_NEAR(point.ber.value_or(0), std::erfc(1) / 2, 0.001, "BER");

    const auto getSnrDb = [](const char* link) {
        return GetMeasuredTable(test::MakeLink(link))->FindSnrDb(0.1, 8000).value_or(0);
    };
    CHECK_NEAR(getSnrDb("--fec=bcc-1/2") - getSnrDb("--scheme=scc --fec=bcc-1/2"),
               3.01,
               0.01,
               "table");

    const LinkSpec faded = test::MakeLink("--scheme=scc --fec=bcc-1/2 --channel=tgn-e --cfo=0.05");
    CHECK_NEAR(CheckAbstraction(faded, 0.1, {500, 200}).gapDb, 0, 0.5, "abstraction");

    CHECK(GetLadder("scc").front().GetDataRate(20) == 3000000, "half of 6 Mb/s");
}

CODED_OFDM_TEST("scheme", "an option added in a scheme's file is a flag and a part of its name")
{
    for (const float sign : {1.0F, -1.0F})
    {
        const LinkSpec spec = test::MakeLink(Concat("--scheme=scc --copySign=", sign));
        const std::vector<Label> labels(spec.GetFormat().labelsPerSymbol);
        std::vector<Complex> row(spec.GetFormat().tones.size());
        spec.CreateScheme()->Modulate(labels.data(), 1, row.data());
        CHECK(row[47] == sign * row[0], "sign ", sign);
        CHECK(spec.Describe().at("copySign") == Concat(sign), "label");
    }
    CHECK_REFUSES("out of range", test::MakeLink("--scheme=scc --copySign=2"));
    CHECK_REFUSES("allowed with: scc", test::MakeLink("--scheme=pcc --copySign=1"));
}

} // namespace
