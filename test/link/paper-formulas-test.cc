// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/link/closed-form/decoder-formula-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/closed-form-link.h"
#include "ns3/hc-paper-formulas.h"

#include <bitset>

namespace ns3::codedofdm
{
namespace
{

constexpr unsigned MEMORY = 6;

/** The paths that have left the zero state, by their state and their weight so far. */
using Paths = std::map<std::pair<unsigned, unsigned>, SpectrumLine>;

/** The weight of what is sent at this place in the period (IEEE 802.11, 17.3.5.6 and 19.3.11.6). */
unsigned
GetSentWeight(unsigned shiftRegister, unsigned place)
{
    const auto parity = [&](unsigned generator) {
        return static_cast<unsigned>(std::bitset<MEMORY + 1>(shiftRegister & generator).count() %
                                     2);
    };
    // Every pattern sends both outputs first, and then A and B in turn.
    const bool odd = place % 2 == 1;
    return (place == 0 || odd ? parity(0133) : 0) + (odd ? 0 : parity(0171));
}

Paths
Extend(const Paths& paths, unsigned place, std::vector<SpectrumLine>& ended)
{
    Paths next;
    for (const auto& [key, path] : paths)
    {
        for (unsigned bit = key.first == 0 ? 1 : 0; bit < 2; ++bit)
        {
            const unsigned shiftRegister = (bit << MEMORY) | key.first;
            const unsigned state = shiftRegister >> 1;
            const unsigned distance = key.second + GetSentWeight(shiftRegister, place);
            if (distance < ended.size())
            {
                SpectrumLine& line = state == 0 ? ended[distance] : next[{state, distance}];
                line.distance = distance;
                line.events += path.events;
                line.dataBitErrors += path.dataBitErrors + bit * path.events;
            }
        }
    }
    return next;
}

std::vector<SpectrumLine>
WalkTrellis(unsigned period, size_t lines)
{
    // Each weight up to this one holds a line, but at rate 1/2, where only the even ones do.
    const size_t reach = period == 1 ? 8 + 2 * lines : 5 + lines;
    std::vector<SpectrumLine> ended(reach + 1);
    for (unsigned start = 0; start < period; ++start)
    {
        Paths paths{{{0, 0}, {0, 1, 0}}};
        for (unsigned step = start; !paths.empty(); ++step)
        {
            paths = Extend(paths, step % period, ended);
        }
    }
    std::vector<SpectrumLine> spectrum;
    for (const SpectrumLine& line : ended)
    {
        if (line.events > 0 && spectrum.size() < lines)
        {
            spectrum.push_back(line);
        }
    }
    return spectrum;
}

CODED_OFDM_TEST("closed-form", "has the distance spectra that the trellis gives, as published")
{
    // Haccoun and Begin, 1989: the free distance, then the bit errors of the first three lines.
    const std::map<unsigned, std::array<double, 4>> published{{1, {10, 36, 211, 1404}},
                                                              {2, {6, 3, 70, 285}},
                                                              {3, {5, 42, 201, 1492}},
                                                              {5, {4, 92, 528, 8694}}};
    for (const auto& [period, values] : published)
    {
        const auto& lines = BCC_SPECTRA.at(period - 1);
        const std::vector<SpectrumLine> walked = WalkTrellis(period, lines.size());
        for (size_t i = 0; i < lines.size(); ++i)
        {
            CHECK(lines[i].distance == walked.at(i).distance &&
                      lines[i].events == walked[i].events &&
                      lines[i].dataBitErrors == walked[i].dataBitErrors,
                  period);
        }
        CHECK_NEAR(lines.at(0).distance, values[0], 0, period);
        for (size_t i = 0; i < 3; ++i)
        {
            CHECK_NEAR(lines.at(i).dataBitErrors, values[i + 1], 0, period);
        }
    }
}

CODED_OFDM_TEST("closed-form", "has the HC paper's Table 1 and its eq. 8")
{
    const std::map<std::string, std::pair<double, double>> table{
        {"bpsk", {0.5, 1}},
        {"qpsk", {0.5, 0.5}},
        {"8psk", {1.0 / 3, 0.1464466094}},
        {"16qam", {3.0 / 8, 0.1}},
        {"64qam", {7.0 / 24, 1.0 / 42}},
        {"256qam", {15.0 / 64, 1.0 / 170}}};
    for (const auto& [name, row] : table)
    {
        // Equal branches are one of twice the SNR, which is eq. 8.
        const auto [a, b] = row;
        for (const double snr : {0.0, 5.0})
        {
            CHECK_NEAR(hcpaper::GetTwoBranchBer(Constellation::Get(name), snr, 1),
                       a * (1 - std::sqrt(2 * b * snr / (1 + 2 * b * snr))),
                       1e-9,
                       name);
        }
    }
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
    CHECK_NEAR(hcpaper::GetTwoBranchBer(qam, 50, 0),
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
    // At a CNR of 30 dB, B Gamma_s is 200 for HC-OFDM, whose BER is then 4.65e-6.
    const Constellation& qpsk = Constellation::Get("qpsk");
    CHECK_NEAR(hcpaper::GetTwoBranchBer(qpsk, 400, 0),
               0.5 * (1 - 1.0075 / std::pow(1.005, 1.5)),
               1e-12,
               "");
    CHECK_NEAR(hcpaper::GetTwoBranchBer(qpsk, 400, 1), 6.2e-4, 0.05e-4, "");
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
