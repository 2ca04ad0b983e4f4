// SPDX-License-Identifier: GPL-2.0-only

#include "channel-smoother.h"

#include "ns3/batch-fft.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/sample-window.h"
#include "ns3/simd-kernels.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

namespace ns3::codedofdm
{

/** The eigenvectors of one segment's prior that matter. */
struct ChannelSmoother::Basis
{
    std::vector<float> values;
    std::vector<Complex> numbers; ///< the vectors end to end, then their transpose
    std::vector<const Complex*> vectors;
    std::vector<const Complex*> transposed;
};

namespace
{

constexpr size_t SEGMENT_TONES = 64;
/** The widths run from none, in steps of this factor, up to one that smooths nothing. */
constexpr size_t WIDTHS = 15;
constexpr double WIDTH_STEP = 1.5;
constexpr double LEAST_WIDTH = 0.0025; ///< the rms delay spread over the FFT's size
/** Single precision resolves no more of a likelihood. */
constexpr float LEAST_RELATIVE_NOISE = 3e-6F;

void
MakeBasis(const std::vector<int>& tones, double width, ChannelSmoother::Basis& basis)
{
    const auto count = static_cast<Eigen::Index>(tones.size());
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
        Eigen::MatrixXd::NullaryExpr(count, count, [&](Eigen::Index i, Eigen::Index j) {
            return std::exp(-2 * std::pow(PI * width * (tones[i] - tones[j]), 2));
        }));
    const Eigen::Index rank = (solver.eigenvalues().array() > 1e-6).count();
    basis.numbers.resize(2 * rank * count);
    for (Eigen::Index mode = 0; mode < rank; ++mode)
    {
        basis.values.push_back(static_cast<float>(solver.eigenvalues()(count - 1 - mode)));
        basis.vectors.push_back(&basis.numbers[mode * count]);
        for (Eigen::Index t = 0; t < count; ++t)
        {
            basis.numbers[mode * count + t] = basis.numbers[rank * (count + t) + mode] =
                static_cast<float>(solver.eigenvectors()(t, count - 1 - mode));
        }
    }
    for (Eigen::Index t = 0; t < count; ++t)
    {
        basis.transposed.push_back(&basis.numbers[rank * (count + t)]);
    }
}

/** The transposes of these bases side by side, so that one product gives all their modes. */
ChannelSmoother::Basis
JoinBases(const std::vector<ChannelSmoother::Basis>& bases)
{
    ChannelSmoother::Basis joined;
    const size_t tones = bases.front().transposed.size();
    for (const ChannelSmoother::Basis& basis : bases)
    {
        joined.values.insert(joined.values.end(), basis.values.begin(), basis.values.end());
    }
    joined.numbers.resize(tones * joined.values.size());
    Complex* row = joined.numbers.data();
    for (size_t t = 0; t < tones; ++t)
    {
        joined.transposed.push_back(row);
        for (const ChannelSmoother::Basis& basis : bases)
        {
            row = std::copy_n(basis.transposed[t], basis.values.size(), row);
        }
    }
    return joined;
}

/** One for each width, then all joined. They depend on the tones' spacing alone, so every thread
 * and link shares them. */
std::shared_ptr<const std::vector<ChannelSmoother::Basis>>
GetBases(std::vector<int> tones)
{
    static std::mutex mutex;
    static std::map<std::vector<int>, std::shared_ptr<std::vector<ChannelSmoother::Basis>>> known;
    std::for_each(tones.begin(), tones.end(), [first = tones.front()](int& tone) {
        tone -= first;
    });
    const std::lock_guard lock(mutex);
    auto& bases = known[tones];
    if (!bases)
    {
        bases = std::make_shared<std::vector<ChannelSmoother::Basis>>(WIDTHS);
        for (size_t i = 0; i < WIDTHS; ++i)
        {
            MakeBasis(tones, i == 0 ? 0 : LEAST_WIDTH * std::pow(WIDTH_STEP, i - 1), (*bases)[i]);
        }
        bases->push_back(JoinBases(*bases));
    }
    return bases;
}

} // namespace

ChannelSmoother::ChannelSmoother(std::vector<int> tones, uint32_t fftSize)
    : m_tones(std::move(tones)),
      m_fftSize(fftSize),
      m_turns(m_tones.size()),
      m_centred(m_tones.size()),
      m_modes(m_tones.size())
{
    const size_t segments = DivideRoundingUp(m_tones.size(), SEGMENT_TONES);
    m_starts.push_back(0);
    for (size_t i = 1; i <= segments; ++i)
    {
        m_starts.push_back(i * m_tones.size() / segments);
        m_bases.push_back(
            GetBases({m_tones.data() + m_starts[i - 1], m_tones.data() + m_starts[i]}));
    }
    const double span = m_tones.back() - m_tones.front() + 2;
    for (const int tone : m_tones)
    {
        m_taper.push_back(
            static_cast<float>(std::pow(std::sin(PI * (tone - m_tones.front() + 1) / span), 2)));
    }
}

