// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/channel-catalogue.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("uwb",
                "CM1 to CM4 have unit power and, within a tenth, their published delay spread")
{
    constexpr int DRAWS = 1500;
    for (const double sampleRateHz : {20e6, 528e6})
    {
        // IEEE P802.15-02/490
        for (const auto& [name, publishedNs] :
             {std::pair{"uwb-cm1", 5.28}, {"uwb-cm2", 8.03}, {"uwb-cm3", 14.28}, {"uwb-cm4", 25.0}})
        {
            const DelayProfile profile = GetDelayProfile(name, sampleRateHz);
            std::vector<Complex> gains(profile.GetPaths().size());
            Random random(1);
            double power = 0;
            double spreadNs = 0;
            for (int draw = 0; draw < DRAWS; ++draw)
            {
                gains.assign(gains.size(), 0);
                profile.GetSource()->Draw(random, gains);
                std::array<double, 3> moments{};
                for (size_t i = 0; i < gains.size(); ++i)
                {
                    const double delayNs = 1e9 * profile.GetPaths()[i].delayS;
                    moments[0] += Power(gains[i]);
                    moments[1] += Power(gains[i]) * delayNs;
                    moments[2] += Power(gains[i]) * delayNs * delayNs;
                }
                power += moments[0] / DRAWS;
                spreadNs +=
                    std::sqrt(moments[2] / moments[0] - std::pow(moments[1] / moments[0], 2)) /
                    DRAWS;
            }
            CHECK_NEAR(spreadNs / publishedNs, 1, 0.1, name, " at ", sampleRateHz);
            CHECK_NEAR(power, 1, 0.08, name, " at ", sampleRateHz);
        }
    }
}

} // namespace
} // namespace ns3::codedofdm::test
