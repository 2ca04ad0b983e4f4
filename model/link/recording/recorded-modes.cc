// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/value-checks-impl.h"
#include "recorded-modes-impl.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

// Where the fields start in L-SIG (IEEE 802.11, 17.3.4) and HT-SIG (19.3.9.4.3).
constexpr size_t LEGACY_LENGTH_BIT = 5;
constexpr size_t HT_LENGTH_BIT = 8;
constexpr size_t HT_AGGREGATION_BIT = 27;
constexpr size_t HT_STBC_BIT = 28;
constexpr size_t HT_SHORT_GUARD_BIT = 31;
constexpr size_t HT_CRC_BIT = 34;

/** RATE; or the MCS, the width, STBC, the code, the guard and the extension streams. */
std::vector<uint8_t>
GetModeBits(const SignalFields& signal)
{
    if (signal.extended.empty())
    {
        return {signal.legacy.begin(), signal.legacy.begin() + LEGACY_LENGTH_BIT};
    }
    std::vector<uint8_t> bits(signal.extended.begin(), signal.extended.begin() + HT_CRC_BIT);
    bits.erase(bits.begin() + HT_LENGTH_BIT, bits.begin() + HT_STBC_BIT);
    return bits;
}

} // namespace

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
    return spec;
}

ModeReceiver::ModeReceiver(const LinkOptions& options)
    : m_spec(options),
      m_preambleSamples(FramePreamble(m_spec.GetNumerology()).GetSamples()),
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
    evmDb = MeasureEvmDb(reception);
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
        for (const Label label : labels)
        {
            clean.push_back(m_spec.GetConstellation().GetPoints()[label]);
        }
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

RecordedModes::RecordedModes(LinkOptions options)
    : m_options(std::move(options))
{
}

std::optional<std::pair<std::string, std::string>>
RecordedModes::FindMode(const SignalFields& signal, const LinkOptions& format) const
{
    Numerology numerology = GetStandardNumerology(format.numerology, format.width.value_or(0));
    numerology.guardSamples = format.guard.value_or(numerology.guardSamples);
    const auto isAnnounced = [&](const std::string& modulation, const FecInfo& fec) {
        const FrameHeader header{Constellation::Get(modulation).GetBits(), &fec, 1, 0};
        return GetModeBits(MakeSignalFields(numerology, header)) == GetModeBits(signal);
    };
    if (format.numerology == m_options.numerology &&
        isAnnounced(m_options.modulation, GetFec(m_options.fec)))
    {
        return std::pair{m_options.modulation, m_options.fec};
    }
    // RATE 0 and MCS 127 stand for any other mode, and 802.11n's MCSs from 8 on have two streams.
    const unsigned mostMcs = format.numerology == GetOfdmStandard(FrameFormat::HT).name ? 7 : 11;
    const bool namesMode = signal.extended.empty()
                               ? ReadSignalNumber(signal.legacy, 0, 4) != 0
                               : ReadSignalNumber(signal.extended, 0, 7) <= mostMcs;
    for (const std::string& modulation : Constellation::GetNames())
    {
        for (const FecInfo& fec : GetFecs())
        {
            if (namesMode && isAnnounced(modulation, fec))
            {
                return std::pair{modulation, fec.name};
            }
        }
    }
    return std::nullopt;
}

SignalledFrame
RecordedModes::Identify(const SignalFields& signal)
{
    SignalledFrame frame;
    LinkOptions options = m_options;
    const bool isHt = !signal.extended.empty();
    if (isHt != FindByName(GetOfdmStandards(), options.numerology, "numerology").HasMcs())
    {
        options.numerology = GetOfdmStandard(isHt ? FrameFormat::HT : FrameFormat::NON_HT).name;
        options.guard.reset();
    }
    frame.bytes = isHt ? ReadSignalNumber(signal.extended, HT_LENGTH_BIT, 16)
                       : ReadSignalNumber(signal.legacy, LEGACY_LENGTH_BIT, 12);
    if (isHt)
    {
        frame.mcs = ReadSignalNumber(signal.extended, 0, 7);
        frame.isAggregate = signal.extended[HT_AGGREGATION_BIT] != 0;
        frame.hasShortGuard = signal.extended[HT_SHORT_GUARD_BIT] != 0;
        const uint32_t shortGuard =
            GetStandardNumerology(options.numerology, options.width.value_or(0)).fftSize / 8;
        if (frame.hasShortGuard != (options.guard == shortGuard))
        {
            options.guard = frame.hasShortGuard ? std::optional(shortGuard) : std::nullopt;
        }
    }

    const auto [known, isNew] = m_known.try_emplace(GetModeBits(signal));
    auto& [receiver, obstacle] = known->second;
    if (const auto mode = isNew ? FindMode(signal, options) : std::nullopt)
    {
        std::tie(options.modulation, options.fec) = *mode;
        try
        {
            receiver = std::make_unique<ModeReceiver>(options);
        }
        catch (const Error& error)
        {
            obstacle = error.what();
        }
    }
    else if (isNew)
    {
        obstacle =
            isHt && frame.mcs != 127U
                ? Concat("HT-SIG names MCS ",
                         frame.mcs.value_or(0),
                         " with more streams, STBC, another width or an unknown code")
                : Phrase::Fill("SIGNAL names no mode of the standard; give {modulation} and {fec}",
                               {})
                      .Word();
    }
    frame.receiver = frame.bytes > 0 ? receiver.get() : nullptr;
    frame.obstacle = frame.bytes > 0 ? obstacle : "SIGNAL gives a length of zero";
    return frame;
}

} // namespace ns3::codedofdm