void
ChannelSmoother::FindCentre(const Complex* gains, size_t rows, float noise)
{
    std::vector<Complex> bins(m_fftSize);
    std::vector<Complex> taps(m_fftSize);
    std::vector<float> powers(m_fftSize);
    for (size_t row = 0; row < rows; ++row, gains += m_tones.size())
    {
        for (size_t t = 0; t < m_tones.size(); ++t)
        {
            bins[GetBin(m_tones[t], m_fftSize)] = m_taper[t] * gains[t];
        }
        Fft(FftDirection::INVERSE, m_fftSize, 1, bins.data(), taps.data());
        for (size_t n = 0; n < m_fftSize; ++n)
        {
            powers[n] += Power(taps[n]) / static_cast<float>(rows);
        }
    }
    const auto peak = std::max_element(powers.begin(), powers.end());
    // Noise passes this once in about twenty profiles, and the gaps between the tones never do.
    const float floor = std::inner_product(m_taper.begin(), m_taper.end(), m_taper.begin(), 0.0F) *
                        noise *
                        (1 + (std::log(20.0F * static_cast<float>(m_fftSize)) - 1) /
                                 std::sqrt(static_cast<float>(rows)));
    const float least = std::clamp(floor, 0.003F * *peak, 0.5F * *peak);
    const double peakDelay = std::remainder(peak - powers.begin(), m_fftSize);
    m_profile.clear();

    for (size_t n = 0; n < m_fftSize; ++n)
    {
        if (const double power = powers[n] - least; power > 0)
        {
            m_profile.emplace_back(
                peakDelay + std::remainder(static_cast<double>(n) - peakDelay, m_fftSize),
                power);
        }
    }
    SetCentre(GetCentroid(m_profile));
}

void
ChannelSmoother::SetCentre(double centreSamples)
{
    m_centre = centreSamples;
    std::fill(m_turns.begin(), m_turns.end(), 1);
    DelayTones(m_turns.data(), m_tones, m_fftSize, m_centre);
}

void
ChannelSmoother::SetWidth(size_t width)
{
    m_width = width;
    m_modePowers.clear();
    for (const auto& bases : m_bases)
    {
        for (const float value : (*bases)[width].values)
        {
            m_modePowers.push_back(m_power * value);
        }
    }
}

void
ChannelSmoother::Widen()
{
    SetWidth(std::min(m_width + 1, WIDTHS - 1));
}

double
ChannelSmoother::GetCost(const std::vector<float>& powers, double total, float noise) const
{
    noise = std::max(noise, LEAST_RELATIVE_NOISE * m_power);
    double cost = total / noise;
    // One logarithm serves several modes, each of whose factors is below 1e9.
    constexpr size_t GROUP = 16;
    for (size_t first = 0; first < m_modePowers.size(); first += GROUP)
    {
        double product = 1;
        for (size_t i = first; i < std::min(first + GROUP, m_modePowers.size()); ++i)
        {
            const double snr = m_modePowers[i] / noise;
            product *= 1 + snr;
            cost -= powers[i] * snr / (noise * (1 + snr));
        }
        cost += std::log(product);
    }
    return cost;
}

void
ChannelSmoother::Fit(const Complex* gains, size_t rows, float noise)
{
    FindCentre(gains, rows, noise);
    const double total =
        std::accumulate(gains,
                        gains + rows * m_tones.size(),
                        0.0,
                        [](double sum, Complex gain) { return sum + Power(gain); }) /
        static_cast<double>(rows);
    m_power = std::max(static_cast<float>(total) / static_cast<float>(m_tones.size()) - noise,
                       0.05F * noise);
    m_width = WIDTHS;
    std::vector<size_t> next; // in each segment's modes
    size_t count = 0;
    for (const auto& bases : m_bases)
    {
        next.push_back(count);
        count += bases->back().values.size();
    }
    m_modes.resize(std::max(m_modes.size(), count));
    std::vector<float> means(count);
    for (size_t row = 0; row < rows; ++row)
    {
        ToModes(gains + row * m_tones.size(), m_modes.data());
        for (size_t i = 0; i < count; ++i)
        {
            means[i] += Power(m_modes[i]) / static_cast<float>(rows);
        }
    }
    std::vector<float> powers(m_tones.size());
    std::pair<double, size_t> best{HUGE_VAL, 0};
    for (size_t width = 0; width < WIDTHS; ++width)
    {
        SetWidth(width);
        auto power = powers.begin();
        for (size_t i = 0; i < m_bases.size(); ++i)
        {
            const size_t modes = (*m_bases[i])[width].values.size();
            power = std::copy_n(&means[next[i]], modes, power);
            next[i] += modes;
        }
        best = std::min(best, {GetCost(powers, total, noise), width});
    }
    SetWidth(best.second);
}

float
ChannelSmoother::Smooth(Complex* gains, float noise)
{
    ToModes(gains, m_modes.data());
    float error = 0;
    for (size_t i = 0; i < m_modePowers.size(); ++i)
    {
        const float kept = m_modePowers[i] / (m_modePowers[i] + noise);
        m_modes[i] *= kept;
        error += kept * noise;
    }
    FromModes(m_modes.data(), gains);
    return error / static_cast<float>(m_tones.size());
}

void
ChannelSmoother::ToModes(const Complex* gains, Complex* modes)
{
    for (size_t t = 0; t < m_tones.size(); ++t)
    {
        m_centred[t] = gains[t] * std::conj(m_turns[t]);
    }
    for (size_t i = 0; i < m_bases.size(); ++i)
    {
        const Basis& basis = (*m_bases[i])[m_width];
        GetKernels().combine(basis.transposed.data(),
                             &m_centred[m_starts[i]],
                             nullptr,
                             basis.transposed.size(),
                             modes,
                             basis.values.size());
        modes += basis.values.size();
    }
}

void
ChannelSmoother::FromModes(const Complex* modes, Complex* gains) const
{
    for (size_t i = 0; i < m_bases.size(); ++i)
    {
        const Basis& basis = (*m_bases[i])[m_width];
        GetKernels().combine(basis.vectors.data(),
                             modes,
                             nullptr,
                             basis.values.size(),
                             gains + m_starts[i],
                             basis.transposed.size());
        modes += basis.values.size();
    }
    GetKernels().multiply(gains, m_turns.data(), gains, m_tones.size());
}

} // namespace ns3::codedofdm
