// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/bcc-distance-spectrum.h"
#include "ns3/closed-form-link.h"
#include "ns3/hc-paper-formulas.h"

namespace ns3::codedofdm
{
namespace
{

using hcpaper::System;

CODED_OFDM_TEST("closed-form", "finds the published distance spectra of the 802.11 code")
{
    // Haccoun and Begin, 1989: the free distance, then the bit errors of the first three lines.
    const std::map<unsigned, std::array<double, 4>> published{{1, {10, 36, 211, 1404}},
                                                              {2, {6, 3, 70, 285}},
                                                              {3, {5, 42, 201, 1492}},
                                                              {5, {4, 92, 528, 8694}}};
    for (const auto& [period, values] : published)
    {
        const std::vector<SpectrumLine> lines = GetBccDistanceSpectrum(period, 3);
        CHECK_NEAR(lines.at(0).distance, values[0], 0, period);
        for (size_t i = 0; i < 3; ++i)
        {
            CHECK_NEAR(lines.at(i).dataBitErrors, values[i + 1], 0, period);
        }
    }
}

CODED_OFDM_TEST("closed-form", "has the HC paper's Table 1 and its eq. 14 and 15")
{
    const std::map<std::string, hcpaper::Coefficients> table{{"bpsk", {0.5, 1}},
                                                             {"qpsk", {0.5, 0.5}},
                                                             {"8psk", {1.0 / 3, 0.1464466094}},
                                                             {"16qam", {3.0 / 8, 0.1}},
                                                             {"64qam", {7.0 / 24, 1.0 / 42}},
                                                             {"256qam", {15.0 / 64, 1.0 / 170}}};
    for (const auto& [name, row] : table)
    {
        CHECK_NEAR(hcpaper::GetCoefficients(Constellation::Get(name)).a, row.a, 1e-9, name);
        CHECK_NEAR(hcpaper::GetCoefficients(Constellation::Get(name)).b, row.b, 1e-9, name);
    }
    const Constellation& qam = Constellation::Get("16qam");
    CHECK_NEAR(hcpaper::GetThroughput(2, 0.01, 100, 0.25), 1.6 * std::pow(0.99, 100), 1e-12, "");
    CHECK_NEAR(hcpaper::GetEbN0(qam, 100), 25, 0, "");
}

CODED_OFDM_TEST("closed-form", "equals the HC paper's eq. 9 and 13 as printed, and does not cancel")
{
    const Constellation& qam = Constellation::Get("16qam");
    const double x = 0.1 * 50;
    const auto term = [x](double weight) { return weight / std::sqrt(1 + 1 / (weight * x)); };
    CHECK_NEAR(hcpaper::GetTwoBranchBer(qam, 50, 0.6),
               0.375 * (1 - (term(1.6) - term(0.4)) / 1.2),
               1e-12,
               "");
    CHECK_NEAR(hcpaper::GetIndependentBer(qam, 50),
               0.375 * (1 - (1 + 1.5 / x) / std::pow(1 + 1 / x, 1.5)),
               1e-12,
               "");
    for (const double correlation : {0.0, 1e-12, 0.5, 1 - 1e-12, 1.0})
    {
        double last = 0.375;
        for (int snrDb = -20; snrDb <= 80; ++snrDb)
        {
            const double ber = hcpaper::GetTwoBranchBer(qam, FromDb(snrDb), correlation);
            CHECK(ber > 0 && ber < last, correlation, ' ', snrDb);
            last = ber;
        }
    }
    CHECK_NEAR(hcpaper::GetTwoBranchBer(qam, 1e8, 1) / hcpaper::GetRayleighBer(qam, 2e8),
               1,
               1e-9,
               "");
    // At a CNR of 30 dB, B Gamma_s is 200 for HC-OFDM, whose BER is then 4.65e-6.
    const Constellation& qpsk = Constellation::Get("qpsk");
    CHECK_NEAR(hcpaper::GetIndependentBer(qpsk, hcpaper::GetBranchSnr(System::HC, 1000, 0.25)),
               0.5 * (1 - 1.0075 / std::pow(1.005, 1.5)),
               1e-12,
               "");
    CHECK_NEAR(hcpaper::GetRayleighBer(qpsk, hcpaper::GetBranchSnr(System::OFDM, 1000, 0.25)),
               6.2e-4,
               0.05e-4,
               "");
}

CODED_OFDM_TEST("closed-form", "finds the HC paper exact for QPSK and 9% low for 64QAM")
{
    LinkOptions options;
    options.scheme = "hc";
    options.receiver = "ideal";
    options.channel = "exponential:50ns";
    const auto getRatio = [&options](double snrDb) {
        const LinkSpec spec(options);
        return *ClosedFormLink(spec, "hc-paper").Evaluate(snrDb, 100).ber /
               *ClosedFormLink(spec).Evaluate(snrDb, 100).ber;
    };
    CHECK_NEAR(getRatio(-8), 1, 1e-6, "");
    options = {};
    options.modulation = "64qam";
    options.channel = "rayleigh";
    CHECK_NEAR(getRatio(30), 0.91, 0.01, "");
}

CODED_OFDM_TEST("closed-form", "gives the PCC paper's BER from the mean amplitude of each pair")
{
    // Equal paths half a symbol apart give a pair the amplitudes sqrt 2 and 0, so its SNR is `snr`.
    LinkOptions options;
    options.scheme = "pcc";
    options.channel = "two-path:1600ns,1";
    CHECK_NEAR(*ClosedFormLink(LinkSpec(options), "pcc-paper").Evaluate(ToDb(4), 100).ber,
               0.02275013,
               1e-6,
               "Q(2)");

    options.channel = "awgn";
    const auto getRatio = [&options] {
        const LinkSpec spec(options);
        return *ClosedFormLink(spec, "pcc-paper").Evaluate(10, 100).ber /
               *ClosedFormLink(spec).Evaluate(10, 100).ber;
    };
    CHECK_NEAR(getRatio(), 1, 1e-4, "one path");
    options.channel = "two-path:800ns,0.866";
    CHECK(getRatio() < 0.9, "the paper leaves the leakage out");
}

} // namespace
} // namespace ns3::codedofdm
