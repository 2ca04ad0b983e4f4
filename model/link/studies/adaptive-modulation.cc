// SPDX-License-Identifier: GPL-2.0-only

#include "adaptive-modulation.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

AdaptiveModulation::AdaptiveModulation(LinkOptions link, std::vector<std::string> modulations)
{
    if (modulations.empty())
    {
        modulations = GetSchemeInfo(link.scheme).modulations;
    }
    if (modulations.empty())
    {
        modulations = {"bpsk", "qpsk", "8psk", "16qam", "64qam", "256qam"};
    }
    for (std::string& modulation : modulations)
    {
        link.modulation = std::move(modulation);
        m_links.emplace_back(link);
    }
    std::stable_sort(m_links.begin(), m_links.end(), [](const LinkSpec& a, const LinkSpec& b) {
        return a.GetDataRateBps() > b.GetDataRateBps();
    });
}

AdaptiveModulation::Choice
AdaptiveModulation::Choose(const PerSource& getPer) const
{
    Choice best{0, 1, 0};
    for (size_t i = 0; i < m_links.size() && GetPeakThroughput(m_links[i]) >= best.throughput; ++i)
    {
        const double per = getPer(m_links[i]);
        Require(per >= 0 && per <= 1, "a packet error rate of ", per, "; allowed: 0 to 1");
        const double throughput = GetPeakThroughput(m_links[i]) * (1 - per);
        best = throughput >= best.throughput ? Choice{i, per, throughput} : best;
    }
    return best;
}

double
AdaptiveModulation::GetPeakThroughput(const LinkSpec& spec)
{
    return FromDb(-spec.GetEbN0OffsetDb());
}

} // namespace ns3::codedofdm
