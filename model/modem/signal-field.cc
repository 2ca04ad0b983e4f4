// SPDX-License-Identifier: GPL-2.0-only

#include "signal-field.h"

#include "ns3/bcc-codec.h"
#include "ns3/mpdu-framing.h"
#include "ns3/simd-kernels.h"
#include "ns3/wifi-interleaver.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

constexpr unsigned NO_MCS = 127;

struct StandardMode
{
    unsigned bitsPerPoint;
    uint32_t numerator; ///< of the code rate
    unsigned rateCode;  ///< R1 in the lowest bit (Table 17-6); 0 where 802.11a has no such mode
    unsigned mcs;
};

constexpr std::array<StandardMode, 15> MODES{{{1, 1, 0b1011, 0},
                                              {1, 3, 0b1111, NO_MCS},
                                              {2, 1, 0b1010, 1},
                                              {2, 3, 0b1110, 2},
                                              {4, 1, 0b1001, 3},
                                              {4, 3, 0b1101, 4},
                                              {6, 2, 0b1000, 5},
                                              {6, 3, 0b1100, 6},
                                              {6, 5, 0, 7},
                                              {8, 3, 0, 8},
                                              {8, 5, 0, 9},
                                              {10, 3, 0, 10},
                                              {10, 5, 0, 11},
                                              {12, 3, 0, 12},
                                              {12, 5, 0, 13}}};

void
AppendNumber(std::vector<uint8_t>& bits, size_t number, size_t count)
{
    for (size_t i = 0; i < count; ++i)
    {
        bits.push_back(number >> i & 1);
    }
}

/**
 * The fields after L-SIG, a letter for each bit, with a number's lowest bit first: Tables 19-11,
 * 21-12, 27-18, 36-28, 36-36 and 36-40. A CRC covers what lies between it and the last tail.
 *
 *   a aggregate   b width      c LDPC     d DCM      e extra segment   f guard and LTF   g group
 *   i partial AID l length     m MCS      n streams  p last quarters   s STBC            x CRC
 *   t LTFs        y spare symbol          . tail     0, 1 bits that a reader passes over
 *   -, + a zero and a one, without which the frame is of a kind that is not read here
 */
std::string_view
GetLayout(FrameFormat format)
{
    constexpr std::array<std::string_view, 5> LAYOUTS{
        "",
        "mmmmmmmbllllllllllllllll111asscf--xxxxxxxx......",
        "bb1sggggggnnniiiiiiiii01"
        "fycemmmm01xxxxxxxx......",
        "+10mmmmd00000010000bbffnnn"
        "1111111ces0ppy1-xxxx......",
        "---bbb00000001111111111111"
        "+-1-----1--+----xxxx......"
        "1111ffttteppy1111---"
        "00000000000mmmm1nnnn0cxxxx......"};
    return LAYOUTS.at(static_cast<size_t>(format));
}

/** The guard and the LTF's size, by the value of their field. */
std::vector<std::pair<uint32_t, uint32_t>>
GetGuards(FrameFormat format)
{
    using Guards = std::vector<std::pair<uint32_t, uint32_t>>;
    return format == FrameFormat::EHT  ? Guards{{800, 2}, {1600, 2}, {800, 4}, {3200, 4}}
           : format == FrameFormat::HE ? Guards{{800, 1}, {800, 2}, {1600, 2}, {3200, 4}}
                                       : Guards{{800, 4}, {400, 4}};
}

/** The bits of a layout with these values, which are by letter. */
std::vector<uint8_t>
Pack(std::string_view layout, std::map<char, size_t> values)
{
    std::vector<uint8_t> bits;
    for (size_t i = 0, start = 0; i < layout.size(); ++i)
    {
        const char letter = layout[i];
        if (letter == 'x' && layout[i - 1] != 'x')
        {
            values['x'] = GetHtCrc(&bits[start], i - start);
        }
        start = letter == '.' ? i + 1 : start;
        bits.push_back(letter == '1' || letter == '+' ? 1 : values[letter] & 1);
        values[letter] >>= 1;
    }
    return bits;
}

} // namespace

std::string
GetFormatName(FrameFormat format)
{
    return std::array{"non-ht", "ht", "vht", "he", "eht"}.at(static_cast<size_t>(format));
}

std::optional<unsigned>
FindModeNumber(FrameFormat format, unsigned bitsPerPoint, const FecInfo& fec)
{
    const OfdmStandard& standard = GetOfdmStandard(format);
    for (const StandardMode& mode : MODES)
    {
        if (mode.bitsPerPoint == bitsPerPoint && mode.numerator == fec.rateNumerator &&
            mode.numerator + 1 == fec.rateDenominator &&
            (fec.family == FecFamily::BCC ||
             (fec.family == FecFamily::LDPC && standard.HasMcs())) &&
            (standard.HasMcs() ? mode.mcs < standard.mcsCount : mode.rateCode != 0))
        {
            return standard.HasMcs() ? mode.mcs : mode.rateCode;
        }
    }
    return std::nullopt;
}

