// SPDX-License-Identifier: GPL-2.0-only

#include "subchannel-model.h"

#include "ici-model-impl.h"
#include "isi-model-impl.h"

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

SubchannelPlan
SubchannelPlan::Repeated(uint32_t count, uint32_t copies, bool real)
{
    SubchannelPlan plan{std::vector<std::vector<uint32_t>>(count),
                        std::vector(copies, 1.0F),
                        copies > 1,
                        real};
    for (uint32_t place = 0; place < count * copies; ++place)
    {
        plan.tones[place % count].push_back(place);
    }
    return plan;
}

class SubchannelModel::Impl
{
  public:
    Impl(const SymbolFormat& format, const std::vector<double>& delaysSamples, SubchannelPlan plan)
        : m_plan(std::move(plan)),
          m_count(m_plan.tones.size()),
          m_copies(m_plan.signs.size()),
          m_paths(format.tones, format.fftSize, delaysSamples),
          m_columns(format, m_plan),
          m_ici(format),
          m_isi(format, delaysSamples, m_columns.GetCount(), m_copies),
          m_toneGains(format.tones.size()),
          m_bins(format.fftSize),

          m_row(m_isi.GetRowLength()),
          m_response{std::vector<Complex>(m_count), std::vector<float>(m_count)}
    {
        for (size_t c = 0; c < m_copies; ++c)
        {
            for (const auto& tones : m_plan.tones)
            {
                m_places.push_back(tones[c]);
                m_weights.emplace_back(m_plan.signs[c] / static_cast<float>(m_copies));
            }
        }
        m_isIdentity = m_copies == 1 && m_plan.signs[0] == 1 && m_places.back() + 1 == m_count &&
                       std::is_sorted(m_places.begin(), m_places.end());
    }

    const SubchannelResponse& Update(const ChannelState& state, bool withKurtosis)
    {
        bool hasIci = false;
        if (state.toneGains.empty())
        {
            m_paths.Get(state.gains.data(), m_toneGains.data());
            hasIci = m_ici.Update(state, m_paths, m_toneGains);
            m_ici.ScaleToOwnGains(m_toneGains);
        }
        else
        {
            m_toneGains = state.toneGains;
        }
        const bool hasIsi = state.toneGains.empty() && m_isi.GetSamples() > 0;
        // On a wide, still channel with short echoes the rows' moments cost far less than the rows.
        const size_t samples = m_isi.GetSamples();
        const bool momentsPay = !hasIci && m_count > std::max<size_t>(100, 4 * samples) &&
                                samples * samples < 16 * m_bins.size();
        if (hasIsi)
        {
            m_circularGains = m_toneGains;
            m_isi.Update(state, m_paths, m_columns, m_ici.GetRamp(), !momentsPay, m_toneGains);
        }
        if (m_plan.maximumRatio)
        {
            SetMaximumRatioWeights();
        }
        Join(m_toneGains.data(), m_response.gains.data(), true);
        // The weights of either kind have this squared length.
        std::fill(m_response.noise.begin(),
                  m_response.noise.end(),
                  state.noise / static_cast<float>(m_copies));
        for (size_t first = 0; first < m_places.size() && !state.toneNoise.empty();
             first += m_count)
        {
            for (size_t k = 0; k < m_count; ++k)
            {
                m_response.noise[k] +=
                    Power(m_weights[first + k]) * state.toneNoise[m_places[first + k]];
            }
        }
        m_response.kurtosisShares.assign(withKurtosis && (hasIci || hasIsi) ? m_count : 0, 0);

        m_leakageSquares.assign(m_plan.real && (hasIci || hasIsi) ? m_count : 0, 0);

        const bool skipsRows = hasIsi && momentsPay && !m_isi.HasToneRows();
        if (skipsRows)
        {
            m_isi.PrepareMoments(m_plan.real);
        }
        for (size_t k = 0; k < m_count && (hasIci || hasIsi); ++k)
        {
            if (skipsRows && AddIsiMoments(k))
            {
                continue;
            }
            if (m_isIdentity && !hasIsi)
            {
                AddLeakage(k, m_ici.GetNeighbours(k));
                continue;
            }
            MakeRow(k, hasIci);
            m_row[k] = 0;
            AddLeakage(k, m_row);
        }
        return m_response;
    }

    /** With `sent`, as if the transmitter's signs were on the tones. */
    void Join(const Complex* tones, Complex* values, bool sent) const
    {
        if (m_isIdentity)
        {
            std::copy_n(tones, m_count, values);
            return;
        }
        std::fill_n(values, m_count, Complex());
        for (size_t c = 0; c < m_copies; ++c)
        {
            const float sign = sent ? m_plan.signs[c] : 1;
            for (size_t k = 0; k < m_count; ++k)
            {
                values[k] += sign * m_weights[c * m_count + k] * tones[m_places[c * m_count + k]];
            }
        }
    }

    void Spread(const Complex* values, Complex* tones) const
    {
        if (m_isIdentity)
        {
            std::copy_n(values, m_count, tones);
            return;
        }
        for (size_t c = 0; c < m_copies; ++c)
        {
            const float sign = m_plan.signs[c];
            for (size_t k = 0; k < m_count; ++k)
            {
                tones[m_places[c * m_count + k]] = sign * values[k];
            }
        }
    }

  private:
    friend SubchannelModel;

    void SetMaximumRatioWeights()
    {
        const auto copies = static_cast<float>(m_copies);
        for (size_t k = 0; k < m_count; ++k)
        {
            float power = 0;
            for (size_t i = k; i < m_places.size(); i += m_count)
            {
                power += Power(m_toneGains[m_places[i]]);
            }
            const float scale = 1 / std::sqrt(copies * power + 1e-30F);
            for (size_t c = 0; c < m_copies; ++c)
            {
                const size_t i = c * m_count + k;
                m_weights[i] = m_plan.signs[c] * scale * std::conj(m_toneGains[m_places[i]]);
            }
        }
    }

