// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/scheme-modes.h"
#include "ns3/simulator.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("wifi-manager", "each manager finds a good rate, ad hoc and in a BSS")
{
    // At 12 dB pcc's best is 16QAM at 3/4, for which the DCF formula gives 16.6 Mb/s. The mode
    // below gives 12.1, and Minstrel spends a tenth of its frames on modes that fail.
    for (const std::string& manager : GetManagerNames())
    {
        for (const bool isInfrastructure : {false, true})
        {
            NetworkOptions options = GetFixedRateNetwork("pcc", "16qam", "bcc-3/4", 12);
            options.manager = manager;
            options.isInfrastructure = isInfrastructure;
            options.warmUpS.reset();
            const double mbps = RunSaturatedNetwork(options).goodputMbps;
            CHECK(mbps > (manager == "minstrel" ? 13 : 14.8) && mbps < 17,
                  manager,
                  " ",
                  isInfrastructure,
                  ": ",
                  mbps);
        }
    }
}

CODED_OFDM_TEST("wifi-manager", "over an AWGN sweep Ideal is within 10% of the best fixed mode")
{
    for (const auto& [scheme, standard] : {std::pair{"pcc", "802.11a"}, {"hc", "802.11p"}})
    {
        double ideal = 0;
        double best = 0;
        for (int step = 0; step < 8; ++step)
        {
            NetworkOptions options = GetFixedRateNetwork(scheme, "", "", 3.3 * step);
            options.standard = standard;
            options.durationS = 0.08;
            double top = 0;
            for (const WifiMode mode : GetLadder(scheme))
            {
                options.modulation = DescribeMode(mode).modulation;
                options.fec = DescribeMode(mode).fec;
                top = std::max(top, RunSaturatedNetwork(options).goodputMbps);
            }
            best += top;
            options.manager = "ideal";
            ideal += RunSaturatedNetwork(options).goodputMbps;
        }
        CHECK_NEAR(ideal / best, 1, 0.1, scheme);
    }
}

CODED_OFDM_TEST("wifi-manager", "a station that walks out of range and back recovers")
{
    // Thompson sampling forgets its failures over several seconds, which is longer than this run.
    for (const char* manager : {"constant", "ideal", "minstrel", "aarf", "effective-snr"})
    {
        for (const bool isInfrastructure : {false, true})
        {
            NetworkOptions options = GetFixedRateNetwork("rc", "qpsk", "bcc-3/4", 0);
            options.snrDb.reset();
            options.distanceM = 60;
            options.manager = manager;
            options.isInfrastructure = isInfrastructure;
            options.warmUpS = 0.5;
            options.durationS = 5;
            const auto slices =
                RunSaturatedNetwork(options, [](const NetDeviceContainer& devices) {
                    const auto walk =
                        devices.Get(1)->GetNode()->GetObject<ConstantVelocityMobilityModel>();
                    for (const auto& [timeS, speed] : {std::pair{1.0, 500}, {2.0, -500}, {3.0, 0}})
                    {
                        Simulator::Schedule(Seconds(timeS),
                                            &ConstantVelocityMobilityModel::SetVelocity,
                                            walk,
                                            Vector(speed, 0, 0));
                    }
                }).sliceMbps;
            CHECK(slices[0] > 5 && slices[2] == 0 && slices[3] == 0,
                  manager,
                  " ",
                  isInfrastructure);
            CHECK(slices[9] > 0.85 * slices[0],
                  manager,
                  " ",
                  isInfrastructure,
                  ": ",
                  slices[9],
                  " after ",
                  slices[0]);
        }
    }
}

CODED_OFDM_TEST("wifi-manager", "rate control follows the fades")
{
    NetworkOptions options = GetFixedRateNetwork("ofdm", "", "", 15);
    options.manager = "ideal";
    options.errorModel = "fading";
    options.channel = "rayleigh";
    options.speed = 0.5;
    options.durationS = 2;
    std::vector<CodedOfdmFrameInfo> frames;
    RunSaturatedNetwork(options, [&frames](const NetDeviceContainer& devices) {
        CollectFrames(devices.Get(0), frames);
    });
    std::map<bool, std::pair<double, double>> rates;
    for (const CodedOfdmFrameInfo& frame : frames)
    {
        if (std::abs(frame.snrDb - 14) > 3)
        {
            rates[frame.snrDb > 14].first += 1e-6 * static_cast<double>(frame.mode.GetDataRate(20));
            rates[frame.snrDb > 14].second += 1;
        }
    }
    CHECK(rates[true].first / rates[true].second > 36, "above 17 dB");
    CHECK(rates[false].first / rates[false].second < 24, "below 11 dB");
}

CODED_OFDM_TEST("wifi-manager", "left uncorrected, 20 ppm break plain OFDM, and pcc carries on")
{
    NetworkOptions options = GetFixedRateNetwork("ofdm", "", "", 35);
    options.manager = "ideal";
    options.errorModel = "fading";
    options.cfoPpm = 20;
    options.cfoResidual = 1;
    // An SIR near 4 dB allows no more than QPSK at 1/2, which gives 9.8 Mb/s.
    CHECK(RunSaturatedNetwork(options).goodputMbps < 10, "ofdm");
    options.scheme = "pcc";
    CHECK(RunSaturatedNetwork(options).goodputMbps > 20, "pcc");
}

} // namespace
} // namespace ns3::codedofdm::test
