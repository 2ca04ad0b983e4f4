// SPDX-License-Identifier: GPL-2.0-only

#include "stream-filter-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/scheme-registry.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

class SpatialScheme : public Scheme
{
  public:
    SpatialScheme(std::unique_ptr<Scheme> single,
                  const SymbolFormat& format,
                  const SchemeSettings& settings)
        : Scheme(format),
          m_single(std::move(single)),
          m_count(m_single->GetFormat().labelsPerSymbol),
          m_isLdpc(settings.fec != nullptr && settings.fec->family == FecFamily::LDPC),
          m_filter(GetFormat(),
                   *m_single->GetSubchannelPlan(),
                   settings.delaysSamples,
                   settings.options.receiver == "zf")
    {
    }

    void Modulate(const Label* labels, size_t symbols, Complex* tones) override
    {
        for (size_t stream = 0; stream < GetFormat().streams; ++stream)
        {
            m_single->Modulate(TakeLabels(labels, symbols, stream),
                               symbols,
                               tones + stream * symbols * GetFormat().tones.size());
        }
    }

    void Receive(const Reception& reception, float* llrs) override
    {
        const SymbolFormat& format = GetFormat();
        const size_t tones = format.tones.size();
        const size_t run = reception.channel.GetRunSymbols(format, reception.symbols);
        const size_t end = std::min(reception.symbols, reception.endWanted);
        for (size_t first = reception.firstWanted; first < end; first += run)
        {
            const size_t symbols = std::min(run, end - first);
            reception.channel.GetState(format,
                                       static_cast<double>(2 * first + symbols - 1) / 2,
                                       m_state);
            m_filter.Update(m_state, true);
            m_rows.resize(symbols * tones);
            m_llrs.resize(symbols * m_count * format.bitsPerLabel);
            for (size_t stream = 0; stream < format.streams; ++stream)
            {
                for (size_t s = 0; s < symbols; ++s)
                {
                    m_filter.Apply(stream,
                                   reception.tones + (first + s) * tones,
                                   reception.symbols * tones,
                                   &m_rows[s * tones]);
                }
                m_estimate.states.assign(1, m_filter.GetState(stream));
                const Label* sent =
                    reception.sent == nullptr
                        ? nullptr
                        : TakeLabels(reception.sent + first * format.labelsPerSymbol,
                                     symbols,
                                     stream);
                m_single->Receive(
                    {symbols, m_rows.data(), nullptr, 0, 0, KnownChannel(m_estimate), sent},
                    m_llrs.data());
                for (size_t row = 0; row < format.bitsPerLabel * symbols; ++row)
                {
                    const size_t place = row / symbols * reception.symbols + first + row % symbols;
                    TurnBack(&m_llrs[row * m_count],
                             stream,
                             llrs + place * format.labelsPerSymbol + stream * m_count);
                }
            }
        }
    }

    bool HasSinrs() const override
    {
        return m_single->HasSinrs();
    }

    void GetSinrs(const ChannelState& state, std::vector<float>& sinrs) override
    {
        m_filter.Update(state, false);
        m_filter.CountCrosstalk(*m_single);
        sinrs.clear();
        m_correlations.clear();
        for (size_t stream = 0; stream < GetFormat().streams; ++stream)
        {
            m_single->GetSinrs(m_filter.GetState(stream), m_llrs);
            Append(m_llrs, stream, sinrs);
            m_single->GetErrorCorrelations(m_llrs);
            Append(m_llrs, stream, m_correlations);
        }
    }

    void GetErrorCorrelations(std::vector<float>& sums) override
    {
        sums = m_correlations;
    }

    bool TakesToneGains() const override
    {
        return true;
    }

  private:
    size_t GetRotation(size_t stream) const
    {
        return m_isLdpc ? 0 : SpatialMapping::GetRotation(stream, m_count);
    }

    const Label* TakeLabels(const Label* labels, size_t symbols, size_t stream)
    {
        m_labels.resize(symbols * m_count);
        for (size_t s = 0; s < symbols; ++s)
        {
            const Label* own = labels + s * GetFormat().labelsPerSymbol + stream * m_count;
            std::rotate_copy(own, own + GetRotation(stream), own + m_count, &m_labels[s * m_count]);
        }
        return m_labels.data();
    }

    /** From the order of one symbol's labels on the air to their order in the stream. */
    void TurnBack(const float* values, size_t stream, float* out) const
    {
        std::rotate_copy(values, values + m_count - GetRotation(stream), values + m_count, out);
    }

    void Append(const std::vector<float>& values, size_t stream, std::vector<float>& all) const
    {
        all.insert(all.end(), values.begin(), values.end());
        if (values.size() == m_count)
        {
            TurnBack(values.data(), stream, &all[all.size() - m_count]);
        }
    }

    std::unique_ptr<Scheme> m_single;
    size_t m_count; ///< of a stream's labels in a symbol
    bool m_isLdpc;  ///< the rotation is part of BCC's interleaver
    StreamFilter m_filter;
    ChannelState m_state;
    ChannelEstimate m_estimate;
    std::vector<Label> m_labels;
    std::vector<Complex> m_rows;
    std::vector<float> m_llrs;
    std::vector<float> m_correlations;
};

} // namespace

std::unique_ptr<Scheme>
CreateSpatialScheme(const SchemeInfo& scheme,
                    const SchemeSettings& settings,
                    const Antennas& antennas)
{
    SchemeSettings behind = settings;
    behind.delaysSamples = {0};
    std::unique_ptr<Scheme> single = scheme.create(behind);
    if (single->GetSubchannelPlan() == nullptr)
    {
        SchemeSettings own = settings;
        own.antennas = antennas;
        std::unique_ptr<Scheme> whole = scheme.create(own);
        RequireSetting(
            whole->GetFormat().HasAntennas(),
            "scheme",
            scheme.name,
            "equalises samples and not subcarriers, and has no equaliser for several antennas",
            "allowed: one antenna at each end");
        return whole;
    }
    const std::string& receiver = settings.options.receiver;
    RequireSetting(antennas.streams == 1 || receiver == "zf" ||
                       receiver == scheme.receivers.front(),
                   "receiver",
                   receiver,
                   "streams are parted by a linear filter",
                   "allowed with {streams}: zf, {}",
                   scheme.receivers.front());
    SymbolFormat format = single->GetFormat();
    format.SetAntennas(antennas);
    return std::make_unique<SpatialScheme>(std::move(single), format, settings);
}

} // namespace ns3::codedofdm