uint32_t
GetSignalledGuardNs(FrameFormat format, uint32_t guardNs)
{
    return (format >= FrameFormat::HE ? guardNs == 1600 || guardNs == 3200 : guardNs == 400)
               ? guardNs
               : 800;
}

size_t
GetVhtBBits(uint32_t widthMhz)
{
    return widthMhz == 20 ? 26 : widthMhz == 40 ? 27 : 29;
}

uint8_t
GetServiceCrc(const SignalFields& fields)
{
    return fields.vhtB.empty()
               ? 0
               : GetHtCrc(fields.vhtB.data(), fields.vhtB.size() - BccCodec::TAIL_BITS);
}

SignalFields
MakeSignalFields(const FrameHeader& header)
{
    const bool isLegacy = header.format == FrameFormat::NON_HT;
    const bool isHe = header.format == FrameFormat::HE;
    // Later formats name 6 Mb/s, and the length that lasts as long as the rest of the frame.
    const size_t length =
        isLegacy ? header.bytes
                 : std::min<size_t>(header.durationUs / 4 * 3 - 3, 4095) - (isHe ? 2 : 0);
    SignalFields fields;
    AppendNumber(fields.legacy, isLegacy ? header.mode.value_or(0) : MODES[0].rateCode, 5);
    AppendNumber(fields.legacy, std::min<size_t>(length, 4095), 12);
    AppendNumber(fields.legacy, std::accumulate(fields.legacy.begin(), fields.legacy.end(), 0U), 1);
    fields.legacy.resize(SIGNAL_BITS);

    const auto guards = GetGuards(header.format);
    const size_t guard =
        std::find(guards.begin(), guards.end(), std::pair{header.guardNs, header.ltfSize}) -
        guards.begin();
    // HE has no value for the shortest guard with the longest LTF, and sets DCM and STBC for it.
    const bool isOdd = isHe && guard == guards.size();
    const size_t htStreams = header.format == FrameFormat::HT ? 8 * (header.streams - 1) : 0;
    fields.extended = Pack(GetLayout(header.format),
                           {{'a', header.isAggregate},
                            {'b', std::ilogb(std::max(header.widthMhz / 20, 1U))},
                            {'c', header.isLdpc},
                            {'d', header.isDcm || isOdd},
                            {'e', header.hasExtraSegment || (isHe && !header.isLdpc)},
                            {'f', std::min(guard, guards.size() - 1)},
                            {'g', header.group},
                            {'i', header.partialAid},
                            {'l', std::min<size_t>(header.bytes, 65535)},
                            {'m', header.mode ? *header.mode + htStreams : NO_MCS},
                            {'n', header.streams - 1},
                            {'p', header.lastQuarters},
                            {'s', isOdd},
                            {'t', std::min(header.streams - 1, 2U)},
                            {'y', header.hasSpareSymbol}});
    if (header.format == FrameFormat::VHT)
    {
        const size_t bits = GetVhtBBits(header.widthMhz);
        AppendNumber(fields.vhtB,
                     DivideRoundingUp(header.bytes, 4),
                     header.widthMhz == 20 ? 17 : bits - 8);
        fields.vhtB.resize(bits - BccCodec::TAIL_BITS, 1);
        fields.vhtB.resize(bits);
    }
    return fields;
}

