// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/frame-random.h"
#include "ns3/information-loss.h"

#include <algorithm>
#include <array>
#include <bitset>

using namespace ns3::codedofdm;

namespace
{

constexpr double HARD = std::numeric_limits<double>::infinity();

CODED_OFDM_TEST("modem", "every constellation has unit power and Gray labels")
{
    for (const std::string& name : Constellation::GetNames())
    {
        const auto& points = Constellation::Get(name).GetPoints();
        double power = 0;
        float nearest = 4;
        for (size_t i = 0; i < points.size(); ++i)
        {
            power += Power(points[i]) / static_cast<double>(points.size());
            nearest = i > 0 ? std::min(nearest, Power(points[i] - points[0])) : nearest;
        }
        size_t violations = 0;
        for (size_t i = 0; i < points.size(); ++i)
        {
            for (size_t j = 0; j < i; ++j)
            {
                const bool areNeighbours = Power(points[i] - points[j]) < 1.01F * nearest;
                violations += areNeighbours && std::bitset<16>(i ^ j).count() != 1 ? 1 : 0;
            }
        }
        CHECK_NEAR(power, 1, 1e-5, name);
        CHECK(violations == 0, name);
    }
}

CODED_OFDM_TEST("modem", "decisions and soft bits equal a search over all points")
{
    constexpr size_t COUNT = 100;
    Random random(1);
    for (const std::string& name : Constellation::GetNames())
    {
        const Constellation& constellation = Constellation::Get(name);
        const auto& points = constellation.GetPoints();
        std::vector<Complex> received(COUNT);
        random.AddNoise(received.data(), COUNT, 1.5);
        const std::vector<float> sinrs(COUNT, 7);
        std::vector<float> llrs(COUNT * constellation.GetBits());
        constellation.Demap(received.data(), sinrs.data(), COUNT, llrs.data(), COUNT);
        for (size_t i = 0; i < llrs.size(); ++i)
        {
            std::array<float, 2> least{1e9, 1e9};
            for (size_t label = 0; label < points.size(); ++label)
            {
                float& best = least[(label >> (i / COUNT)) & 1];
                best = std::min(best, Power(received[i % COUNT] - points[label]));
            }
            CHECK_NEAR(llrs[i], 7 * (least[0] - least[1]), 1e-3, name);
            CHECK_NEAR(
                Power(received[i % COUNT] - points[constellation.Decide(received[i % COUNT])]),
                std::min(least[0], least[1]),
                1e-5,
                name);
        }
    }
}

CODED_OFDM_TEST("modem", "the information loss takes its textbook values")
{
    const Constellation& bpsk = Constellation::Get("bpsk");
    for (const float sinr : {0.01F, 0.3F, 1.7F, 6.0F})
    {
        CHECK_NEAR(InformationLoss::Get(bpsk, 1).GetLoss(sinr) / std::exp(-sinr),
                   1,
                   0.01,
                   "Bhattacharyya");
        CHECK_NEAR(InformationLoss::Get(bpsk, HARD).GetLoss(sinr) / std::erfc(std::sqrt(sinr)),
                   1,
                   0.02,
                   "twice the BER");
    }
    // The binary-input channel carries half a bit at Eb/N0 = 0.187 dB.
    const auto sinr = static_cast<float>(FromDb(0.187));
    CHECK_NEAR(InformationLoss::Get(bpsk, 0).GetLoss(sinr / 2), 0.5, 0.002, "BPSK");
    CHECK_NEAR(InformationLoss::Get(Constellation::Get("qpsk"), 0).GetLoss(sinr),
               0.5,
               0.002,
               "QPSK");
    // Gray 8PSK's BER is near (2/3) Q(sqrt(2 snr) sin(pi/8)).
    CHECK_NEAR(InformationLoss::Get(Constellation::Get("8psk"), HARD).GetLoss(25) /
                   (2.0 / 3 * std::erfc(5 * std::sin(PI / 8))),
               1,
               0.05,
               "8PSK");
}

CODED_OFDM_TEST("modem", "an effective SINR is exact for equal subchannels and rises with any one")
{
    Random random(2);
    for (const std::string& name : Constellation::GetNames())
    {
        for (const double rho : {0.0, 1.0, HARD})
        {
            const InformationLoss& loss = InformationLoss::Get(Constellation::Get(name), rho);
            for (int db = -100; db <= 120; db += 5)
            {
                std::vector<float> sinrs(6, static_cast<float>(FromDb(db)));
                CHECK_NEAR(ToDb(loss.GetEffectiveSinr(sinrs)), db, 1e-4, name);
                for (float& sinr : sinrs)
                {
                    const double before = loss.GetEffectiveSinr(sinrs);
                    sinr *= static_cast<float>(1 + 9 * random.GetUniform());
                    CHECK(loss.GetEffectiveSinr(sinrs) >= before * (1 - 1e-6), name, " at ", db);
                }
            }
        }
    }
}

} // namespace
