// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/waveform-link.h"

namespace ns3::codedofdm::test
{
namespace
{

struct PlanFacts
{
    const char* name;
    uint32_t widthMhz;
    double spacingHz;
    double guardNs;
    size_t dataTones;
    int innermost;
    int outermost;
    std::vector<int> upperPilots;
};

/** IEEE 802.11-2020, tables 17-5, 19-6 and 21-5; 802.11ax, 27.3.2.2 and 27.3.12.13. */
const std::vector<PlanFacts> PLAN_FACTS{
    {"802.11a", 20, 312500, 800, 48, 1, 26, {7, 21}},
    {"802.11p", 10, 156250, 1600, 48, 1, 26, {7, 21}},
    {"802.11p", 5, 78125, 3200, 48, 1, 26, {7, 21}},
    {"802.11n", 20, 312500, 800, 52, 1, 28, {7, 21}},
    {"802.11n", 40, 312500, 800, 108, 2, 58, {11, 25, 53}},
    {"802.11ac", 20, 312500, 800, 52, 1, 28, {7, 21}},
    {"802.11ac", 40, 312500, 800, 108, 2, 58, {11, 25, 53}},
    {"802.11ac", 80, 312500, 800, 234, 2, 122, {11, 39, 75, 103}},
    {"802.11ac", 160, 312500, 800, 468, 6, 250, {25, 53, 89, 117, 139, 167, 203, 231}},
    {"802.11ax", 20, 78125, 800, 234, 2, 122, {22, 48, 90, 116}},
    {"802.11ax", 40, 78125, 800, 468, 3, 244, {10, 36, 78, 104, 144, 170, 212, 238}},
    {"802.11ax", 80, 78125, 800, 980, 3, 500, {24, 92, 158, 226, 266, 334, 400, 468}},
    {"802.11ax",
     160,
     78125,
     800,
     1960,
     12,
     1012,
     {44, 112, 178, 246, 286, 354, 420, 488, 536, 604, 670, 738, 778, 846, 912, 980}},
};

CODED_OFDM_TEST("numerology", "each standard has its own tones and guard interval at every width")
{
    for (const PlanFacts& facts : PLAN_FACTS)
    {
        const Numerology plan = GetStandardNumerology(facts.name, facts.widthMhz);
        const std::string note = Concat(facts.name, " at ", facts.widthMhz);
        CHECK_NEAR(plan.sampleRateHz / plan.fftSize, facts.spacingHz, 1e-6, note);
        CHECK_NEAR(plan.guardSamples / plan.sampleRateHz * 1e9, facts.guardNs, 1e-6, note);
        const std::vector<int> tones = plan.GetOccupiedTones();
        CHECK(plan.dataTones.size() == facts.dataTones && tones.back() == facts.outermost &&
                  tones[tones.size() / 2] == facts.innermost,
              note);
        CHECK(std::equal(tones.begin(),
                         tones.end(),
                         tones.rbegin(),
                         [](int a, int b) { return a == -b; }),
              note);
        CHECK(std::vector(plan.pilotTones.begin() + plan.pilotTones.size() / 2,
                          plan.pilotTones.end()) == facts.upperPilots,
              note);
    }
}

CODED_OFDM_TEST("numerology", "every scheme carries both of 802.11's codes on every numerology")
{
    Random random(1);
    for (const PlanFacts& facts : PLAN_FACTS)
    {
        for (const std::string& scheme : GetSchemeNames())
        {
            for (const char* fec : {"bcc-1/2", "ldpc-1/2"})
            {
                const std::string flags = Concat("--scheme=",
                                                 scheme,
                                                 " --numerology=",
                                                 facts.name,
                                                 " --width=",
                                                 facts.widthMhz,
                                                 " --fec=",
                                                 fec);
                if (scheme == "precoded" && facts.dataTones > 1024)
                {
                    // The matrix form of pc has a stated limit.
                    CHECK_REFUSES("N up to 512", MakeLink(flags));
                    continue;
                }
                try
                {
                    WaveformLink link(MakeLink(flags));
                    CHECK(link.Send(FromDb(15), 300, random).bits == 0, flags);
                    CHECK(link.Send(FromDb(-15), 300, random).bits > 0, flags);
                }
                catch (const Error& error)
                {
                    CHECK(false, flags, ": ", error.what());
                }
            }
        }
    }
}

} // namespace
} // namespace ns3::codedofdm::test