std::optional<FrameHeader>
ReadSignalFields(FrameFormat format, const SignalFields& fields)
{
    FrameHeader header{format};
    const unsigned length = ReadSignalNumber(fields.legacy, 5, 12);
    if (format == FrameFormat::NON_HT)
    {
        const unsigned rate = ReadSignalNumber(fields.legacy, 0, 4);
        header.mode = rate != 0 ? std::optional(rate) : std::nullopt;
        header.bytes = length;
        return header;
    }
    const std::string_view layout = GetLayout(format);
    const std::vector<uint8_t>& bits = fields.extended;
    std::map<char, unsigned> values;
    for (size_t i = layout.size(); i-- > 0;)
    {
        values[layout[i]] = values[layout[i]] << 1 | bits.at(i);
    }
    const bool isOtherKind =
        values['-'] != 0 || (format == FrameFormat::HE && length % 3 != 1) ||
        values['+'] + 1 != 1U << std::count(layout.begin(), layout.end(), '+') ||
        (format == FrameFormat::VHT && values['g'] % 63 != 0);
    // EHT-SIG has this form only in the kind of frame that is read.
    for (size_t start = 0; start < (isOtherKind ? 1 : layout.size()); start += WIDE_SIGNAL_TONES)
    {
        const size_t crc = layout.find('x', start);
        const size_t count = layout.find('.', crc) - crc;
        if (ReadSignalNumber(bits, crc, count) !=
            GetHtCrc(&bits[start], crc - start) % (1U << count))
        {
            return std::nullopt;
        }
    }
    const bool isHt = format == FrameFormat::HT;
    const bool isOdd = values['d'] != 0 && values['s'] != 0;
    const bool isNamed = values['m'] != (isHt ? NO_MCS : 15);
    header.mode = isNamed ? std::optional(isHt ? values['m'] % 8 : values['m']) : std::nullopt;
    header.bytes =
        fields.vhtB.empty()
            ? values['l']
            : 4 * ReadSignalNumber(fields.vhtB,
                                   0,
                                   fields.vhtB.size() == 26 ? 17 : fields.vhtB.size() - 8);
    header.durationUs = 4 * DivideRoundingUp(length + 3, 3);
    header.widthMhz = 20 << std::min(values['b'], 4U);
    header.streams = 1 + (isHt && isNamed ? values['m'] / 8 : values['n']);
    std::tie(header.guardNs, header.ltfSize) =
        isOdd ? std::pair{800U, 4U} : GetGuards(format)[values['f']];
    header.isLdpc = values['c'] != 0;
    header.isDcm = values['d'] != 0 && !isOdd;
    header.isAggregate = !isHt || values['a'] != 0;
    header.hasSpareSymbol = values['y'] != 0;
    header.hasExtraSegment = header.isLdpc && values['e'] != 0;
    header.lastQuarters = (values['p'] + 3) % 4 + 1;
    header.group = values['g'];
    header.partialAid = values['i'];
    header.obstacle = isOtherKind ? "several users, extended range, puncturing or extra training"
                      : values['s'] != 0 && !isOdd                     ? "STBC"
                      : header.ltfSize == 1                            ? "the 1x LTF"
                      : values['t'] > std::min(header.streams - 1, 2U) ? "extra training"
                                                                       : "";
    return header;
}

bool
IsSoundLegacySignal(const std::vector<uint8_t>& bits)
{
    return std::accumulate(bits.begin(), bits.begin() + 18, 0) % 2 == 0 && bits[4] == 0 &&
           ReadSignalNumber(bits, 18, 6) == 0;
}

unsigned
ReadSignalNumber(const std::vector<uint8_t>& bits, size_t first, size_t count)
{
    unsigned number = 0;
    for (size_t i = 0; i < count; ++i)
    {
        number |= unsigned{bits[first + i]} << i;
    }
    return number;
}

const std::vector<uint32_t>&
GetSignalPlaces(size_t tones)
{
    static const std::vector<uint32_t> narrow = GetInterleaverPlaces(SIGNAL_TONES, 1, 16);
    static const std::vector<uint32_t> wide = GetInterleaverPlaces(WIDE_SIGNAL_TONES, 1, 13);
    return tones == SIGNAL_TONES ? narrow : wide;
}

std::vector<uint8_t>
EncodeSignal(const std::vector<uint8_t>& bits, const std::vector<uint32_t>& places)
{
    std::vector<uint8_t> padded(BccCodec::TAIL_BITS + bits.size());
    std::copy(bits.begin(), bits.end(), padded.begin() + BccCodec::TAIL_BITS);
    std::vector<uint8_t> coded(2 * bits.size());
    EncodeConvolutional(padded.data() + BccCodec::TAIL_BITS, bits.size(), coded.data());
    std::vector<uint8_t> sent(DivideRoundingUp(coded.size(), places.size()) * places.size());
    for (size_t i = 0; i < coded.size(); ++i)
    {
        sent[i - i % places.size() + places[i % places.size()]] = coded[i];
    }
    return sent;
}

std::vector<uint8_t>
DecodeSignal(const std::vector<float>& llrs, const std::vector<uint32_t>& places)
{
    std::vector<float> ordered(llrs.size());
    for (size_t i = 0; i < llrs.size(); ++i)
    {
        ordered[i] = llrs[i - i % places.size() + places[i % places.size()]];
    }
    std::vector<uint8_t> bits(llrs.size() / 2);
    std::vector<int32_t> work(GetViterbiWorkSize(bits.size()));
    GetKernels().viterbi(ordered.data(), bits.size(), work.data(), bits.data());
    return bits;
}

} // namespace ns3::codedofdm
