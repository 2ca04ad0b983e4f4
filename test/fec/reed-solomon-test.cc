// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/frame-codec.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm::test
{
namespace
{

/** For one word, in symbols of one bit, so that nothing is padded. */
std::unique_ptr<Codec>
CreateRsCodec(size_t dataBits)
{
    const FecInfo& fec = GetFec("rs-15-11");
    return fec.create(fec, {dataBits, 1, 1, 1});
}

CODED_OFDM_TEST("reed-solomon",
                "the words of a symbol alone are multiples of the textbook generator")
{
    // x^4 + a^13 x^3 + a^6 x^2 + a^3 x + a^10, with a^4 = a + 1
    std::vector<unsigned> expected{1, 13, 12, 8, 7};
    Random random(1);
    for (size_t power = 0; power < 4; ++power)
    {
        std::vector<uint8_t> data(44);
        std::vector<uint8_t> word(60);
        data[40 + power] = 1;
        CreateRsCodec(44)->Encode(data.data(), random, word.data());
        for (size_t bit = 0; bit < 20; ++bit)
        {
            CHECK(word[40 + bit] == (expected[bit / 4] >> bit % 4 & 1), "a^", power, ", bit ", bit);
        }
        for (unsigned& symbol : expected)
        {
            symbol = symbol < 8 ? 2 * symbol : (2 * symbol) ^ 0x13;
        }
    }
}

CODED_OFDM_TEST("reed-solomon", "whole and shortened words survive every pattern of two errors")
{
    Random random(2);
    for (const size_t dataBits : {44, 24, 7})
    {
        const auto codec = CreateRsCodec(dataBits);
        std::vector<uint8_t> data(dataBits);
        std::vector<uint8_t> decoded(dataBits);
        std::vector<uint8_t> word(codec->GetWordBits());
        size_t failures = 0;
        for (size_t second = 4; second < word.size(); second += 4)
        {
            for (size_t first = 0; first < second; first += 4)
            {
                random.FillBits(data.data(), dataBits);
                codec->Encode(data.data(), random, word.data());
                for (unsigned errors = 0; errors < 256; ++errors)
                {
                    std::vector<float> llrs(word.begin(), word.end());
                    for (size_t bit = 0; bit < 8; ++bit)
                    {
                        const size_t place = (bit < 4 ? first : second) + bit % 4;
                        llrs[place] = static_cast<float>(word[place] ^ (errors >> bit & 1));
                    }
                    codec->Decode(llrs.data(), decoded.data());
                    failures += decoded == data ? 0 : 1;
                }
            }
        }
        CHECK(failures == 0, dataBits, " bits: ", failures);
    }
}

CODED_OFDM_TEST("reed-solomon", "a link with rs-15-11 is within 0.2 dB of AFF3CT's curve")
{
    // Eb/N0, and the word error rates 0.2 dB to either side of it, from RS_N15_K11_algebraic_T2.txt
    // of github.com/aff3ct/error_rate_references, commit 021a9e085172: BPSK on AWGN.
    const LinkSpec spec = MakeLink("--modulation=bpsk --fec=rs-15-11 --guard=0");
    for (const auto& [ebn0Db, most, least] :
         {std::tuple{4.0, 2.46e-1, 1.65e-1}, {5.6, 3.20e-2, 1.51e-2}, {7.0, 1.65e-3, 5.18e-4}})
    {
        // 44 bytes are eight words.
        const double per =
            MeasureWaveformPoint(spec, ebn0Db - spec.GetEbN0OffsetDb(), {44, 300, 100000, 1, 1})
                .per.value_or(NAN);
        const double wordErrorRate = 1 - std::pow(1 - per, 1.0 / 8);
        CHECK(wordErrorRate < most && wordErrorRate > least, ebn0Db, " dB: ", wordErrorRate);
    }
}

} // namespace
} // namespace ns3::codedofdm::test
