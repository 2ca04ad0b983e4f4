// SPDX-License-Identifier: GPL-2.0-only

// A resource unit as a link, and what its neighbours leak into it.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/ofdm-modulator.h"
#include "ns3/waveform-measurement.h"

using namespace ns3::codedofdm;

namespace
{

using test::Frames;
using test::MakeLink;

CODED_OFDM_TEST("resource-unit", "units have the standard's rates")
{
    // 802.11ax, 27.5: MCS 7 with the 800 ns prefix, in Mb/s.
    for (const auto& [tones, mbps] :
         {std::pair{26, 8.8}, {52, 17.6}, {106, 37.5}, {242, 86.0}, {484, 172.1}, {996, 360.3}})
    {
        const LinkSpec spec = MakeLink(
            Concat("--numerology=802.11ax --modulation=64qam --fec=ldpc-5/6 --ru=", tones));
        CHECK_NEAR(spec.GetDataRateBps() / 1e6, mbps, 0.05, tones);
    }
    CHECK_REFUSES("no such resource unit", MakeLink("--numerology=802.11ax --ru=27"));
    CHECK_REFUSES("802.11ax alone", MakeLink("--ru=26"));
    CHECK_REFUSES("802.11ax alone", MakeLink("--numerology=802.11ax --ru=26 --width=80"));
}

CODED_OFDM_TEST("resource-unit", "every scheme gets through each unit")
{
    for (const char* scheme : {"ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay", "dcm"})
    {
        for (const int tones : {26, 52, 106, 242, 484, 996})
        {
            for (const char* rest : {"--fec=bcc-1/2", "--fec=ldpc-1/2 --estimator=practical"})
            {
                const LinkSpec spec = MakeLink(
                    Concat("--numerology=802.11ax --scheme=", scheme, " --ru=", tones, " ", rest));
                CHECK(MeasureWaveformPoint(spec, 30, Frames(2, 100)).per == 0.0,
                      scheme,
                      " on ",
                      tones,
                      " with ",
                      rest);
            }
        }
    }
}

CODED_OFDM_TEST("resource-unit", "a neighbour's samples leak as much as its formula says")
{
    constexpr size_t SYMBOLS = 1000;
    Random random(5);
    for (const char* scheme : {"ofdm", "pcc", "overlap-pcc"})
    {
        for (int trial = 0; trial < 4; ++trial)
        {
            const SymbolFormat format =
                MakeLink(Concat("--numerology=802.11ax --ru=26 --scheme=", scheme)).GetFormat();
            InStepSignal signal{{},
                                {},
                                0.4 * random.GetUniform() - 0.2,
                                static_cast<ptrdiff_t>(random.GetIndex(40))};
            for (int tone = 13; tone < 39; ++tone)
            {
                signal.tones.push_back(tone);
                signal.powers.push_back(tone < 19 ? 1 : 4);
            }
            const BandInterference other(format, signal);
            std::vector<Complex> samples((SYMBOLS + 2) * format.strideSamples);
            other.AddTo(samples.data(), samples.size(), 0, random);
            const size_t tones = format.tones.size();
            std::vector<Complex> rows(SYMBOLS * tones);
            OfdmModulator(format).Demodulate(samples.data(), SYMBOLS, 0, rows.data());
            for (const size_t place : {size_t{0}, tones - format.pilots.size() - 2})
            {
                double power = 0;
                for (size_t first = place; first < rows.size(); first += tones)
                {
                    power += (format.hasPairs ? Power(rows[first] - rows[first + 1]) / 2
                                              : Power(rows[first])) /
                             SYMBOLS;
                }
                CHECK_NEAR(power / other.GetToneNoise()[place],
                           1,
                           4 / std::sqrt(SYMBOLS),
                           scheme,
                           " at ",
                           place,
                           ", ",
                           signal.cfo,
                           " off and ",
                           signal.delaySamples,
                           " late");
            }
        }
    }
}

} // namespace
