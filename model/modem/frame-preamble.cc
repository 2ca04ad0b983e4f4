// SPDX-License-Identifier: GPL-2.0-only

#include "frame-preamble.h"

#include "ns3/ofdm-modulator.h"
#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"

#include <algorithm>
#include <bitset>
#include <map>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

namespace
{

// IEEE 802.11ax, eq. 27-22 to 27-26 and 27-42 to 27-52, and 802.11be, eq. 36-29, 36-39 and 36-40.
// The long sequences are as zonelincosmos/wifi7-eht-waveform-generator-python (582bd1b) gives them.

/** HE-STF or EHT-STF, as +, - and 0 on every fourth legacy tone, for this many times 20 MHz. */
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

/** The 2x or 4x HE-LTF or EHT-LTF that fills this many tones; empty where there is none. */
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

constexpr size_t LEGACY_TONES = 52;
constexpr size_t VHT_B_SEGMENT_BITS = 117;
/** IEEE 802.11, eq. 17-6, on every fourth tone from -24. */
constexpr std::string_view SHORT_SIGNS = "+-+--+0--++++";
/** Eq. 17-8, below and above the centre. */
const std::string LEFT = "++--++-+-++++++--++-+-++++";
const std::string RIGHT = "+--++-+-+-----++--+-+-++++";

float
ReadSign(char sign)
{
    return sign == '+' ? 1 : sign == '-' ? -1 : 0;
}

/** The tones from -edge to edge, but for 0, in each 20 MHz. */
std::vector<int>
GetLegacyTones(size_t parts, int edge)
{
    std::vector<int> tones;
    for (int centre = 32 - 32 * static_cast<int>(parts); tones.size() < 2 * parts * edge;
         centre += 64)
    {
        for (int i = -edge; i < edge; ++i)
        {
            tones.push_back(centre + i + (i < 0 ? 0 : 1));
        }
    }
    return tones;
}

SymbolFormat
MakeFieldFormat(const Numerology& numerology,
                uint32_t fftSize,
                uint32_t guard,
                std::vector<int> tones)
{
    return {numerology.sampleRateHz, fftSize, guard, fftSize + guard, std::move(tones), {}};
}

/**
 * Eq. 19-23, 19-24, 21-38 and 21-39. For a small resource unit and a contiguous band it is the
 * Rudin-Shapiro sequence, whose PAPR is as low as theirs.
 */
std::vector<Complex>
MakeTraining(const Numerology& numerology, size_t ltfSize, size_t tones)
{
    const std::string part = LEFT + "+" + RIGHT;
    const std::string half = part + "---++-+-++-" + part;
    const std::string vht80 = half + "+-+-" + "+--+" + half;
    const std::vector<std::string> standard{"++" + LEFT + RIGHT + "--",
                                            part + "---+" + "-++-" + part,
                                            vht80,
                                            vht80 + vht80};
    std::string signs = numerology.IsFrom(FrameFormat::HE) ? GetHeLongSigns(ltfSize, tones) : "";
    for (const std::string& known : standard)
    {
        if (known.size() == tones &&
            (numerology.Is(FrameFormat::HT) || numerology.Is(FrameFormat::VHT)))
        {
            signs = known;
        }
    }
    std::vector<Complex> row;
    for (size_t t = 0; t < tones; ++t)
    {
        row.emplace_back(signs.empty() ? (std::bitset<32>(t & t >> 1).count() % 2 == 0 ? 1 : -1)
                                       : ReadSign(signs[t]));
    }
    return row;
}

} // namespace

SymbolFormat
FrameField::GetPeriodFormat() const
{
    SymbolFormat period = format;
    period.guardSamples = 0;
    period.strideSamples = format.fftSize;
    return period;
}

void
FramePreamble::Add(const SymbolFormat& format, std::vector<Complex> rows)
{
    m_fields.push_back({format, std::move(rows), m_fields.empty() ? 0 : GetSamples()});
}

