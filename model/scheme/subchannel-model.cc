// SPDX-License-Identifier: GPL-2.0-only

#include "subchannel-model.h"

#include "isi-model-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/frame-channel.h"
#include "ns3/simd-kernels.h"
#include "ns3/tone-response.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** Tones further away than this hold under 0.5% of the leakage. */
constexpr size_t REACH = 128;

float
GetPower(const std::vector<Complex>& values)
{
    float power = 0;
    Complex square;
    GetKernels().moments(values.data(), values.size(), &power, &square);
    return power;
}

/**
 * ICI: how an offset and Doppler couple the subcarriers of one symbol. Bin b reaches bin r
 * through H[b] S(b - r) + H'[b] S'(b - r), where H' is the response's change over the window, and
 * S and S' are the transforms of the offset's phase ramp, alone and times the time.
 */
class IciModel
{
  public:
    explicit IciModel(const SymbolFormat& format)
        : m_size(format.fftSize),
          m_ramp(m_size),
          m_toneSlopes(format.tones.size()),
          m_kernel(3 * m_size),
          m_slopeKernel(3 * m_size),
          m_response(3 * m_size),
          m_slopes(3 * m_size),
          m_row(m_size),
          m_term(m_size),
          m_neighbours(std::min(m_size - 1, 2 * REACH))
    {
        m_bins = MapEach(format.tones, [this](int tone) { return GetBin(tone, m_size); });
        SetCfo(0);
    }

    /**
     * Takes a new state. Returns false when the leakage lies 30 dB below the noise, and then only
     * ScaleToOwnGains() may be called.
     * \param response H on each tone
     */
    bool Update(const ChannelState& state,
                const ToneResponse& paths,
                const std::vector<Complex>& response)
    {
        if (state.cfo != m_cfo)
        {
            SetCfo(state.cfo);
        }
        const float negligible = 1e-3F * state.noise;
        m_sloped = !state.slopes.empty() && GetPower(state.slopes) / 12 > negligible;
        if (!m_sloped &&
            (m_cfo == 0 || PI * PI / 3 * m_cfo * m_cfo * GetPower(state.gains) < negligible))
        {
            return false;
        }
        Lay(response, m_response);
        if (m_sloped)
        {
            paths.Get(state.slopes.data(), m_toneSlopes.data());
            Lay(m_toneSlopes, m_slopes);
        }
        return true;
    }

    /** Turns H into the factor by which each tone reaches itself. */
    void ScaleToOwnGains(std::vector<Complex>& response) const
    {
        for (size_t t = 0; m_cfo != 0 && t < response.size(); ++t)
        {
            response[t] =
                response[t] * m_kernel[0] + (m_sloped ? m_toneSlopes[t] * m_slopeKernel[0] : 0);
        }
    }

    /** Adds weight times the coupling from each bin to this tone. */
    void AddRow(size_t tone, Complex weight, Complex* byBin)
    {
        Couple(0, m_bins[tone], m_size, m_row.data());
        const Complex* row = m_row.data();
        GetKernels().combine(&row, &weight, nullptr, 1, m_term.data(), m_size);
        std::transform(byBin, byBin + m_size, m_term.data(), byBin, std::plus<>());
    }

    /** The coupling to this tone from its neighbours alone, in no stated order. */
    const std::vector<Complex>& GetNeighbours(size_t tone)
    {
        const size_t target = m_size + m_bins[tone];
        const size_t below = m_neighbours.size() / 2;
        Couple(target - below, target, below, m_neighbours.data());
        Couple(target + 1, target, m_neighbours.size() - below, m_neighbours.data() + below);
        return m_neighbours;
    }

    const std::vector<size_t>& GetBins() const
    {
        return m_bins;
    }

    /** exp(j 2 pi cfo n / N) over the window. */
    const std::vector<Complex>& GetRamp() const
    {
        return m_ramp;
    }

