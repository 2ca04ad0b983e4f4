// SPDX-License-Identifier: GPL-2.0-only

// IEEE 802.11ax, eq. 27-22 to 27-26 and 27-42 to 27-52, and 802.11be, eq. 36-29, 36-39 and 36-40.
// The long sequences are as zonelincosmos/wifi7-eht-waveform-generator-python (582bd1b) gives them.

#include "training-sequences-impl.h"

#include <algorithm>
#include <map>
#include <vector>

namespace ns3::codedofdm
{

std::string
GetHeShortSigns(size_t subchannels)
{
    // M is the sequence of eq. 27-22, and W its negative.
    static const std::map<size_t, std::string_view> patterns{
        {1, "---+++-0++-++-+"},
        {2, "M0W"},
        {4, "M+W0W+W"},
        {8, "M+W0W+W0W-M0W+W"},
        {16, "M+W0W+W0M+W0W+W0W-M0M-M0W-M0M-M"}};
    std::string signs;
    for (const char part : patterns.at(subchannels))
    {
        signs += part == 'M'   ? "---+++-+++-++-+"
                 : part == 'W' ? "+++---+---+--+-"
                               : std::string{part};
    }
    return signs;
}

std::string
GetHeLongSigns(size_t ltfSize, size_t tones)
{
    struct Sequence
    {
        std::string_view digits;     ///< hexadecimal, a one for each minus, from the lowest tone up
        size_t period{0};            ///< of 80 MHz, where it repeats
        std::vector<size_t> flips{}; ///< the tones from which on it is negated
    };

    constexpr std::string_view HALF_80 =
        "221d91e116e7692ef647a21c625ee93ba4625a21d91e3dd1897ba49b85de1c32e11789b6885b9d10e1d9"
        "1ee96e7688a5de918e11789bdd25b9da21e26e110";
    constexpr std::string_view FULL_80 =
        "2bb9061591bc7e044eb28313a4b0c13ba9511be7a9b90e10113aca0c4e92d511be7a9b90e17eec535f3b"
        "16d0304eea5446f9ea6e4386044eb28313a4baf19fa6535c880b68dcfbe7d88af8f626bf9d8b68b28ddf"
        "d25c8c179f622be3d89a8b28ddfd25c8c10609dd41c27657e762daaca377f4972305e7d88af8f626a";
    constexpr std::string_view FULL_320 =
        "7b73b457835cdc6694503aec0a5561fed8b89b840b582624cf0415bee57c2ce0ac412bef866dcdf297ef"
        "13715d5da73d281bae0514b31d9d60f516e76f4ef40f6e768af06b9b8cd28a075d814bce5baba8ec8f7e"
        "94fb3b661f7d48235073fc1588257df0cdb9be52fde26e2e4807955afc8a3f5d699c4c53e15d23121";
    constexpr std::string_view HALF_40 =
        "7cd7e14f9a83d416b06503d7f3507afcd7e940657d280caf9afd29f3505a8";
    constexpr std::string_view FULL_20 =
        "d446f9e50b21b84f65ebf3ec457c74548da88df3f5e9bc809ecbd61827750";
    constexpr std::string_view FULL_40 =
        "7b2a5cfecbe8c613568c7b2fa3009a0b9feca973fb2fa31fb2a5ce134173a13568c04d05ce7b2a5ce134"
        "173bd952e77b2a5cfecbe8c5eca97384d05cf";
    static const std::map<std::pair<size_t, size_t>, Sequence> sequences{
        {{2, 122}, {"e5eb20acbd1bee3249a14df4cbd1be8"}},
        {{2, 242}, {HALF_40}},
        {{2, 498}, {HALF_80}},
        {{2, 996}, {HALF_80, 498, {619, 740, 875}}},
        {{2, 1992}, {HALF_80, 498, {621, 747, 873, 996, 1119, 1371, 1743}}},
        {{4, 242}, {FULL_20}},
        {{4, 484}, {FULL_40}},
        {{4, 996}, {FULL_80}},
        {{4, 1992}, {FULL_80, 996, {1494}}},
        {{4, 3984}, {FULL_320, 996, {1494, 3486}}}};
    const auto found = sequences.find({ltfSize, tones});
    std::string signs;
    for (size_t t = 0; t < tones && found != sequences.end(); ++t)
    {
        const auto& [digits, period, flips] = found->second;
        const size_t place = period > 0 ? t % period : t;
        const int digit = digits[place / 4] - (digits[place / 4] <= '9' ? '0' : 'a' - 10);
        const auto flipped = std::upper_bound(flips.begin(), flips.end(), t) - flips.begin();
        signs += ((digit >> (3 - place % 4)) + flipped) % 2 == 0 ? '+' : '-';
    }
    return signs;
}

} // namespace ns3::codedofdm
