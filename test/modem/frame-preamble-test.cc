// SPDX-License-Identifier: GPL-2.0-only

// The preamble against the standard.

#include "../annex-g-data.h"
#include "../coded-ofdm-test.h"

#include "ns3/frame-preamble.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/sample-window.h"

using namespace ns3::codedofdm;

namespace
{

namespace annexg = test::annexg;

std::vector<Complex>
Synthesise(const FrameField& field, uint32_t oversampling = 1)
{
    std::vector<Complex> samples(oversampling * (field.GetEnd() - field.start));
    OfdmModulator(field.format, 0, oversampling)
        .Modulate(field.rows.data(), field.GetSymbols(), samples.data());
    return samples;
}

std::string
ToDigits(const std::vector<uint8_t>& bits)
{
    std::string digits;
    for (const uint8_t bit : bits)
    {
        digits += "01"[bit];
    }
    return digits;
}

CODED_OFDM_TEST("preamble", "the training fields and SIGNAL have the time samples of Annex G")
{
    const Numerology numerology = GetStandardNumerology("802.11a");
    const SignalFields signal = MakeSignalFields(
        {FrameFormat::NON_HT, FindModeNumber(FrameFormat::NON_HT, 4, GetFec("bcc-3/4")), 100});
    CHECK(ToDigits(signal.legacy) == annexg::SIGNAL_BITS, "G.7");
    CHECK(ToDigits(EncodeSignal(signal.legacy)) == annexg::SIGNAL_INTERLEAVED_BITS, "G.9");
    FramePreamble preamble(numerology);
    preamble.SetSignal(signal);
    CHECK(preamble.GetSamples() == annexg::DATA_START, "length");
    for (const FrameField& field : preamble.GetFields())
    {
        // The standard's window changes each field's first sample.
        const std::vector<Complex> samples = Synthesise(field);
        for (size_t n = 1; n < samples.size(); ++n)
        {
            const auto expected = annexg::PACKET.at(field.start + n).Get();
            CHECK_NEAR(samples[n].real() / 8,
                       expected.real(),
                       annexg::ROUNDING,
                       "sample ",
                       field.start + n);
            CHECK_NEAR(samples[n].imag() / 8,
                       expected.imag(),
                       annexg::ROUNDING,
                       "sample ",
                       field.start + n);
        }
    }
}

CODED_OFDM_TEST("preamble", "HT-SIG's CRC is that of the standard's example")
{
    // IEEE 802.11, 19.3.9.4.4.
    std::vector<uint8_t> bits;
    for (const char digit : std::string_view("1111000100100110000000001110000000"
                                             "10101000"
                                             "000000"))
    {
        bits.push_back(digit - '0');
    }
    const std::vector<uint8_t> legacy(SIGNAL_BITS);
    CHECK(ReadSignalFields(FrameFormat::HT, {legacy, bits}).has_value(), "the example");
    bits[3] ^= 1;
    CHECK(!ReadSignalFields(FrameFormat::HT, {legacy, bits}), "one wrong bit");
}

CODED_OFDM_TEST("preamble", "every field has the data's power, and the long training a low PAPR")
{
    for (const auto& [name, widest] : {std::pair{"802.11a", 20U},
                                       {"802.11n", 40U},
                                       {"802.11ac", 160U},
                                       {"802.11ax", 160U},
                                       {"802.11be", 160U}})
    {
        for (uint32_t width = 20; width <= widest; width *= 2)
        {
            const Numerology numerology = GetStandardNumerology(name, width);
            FramePreamble preamble(numerology);
            preamble.SetSignal(MakeSignalFields({numerology.standard->format, 1, 100, 88, width}));
            const double power =
                static_cast<double>(numerology.GetOccupiedTones().size()) / numerology.fftSize;
            for (const FrameField& field : preamble.GetFields())
            {
                const double energy = GetEnergy(field.rows.data(), field.rows.size());
                // From HE on the legacy training lacks four of L-SIG's 56 tones (27.3.11.3).
                const bool isLowered =
                    numerology.IsFrom(FrameFormat::HE) && field.start < preamble.GetSignal().start;
                CHECK_NEAR(energy / static_cast<double>(field.GetSymbols() * field.format.fftSize),
                           isLowered ? power * 52 / 56 : power,
                           1e-3,
                           name,
                           " ",
                           width,
                           " MHz at ",
                           field.start);
            }
            // Random signs would give 8 to 10 dB. 802.11ac sends its 80 MHz twice at 160 MHz.
            const double copies = width == 160 && numerology.name == "802.11ac" ? 2 : 1;
            float peak = 0;
            for (const Complex sample : Synthesise(preamble.GetTraining(), 4))
            {
                peak = std::max(peak, Power(sample));
            }
            CHECK(ToDb(peak / power / copies) < 7,
                  name,
                  " ",
                  width,
                  " MHz: ",
                  ToDb(peak / power),
                  " dB");
        }
    }
}

} // namespace