  private:
    void SetCfo(double cfo)
    {
        m_cfo = cfo;
        const auto size = static_cast<double>(m_size);
        const std::complex<double> turn = std::polar(1.0, 2 * PI * cfo / size);
        std::complex<double> phase = 1;
        for (size_t n = 0; n < m_size; ++n, phase *= turn)
        {
            m_ramp[n] = Complex(phase);
            m_row[n] = Complex(phase / size);
            m_term[n] = Complex(phase * (static_cast<double>(n) - (size - 1) / 2) / (size * size));
        }
        Fft(FftDirection::INVERSE, m_size, 1, m_row.data(), m_kernel.data());
        Fft(FftDirection::INVERSE, m_size, 1, m_term.data(), m_slopeKernel.data());
        for (size_t period = 1; period < 3; ++period)
        {
            std::copy_n(m_kernel.data(), m_size, m_kernel.data() + period * m_size);
            std::copy_n(m_slopeKernel.data(), m_size, m_slopeKernel.data() + period * m_size);
        }
    }

    /** Writes a value for each tone to its bin, in all three periods. */
    void Lay(const std::vector<Complex>& byTone, std::vector<Complex>& periods) const
    {
        for (size_t t = 0; t < m_bins.size(); ++t)
        {
            periods[m_bins[t]] = periods[m_size + m_bins[t]] = periods[2 * m_size + m_bins[t]] =
                byTone[t];
        }
    }

    /** The couplings of `count` bins from `first` on to bin `target`; both count from the first
     * period's start. */
    void Couple(size_t first, size_t target, size_t count, Complex* out)
    {
        const size_t distance = m_size + first - target;
        const Kernels& kernels = GetKernels();
        kernels.multiply(m_response.data() + first, m_kernel.data() + distance, out, count);
        if (m_sloped)
        {
            kernels.multiply(m_slopes.data() + first,
                             m_slopeKernel.data() + distance,
                             m_term.data(),
                             count);
            std::transform(out, out + count, m_term.data(), out, std::plus<>());
        }
    }

    size_t m_size;
    std::vector<size_t> m_bins;
    double m_cfo{0};
    bool m_sloped{false};
    std::vector<Complex> m_ramp;
    std::vector<Complex> m_toneSlopes;
    // Three periods of each, so that any run of bins is contiguous.
    std::vector<Complex> m_kernel;
    std::vector<Complex> m_slopeKernel;
    std::vector<Complex> m_response;
    std::vector<Complex> m_slopes;

    std::vector<Complex> m_row;
    std::vector<Complex> m_term;
    std::vector<Complex> m_neighbours;
};

class LeakageModel final : public SubchannelModel
{
  public:
    LeakageModel(const SymbolFormat& format,
                 const std::vector<double>& delaysSamples,
                 SubchannelPlan given)
        : m_count(given.tones.size()),
          m_copies(given.signs.size()),
          m_paths(format.tones, format.fftSize, delaysSamples),
          m_columns(format, given),
          m_ici(format),
          m_isi(format, delaysSamples, m_columns.GetCount(), m_copies),
          m_bins(format.fftSize),
          m_row(m_isi.GetRowLength()),
          m_response{std::vector<Complex>(m_count), std::vector<float>(m_count)}
    {
        plan = std::move(given);
        toneGains.resize(format.tones.size());
        for (size_t c = 0; c < m_copies; ++c)
        {
            for (const auto& tones : plan.tones)
            {
                m_places.push_back(tones[c]);
                m_weights.emplace_back(plan.signs[c] / static_cast<float>(m_copies));
            }
        }
        m_isIdentity = m_copies == 1 && plan.signs[0] == 1 && m_places.back() + 1 == m_count &&
                       std::is_sorted(m_places.begin(), m_places.end());
    }