void
FramePreamble::AddLegacyFields(const Numerology& numerology)
{
    const bool isHe = numerology.IsFrom(FrameFormat::HE);
    const auto parts = static_cast<size_t>(std::max(numerology.sampleRateHz / 20e6, 1.0));
    const auto size = static_cast<uint32_t>(64 * parts);
    const double power =
        static_cast<double>(numerology.dataTones.size() + numerology.pilotTones.size()) /
        numerology.fftSize;
    // From HE on the SIGNAL symbols have more tones, and the training has their power on each.
    const std::vector<int> signalTones = GetLegacyTones(parts, isHe ? 28 : 26);
    const auto amplitude =
        static_cast<float>(std::sqrt(power * 64 /
                                     (isHe                                 ? 56
                                      : numerology.Is(FrameFormat::NON_HT) ? 64 * power
                                                                           : LEGACY_TONES)));
    std::vector<Complex> shortRow;
    std::vector<Complex> longRow;
    for (size_t part = 0; part < parts; ++part)
    {
        m_rotations.push_back(amplitude * GetSubchannelRotation(part, parts));
        for (const int tone : GetLegacyTones(1, 26))
        {
            const float sign = tone % 4 == 0 ? ReadSign(SHORT_SIGNS[(tone + 24) / 4]) : 0;
            shortRow.push_back(m_rotations[part] * sign * std::sqrt(13.0F / 6) * Complex(1, 1));
            longRow.push_back(m_rotations[part] *
                              ReadSign(tone < 0 ? LEFT[tone + 26] : RIGHT[tone - 1]));
        }
    }
    std::vector<int> tones = GetLegacyTones(parts, 26);
    m_axes = numerology.standard->preamble.signalAxes;
    Add(MakeFieldFormat(numerology, size, 3 * size / 2, tones), shortRow);
    Add(MakeFieldFormat(numerology, size, 3 * size / 2, tones), longRow);
    m_legacyTraining = m_fields.back();
    Add(MakeFieldFormat(numerology, size, size / 4, signalTones),
        std::vector<Complex>(m_axes.size() * signalTones.size()));
    if (isHe)
    {
        const std::string signs = GetHeShortSigns(parts);
        const auto used =
            static_cast<double>(signs.size() - std::count(signs.begin(), signs.end(), '0'));
        tones.clear();
        shortRow.clear();
        for (const char sign : signs)
        {
            tones.push_back(4 *
                            (static_cast<int>(tones.size()) - static_cast<int>(signs.size() / 2)));
            shortRow.push_back(ReadSign(sign) *
                               Complex(std::polar(std::sqrt(power * size / used), PI / 4)));
        }
    }
    if (numerology.standard->HasMcs())
    {
        Add(MakeFieldFormat(numerology, size, size / 4, tones), shortRow);
    }
}

