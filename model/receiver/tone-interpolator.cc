// SPDX-License-Identifier: GPL-2.0-only

#include "tone-interpolator-impl.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace ns3::codedofdm
{

ToneInterpolator::ToneInterpolator(const SymbolFormat& training,
                                   const std::vector<int>& tones,
                                   const SymbolFormat& data)
    : m_trained(training.tones.size()),
      m_tones(tones.size()),
      m_step(static_cast<int>(data.fftSize / training.fftSize))
{
    std::vector<std::pair<int, size_t>> shown;
    for (size_t t = 0; t < m_trained; ++t)
    {
        const auto isHere = [t](const SymbolFormat::Pilot& pilot) { return pilot.index == t; };
        if (data.streams == 1 ||
            std::none_of(training.pilots.begin(), training.pilots.end(), isHere))
        {
            if (!shown.empty() && shown.back().first == m_step * (training.tones[t] - 1))
            {
                m_neighboured.push_back(t - 1);
            }
            shown.emplace_back(m_step * training.tones[t], t);
        }
    }
    // The Wiener filter for paths that spread evenly over a quarter of the symbol, 30 dB above
    // noise.
    const auto correlate = [](int distance) {
        return distance == 0 ? 1 : std::sin(PI * distance / 4) / (PI * distance / 4);
    };
    const auto count = std::min<ptrdiff_t>(10, std::distance(shown.begin(), shown.end()));
    for (size_t t = 0; t < m_tones && shown.size() < m_tones; ++t)
    {
        const auto next =
            std::lower_bound(shown.begin(), shown.end(), std::pair{tones[t], size_t{0}});
        if (next != shown.end() && next->first == tones[t])
        {
            m_terms.push_back({next->second, t, 0, 1});
            continue;
        }
        const auto near =
            shown.begin() + std::clamp<ptrdiff_t>(next - shown.begin() - count / 2,
                                                  0,
                                                  shown.end() - shown.begin() - count);
        Eigen::MatrixXd among(count, count);
        Eigen::VectorXd with(count);
        for (ptrdiff_t i = 0; i < among.size(); ++i)
        {
            among(i) = correlate(near[i / count].first - near[i % count].first) +
                       (i % (count + 1) == 0 ? 1e-3 : 0);
            with(i % count) = correlate(tones[t] - near[i % count].first);
        }
        const Eigen::VectorXd weights = among.llt().solve(with);
        for (ptrdiff_t i = 0; i < count; ++i)
        {
            m_terms.push_back(
                {near[i].second, t, tones[t] - near[i].first, static_cast<float>(weights(i))});
        }
    }
}

void
ToneInterpolator::Fill(std::vector<Complex>& gains) const
{
    if (m_terms.empty())
    {
        return;
    }
    std::vector<Complex> filled(gains.size() / m_trained * m_tones);
    for (size_t row = 0; row < gains.size() / m_trained; ++row)
    {
        // The paths lie around the row's mean delay, which holds its stream's cyclic shift.
        const Complex* known = &gains[row * m_trained];
        Complex slope;
        for (const size_t t : m_neighboured)
        {
            slope += known[t + 1] * std::conj(known[t]);
        }
        const float radians = std::arg(slope) / static_cast<float>(m_step);
        for (const auto& [from, to, distance, weight] : m_terms)
        {
            filled[row * m_tones + to] +=
                weight * known[from] *
                (distance == 0 ? 1 : std::polar(1.0F, radians * static_cast<float>(distance)));
        }
    }
    gains = std::move(filled);
}

} // namespace ns3::codedofdm
