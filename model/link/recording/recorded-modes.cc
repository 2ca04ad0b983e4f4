// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/value-checks-impl.h"
#include "recorded-modes-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

LinkSpec
MakeFramedSpec(LinkOptions options)
{
    RequireThat(!options.fft && !options.subcarriers,
                "{fft}, {subcarriers}: a contiguous band has no preamble; allowed for a recording: "
                "{numerology}");
    options.numerology =
        options.numerology.empty() ? GetOfdmStandards().front().name : options.numerology;
    options.radio.insert({"estimator", "practical"});
    LinkSpec spec(options);
    RequireSetting(spec.GetRadio().estimator->findsFrame,
                   "estimator",
                   spec.GetRadio().estimator->name,
                   "is told the timing",
                   "allowed for a recording: practical, tracking");
    RequireSetting(spec.GetNumerology().ltfSize == 4 || spec.CreateScheme({0})->TakesToneGains(),
                   "scheme",
                   options.scheme,
                   "equalises samples, which takes the 4x LTF",
                   "allowed: {ltf=4}");
    return spec;
}

size_t
FindPsduBytes(const LinkSpec& spec, size_t preambleSamples, const FrameHeader& header)
{
    // In quarters of a symbol, where the padding ends that comes before the code.
    const auto getEnd = [](const FrameHeader& of, size_t symbols) {
        return 4 * symbols + of.lastQuarters +
               (!of.hasExtraSegment             ? 4
                : of.format == FrameFormat::VHT ? 0
                                                : 3);
    };
    const size_t end = getEnd(header, CountHeaderSymbols(spec, preambleSamples, header));
    size_t bytes = 0;
    for (size_t step = size_t{1} << 20; step > 0; step /= 2)
    {
        const size_t more = bytes + step;
        if (more <= MAX_FRAME_BYTES &&
            getEnd(MakeFrameHeader(spec, preambleSamples, more), spec.GetSymbols(more)) <= end)
        {
            bytes = more;
        }
    }
    return bytes;
}

ModeReceiver::ModeReceiver(const LinkOptions& options)
    : m_spec(MakeFramedSpec(options)),
      m_preambleSamples(
          FramePreamble(m_spec.GetNumerology(), false, m_spec.GetFormat().streams).GetSamples()),
      m_transmitter(m_spec),
      m_frontEnd((m_spec.GetRadio().estimator->followsChannel ? CreateTrackingFrontEnd
                                                              : CreateHoldingFrontEnd)(
          {m_spec.GetNumerology(), m_spec.GetFormat(), m_spec.GetRadio().carrierHz, false, 0}))
{
}

size_t
ModeReceiver::GetFrameSamples(size_t bytes) const
{
    return m_preambleSamples +
           std::lround(m_spec.GetDurationS(bytes) * m_spec.GetFormat().sampleRateHz);
}

Octets
ModeReceiver::Receive(const SampleSpan& span,
                      const FrameSync& sync,
                      const SignalFields& signal,
                      size_t bytes,
                      std::optional<double>& evmDb)
{
    Scheme& scheme = m_transmitter.GetScheme();
    const Reception reception =
        m_frontEnd->Receive(span, sync, signal, m_transmitter.GetDataField(8 * bytes));
    m_llrs.resize(reception.symbols * m_spec.GetFormat().GetCodedBitsPerSymbol());
    scheme.Receive(reception, m_llrs.data());
    evmDb = m_spec.GetFormat().HasAntennas() ? std::nullopt : MeasureEvmDb(reception);
    std::vector<uint8_t> bits(8 * bytes);
    m_transmitter.Decode(m_llrs, bits);
    return PackBits(bits);
}

std::optional<double>
ModeReceiver::MeasureEvmDb(const Reception& reception)
{
    const SymbolFormat& format = m_spec.GetFormat();
    Scheme& scheme = m_transmitter.GetScheme();
    std::vector<Label> labels(reception.symbols * format.labelsPerSymbol);
    for (size_t i = 0; i < m_llrs.size(); ++i)
    {
        labels[i % labels.size()] |= m_llrs[i] > 0 ? 1U << (i / labels.size()) : 0;
    }
    std::vector<Complex> points;
    std::vector<Complex> clean;
    scheme.Combine(reception, points);
    if (scheme.TakesToneGains())
    {
        std::vector<Complex> rows(reception.symbols * format.tones.size());
        scheme.Modulate(labels.data(), reception.symbols, rows.data());
        const ChannelEstimate flat{{{{}, {}, 0, 1, std::vector<Complex>(format.tones.size(), 1)}}};
        Reception ideal{reception.symbols, rows.data(), nullptr, 0, 0, KnownChannel(flat), nullptr};
        scheme.Combine(ideal, clean);
    }
    else if (format.bitsPerLabel == m_spec.GetConstellation().GetBits())
    {
        clean = MapEach(labels, [&](Label i) { return m_spec.GetConstellation().GetPoints()[i]; });
    }
    if (clean.size() != points.size())
    {
        return std::nullopt;
    }
    // With the best common gain.
    const auto gain = Complex(Correlate(points.data(), clean.data(), clean.size()) /
                              GetEnergy(clean.data(), clean.size()));
    std::transform(points.begin(),
                   points.end(),
                   clean.begin(),
                   points.begin(),
                   [gain](Complex point, Complex ideal) { return point / gain - ideal; });
    const double evmDb =
        ToDb(GetEnergy(points.data(), points.size()) / GetEnergy(clean.data(), clean.size()));
    return std::isfinite(evmDb) ? std::optional(evmDb) : std::nullopt;
}

} // namespace ns3::codedofdm
