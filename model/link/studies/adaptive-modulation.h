// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ADAPTIVE_MODULATION_H
#define CODED_OFDM_ADAPTIVE_MODULATION_H

#include "ns3/link-spec.h"

#include <functional>

namespace ns3::codedofdm
{

/**
 * Picks a link's modulation for the most throughput at a mean SNR (Sasamori and Handa, section 5).
 * In a network, the rate managers do this.
 */
class AdaptiveModulation
{
  public:
    /** The packet error rate of one modulation's link, by any method. */
    using PerSource = std::function<double(const LinkSpec& spec)>;

    struct Choice
    {
        size_t link; ///< in GetLinks()
        double per;
        double throughput; ///< delivered bit/s for each hertz of data subcarriers
    };

    /**
     * The link with each of these modulations.
     * \param modulations empty for every one up to 256QAM that the scheme can carry
     */
    explicit AdaptiveModulation(LinkOptions link, std::vector<std::string> modulations = {});

    /** From the fastest to the slowest. */
    const std::vector<LinkSpec>& GetLinks() const
    {
        return m_links;
    }

    /** Does not ask about a modulation that would lose without any error. A tie goes to the slower.
     */
    Choice Choose(const PerSource& getPer) const;

    /** Choice::throughput when no packet is lost. */
    static double GetPeakThroughput(const LinkSpec& spec);

  private:
    std::vector<LinkSpec> m_links;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ADAPTIVE_MODULATION_H
