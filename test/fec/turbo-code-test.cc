// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/frame-random.h"
#include "ns3/turbo-code.h"

#include <numeric>

namespace ns3::codedofdm::test
{
namespace
{

/** BPSK on AWGN. */
std::vector<float>
SendTurboWord(const TurboCode& code, const std::vector<uint8_t>& data, double esn0, Random& random)
{
    std::vector<uint8_t> word(TurboCode::GetWordBits(data.size()));
    code.Encode(data.data(), word.data());
    std::vector<float> llrs;
    llrs.reserve(word.size());
    for (const uint8_t bit : word)
    {
        llrs.push_back(static_cast<float>(4 * esn0 * (2 * bit - 1) +
                                          std::sqrt(8 * esn0) * random.GetNormal()));
    }
    return llrs;
}

CODED_OFDM_TEST("turbo", "the first encoder's impulse response is that of 5 over 7")
{
    std::vector<uint8_t> data(12);
    data[0] = 1;
    std::vector<uint8_t> word(TurboCode::GetWordBits(data.size()));
    TurboCode(data.size()).Encode(data.data(), word.data());
    // (1 + D^2) / (1 + D + D^2) = 1 + D + D^2 + D^4 + D^5 + D^7 + D^8 + D^10 + ...
    const std::vector<uint8_t> response{1, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1};
    for (size_t i = 0; i < data.size(); i += 2)
    {
        CHECK(word[2 * i] == data[i] && word[2 * i + 1] == response[i], "step ", i);
    }
}

CODED_OFDM_TEST("turbo", "words of any length come back, however sure the soft bits are")
{
    Random random(1);
    for (size_t length = 1; length < 3000; length += 1 + random.GetIndex(length))
    {
        TurboCode code(length);
        std::vector<uint8_t> data(length);
        std::vector<uint8_t> decoded(length);
        random.FillBits(data.data(), length);
        for (const double esn0 : {3.0, 1e3, 1e30})
        {
            code.Decode(SendTurboWord(code, data, esn0, random).data(), decoded.data());
            CHECK(decoded == data, "length ", length, " at ", esn0);
        }
    }
}

CODED_OFDM_TEST("turbo", "each doubling of the iterations lowers the errors")
{
    Random random(2);
    std::vector<uint8_t> data(4000);
    std::vector<uint8_t> decoded(data.size());
    TurboCode code(data.size());
    std::array<size_t, 4> errors{};
    for (int frame = 0; frame < 25; ++frame)
    {
        random.FillBits(data.data(), data.size());
        const auto llrs = SendTurboWord(code, data, FromDb(1.4) / 2, random);
        for (size_t i = 0; i < errors.size(); ++i)
        {
            code.Decode(llrs.data(), decoded.data(), 1U << i);
            errors[i] = std::inner_product(data.begin(),
                                           data.end(),
                                           decoded.begin(),
                                           errors[i],
                                           std::plus<>(),
                                           std::not_equal_to<>());
        }
    }
    for (size_t i = 1; i < errors.size(); ++i)
    {
        CHECK(1.5 * errors[i] < errors[i - 1], errors[i - 1], " then ", errors[i]);
    }
}

} // namespace
} // namespace ns3::codedofdm::test
