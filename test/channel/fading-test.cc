// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/channel-catalogue.h"
#include "ns3/fading-process.h"

#include <fstream>
#include <map>

using namespace ns3::codedofdm;

namespace
{

using Kind = FadingProcess::Kind;

std::shared_ptr<const DelayProfile>
Share(const std::string& name)
{
    return std::make_shared<DelayProfile>(GetDelayProfile(name));
}

CODED_OFDM_TEST("channel", "each profile has its published rms delay spread")
{
    // TGn's are the nominal spreads, which its own taps miss by up to 12% (model C).
    for (const auto& [name, rmsNs, tolerance] : {std::tuple{"tgn-b", 15.0, 0.05},
                                                 {"tgn-c", 30.0, 0.12},
                                                 {"tgn-d", 50.0, 0.02},
                                                 {"tgn-e", 100.0, 0.02},
                                                 {"tgn-f", 150.0, 0.02},
                                                 {"epa", 43.0, 0.01},
                                                 {"eva", 357.0, 0.01},
                                                 {"etu", 991.0, 0.01},
                                                 {"exponential:50ns", 50.0, 1e-6},
                                                 {"exponential:7ns", 7.0, 1e-6},
                                                 {"exponential:1.2us", 1200.0, 1e-6},
                                                 {"two-path:1000ns,1", 500.0, 1e-6}})
    {
        CHECK_NEAR(GetDelayProfile(name).GetRmsDelaySpreadS() * 1e9 / rmsNs, 1, tolerance, name);
    }
}

CODED_OFDM_TEST("channel", "the standard profiles have the reference taps")
{
    const auto path = test::FindSharedFile("reference/delay-profiles/delay-profiles.csv");
    if (!path)
    {
        return;
    }
    std::ifstream file(*path);
    std::map<std::string, std::vector<std::pair<double, double>>> taps;
    std::string name;
    std::string rest;
    std::getline(file, rest);
    while (std::getline(file, name, ',') && std::getline(file, rest))
    {
        taps[name].emplace_back(std::stod(rest), std::stod(rest.substr(rest.find(',') + 1)));
    }
    CHECK(taps.size() == 13, taps.size());
    for (const auto& [profile, rows] : taps)
    {
        const auto paths = GetDelayProfile(profile).GetPaths();
        const auto getDb = [&paths](size_t p) {
            return ToDb(paths[p].fadingPower + paths[p].fixedPower);
        };
        CHECK(paths.size() == rows.size(), profile);
        for (size_t p = 0; p < std::min(paths.size(), rows.size()); ++p)
        {
            CHECK_NEAR(paths[p].delayS * 1e9, rows[p].first, 1e-6, profile);
            CHECK_NEAR(getDb(p) - getDb(0), rows[p].second - rows[0].second, 0.01, profile);
        }
    }
}

CODED_OFDM_TEST("channel", "Jakes fading has the J0 autocorrelation")
{
    constexpr int DRAWS = 20000;
    for (const Kind kind : {Kind::GAUSSIAN, Kind::ERGODIC})
    {
        Random random(1);
        FadingProcess process(Share("rayleigh"), kind, random);
        for (const double cycles : {0.0, 0.1, 0.25, 0.3827, 0.61, 1.0, 2.3, 7.0})
        {
            std::complex<double> sum;
            for (int i = 0; i < DRAWS; ++i)
            {
                process.Redraw(random);
                Complex now;
                Complex later;
                process.GetGains(1000.25, &now);
                process.GetGains(1000.25 + cycles, &later);
                sum += later * std::conj(now);
            }
            CHECK_NEAR(std::abs(sum / double{DRAWS} - j0(2 * PI * cycles)),
                       0,
                       3.5 / std::sqrt(DRAWS),
                       cycles,
                       " cycles");
        }
    }
}

CODED_OFDM_TEST("channel", "draws have unit mean power, and deep fades as often as Rayleigh's")
{
    constexpr int DRAWS = 100000;
    for (const Kind kind : {Kind::FROZEN, Kind::GAUSSIAN, Kind::ERGODIC})
    {
        Random random(2);
        FadingProcess process(Share("rayleigh"), kind, random);
        double power = 0;
        double deep = 0;
        for (int i = 0; i < DRAWS; ++i)
        {
            process.Redraw(random);
            Complex gain;
            process.GetGains(0.4, &gain);
            power += Power(gain) / DRAWS;
            deep += Power(gain) < 0.01 ? 1 : 0;
        }
        const double expected = -std::expm1(-0.01) * DRAWS;
        CHECK_NEAR(power, 1, 4 / std::sqrt(DRAWS), "power");
        CHECK_NEAR(deep, expected, 4 * std::sqrt(expected), "fades 20 dB deep");
    }
}

CODED_OFDM_TEST("channel", "a K factor gives Rice's fourth moment")
{
    constexpr int DRAWS = 50000;
    constexpr double K = 4;
    Random random(3);
    FadingProcess process(
        std::make_shared<DelayProfile>(GetDelayProfile("rayleigh").WithKFactor(K)),
        Kind::FROZEN,
        random);
    double moment = 0;
    for (int i = 0; i < DRAWS; ++i)
    {
        process.Redraw(random);
        Complex gain;
        process.GetGains(0, &gain);
        moment += Power(gain) * Power(gain) / DRAWS;
    }
    CHECK_NEAR(moment, (2 + 4 * K + K * K) / ((1 + K) * (1 + K)), 7 / std::sqrt(DRAWS), "K = 4");
}

CODED_OFDM_TEST("channel", "a channel that cannot be made is refused by name")
{
    CHECK_REFUSES("allowed: awgn", GetDelayProfile("tgn-z"));
    for (const char* name : {"two-path:",
                             "two-path:1500,0.5",
                             "two-path:-5ns,1",
                             "two-path:5ns,nan",
                             "two-path:5ns,1,2"})
    {
        CHECK_REFUSES("as in two-path:1500ns,0.866", GetDelayProfile(name));
    }
    CHECK_REFUSES("with a unit", GetDelayProfile("exponential:50"));
    CHECK_REFUSES("too long", GetDelayProfile("exponential:1s"));
}

} // namespace
