// SPDX-License-Identifier: GPL-2.0-only

#include "frame-preamble.h"

#include "ns3/ofdm-modulator.h"
#include "ns3/wifi-scrambler.h"

#include <algorithm>
#include <bitset>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t LEGACY_TONES = 52;
/** IEEE 802.11, eq. 17-6, on every fourth tone from -24. */
constexpr std::string_view SHORT_SIGNS = "+-+--+0--++++";
/** Eq. 17-8, below and above the centre. */
const std::string LEFT = "++--++-+-++++++--++-+-++++";
const std::string RIGHT = "+--++-+-+-----++--+-+-++++";

float
ReadSign(char sign)
{
    return sign == '+' ? 1 : -1;
}

int
GetLegacyTone(size_t index)
{
    return static_cast<int>(index) - (index < LEGACY_TONES / 2 ? 26 : 25);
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
 * Eq. 19-23, 19-24, 21-38 and 21-39. For 802.11ax and a contiguous band it is the Rudin-Shapiro
 * sequence, whose PAPR is as low as theirs.
 */
std::vector<Complex>
MakeTraining(const Numerology& numerology, size_t tones)
{
    const std::string part = LEFT + "+" + RIGHT;
    const std::string half = part + "---++-+-++-" + part;
    const std::string vht80 = half + "+-+-" + "+--+" + half;
    const std::vector<std::string> standard{"++" + LEFT + RIGHT + "--",
                                            part + "---+" + "-++-" + part,
                                            vht80,
                                            vht80 + vht80};
    std::string signs;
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

FramePreamble::FramePreamble(const Numerology& numerology, bool trainsTwice, uint32_t streams)
{
    const auto add = [this](const SymbolFormat& format, std::vector<Complex> rows) {
        m_fields.push_back({format, std::move(rows), m_fields.empty() ? 0 : GetSamples()});
    };
    const std::vector<int> occupied = numerology.GetOccupiedTones();
    const bool isLegacy = numerology.Is(FrameFormat::NON_HT);
    const bool isHe = numerology.Is(FrameFormat::HE);
    const size_t parts = isLegacy ? 1 : static_cast<size_t>(numerology.sampleRateHz / 20e6);
    std::vector<Complex> rotations(std::max<size_t>(parts, 1), 1);
    if (!numerology.name.empty())
    {
        const auto size = static_cast<uint32_t>(64 * parts);
        const auto amplitude = static_cast<float>(std::sqrt(
            static_cast<double>(occupied.size()) / numerology.fftSize * 64 / LEGACY_TONES));
        std::vector<int> tones;
        std::vector<Complex> shortRow;
        std::vector<Complex> longRow;
        for (size_t part = 0; part < parts; ++part)
        {
            // 21.3.7.5: turning the parts against each other lowers the PAPR.
            rotations[part] = part % 4 == 0 ? Complex(1) : parts == 2 ? Complex(0, 1) : Complex(-1);
            m_rotations.push_back(amplitude * rotations[part]);
            for (size_t i = 0; i < LEGACY_TONES; ++i)
            {
                const int tone = GetLegacyTone(i);
                tones.push_back(tone + static_cast<int>(64 * part + 32) -
                                static_cast<int>(size / 2));
                const float sign = tone % 4 == 0 ? ReadSign(SHORT_SIGNS[(tone + 24) / 4]) : 0;
                shortRow.push_back(m_rotations[part] * sign * std::sqrt(13.0F / 6) * Complex(1, 1));
                longRow.push_back(m_rotations[part] *
                                  ReadSign(tone < 0 ? LEFT[i] : RIGHT[i - LEFT.size()]));
            }
        }
        const auto legacy = [&](uint32_t guard) {
            return MakeFieldFormat(numerology, size, guard, tones);
        };
        m_axes = numerology.standard->preamble.signalAxes;
        add(legacy(3 * size / 2), shortRow);
        add(legacy(3 * size / 2), longRow);
        add(legacy(size / 4), std::vector<Complex>(m_axes.size() * tones.size()));
        m_training = 1;
        if (isLegacy)
        {
            return;
        }
        add(legacy(size / 4), shortRow);
    }
    const uint32_t size = numerology.fftSize;
    // The long training of 802.11n and ac keeps the long prefix, whatever the data has.
    const uint32_t guard = isHe ? std::max(numerology.guardSamples, size / 16) : size / 4;
    std::vector<Complex> row = MakeTraining(numerology, occupied.size());
    for (size_t t = 0; t < row.size() && !numerology.name.empty() && !isHe; ++t)
    {
        row[t] *= rotations[(occupied[t] + size / 2) / 64];
    }
    while (row.size() < SpatialMapping::GetTrainingSymbols(streams) * occupied.size())
    {
        row.push_back(row[row.size() - occupied.size()]);
    }
    m_training = m_fields.size();
    const bool isDouble = trainsTwice || numerology.name.empty();
    add(MakeFieldFormat(
            numerology,
            size,
            isDouble ? size + std::max(guard, std::min(2 * numerology.guardSamples, size - 1))
                     : std::min(guard, size - 1),
            occupied),
        row);
}

void
FramePreamble::SetSignal(const SignalFields& fields)
{
    if (m_axes.empty())
    {
        return;
    }
    std::vector<uint8_t> bits = EncodeSignal(fields.legacy);
    if (m_axes.size() == 4)
    {
        const std::vector<uint8_t> repeated = bits; // 802.11ax's RL-SIG
        bits.insert(bits.end(), repeated.begin(), repeated.end());
    }
    const std::vector<uint8_t> extended = EncodeSignal(fields.extended);
    bits.insert(bits.end(), extended.begin(), extended.end());
    bits.resize(m_axes.size() * SIGNAL_TONES);
    FrameField& field = m_fields[2];
    std::vector<Complex> values(SIGNAL_TONES);
    for (size_t s = 0; s < m_axes.size(); ++s)
    {
        for (size_t i = 0; i < SIGNAL_TONES; ++i)
        {
            values[i] = bits[s * SIGNAL_TONES + i] == 1 ? m_axes[s] : -m_axes[s];
        }
        MakeSignalRow(s, values.data(), &field.rows[s * field.format.tones.size()]);
    }
}

void
FramePreamble::MakeSignalRow(size_t symbol, const Complex* values, Complex* row) const
{
    for (const Complex rotation : m_rotations)
    {
        const Complex* value = values;
        for (size_t i = 0; i < LEGACY_TONES; ++i)
        {
            const int tone = GetLegacyTone(i);
            const bool isPilot = std::abs(tone) == 7 || std::abs(tone) == 21;
            *row++ = rotation *
                     (isPilot ? GetPilotPolarity(symbol) * (tone == 21 ? -1.0F : 1.0F) : *value++);
        }
    }
}

SpatialMapping
FramePreamble::GetMapping(const FrameField& field, const SymbolFormat& data) const
{
    return {field.format,
            data,
            &field == &GetTraining() ? SpatialMapping::Field::TRAINING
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
    return m_fields.at(1);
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

SymbolFormat
WithStandardPilots(SymbolFormat format, const Numerology& numerology)
{
    const size_t count = format.pilots.size();
    if (format.hasPairs || count == 0 || count != numerology.pilotTones.size() ||
        numerology.Is(FrameFormat::NON_HT))
    {
        return format;
    }
    // Tables 19-19, 19-20 and 21-21, and 27.3.12.13: each pattern is a start or a repeat of this.
    constexpr std::string_view PATTERN = "+++--+++";
    for (size_t i = 0; i < count; ++i)
    {
        format.pilots[i].value = ReadSign(PATTERN[i % PATTERN.size()]);
    }
    format.rotatesPilots = true;
    format.firstPolarity = numerology.standard->preamble.firstPolarity;
    return format;
}

} // namespace ns3::codedofdm