FramePreamble::FramePreamble(const Numerology& numerology, bool trainsTwice, uint32_t streams)
{
    if (numerology.standard != nullptr)
    {
        AddLegacyFields(numerology);
    }
    m_training = numerology.Is(FrameFormat::NON_HT) ? 1 : m_fields.size();
    if (numerology.Is(FrameFormat::NON_HT))
    {
        // Data on more tones has them trained too, with HT's signs on the first two of each side.
        FrameField& training = m_fields[m_training];
        training.format.tones = numerology.GetOccupiedTones();
        for (size_t i = 0; training.rows.size() < training.format.tones.size(); ++i)
        {
            training.rows.insert(training.rows.begin(), ReadSign("++-+"[i]));
            training.rows.emplace_back(ReadSign("---+"[i]));
        }
        return;
    }
    const bool isHe = numerology.IsFrom(FrameFormat::HE);
    const bool isDouble = trainsTwice || numerology.standard == nullptr;
    const int step = isDouble ? 1 : static_cast<int>(4 / numerology.ltfSize);
    const uint32_t size = numerology.fftSize;
    // The long training of HT and VHT keeps the long prefix, whatever the data has.
    const uint32_t guard = isHe ? std::max(numerology.guardSamples, size / 16) : size / 4;
    SymbolFormat format = MakeFieldFormat(
        numerology,
        size / step,
        isDouble ? size + std::max(guard, std::min(2 * numerology.guardSamples, size - 1))
                 : std::min(guard, size / step - 1),
        {});
    for (const int tone : numerology.GetOccupiedTones())
    {
        if (tone % step == 0)
        {
            if (numerology.IsFrom(FrameFormat::VHT) &&
                std::binary_search(numerology.pilotTones.begin(),
                                   numerology.pilotTones.end(),
                                   tone))
            {
                format.pilots.push_back({static_cast<uint32_t>(format.tones.size()), 1});
            }
            format.tones.push_back(tone / step);
        }
    }
    const size_t tones = format.tones.size();
    std::vector<Complex> row = MakeTraining(numerology, 4 / step, tones);
    for (size_t t = 0; t < tones && numerology.standard != nullptr && !isHe; ++t)
    {
        row[t] *= GetSubchannelRotation((format.tones[t] + size / 2) / 64, size / 64);
    }
    while (row.size() < SpatialMapping::GetTrainingSymbols(streams) * tones)
    {
        row.push_back(row[row.size() - tones]);
    }
    Add(format, row);
    if (numerology.Is(FrameFormat::VHT))
    {
        SymbolFormat signal = MakeFieldFormat(numerology, size, guard, format.tones);
        signal.pilots = format.pilots;
        signal = WithStandardPilots(signal, numerology, true);
        --signal.firstPolarity;
        Add(signal, std::vector<Complex>(tones));
        m_vhtBPlaces = GetVhtBPlaces(numerology);
    }
}

void
FramePreamble::SetSignal(const SignalFields& fields)
{
    if (m_axes.empty())
    {
        return;
    }
    FrameField& field = m_fields[2];
    const bool isHe = field.format.tones.size() > m_rotations.size() * LEGACY_TONES;
    const size_t width = isHe ? WIDE_SIGNAL_TONES : SIGNAL_TONES;
    std::vector<uint8_t> bits = EncodeSignal(fields.legacy);
    if (isHe)
    {
        const auto edge = [](size_t i) { return static_cast<uint8_t>(EDGE_TRAINING[i] > 0); };
        bits.insert(bits.begin(), {edge(0), edge(1)});
        bits.insert(bits.end(), {edge(2), edge(3)});
        bits.resize(2 * width);
        std::copy_n(bits.data(), width, &bits[width]); // RL-SIG
    }
    const std::vector<uint8_t> extended = EncodeSignal(fields.extended, GetSignalPlaces(width));
    bits.insert(bits.end(), extended.begin(), extended.end());
    bits.resize(m_axes.size() * width);
    const std::vector<int> tones = GetLegacyTones(1, isHe ? 28 : 26);
    Complex* value = field.rows.data();
    for (size_t s = 0; s < m_axes.size(); ++s)
    {
        for (const Complex rotation : m_rotations)
        {
            for (size_t t = 0, place = 0; t < tones.size(); ++t)
            {
                const float pilot = GetSignalPilot(s, tones[t]);
                *value++ =
                    rotation * (pilot != 0
                                    ? pilot
                                    : GetSignalSign(s, place) *
                                          (bits[s * width + place] == 1 ? m_axes[s] : -m_axes[s]));
                place += pilot != 0 ? 0 : 1;
            }
        }
    }
    if (m_vhtBPlaces.empty() || fields.vhtB.empty())
    {
        return;
    }
    // It is repeated to fill the symbol, with one more zero in each 80 MHz (21.3.8.3.6).
    bits.resize(m_vhtBPlaces.size() / 2);
    for (size_t i = 0; i < bits.size(); ++i)
    {
        bits[i] = i % VHT_B_SEGMENT_BITS + 1 == VHT_B_SEGMENT_BITS
                      ? 0
                      : fields.vhtB[i % VHT_B_SEGMENT_BITS % fields.vhtB.size()];
    }
    bits = EncodeSignal(bits, m_vhtBPlaces);
    FrameField& last = m_fields.back();
    std::fill(last.rows.begin(), last.rows.end(), 0);
    last.format.SetPilots(0, last.rows.data());
    for (size_t t = 0, place = 0; t < last.rows.size(); ++t)
    {
        last.rows[t] = last.rows[t] != Complex() ? last.rows[t] : bits[place++] == 1 ? 1 : -1;
    }
}

