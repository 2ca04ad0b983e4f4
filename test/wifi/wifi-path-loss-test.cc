// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/tgn-propagation-loss-model.h"

namespace ns3::codedofdm::test
{
namespace
{

Ptr<MobilityModel>
MakePlace(double x)
{
    const auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition({x, 0, 0});
    return place;
}

/** ns-3's own free space. */
double
GetFriisLossDb(double distanceM, double frequencyHz)
{
    const auto friis = CreateObject<FriisPropagationLossModel>();
    friis->SetFrequency(frequencyHz);
    return -friis->CalcRxPower(0, MakePlace(0), MakePlace(distanceM));
}

CODED_OFDM_TEST("wifi-path-loss", "each model has its breakpoint, slopes and deviations")
{
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(1);
    for (const auto& [model, breakpointM, farDb] : {std::tuple{"tgn-b", 5.0, 4.0},
                                                    {"tgn-c", 5, 5},
                                                    {"tgn-d-los", 10, 5},
                                                    {"tgn-e", 20, 6},
                                                    {"tgn-f", 30, 6}})
    {
        const auto loss = CreateObjectWithAttributes<TgnPropagationLossModel>("Model",
                                                                              StringValue(model),
                                                                              "Frequency",
                                                                              DoubleValue(2.4e9));
        const auto origin = MakePlace(0);
        for (const double times : {0.3, 0.99, 1.01, 10.0})
        {
            const double medianDb = GetFriisLossDb(std::min(times, 1.0) * breakpointM, 2.4e9) +
                                    (times > 1 ? 35 * std::log10(times) : 0);
            CHECK_NEAR(loss->GetMedianLossDb(origin, MakePlace(times * breakpointM)),
                       medianDb,
                       1e-6,
                       model);
            constexpr int PAIRS = 4000;
            const double deviationDb = times > 1 ? farDb : 3;
            double sum = 0;
            double squares = 0;
            double beyond = 0;
            for (int i = 0; i < PAIRS; ++i)
            {
                const double z =
                    (loss->CalcRxPower(0, origin, MakePlace(times * breakpointM)) + medianDb) /
                    deviationDb;
                sum += z / PAIRS;
                squares += z * z / PAIRS;
                beyond += std::abs(z) > 1.96 ? 1.0 / PAIRS : 0;
            }
            CHECK_NEAR(sum, 0, 4 / std::sqrt(PAIRS), model);
            CHECK_NEAR(squares, 1, 4 * std::sqrt(2.0 / PAIRS), model);
            CHECK_NEAR(beyond, 0.05, 4 * std::sqrt(0.05 / PAIRS), model);
        }
        CHECK(loss->CalcRxPower(7, origin, MakePlace(0)) == 7, "nodes in one place lose nothing");
    }
}

CODED_OFDM_TEST("wifi-path-loss", "a pair's shadowing is reciprocal, lasts, and follows the stream")
{
    Testbed bed(3);
    const auto a = bed.GetMobility(0);
    const auto b = bed.GetMobility(1);
    const auto loss = CreateObject<TgnPropagationLossModel>();
    const auto getShadowDb = [&](double distanceM) {
        b->SetPosition({distanceM, 0, 0});
        CHECK(loss->CalcRxPower(0, a, b) == loss->CalcRxPower(0, b, a), "");
        return loss->CalcRxPower(0, a, b) + loss->GetMedianLossDb(a, b);
    };
    CHECK(loss->AssignStreams(5) == 1, "");
    const double firstDb = getShadowDb(20);
    CHECK_NEAR(getShadowDb(80), firstDb, 1e-9, "");
    CHECK_NEAR(getShadowDb(4), firstDb * 3 / 5, 1e-9, "");
    loss->AssignStreams(6);
    CHECK(std::abs(getShadowDb(20) - firstDb) > 1e-3, "");
    loss->AssignStreams(5);
    CHECK_NEAR(getShadowDb(20), firstDb, 1e-9, "");
    RngSeedManager::SetRun(2);
    CHECK(std::abs(getShadowDb(20) - firstDb) > 1e-3, "");
}

CODED_OFDM_TEST("wifi-path-loss", "the helper's path loss takes the place of the script's")
{
    for (const uint8_t number : {36, 165})
    {
        Testbed bed(2);
        bed.GetMobility(1)->SetPosition({40, 0, 0});
        CodedOfdmHelper phy("pcc");
        phy.SetPathLoss("tgn-d", false);
        phy.SetRadio("ideal");

        const std::string warnings = CaptureWarnings([&] { bed.Install(phy, 2); });
        CHECK(number != 36 || warnings.find("ns3::MatrixPropagationLossModel") != std::string::npos,
              warnings);
        release::Tune(*bed.GetPhy(0), number, 20, WIFI_PHY_BAND_5GHZ);
        release::Tune(*bed.GetPhy(1), number, 20, WIFI_PHY_BAND_5GHZ);
        bed.Broadcast(0, 0.1);
        bed.Run(0.2);
        const double lossDb = GetFriisLossDb(10, 5e9 + 5e6 * number) + 35 * std::log10(4);
        CHECK_NEAR(bed.frames[1].at(0).snrDb, 16.0206 + 93.9660 - lossDb, 0.01, +number);
    }
}

CODED_OFDM_TEST("wifi-path-loss",
                "one call gives loss, shadowing and fading, on the script's stream")
{
    const auto getExtraDb = [](int64_t stream, bool isBeforeInstall) {
        Testbed bed(2);
        bed.channel->SetPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
        bed.GetMobility(1)->SetPosition({15, 0, 0});
        CodedOfdmHelper phy("ofdm");
        phy.SetTgnModel("tgn-b");
        phy.SetChannel(bed.channel);
        isBeforeInstall ? bed.channel->AssignStreams(stream) : 0;
        bed.Install(phy, 2);
        isBeforeInstall ? 0 : bed.channel->AssignStreams(stream);
        bed.Run(0.1);
        PointerValue losses;
        bed.channel->GetAttribute("PropagationLossModel", losses);
        const auto a = bed.GetMobility(0);
        const auto b = bed.GetMobility(1);
        const auto alone =
            CreateObjectWithAttributes<TgnPropagationLossModel>("Model", StringValue("tgn-b"));
        alone->AssignStreams(stream);
        return losses.Get<PropagationLossModel>()->CalcRxPower(0, a, b) -
               alone->CalcRxPower(0, a, b) - bed.GetFading()->CalcRxPower(0, a, b);
    };
    CHECK_NEAR(getExtraDb(7, true), 0, 1e-9, "");
    CHECK_NEAR(getExtraDb(8, false), 0, 1e-9, "");
}

CODED_OFDM_TEST("wifi-path-loss", "an unknown model, and two on one channel, are refused")
{
    Testbed bed(2);
    bed.channel->SetPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
    CodedOfdmHelper phy("ofdm");
    CHECK_REFUSES("SetPathLoss(\"epa\"): is no TGn model", phy.SetTgnModel("epa"));
    phy.SetPathLoss("tgn-b");
    bed.Install(phy, 1);
    phy.SetPathLoss("tgn-e");
    CHECK_REFUSES("has the path loss of tgn-b", bed.Install(phy, 1));
}

} // namespace
} // namespace ns3::codedofdm::test
