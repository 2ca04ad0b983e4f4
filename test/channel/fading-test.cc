// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/channel-catalogue.h"
#include "ns3/fading-process.h"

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
    struct Summary
    {
        const char* name;
        size_t taps;
        double delaySumNs;
        double powerSumDb; ///< of each tap over the first
        double rmsNs;
    };

    // Of the taps of IEEE 802.11-03/940r4 in github.com/MWSL-UnB/802.11-LinkSimulation (with model
    // E's -6.1 dB at 330 ns corrected to -16.1), of 3GPP TS 36.104, annex B.2, in
    // github.com/srsran/srsRAN_4G, and of the Car-2-Car models in github.com/u-blox/ubx-v2x.
    const std::vector<Summary> references{{"tgn-b", 9, 360, -91.53, 15.65},
                                          {"tgn-c", 14, 1070, -130.44, 33.44},
                                          {"tgn-d", 18, 2330, -153.72, 50.16},
                                          {"tgn-e", 18, 4690, -105.32, 98.98},
                                          {"tgn-f", 18, 5610, -48.30, 148.80},
                                          {"epa", 7, 900, -52.00, 43.13},
                                          {"eva", 9, 6900, -52.10, 356.65},
                                          {"etu", 9, 10000, -9.00, 990.94},
                                          {"v2v-rural-los", 3, 266, -31.00, 29.09},
                                          {"v2v-urban-approaching-los", 4, 633, -33.00, 75.15},
                                          {"v2v-street-crossing-nlos", 4, 1200, -18.00, 181.90},
                                          {"v2v-highway-los", 4, 767, -45.00, 59.35},
                                          {"v2v-highway-nlos", 4, 1333, -14.00, 222.97}};
    for (const auto& [name, taps, delaySumNs, powerSumDb, rmsNs] : references)
    {
        const DelayProfile profile = GetDelayProfile(name);
        const auto& paths = profile.GetPaths();
        double delaysNs = 0;
        double powersDb = 0;
        for (const ChannelPath& path : paths)
        {
            delaysNs += 1e9 * path.delayS;
            powersDb += ToDb((path.fadingPower + path.fixedPower) /
                             (paths[0].fadingPower + paths[0].fixedPower));
        }
        CHECK(paths.size() == taps, name);
        CHECK_NEAR(delaysNs, delaySumNs, 1e-6, name);
        // The reference rounds each tap's power to 0.01 dB.
        CHECK_NEAR(powersDb, powerSumDb, 0.005 * taps, name);
        CHECK_NEAR(1e9 * profile.GetRmsDelaySpreadS(), rmsNs, 1e-3 * rmsNs, name);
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

CODED_OFDM_TEST("channel", "TGn's taps are 5 ns apart at 80 MHz and 2.5 ns at 160")
{
    CHECK(GetDelayProfile("tgn-b", 40e6).GetPaths().size() == 9, "");
    CHECK(GetDelayProfile("tgn-b", 80e6).GetPaths().size() == 17, "");
    CHECK(GetDelayProfile("tgn-d", 80e6).GetPaths().size() == 35, "");
    const auto paths = GetDelayProfile("tgn-b", 160e6).GetPaths();
    CHECK(paths.size() == 33, paths.size());
    // At 12.5 ns only the first cluster has begun. At 25 ns both are half way to their next taps.
    for (const auto& [tap, power] :
         {std::pair{5, FromDb(-6.75)}, {10, FromDb(-13.5) + FromDb(-4.75)}})
    {
        CHECK_NEAR(paths.at(tap).delayS, tap * 2.5e-9, 1e-15, tap);
        CHECK_NEAR(ToDb(paths.at(tap).fadingPower / paths[0].fadingPower), ToDb(power), 0.005, tap);
    }
    for (const char* name : {"tgn-b", "tgn-c", "tgn-d", "tgn-e", "tgn-f"})
    {
        // Taps 10 ns apart repeat their response every 100 MHz.
        CHECK_NEAR(std::abs(GetDelayProfile(name).GetFrequencyCorrelation(100e6)), 1, 1e-9, name);
        CHECK(std::abs(GetDelayProfile(name, 160e6).GetFrequencyCorrelation(100e6)) < 0.25, name);
    }
}

CODED_OFDM_TEST("channel", "TGn's line of sight comes on top of the first tap alone")
{
    for (const auto& [name, kDb] :
         {std::pair{"tgn-b", 0}, {"tgn-c", 0}, {"tgn-d", 3}, {"tgn-e", 6}, {"tgn-f", 6}})
    {
        for (const double rateHz : {20e6, 160e6})
        {
            const auto plain = GetDelayProfile(name, rateHz).GetPaths();
            const auto paths = GetDelayProfile(Concat(name, "-los"), rateHz).GetPaths();
            CHECK_NEAR(ToDb(paths[0].fixedPower / paths[0].fadingPower), kDb, 1e-9, name);
            const double scale = 1 + FromDb(kDb) * plain[0].fadingPower;
            for (size_t p = 0; p < plain.size(); ++p)
            {
                CHECK_NEAR(paths.at(p).fadingPower * scale, plain[p].fadingPower, 1e-12, name);
                CHECK(p == 0 || paths[p].fixedPower == 0, name);
            }
        }
    }
    CHECK_REFUSES("its own line of sight", GetDelayProfile("tgn-d-los").WithKFactor(2));
}

CODED_OFDM_TEST("channel", "a line of sight turns at the Doppler times the cosine of 45 degrees")
{
    constexpr int DRAWS = 2000;
    constexpr double CYCLES = 3.3;
    for (const auto& [profile, shift] :
         {std::pair{GetDelayProfile("rayleigh").WithKFactor(4), std::cos(PI / 4)},
          {GetDelayProfile("tgn-e-los"), std::cos(PI / 4)},
          {GetDelayProfile("tdl-d:30ns"), std::cos(PI / 4)},
          {GetDelayProfile("v2v-highway-los"), 0.0}})
    {
        for (const Kind kind : {Kind::GAUSSIAN, Kind::ERGODIC})
        {
            Random random(4);
            FadingProcess process(std::make_shared<DelayProfile>(profile), kind, random);
            std::vector<Complex> gains(profile.GetPaths().size());
            std::complex<double> mean;
            for (int i = 0; i < DRAWS; ++i)
            {
                process.Redraw(random);
                process.GetGains(CYCLES, gains.data());
                mean += gains[0] / float{DRAWS};
            }
            const ChannelPath& first = profile.GetPaths()[0];
            CHECK_NEAR(
                std::abs(mean - std::polar(std::sqrt(first.fixedPower), 2 * PI * shift * CYCLES)),
                0,
                1e-6 + 3.5 * std::sqrt(first.fadingPower / DRAWS),
                profile.GetName());
        }
    }
}

CODED_OFDM_TEST("channel", "3GPP's TDL models have the delay spread asked for, and their K factors")
{
    for (const auto& [name, taps, kDb] : {std::tuple{"tdl-a", 23U, -HUGE_VAL},
                                          {"tdl-b", 23U, -HUGE_VAL},
                                          {"tdl-c", 24U, -HUGE_VAL},
                                          {"tdl-d", 13U, 13.3},
                                          {"tdl-e", 14U, 22.0}})
    {
        const DelayProfile profile = GetDelayProfile(Concat(name, ":0.3us"));
        const ChannelPath& first = profile.GetPaths()[0];
        CHECK(profile.GetPaths().size() == taps, name);
        // The tables are normalised to a spread of 1, with powers rounded to 0.1 dB.
        CHECK_NEAR(profile.GetRmsDelaySpreadS() / 300e-9, 1, 0.012, name);
        CHECK_NEAR(first.fixedPower / first.fadingPower, FromDb(kDb), 1e-9, name);
        const std::string bare = name;
        CHECK_REFUSES(Concat("as in ", name, ":50ns"), GetDelayProfile(bare));
    }
}

} // namespace
