// SPDX-License-Identifier: GPL-2.0-only

// The worked example of IEEE 802.11a-1999, Annex G: 100 bytes at 36 Mb/s.

#include "../coded-ofdm-test.h"

#include "ns3/batch-fft.h"
#include "ns3/bcc-codec.h"
#include "ns3/link-spec.h"
#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"

#include <fstream>

using namespace ns3::codedofdm;

namespace
{

std::vector<uint8_t>
ReadBits(const std::string& path)
{
    std::ifstream file(path);
    std::vector<uint8_t> bits;
    for (char digit = 0; file >> digit;)
    {
        bits.push_back(digit == '1' ? 1 : 0);
    }
    return bits;
}

std::vector<uint8_t>
ReadBytesAsBits(const std::string& path)
{
    std::ifstream file(path);
    std::vector<uint8_t> bits;
    for (unsigned byte = 0; file >> std::hex >> byte;)
    {
        for (unsigned bit = 0; bit < 8; ++bit)
        {
            bits.push_back((byte >> bit) & 1);
        }
    }
    return bits;
}

CODED_OFDM_TEST("fec",
                "the transmitter gives Annex G bit for bit, up to the first symbol's subcarriers")
{
    const auto folder = test::FindSharedFile("reference/annex-g");
    if (!folder)
    {
        return;
    }
    constexpr size_t CODED_BITS = 192;
    constexpr size_t FIELD_BITS = 864;
    constexpr size_t SHOWN_BITS = 144;
    const auto data = ReadBytesAsBits(*folder + "/g01-message-bytes.txt");
    BccCodec codec(GetFec("bcc-3/4"), {data.size(), CODED_BITS, 4, 16});
    std::vector<uint8_t> word(codec.GetWordBits());
    CHECK(word.size() == 2 * FIELD_BITS, word.size());
    const uint8_t* field = codec.EncodeWithSeed(data.data(), 0b1011101, word.data());
    CHECK(std::vector(field, field + SHOWN_BITS) ==
              ReadBits(*folder + "/g16-scrambled-first-144-bits.txt"),
          "G.16");
    CHECK(std::vector(field + FIELD_BITS - SHOWN_BITS, field + FIELD_BITS) ==
              ReadBits(*folder + "/g17-scrambled-last-144-bits.txt"),
          "G.17");

    const auto order = codec.GetSendOrder();
    const auto places = GetInterleaverPlaces(CODED_BITS, 4, 16);
    std::vector<uint8_t> coded;
    std::vector<uint8_t> interleaved;
    std::vector<Label> labels(CODED_BITS / 4);
    for (size_t i = 0; i < CODED_BITS; ++i)
    {
        coded.push_back(word[order[places[i]]]);
        interleaved.push_back(word[order[i]]);
        labels[i / 4] |= interleaved[i] << (i % 4);
    }
    CHECK(coded == ReadBits(*folder + "/g18-first-symbol-coded-bits.txt"), "G.18");
    CHECK(interleaved == ReadBits(*folder + "/g21-first-symbol-interleaved-bits.txt"), "G.21");

    LinkOptions options;
    options.modulation = "16qam";
    const LinkSpec spec(options);
    const SymbolFormat& format = spec.GetFormat();
    std::vector<Complex> tones(format.tones.size());
    spec.CreateScheme()->Modulate(labels.data(), 1, tones.data());
    for (const auto& pilot : format.pilots)
    {
        tones[pilot.index] = GetPilotPolarity(1) * pilot.value;
    }
    std::vector<Complex> bins(format.fftSize);
    for (size_t t = 0; t < tones.size(); ++t)
    {
        bins[GetBin(format.tones[t], format.fftSize)] = tones[t];
    }
    std::ifstream file(*folder + "/g22-first-symbol-freq.txt");
    for (const Complex bin : bins)
    {
        double real = 9;
        double imaginary = 9;
        char comma = 0;
        file >> real >> comma >> imaginary;
        CHECK_NEAR(bin.real(), real, 0.0005, "G.22");
        CHECK_NEAR(bin.imag(), imaginary, 0.0005, "G.22");
    }
}

} // namespace