    const SubchannelResponse& Update(const ChannelState& state, bool withKurtosis) override
    {
        bool hasIci = false;
        if (state.toneGains.empty())
        {
            m_paths.Get(state.gains.data(), toneGains.data());
            hasIci = m_ici.Update(state, m_paths, toneGains);
            m_ici.ScaleToOwnGains(toneGains);
        }
        else
        {
            toneGains = state.toneGains;
        }
        const bool hasIsi = state.toneGains.empty() && m_isi.GetSamples() > 0;
        // On a wide, still channel with short echoes the rows' moments cost far less than the rows.
        const size_t samples = m_isi.GetSamples();
        const bool momentsPay = !hasIci && m_count > std::max<size_t>(100, 4 * samples) &&
                                samples * samples < 16 * m_bins.size();
        if (hasIsi)
        {
            m_circularGains = toneGains;
            m_isi.Update(state, m_paths, m_columns, m_ici.GetRamp(), !momentsPay, toneGains);
        }
        if (plan.maximumRatio)
        {
            SetMaximumRatioWeights();
        }
        Join(toneGains.data(), m_response.gains.data(), true);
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

        leakageSquares.assign(plan.real && (hasIci || hasIsi) ? m_count : 0, 0);

        const bool skipsRows = hasIsi && momentsPay && !m_isi.HasToneRows();
        if (skipsRows)
        {
            m_isi.PrepareMoments(plan.real);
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

    void Join(const Complex* tones, Complex* values) const override
    {
        Join(tones, values, false);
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
            const float sign = sent ? plan.signs[c] : 1;
            for (size_t k = 0; k < m_count; ++k)
            {
                values[k] += sign * m_weights[c * m_count + k] * tones[m_places[c * m_count + k]];
            }
        }
    }

    void Spread(const Complex* values, Complex* tones) const override
    {
        if (m_isIdentity)
        {
            std::copy_n(values, m_count, tones);
            return;
        }
        for (size_t c = 0; c < m_copies; ++c)
        {
            const float sign = plan.signs[c];
            for (size_t k = 0; k < m_count; ++k)
            {
                tones[m_places[c * m_count + k]] = sign * values[k];
            }
        }
    }

  private:
    void SetMaximumRatioWeights()
    {
        const auto copies = static_cast<float>(m_copies);
        for (size_t k = 0; k < m_count; ++k)
        {
            float power = 0;
            for (size_t i = k; i < m_places.size(); i += m_count)
            {
                power += Power(toneGains[m_places[i]]);
            }
            const float scale = 1 / std::sqrt(copies * power + 1e-30F);
            for (size_t c = 0; c < m_copies; ++c)
            {
                const size_t i = c * m_count + k;
                m_weights[i] = plan.signs[c] * scale * std::conj(toneGains[m_places[i]]);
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
            gain += plan.signs[c] * m_weights[i] * m_circularGains[m_places[i]];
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
        if (plan.real)
        {
            leakageSquares[k] = square;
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
        return plan.real ? 2 * (sum + difference.real()) : sum;
    }

    size_t m_count;
    size_t m_copies;
    std::vector<uint32_t> m_places; ///< every subchannel's first tone, then every second one, ...
    std::vector<Complex> m_weights; ///< the receiver's, in that order
    bool m_isIdentity{false};

    ToneResponse m_paths;
    SubchannelColumns m_columns;
    IciModel m_ici;
    IsiModel m_isi;

    std::vector<Complex> m_circularGains; ///< as they would be with a long enough prefix
    std::vector<Complex> m_bins;

    std::vector<Complex> m_row;
    std::vector<Complex> m_squares;
    SubchannelResponse m_response;
};

} // namespace

std::unique_ptr<SubchannelModel>
SubchannelModel::Create(const SymbolFormat& format,
                        const std::vector<double>& delaysSamples,
                        SubchannelPlan plan)
{
    return std::make_unique<LeakageModel>(format, delaysSamples, std::move(plan));
}

} // namespace ns3::codedofdm
