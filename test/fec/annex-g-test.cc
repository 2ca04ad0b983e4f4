// SPDX-License-Identifier: GPL-2.0-only

// The DATA field of the worked example in IEEE 802.11a-1999, Annex G.

#include "../annex-g-data.h"
#include "../coded-ofdm-test.h"

#include "ns3/batch-fft.h"
#include "ns3/bcc-codec.h"
#include "ns3/channel-draws.h"
#include "ns3/ofdm-air.h"
#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"

using namespace ns3::codedofdm;
namespace annexg = test::annexg;

namespace
{

/** The example's message at each step of the module's transmitter. Bits are the digits 0 and 1. */
struct AnnexFrame
{
    static constexpr size_t SYMBOLS = 6;
    static constexpr uint32_t SYMBOL_BITS = 192;
    static constexpr size_t FIELD_BITS = 864;

    static LinkSpec MakeSpec()
    {
        LinkOptions options;
        options.modulation = "16qam";
        return LinkSpec(options);
    }

    AnnexFrame()
    {
        std::vector<uint8_t> data(8 * annexg::MESSAGE.size());
        for (size_t i = 0; i < data.size(); ++i)
        {
            data[i] = (annexg::MESSAGE[i / 8] >> (i % 8)) & 1;
        }
        BccCodec codec(GetFec("bcc-3/4"), {data.size(), SYMBOL_BITS, 4, 16});
        std::vector<uint8_t> word(codec.GetWordBits());
        const uint8_t* field =
            codec.EncodeWithSeed(data.data(), annexg::SCRAMBLER_SEED, word.data());
        for (size_t i = 0; i < FIELD_BITS; ++i)
        {
            scrambled += "01"[field[i]];
        }

        const auto order = codec.GetSendOrder();
        for (const auto place : GetInterleaverPlaces(SYMBOL_BITS, 4, 16))
        {
            coded += "01"[word[order[place]]];
        }
        std::vector<Label> labels(SYMBOLS * SYMBOL_BITS / 4);
        for (size_t i = 0; i < SYMBOLS * SYMBOL_BITS; ++i)
        {
            interleaved += "01"[word[order.at(i)]];
            labels[i / 4] |= word[order[i]] << (i % 4);
        }

        const size_t width = spec.GetFormat().tones.size();
        tones.resize(SYMBOLS * width);
        spec.CreateScheme()->Modulate(labels.data(), SYMBOLS, tones.data());
        for (size_t symbol = 0; symbol < SYMBOLS; ++symbol)
        {
            for (const auto& pilot : spec.GetFormat().pilots)
            {
                tones[symbol * width + pilot.index] = GetPilotPolarity(symbol + 1) * pilot.value;
            }
        }
    }

    LinkSpec spec{MakeSpec()};
    std::string scrambled;
    std::string coded; ///< of the first symbol
    std::string interleaved;
    std::vector<Complex> tones;
};

CODED_OFDM_TEST("fec", "the scrambler, code and interleaver give Annex G bit for bit")
{
    const AnnexFrame frame;
    CHECK(frame.scrambled.substr(0, 144) == annexg::FIRST_SCRAMBLED_BITS, "G.16");
    CHECK(frame.scrambled.substr(AnnexFrame::FIELD_BITS - 144) == annexg::LAST_SCRAMBLED_BITS,
          "G.17");
    CHECK(frame.coded == annexg::FIRST_SYMBOL_CODED_BITS, "G.18");
    CHECK(frame.interleaved.substr(0, AnnexFrame::SYMBOL_BITS) ==
              annexg::FIRST_SYMBOL_INTERLEAVED_BITS,
          "G.21");
}

CODED_OFDM_TEST("fec", "the first data symbol has the subcarriers of Annex G")
{
    const AnnexFrame frame;
    const SymbolFormat& format = frame.spec.GetFormat();
    std::vector<Complex> bins(format.fftSize);
    for (size_t t = 0; t < format.tones.size(); ++t)
    {
        bins[GetBin(format.tones[t], format.fftSize)] = frame.tones[t];
    }
    for (size_t k = 0; k < annexg::FIRST_SYMBOL_BINS.size(); ++k)
    {
        const auto expected = annexg::FIRST_SYMBOL_BINS[k].Get();
        CHECK_NEAR(bins.at(k).real(), expected.real(), annexg::ROUNDING, "G.22, bin ", k);
        CHECK_NEAR(bins.at(k).imag(), expected.imag(), annexg::ROUNDING, "G.22, bin ", k);
    }
}

CODED_OFDM_TEST("fec", "all six data symbols have the time samples of Annex G")
{
    const AnnexFrame frame;
    const SymbolFormat& format = frame.spec.GetFormat();
    OfdmAir air(format, {0.0});
    std::vector<Complex> sent(air.GetLeadSymbols() * format.tones.size());
    sent.insert(sent.end(), frame.tones.begin(), frame.tones.end());
    Random random(1);
    ChannelDraws clean(frame.spec);
    air.Propagate(sent.data(), AnnexFrame::SYMBOLS, clean.Draw(1e20, random), random);

    // The standard's window blends each symbol's first sample with the symbol before it, carried
    // on cyclically. Sample 0 needs SIGNAL for that, and is left out.
    const size_t count = AnnexFrame::SYMBOLS * format.strideSamples;
    const Complex* samples = air.GetSamples();
    for (size_t n = 1; n <= count; ++n)
    {
        Complex sample = n < count ? samples[n] : Complex();
        if (n % format.strideSamples == 0)
        {
            sample = (sample + samples[n - format.fftSize]) / 2.0F;
        }
        const auto expected = annexg::PACKET.at(annexg::DATA_START + n).Get();
        CHECK_NEAR(sample.real() / 8, expected.real(), annexg::ROUNDING, "G.24, data sample ", n);
        CHECK_NEAR(sample.imag() / 8, expected.imag(), annexg::ROUNDING, "G.24, data sample ", n);
    }
}

} // namespace
