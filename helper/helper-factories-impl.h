// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HELPER_FACTORIES_IMPL_H
#define CODED_OFDM_HELPER_FACTORIES_IMPL_H

#include "ns3/coded-ofdm-config.h"
#include "ns3/wifi-helper.h"

#include <vector>

namespace ns3::codedofdm
{

/** The protected factories of a PHY helper, one for each link. */
class HelperFactories : public WifiPhyHelper
{
  public:
    static std::vector<ObjectFactory*> OfPhys(WifiPhyHelper& helper)
    {
#if CODED_OFDM_NS3_MINOR <= 39
        return List(helper.*(&HelperFactories::m_phy));
#else
        return List(helper.*(&HelperFactories::m_phys));
#endif
    }

    static std::vector<ObjectFactory*> OfErrorModels(WifiPhyHelper& helper)
    {
        return List(helper.*(&HelperFactories::m_errorRateModel));
    }

  private:
    static std::vector<ObjectFactory*> List(ObjectFactory& factory)
    {
        return {&factory};
    }

    static std::vector<ObjectFactory*> List(std::vector<ObjectFactory>& factories)
    {
        std::vector<ObjectFactory*> all;
        for (ObjectFactory& factory : factories)
        {
            all.push_back(&factory);
        }
        return all;
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HELPER_FACTORIES_IMPL_H
