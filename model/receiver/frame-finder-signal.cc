// SPDX-License-Identifier: GPL-2.0-only

// The part of FrameFinder that reads the SIGNAL fields.

#include "frame-finder.h"

#include <algorithm>

namespace ns3::codedofdm
{

std::vector<Complex>
FrameFinder::MatchSignalSymbol(const SampleSpan& span, size_t symbol)
{
    const size_t first = (21 + 5 * symbol) * m_period;
    const Complex* row = Transform(span, static_cast<ptrdiff_t>(first) + m_signalDelay, 1);
    std::vector<Complex> values(SIGNAL_TONES);
    // The offset's error since the training is the prior of the common phase.
    const double drift =
        2 * PI * m_sync.turnsDeviation * static_cast<double>(first - 14 * m_period);
    Complex common =
        m_sync.noise / 2 / static_cast<float>(drift * drift + WANDER_RADIANS * WANDER_RADIANS);
    size_t next = 0;
    for (size_t t = 0; t < m_gains.size(); ++t)
    {
        const auto place = static_cast<int>(t % 52);
        const float pilot = GetSignalPilot(symbol, place - (place < 26 ? 26 : 25));
        const Complex sent = m_preamble.GetRotations()[t % m_tones / 52] * (pilot != 0 ? pilot : 1);
        (pilot == 0 ? values[next++ % SIGNAL_TONES] : common) +=
            row[t] * std::conj(m_gains[t] * sent);
    }
    // The decoder clips large LLRs, so a clean signal is scaled down.
    const float strength = m_sync.power * static_cast<float>(m_gains.size()) / SIGNAL_TONES;
    m_signalFactor =
        4 / std::max(m_sync.noise, strength / 8) * Phasor(-std::arg(common) / (2 * PI));
    std::for_each(values.begin(), values.end(), [this](Complex& value) {
        value *= m_signalFactor;
    });
    return values;
}

std::vector<uint8_t>
FrameFinder::DecodeLegacySignal(const SampleSpan& span, size_t first, size_t count)
{
    std::vector<float> llrs(SIGNAL_TONES);
    for (size_t s = first; s < first + count; ++s)
    {
        const std::vector<Complex> values = MatchSignalSymbol(span, s);
        for (size_t i = 0; i < SIGNAL_TONES; ++i)
        {
            llrs[i] += values[i].real();
        }
    }
    return DecodeSignal(llrs);
}

FrameFormat
FrameFinder::FindFormat(const SampleSpan& span)
{
    const auto isTurned = [&](size_t symbol) {
        float balance = 0;
        for (const Complex value : MatchSignalSymbol(span, symbol))
        {
            balance += value.imag() * value.imag() - 1.5F * value.real() * value.real();
        }
        return balance > 0;
    };
    constexpr unsigned SIX_MBPS = 0b1011;
    if (ReadSignalNumber(m_legacySignal, 0, 4) != SIX_MBPS || !m_numerology.standard->HasMcs())
    {
        return FrameFormat::NON_HT;
    }
    if (DecodeLegacySignal(span, 1, 1) == m_legacySignal)
    {
        return ReadSignalNumber(m_legacySignal, 5, 12) % 3 == 0 ? FrameFormat::EHT
                                                                : FrameFormat::HE;
    }
    return isTurned(1) ? FrameFormat::HT : isTurned(2) ? FrameFormat::VHT : FrameFormat::NON_HT;
}

std::vector<Complex>
FrameFinder::GetEdges(size_t antennas)
{
    if (!m_edgeModem)
    {
        SymbolFormat format = m_preamble.GetLongTraining().GetPeriodFormat();
        format.tones.clear();
        for (int centre = 32 - static_cast<int>(m_size / 2); centre < static_cast<int>(m_size / 2);
             centre += 64)
        {
            format.tones.insert(format.tones.end(),
                                {centre - 28, centre - 27, centre + 27, centre + 28});
        }
        m_edgeModem.emplace(format);
    }
    std::vector<Complex> edges(antennas * m_size / 16);
    m_edgeModem->Demodulate(m_samples.data(), antennas, 0, edges.data());
    std::for_each(edges.begin(), edges.end(), [this](Complex& edge) {
        edge *= m_signalFactor / std::abs(m_signalFactor);
    });
    return edges;
}

// It is mapped to the antennas as the first long training symbol is, which gives its channel.
std::vector<uint8_t>
FrameFinder::DecodeVhtB(const SampleSpan& span, uint32_t streams)
{
    const FrameField& training = m_preamble.GetTraining();
    const size_t tones = training.format.tones.size();
    if (!m_vhtModem)
    {
        m_vhtModem.emplace(m_preamble.GetFields().back().format);
    }
    const auto getRows = [&](size_t symbol) {
        const size_t first = training.start + symbol * training.format.strideSamples;
        span.Copy(m_sync.start + static_cast<ptrdiff_t>(first) + m_signalDelay,
                  training.format.strideSamples,
                  m_sync.turnsPerSample,
                  -static_cast<double>(first),
                  m_samples);
        std::vector<Complex> rows(span.antennas * tones);
        m_vhtModem->Demodulate(m_samples.data(), span.antennas, 0, rows.data());
        return rows;
    };
    const std::vector<Complex> known = getRows(0);
    const std::vector<Complex> heard = getRows(SpatialMapping::GetTrainingSymbols(streams));
    const std::vector<uint32_t> places = GetVhtBPlaces(m_numerology);
    std::vector<float> values(places.size());
    for (size_t i = 0, next = 0; i < known.size(); ++i)
    {
        const int tone = training.format.tones[i % tones];
        if (tone == m_numerology.dataTones[next % places.size()])
        {
            const Complex sign = training.rows[i % tones] /
                                 GetSubchannelRotation((tone + m_size / 2) / 64, m_size / 64);
            values[next++ % places.size()] += (heard[i] * std::conj(known[i]) * sign).real();
        }
    }
    // The copies in the first 80 MHz are added.
    std::vector<float> llrs(2 * GetVhtBBits(static_cast<uint32_t>(m_size * 20 / 64)));
    for (size_t i = 0; i < std::min(places.size(), 4 * llrs.size()); ++i)
    {
        llrs[i % llrs.size()] += values[places[i]] / (m_sync.power + m_sync.noise);
    }
    return DecodeSignal(llrs, {0});
}

SignalFields
FrameFinder::ReadSignal(const SampleSpan& span, std::optional<FrameFormat> format)
{
    const OfdmStandard& standard = format ? GetOfdmStandard(*format) : *m_numerology.standard;
    const std::vector<Complex>& axes = standard.preamble.signalAxes;
    const bool isHe = standard.format >= FrameFormat::HE;
    std::vector<Complex> edgeGains(isHe ? span.antennas * m_size / 16 : 0);
    std::vector<float> llrs;
    for (size_t s = isHe ? 0 : 1; s < axes.size(); ++s)
    {
        std::vector<Complex> values = MatchSignalSymbol(span, s);
        if (isHe)
        {
            const std::vector<Complex> edges = GetEdges(span.antennas);
            values.insert(values.begin(), 2, 0);
            values.resize(WIDE_SIGNAL_TONES);
            for (size_t i = 0; i < edges.size(); ++i)
            {
                values[i % 4 + i % 4 / 2 * SIGNAL_TONES] +=
                    std::abs(m_signalFactor) * edges[i] * std::conj(edgeGains[i]);
                edgeGains[i] += s < 2 ? EDGE_TRAINING[i % 4] / 2 * edges[i] : 0;
            }
        }
        for (size_t i = 0; i < values.size() && (!isHe || s >= 2); ++i)
        {
            llrs.push_back(GetSignalSign(s, i) * (values[i] * std::conj(axes[s])).real());
        }
    }
    SignalFields fields{m_legacySignal, {}};
    // Each pair of symbols ends with a tail.
    const size_t width = isHe ? WIDE_SIGNAL_TONES : SIGNAL_TONES;
    for (const float* pair = llrs.data(); pair != llrs.data() + llrs.size(); pair += 2 * width)
    {
        const std::vector<uint8_t> bits =
            DecodeSignal({pair, pair + 2 * width}, GetSignalPlaces(width));
        fields.extended.insert(fields.extended.end(), bits.begin(), bits.end());
    }
    if (standard.format == FrameFormat::VHT && m_numerology.Is(FrameFormat::VHT))
    {
        fields.vhtB =
            DecodeVhtB(span,
                       ReadSignalFields(standard.format, fields).value_or(FrameHeader()).streams);
    }
    return fields;
}

} // namespace ns3::codedofdm
