// SPDX-License-Identifier: GPL-2.0-only

// Any bytes give an Error or a delay profile of unit power.

#include "ns3/coded-ofdm-error.h"
#include "ns3/delay-profile-file.h"

#include <cmath>
#include <cstdlib>

using namespace ns3::codedofdm;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    for (const char* source : {"taps", "taps,columns=delay_us:power_linear,decimal=comma"})
    {
        try
        {
            const DelayProfile profile = ReadDelayProfile(source, 20e6, bytes);
            double power = 0;
            for (const ChannelPath& path : profile.GetPaths())
            {
                power += path.fadingPower + path.fixedPower;
            }
            // Fixed paths at one delay add in amplitude, so their powers may sum to less.
            if (!(power > 0 && power < 1 + 1e-6) || !std::isfinite(profile.GetRmsDelaySpreadS()))
            {
                std::abort();
            }
        }
        catch (const Error&)
        {
            continue;
        }
    }
    return 0;
}
