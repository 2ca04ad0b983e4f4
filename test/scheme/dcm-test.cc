// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/closed-form-link.h"
#include "ns3/table-store.h"
#include "ns3/waveform-link.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("dcm", "the upper copy is mapped as 802.11ax says, in each 80 MHz segment")
{
    Random random(1);
    for (const auto& [widthMhz, half, segments] :
         {std::tuple{20, 117U, 1U}, {40, 234U, 1U}, {80, 490U, 1U}, {160, 490U, 2U}})
    {
        for (const std::string modulation : {"bpsk", "qpsk", "16qam"})
        {
            const LinkSpec spec = MakeLink(Concat("--scheme=dcm --numerology=802.11ax --width=",
                                                  widthMhz,
                                                  " --modulation=",
                                                  modulation));
            const SymbolFormat& format = spec.GetFormat();
            const auto& points = spec.GetConstellation().GetPoints();
            std::vector<Label> labels(format.labelsPerSymbol);
            std::generate(labels.begin(), labels.end(), [&] {
                return random.GetIndex(points.size());
            });
            std::vector<Complex> row(format.tones.size());
            spec.CreateScheme()->Modulate(labels.data(), 1, row.data());
            const auto& tones = spec.GetNumerology().dataTones;
            CHECK(tones.size() == 2 * half * segments &&
                      std::equal(tones.begin(), tones.end(), format.tones.begin()),
                  widthMhz);
            double error = 0;
            for (size_t i = 0; i < labels.size(); ++i)
            {
                const size_t k = i % half;
                const Complex lower = points[labels[i]];
                const auto bit = [&](unsigned b) { return labels[i] >> b & 1U; };
                const Complex upper =
                    modulation == "bpsk" ? lower * Phasor((k + half) / 2.0)
                    : modulation == "qpsk"
                        ? std::conj(lower)
                        : points[bit(1) | bit(0) << 1 | bit(3) << 2 | bit(2) << 3];
                const Complex* segment = &row[i / half * 2 * half];
                error += Power(segment[k] - lower) + Power(segment[k + half] - upper);
            }
            CHECK_NEAR(error, 0, 1e-9, widthMhz, " MHz, ", modulation);
        }
    }
}

CODED_OFDM_TEST("dcm", "it has the standard's data bits a symbol, and only the MCSs that allow it")
{
    for (const auto& [mode, dataBits] : {std::pair{"bpsk --fec=bcc-1/2", 58},
                                         {"qpsk --fec=bcc-1/2", 117},
                                         {"16qam --fec=ldpc-1/2", 234},
                                         {"16qam --fec=bcc-3/4", 351},
                                         {"bpsk --fec=ldpc-1/2 --width=80", 245},
                                         {"16qam --fec=ldpc-3/4 --width=160", 2940}})
    {
        const LinkSpec spec =
            MakeLink(Concat("--scheme=dcm --numerology=802.11ax --modulation=", mode));
        CHECK_NEAR(spec.GetDataRateBps() * 13.6e-6, dataBits, 1e-6, mode);
        CHECK(spec.GetFormat().GetFrameShape(spec.GetNumerology(), 8).interleaverColumns == 13,
              mode);
    }
    // Tables 27-35 and 27-36.
    for (const auto& [tones, columns, distance] :
         {std::array{26U, 4U, 1U}, {52, 8, 1}, {106, 17, 3}, {484, 13, 9}, {996, 13, 14}})
    {
        const LinkSpec spec = MakeLink(Concat("--scheme=dcm --numerology=802.11ax --ru=", tones));
        const FrameShape shape = spec.GetFormat().GetFrameShape(spec.GetNumerology(), 8);
        CHECK(shape.interleaverColumns == columns && shape.toneDistance == distance, tones);
    }
    CHECK_REFUSES("MCS 0, 1, 3 and 4",
                  MakeLink("--scheme=dcm --numerology=802.11ax --fec=ldpc-3/4"));
    CHECK_REFUSES("allowed: bpsk, qpsk, 16qam", MakeLink("--scheme=dcm --modulation=64qam"));
}

CODED_OFDM_TEST("dcm", "its uncoded error rates on AWGN are those of its distances")
{
    const auto q = [](double x) { return std::erfc(x / std::sqrt(2.0)) / 2; };
    const double snr = FromDb(13);
    // An axis of 16QAM has the pairs of levels (-3, -3), (-1, 3), (1, 1) and (3, -1). Only the two
    // distances from (1, 1) matter, where a plain copy has three, and each costs one bit of two.
    for (const auto& [modulation, snrDb, ber] :
         {std::tuple{"bpsk", 1.0, q(std::sqrt(4 * FromDb(1)))},
          {"qpsk", 4.0, q(std::sqrt(2 * FromDb(4)))},
          {"16qam", 13.0, q(std::sqrt(0.4 * snr)) / 2}})
    {
        const LinkSpec spec =
            MakeLink(Concat("--scheme=dcm --numerology=802.11ax --modulation=", modulation));
        const CurvePoint point = MeasureWaveformPoint(spec, snrDb, Frames(300, 1000));
        const double margin = 4 * std::sqrt(ber / (300 * 8000));
        CHECK_NEAR(point.ber.value_or(NAN), ber, margin, modulation);
        CHECK_NEAR(ClosedFormLink(spec).Evaluate(snrDb, 1000).ber.value_or(NAN),
                   ber,
                   margin,
                   modulation);
    }
}

CODED_OFDM_TEST("dcm", "the abstraction follows it where its copies fade apart, from one table")
{
    for (const char* mode : {"qpsk --fec=bcc-1/2", "16qam --fec=bcc-3/4", "16qam --fec=ldpc-1/2"})
    {
        const std::string flags = Concat("--scheme=dcm --modulation=", mode);
        const LinkSpec spec = MakeLink(flags + " --numerology=802.11ax --channel=tgn-d");
        CHECK_NEAR(CheckAbstraction(spec, 0.1, {300, 100}).gapDb, 0, 0.5, mode);
        CHECK(GetStoredName(spec.OnAwgn()) == GetStoredName(MakeLink(flags)), mode);
    }
}

} // namespace
} // namespace ns3::codedofdm::test