    /** The coupling from every column to subchannel k. It refines the gain by what its tones give
     * one another. */
    void MakeRow(size_t k, bool hasIci)
    {
        MakeOutput(k);
        m_isi.GetRow(m_row.data());
        if (hasIci)
        {
            std::fill(m_bins.begin(), m_bins.end(), Complex());
            for (size_t i = k; i < m_places.size(); i += m_count)
            {
                m_ici.AddRow(m_places[i], m_weights[i], m_bins.data());
            }
            m_columns.FoldBins(m_bins.data(), m_ici.GetBins(), m_row.data());
            m_response.gains[k] = m_row[k];
            return;
        }
        m_response.gains[k] = AddCircularGain(k, m_row[k]);
    }

    void MakeOutput(size_t k)
    {
        m_isi.StartOutput();
        for (size_t i = k; i < m_places.size(); i += m_count)
        {
            m_isi.AddToOutput(m_places[i], m_weights[i]);
        }
    }

    Complex AddCircularGain(size_t k, Complex gain) const
    {
        for (size_t c = 0; c < m_copies; ++c)
        {
            const size_t i = c * m_count + k;
            gain += m_plan.signs[c] * m_weights[i] * m_circularGains[m_places[i]];
        }
        return gain;
    }

    /** False where the leakage is so much of the error that its kurtosis needs the row itself. */
    bool AddIsiMoments(size_t k)
    {
        MakeOutput(k);
        IsiModel::RowMoments moments{};
        m_isi.GetRowMoments(k, moments);
        const auto& [power, square, own] = moments;
        m_response.gains[k] = AddCircularGain(k, own);
        const float leakage = GetLeakage(k, power - Power(own), square - own * own);
        if (NeedsKurtosis(leakage, m_response.noise[k] + leakage))
        {
            return false;
        }
        m_response.noise[k] += leakage;
        return true;
    }

    float GetLeakage(size_t k, float power, Complex square)
    {
        if (m_plan.real)
        {
            m_leakageSquares[k] = square;
            power += GetInPhaseExcess(square, m_response.gains[k]);
        }
        return std::max(0.0F, power);
    }

    /** The share is at most the square of the leakage's part in the error. */
    bool NeedsKurtosis(float leakage, float error) const
    {
        return !m_response.kurtosisShares.empty() && leakage > 0.1F * error;
    }

    void AddLeakage(size_t k, const std::vector<Complex>& couplings)
    {
        float power = 0;
        Complex square;
        GetKernels().moments(couplings.data(), couplings.size(), &power, &square);
        const float leakage = GetLeakage(k, power, square);
        m_response.noise[k] += leakage;
        if (NeedsKurtosis(leakage, m_response.noise[k]))
        {
            m_response.kurtosisShares[k] = GetKurtosisShare(k, couplings);
        }
    }

    float GetKurtosisShare(size_t k, const std::vector<Complex>& couplings)
    {
        const Complex gain = m_response.gains[k];
        const Complex turn =
            std::conj(gain) / (std::sqrt(Power(gain) * m_response.noise[k]) + 1e-30F);
        m_squares.resize(couplings.size());
        std::transform(couplings.begin(),
                       couplings.end(),
                       m_squares.begin(),
                       [turn](Complex coupling) {
                           const Complex turned = coupling * turn;
                           return Complex(turned.real() * turned.real(),
                                          turned.imag() * turned.imag());
                       });
        float sum = 0;
        Complex difference;
        GetKernels().moments(m_squares.data(), m_squares.size(), &sum, &difference);
        // A real value has all its power on one axis, where a complex one has half.
        return m_plan.real ? 2 * (sum + difference.real()) : sum;
    }

    SubchannelPlan m_plan;
    size_t m_count;
    size_t m_copies;
    std::vector<uint32_t> m_places; ///< every subchannel's first tone, then every second one, ...
    std::vector<Complex> m_weights; ///< the receiver's, in that order
    bool m_isIdentity{false};

    ToneResponse m_paths;
    SubchannelColumns m_columns;
    IciModel m_ici;
    IsiModel m_isi;

    std::vector<Complex> m_toneGains;
    std::vector<Complex> m_circularGains; ///< as they would be with a long enough prefix
    std::vector<Complex> m_bins;
    std::vector<Complex> m_leakageSquares;

    std::vector<Complex> m_row;
    std::vector<Complex> m_squares;
    SubchannelResponse m_response;
};

SubchannelModel::SubchannelModel(const SymbolFormat& format,
                                 const std::vector<double>& delaysSamples,
                                 SubchannelPlan plan)
    : m_impl(std::make_unique<Impl>(format, delaysSamples, std::move(plan)))
{
}

SubchannelModel::~SubchannelModel() = default;

const SubchannelResponse&
SubchannelModel::Update(const ChannelState& state, bool withKurtosis)
{
    return m_impl->Update(state, withKurtosis);
}

void
SubchannelModel::Join(const Complex* tones, Complex* values) const
{
    m_impl->Join(tones, values, false);
}

const SubchannelPlan&
SubchannelModel::GetPlan() const
{
    return m_impl->m_plan;
}

const std::vector<Complex>&
SubchannelModel::GetToneGains() const
{
    return m_impl->m_toneGains;
}

const std::vector<Complex>&
SubchannelModel::GetLeakageSquares() const
{
    return m_impl->m_leakageSquares;
}

void
SubchannelModel::Spread(const Complex* values, Complex* tones) const
{
    m_impl->Spread(values, tones);
}

} // namespace ns3::codedofdm