SpatialMapping
FramePreamble::GetMapping(const FrameField& field, const SymbolFormat& data) const
{
    return {field.format,
            data,
            &field == &GetTraining() || (m_training > 1 && &field > &GetTraining())
                ? SpatialMapping::Field::TRAINING
                : SpatialMapping::Field::LEGACY};
}

std::vector<Complex>
FramePreamble::Modulate(const SymbolFormat& data, size_t antenna) const
{
    std::vector<Complex> samples(GetSamples());
    std::vector<Complex> buffer;
    for (const FrameField& field : m_fields)
    {
        const size_t symbols = field.GetSymbols();
        OfdmModulator(field.format)
            .Write(GetMapping(field, data).Map(antenna, field.rows.data(), symbols, buffer),
                   symbols,
                   &samples[field.start]);
    }
    return samples;
}

const FrameField&
FramePreamble::GetShortTraining() const
{
    return m_fields.at(0);
}

const FrameField&
FramePreamble::GetLongTraining() const
{
    return m_legacyTraining;
}

const FrameField&
FramePreamble::GetSignal() const
{
    return m_fields.at(2);
}

const FrameField&
FramePreamble::GetTraining() const
{
    return m_fields[m_training];
}

float
GetSignalPilot(size_t symbol, int tone)
{
    return std::abs(tone) == 7 || std::abs(tone) == 21
               ? GetPilotPolarity(symbol) * (tone == 21 ? -1.0F : 1.0F)
               : 0;
}

float
GetSignalSign(size_t symbol, size_t place)
{
    return symbol >= 4 && place >= WIDE_SIGNAL_TONES / 2 && place % 2 == 1 ? -1 : 1;
}

std::vector<uint32_t>
GetVhtBPlaces(const Numerology& numerology)
{
    return GetInterleaverPlaces({0,
                                 static_cast<uint32_t>(numerology.dataTones.size()),
                                 1,
                                 numerology.interleaverColumns,
                                 numerology.segments});
}

SymbolFormat
WithStandardPilots(SymbolFormat format, const Numerology& numerology, bool isStandard)
{
    const size_t count = format.pilots.size();
    if (format.hasPairs || count == 0 || count != numerology.pilotTones.size() ||
        numerology.Is(FrameFormat::NON_HT))
    {
        return format;
    }
    // Table 21-21 and 27.3.12.13: each pattern is a start or a repeat of this.
    std::string_view patterns = "+++--+++";
    const bool isByStream = isStandard && numerology.Is(FrameFormat::HT) && format.streams > 1;
    if (isByStream)
    {
        // Tables 19-19 and 19-20, stream after stream.
        patterns =
            count == 6
                ? "++----"
                  "+++-++"
                  "+-+--+"
                  "-+++-+"
                : std::array{"++--+--+", "++--+-+--++-", "+++-++-++-++-+++"}[format.streams - 2];
    }
    for (size_t i = 0; i < count; ++i)
    {
        format.pilots[i].value = ReadSign(patterns[i % patterns.size()]);
        for (size_t stream = 1; isByStream && stream < format.streams; ++stream)
        {
            format.pilots[i].opposedStreams |=
                patterns[stream * count + i] != patterns[i] ? 1U << stream : 0;
        }
    }
    format.rotatesSubchannels =
        isStandard && !numerology.IsFrom(FrameFormat::HE) && format.fftSize > 64;
    format.rotatesPilots = true;
    format.firstPolarity = numerology.standard->preamble.firstPolarity;
    return format;
}

} // namespace ns3::codedofdm
