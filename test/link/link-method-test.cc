// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/link-method.h"

using namespace ns3::codedofdm;

namespace
{

CODED_OFDM_TEST("methods", "every method gives the textbook PER of uncoded BPSK")
{
    // 800 bits at 7 dB. A table's point has 200 frame errors, so a deviation of 7%.
    const double per = 1 - std::pow(1 - std::erfc(std::sqrt(FromDb(7))) / 2, 800);
    const LinkSpec spec = test::MakeLink("--modulation=bpsk");
    CHECK(GetMethods().size() == 4, GetMethods().size());
    for (const MethodInfo& method : GetMethods())
    {
        const LinkEvaluator link = method.create(spec, "best");
        const CurvePoint point = link.evaluate(7, test::Frames(4000, 100));
        CHECK_NEAR(point.per.value_or(0), per, 0.15 * per, method.name);
        CHECK(!link.assumptions.empty(), method.name);
    }
}

CODED_OFDM_TEST("methods", "a method names its obstacle, and refuses the link in the same words")
{
    for (const auto& [flags, unable] :
         {std::pair<std::string, std::string>{"--scheme=hc --channel=tgn-d --cfo=0.1", ""},
          {"--fec=turbo-1/2", "closed-form"},
          {"--scheme=golay", "closed-form"},
          {"--estimator=ls", "closed-form"},
          {"--scheme=pc --receiver=zf-sic --channel=tgn-b", "closed-form"},
          {"--scheme=pcc --cfoCorrection=blind", "closed-form"}})
    {
        const LinkSpec spec = test::MakeLink(flags);
        for (const MethodInfo& method : GetMethods())
        {
            const auto obstacle = method.findObstacle(spec);
            CHECK(obstacle.has_value() == (unable.find(method.name) != std::string::npos),
                  flags,
                  ": ",
                  method.name);
            if (obstacle)
            {
                CHECK_REFUSES(*obstacle, method.create(spec, "best"));
            }
        }
    }
}

} // namespace
