// SPDX-License-Identifier: GPL-2.0-only

// Whole scripts, as users write them: of every topology, and drawn at random.

#include "wifi-fixture.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/frame-random.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/scheme-modes.h"
#include "ns3/wifi-remote-station-manager.h"

#ifdef CODED_OFDM_HAVE_MESH
#include "ns3/mesh-helper.h"
#endif
#ifdef CODED_OFDM_HAVE_WAVE
#include "ns3/wave-helper.h"
#include "ns3/wave-mac-helper.h"
#include "ns3/wave-net-device.h"
#include "ns3/wifi-80211p-helper.h"
#endif

namespace ns3::codedofdm::test
{
namespace
{

const std::vector<std::string> TOPOLOGIES{"ad hoc",
                                          "BSS",
#ifdef CODED_OFDM_HAVE_MESH
                                          "mesh",
#endif
#ifdef CODED_OFDM_HAVE_WAVE
                                          "OCB"
#endif
};

constexpr int FLOW_FRAMES = 20;

/** Node 0, and others in a row that each send to it. */
struct Plan
{
    std::string topology{"ad hoc"};
    std::string scheme{"stock"}; ///< empty for ns-3's own helper
    std::string fading{};
    std::string ladder{};
    std::string manager{"ns3::IdealWifiManager"};
    WifiStandard standard{WIFI_STANDARD_80211a};
    bool isSpectrum{false};
    std::vector<double> distancesM{10};
    bool placesFirst{true};    ///< and not after Install()
    bool assignsFirst{true};   ///< the channel's streams, likewise
    bool hasLateNode{false};   ///< the last is made and installed as the simulation runs
    bool lastIsForeign{false}; ///< it comes from ns-3's own helper
    bool switchesChannel{false};
    bool broadcasts{false};
    uint64_t run{1};
    bool isIdeal{false}; ///< the radio

    std::string Describe() const
    {
        return Concat(topology,
                      " ",
                      scheme,
                      " ",
                      fading,
                      " ",
                      manager,
                      " standard ",
                      static_cast<int>(standard),
                      isSpectrum ? " spectrum" : " yans",
                      " run ",
                      run);
    }
};

struct Outcome
{
    int deliveries{0};
    std::vector<std::pair<WifiMacHeader, WifiMode>> sent;
};

/** Runs a plan on one kind of channel. */
template <typename StockHelper>
class Script
{
  public:
    explicit Script(Plan plan)
        : m_plan(std::move(plan))
    {
    }

    Script(const Script&) = delete;
    Script& operator=(const Script&) = delete;

    ~Script()
    {
        Simulator::Destroy();
    }

    Outcome Run()
    {
        RngSeedManager::SetSeed(1);
        RngSeedManager::SetRun(m_plan.run);
        MakeHelpers();
        const size_t count = m_plan.distancesM.size();
        for (size_t index = 0; index <= count; ++index)
        {
            const auto add = [this, index] { AddNode(index); };
            index == count&& m_plan.hasLateNode ? release::Schedule(Seconds(0.2), add) : add();
        }
        if (!m_plan.assignsFirst)
        {
            m_loss->AssignStreams(7);
        }
        if (m_plan.switchesChannel)
        {
            // Before any station has found its access point.
            release::Schedule(MicroSeconds(1), [this] {
                m_isSwitched = true;
                TuneAll();
            });
        }
        Simulator::Stop(Seconds(2.5));
        Simulator::Run();
        return m_outcome;
    }

  private:
    void MakeHelpers()
    {
        const auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
        if (!m_plan.scheme.empty())
        {
            m_ours.emplace(m_plan.scheme);
            m_ours->SetLadder(m_plan.ladder);
            if (m_plan.isIdeal)
            {
                m_ours->SetRadio("ideal");
            }
        }
        const auto useChannel = [&](const auto& channel) {
            channel->SetPropagationDelayModel(delay);
            m_theirs.SetChannel(channel);
            if (m_ours)
            {
                m_ours->SetChannel(channel);
            }
        };
        if constexpr (std::is_same_v<StockHelper, YansWifiPhyHelper>)
        {
            const auto channel = CreateObject<YansWifiChannel>();
            channel->SetPropagationLossModel(m_loss);
            useChannel(channel);
        }
        else
        {
            const auto channel = CreateObject<MultiModelSpectrumChannel>();
            channel->AddPropagationLossModel(m_loss);
            useChannel(channel);
        }
        if (m_plan.assignsFirst)
        {
            m_loss->AssignStreams(7);
        }
        if (m_ours && !m_plan.fading.empty())
        {
            m_ours->SetFading(m_plan.fading);
        }
        m_theirs.DisablePreambleDetectionModel();
        if (m_plan.standard != WIFI_STANDARD_80211a)
        {
            release::SetChannelWidth(m_theirs, 20);
            release::SetChannelWidth(m_ours ? *m_ours : m_theirs, 20);
        }
    }

    Ptr<NetDevice> Install(const WifiPhyHelper& phy, const Ptr<Node>& node, size_t index)
    {
#ifdef CODED_OFDM_HAVE_MESH
        if (m_plan.topology == "mesh")
        {
            MeshHelper mesh = MeshHelper::Default();
            mesh.SetStackInstaller("ns3::Dot11sStack");
            mesh.SetRemoteStationManager(m_plan.manager);
            const auto devices = mesh.Install(phy, node);
            mesh.AssignStreams(devices, 1000 * static_cast<int64_t>(index + 1));
            return devices.Get(0);
        }
#endif
        NetDeviceContainer devices;
        WifiHelper wifi;
#ifdef CODED_OFDM_HAVE_WAVE
        if (m_plan.topology == "OCB")
        {
            Wifi80211pHelper vehicular = Wifi80211pHelper::Default();
            vehicular.SetRemoteStationManager(m_plan.manager);
            devices = vehicular.Install(phy, NqosWaveMacHelper::Default(), node);
        }
#endif
        if (devices.GetN() == 0)
        {
            WifiMacHelper mac;
            mac.SetType(m_plan.topology != "BSS" ? "ns3::AdhocWifiMac"
                        : index == 0             ? "ns3::ApWifiMac"
                                                 : "ns3::StaWifiMac");
            wifi.SetStandard(m_plan.standard);
            wifi.SetRemoteStationManager(m_plan.manager);
            devices = wifi.Install(phy, mac, node);
        }
        wifi.AssignStreams(devices, 1000 * static_cast<int64_t>(index + 1));
        return devices.Get(0);
    }

    void AddNode(size_t index)
    {
        const auto node = CreateObject<Node>();
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition(
            {index == 0 ? 0 : m_plan.distancesM[index - 1], 0.1 * static_cast<double>(index), 0});
        // Later releases want a spectrum PHY's place as it is made.
        const bool placesFirst = m_plan.placesFirst || m_plan.isSpectrum;
        if (placesFirst)
        {
            node->AggregateObject(place);
        }
        const bool isForeign =
            !m_ours || (m_plan.lastIsForeign && index == m_plan.distancesM.size());
        const auto device = Install(isForeign ? m_theirs : *m_ours, node, index);
        if (!placesFirst)
        {
            node->AggregateObject(place);
        }
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            for (const auto& phy : release::GetPhys(node->GetDevice(i)))
            {
                phy->TraceConnectWithoutContext("PhyTxPsduBegin",
                                                MakeCallback(&Script::OnSend, this));
                m_phys.push_back(phy);
                if (m_isSwitched)
                {
                    Tune(*phy);
                }
            }
        }
        if (index == 0)
        {
            m_sink = device;
            device->SetReceiveCallback(MakeCallback(&Script::OnReceive, this));
            return;
        }
        for (int frame = 0; frame < FLOW_FRAMES; ++frame)
        {
            const double timeS = 1.8 + 0.03 * frame + 0.009 * static_cast<double>(index);
            release::Schedule(Seconds(timeS) - Simulator::Now(), [this, device] {
                device->Send(Create<Packet>(500),
                             m_plan.broadcasts ? device->GetBroadcast() : m_sink->GetAddress(),
                             0x88b5);
            });
        }
    }

    void Tune(WifiPhy& phy) const
    {
        const uint32_t widthMhz = release::GetWidthMhz(phy);
        release::Tune(phy, widthMhz == 10 ? 174 : 44, widthMhz, WIFI_PHY_BAND_5GHZ);
    }

    void TuneAll() const
    {
        for (const auto& phy : m_phys)
        {
            Tune(*phy);
        }
    }

    // NOLINTBEGIN(performance-unnecessary-value-param): the callbacks' signatures
    void OnSend(WifiConstPsduMap psdus, WifiTxVector txVector, double /* powerW */)
    {
        m_outcome.sent.emplace_back(psdus.begin()->second->GetHeader(0), txVector.GetMode());
    }

    bool OnReceive(Ptr<NetDevice> /* device */,
                   Ptr<const Packet> /* packet */,
                   uint16_t /* protocol */,
                   const Address& /* sender */)
    {
        ++m_outcome.deliveries;
        return true;
    }

    // NOLINTEND(performance-unnecessary-value-param)

    Plan m_plan;
    Ptr<PropagationLossModel> m_loss{CreateObject<LogDistancePropagationLossModel>()};
    StockHelper m_theirs;
    std::optional<BasicCodedOfdmHelper<StockHelper>> m_ours;
    std::vector<Ptr<WifiPhy>> m_phys;
    Ptr<NetDevice> m_sink;
    bool m_isSwitched{false};
    Outcome m_outcome;
};

Outcome
RunPlan(const Plan& plan)
{
    return plan.isSpectrum ? Script<SpectrumWifiPhyHelper>(plan).Run()
                           : Script<YansWifiPhyHelper>(plan).Run();
}

Plan
DrawPlan(uint64_t index)
{
    Random random(2026, index);
    const auto pick = [&random](const auto& choices) {
        return choices[random.GetWord() % choices.size()];
    };
    const auto toss = [&random](double chance) { return random.GetUniform() < chance; };
    Plan plan;
    plan.run = index + 1;
    plan.topology = pick(TOPOLOGIES);
    // This release's own spectrum PHY may stall on 802.11p.
    plan.isSpectrum = toss(0.5) && !(plan.topology == "OCB" && release::STALLS_ON_NARROW_SPECTRUM);
    plan.manager = pick(std::vector<std::string>{"ns3::IdealWifiManager",
                                                 "ns3::AarfWifiManager",
                                                 "ns3::MinstrelWifiManager",
                                                 "ns3::ConstantRateWifiManager"});
    if (plan.topology != "mesh" && plan.topology != "OCB" && release::HAS_SCHEME_MCS && toss(0.5))
    {
        plan.standard = pick(std::vector{WIFI_STANDARD_80211ac, release::STANDARD_AX});
        plan.manager = pick(std::vector<std::string>{"ns3::IdealWifiManager",
                                                     "ns3::MinstrelHtWifiManager",
                                                     "ns3::ThompsonSamplingWifiManager"});
    }
    // Within the range of the slowest mode, or far beyond it; the first is near.
    plan.distancesM = {3 + 15 * random.GetUniform()};
    while (plan.distancesM.size() < 3 && toss(0.6))
    {
        plan.distancesM.push_back(toss(0.2) ? 900 : 3 + 70 * random.GetUniform());
    }
    plan.placesFirst = toss(0.5);
    plan.assignsFirst = toss(0.5);
    plan.hasLateNode = toss(0.4);
    plan.lastIsForeign = plan.distancesM.size() > 1 && toss(0.4);
    plan.switchesChannel = plan.topology != "mesh" && toss(0.3);
    plan.broadcasts = plan.topology != "BSS" && toss(0.3);
    return plan;
}

CODED_OFDM_TEST("wifi-topology", "in random networks, stock delivers what ns-3's own helper does")
{
    for (uint64_t index = 0; index < 60; ++index)
    {
        Plan plan = DrawPlan(index);
        const int ours = RunPlan(plan).deliveries;
        plan.scheme = "";
        const int theirs = RunPlan(plan).deliveries;
        // Losses within range are rare, and so Poisson: three standard deviations of a difference.
        const auto inRange = std::count_if(plan.distancesM.begin(),
                                           plan.distancesM.end(),
                                           [](double m) { return m < 900; });
        const auto lost = static_cast<double>(2 * FLOW_FRAMES * inRange - ours - theirs);
        CHECK_NEAR(ours, theirs, 3 * std::sqrt(std::max(lost, 0.0)), plan.Describe());
        CHECK(theirs >= FLOW_FRAMES / 2, "the plan works: ", plan.Describe());
    }
}

CODED_OFDM_TEST("wifi-topology",
                "in random networks, any scheme delivers, and does so again in the same process")
{
    const std::vector<std::string>
        schemes{"stock", "ofdm", "ofdm:guard=0", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"};
    const std::vector<std::string> channels{"", "tgn-b", "tgn-b", "awgn"};
    for (uint64_t index = 100; index < 154; ++index)
    {
        Plan plan = DrawPlan(index);
        plan.scheme = schemes[index % schemes.size()];
        // These two would measure their tables for any other standard.
        if (plan.standard != WIFI_STANDARD_80211a &&
            (plan.scheme == "golay" || plan.scheme == "overlap-pcc"))
        {
            plan.scheme = "pcc";
        }
        plan.fading = channels[index / schemes.size() % channels.size()];
        const Outcome outcome = RunPlan(plan);
        CHECK(outcome.deliveries >= FLOW_FRAMES / 2, plan.Describe(), ": ", outcome.deliveries);
        if (index % 4 == 0)
        {
            CHECK(RunPlan(plan).sent.size() == outcome.sent.size(), "again: ", plan.Describe());
        }
    }
}

CODED_OFDM_TEST(
    "wifi-topology",
    "whatever a ladder's rates, broadcasts go in its slowest mode and ACKs in a mandatory one")
{
    // Above 63.5 Mb/s; 128 steps of 500 kb/s above a mandatory mode; two modes on one step.
    for (const auto& [scheme, ladder] :
         {std::pair{"overlap-pcc", ""},
          {"ofdm:guard=0", ""},
          {"golay", ""},
          {"ofdm", "bpsk:bcc-1/2,16qam:bcc-1/2,256qam:bcc-3/4,256qam:bcc-5/6"},
          {"ofdm", "bpsk:bcc-1/2,16qam:bcc-1/2,256qam:bcc-2/3"},
          {"ofdm", "bpsk:bcc-1/2,16qam:bcc-1/2,8psk:bcc-2/3"}})
    {
        for (const std::string& topology : TOPOLOGIES)
        {
            Plan plan{topology, scheme, "", ladder};
            plan.distancesM = {3, 4};
            plan.isIdeal = true;
            const Outcome outcome = RunPlan(plan);
            CHECK(outcome.deliveries == 2 * FLOW_FRAMES, plan.Describe(), ": ", outcome.deliveries);
            uint64_t topBps = 0;
            for (const auto& [header, mode] : outcome.sent)
            {
                const bool isSlowest = mode.GetConstellationSize() == 2 && mode.IsMandatory();
                CHECK(header.IsAck() ? mode.IsMandatory()
                                     : isSlowest || !header.GetAddr1().IsGroup(),
                      plan.Describe(),
                      ": ",
                      header.GetTypeString(),
                      " in ",
                      mode);
                topBps = std::max(topBps, mode.GetDataRate(20));
            }
            CHECK(topBps ==
                      GetLadder(scheme, topology == "OCB" ? 10 : 20, ladder).back().GetDataRate(20),
                  "data reaches the top: ",
                  plan.Describe());
        }
    }
}

#ifdef CODED_OFDM_HAVE_MESH
CODED_OFDM_TEST("wifi-topology",
                "a mesh that holds eight rates trims the default ladder, and refuses a longer one "
                "of the user's")
{
    Plan plan{"mesh", "hc-i"};
    const std::string warnings =
        CaptureWarnings([&] { CHECK(RunPlan(plan).deliveries == FLOW_FRAMES, "ten modes"); });
    CHECK((warnings.find("ends at hc-i-64qam-bcc-3/4") != std::string::npos) ==
              release::MESH_HAS_EIGHT_RATES,
          warnings);
    for (const char* modulation : {"bpsk", "qpsk", "16qam"})
    {
        for (const char* fec : {"bcc-1/2", "bcc-2/3", "bcc-3/4"})
        {
            plan.ladder += Concat(plan.ladder.empty() ? "" : ",", modulation, ":", fec);
        }
    }
    if (release::MESH_HAS_EIGHT_RATES)
    {
#ifdef CODED_OFDM_SANITIZE
        const __lsan::ScopedDisabler leakAllowed; // ns-3 does not free an event that throws
#endif
        CHECK_REFUSES("node 0 at 0 s: SetLadder(\"bpsk:bcc-1/2,", RunPlan(plan));
    }
}
#endif

#ifdef CODED_OFDM_HAVE_WAVE
CODED_OFDM_TEST("wifi-topology",
                "WAVE devices fade, alternate channels, and take a stock rate for a frame")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    CodedOfdmHelper phy("pcc");
    phy.SetFading("v2v-highway-los");
    phy.SetChannel(bed.channel);
    const auto devices = WaveHelper::Default().Install(phy, QosWaveMacHelper::Default(), bed.nodes);
    std::vector<CodedOfdmFrameInfo> frames;
    CollectFrames(devices.Get(1), frames);
    const auto sender = DynamicCast<WaveNetDevice>(devices.Get(0));
    release::Schedule(Seconds(0), [&] {
        for (uint32_t i = 0; i < 2; ++i)
        {
            DynamicCast<WaveNetDevice>(devices.Get(i))
                ->StartSch(SchInfo(SCH1, false, EXTENDED_ALTERNATING));
        }
    });
    for (int i = 0; i < 10; ++i)
    {
        release::Schedule(Seconds(0.11 + 0.1 * i), [&] {
            sender->SendX(Create<Packet>(300), sender->GetBroadcast(), 0x88dc, TxInfo(CCH));
            sender->SendX(
                Create<Packet>(300),
                sender->GetBroadcast(),
                0x88dc,
                TxInfo(SCH1, 7, WifiMode("OfdmRate12MbpsBW10MHz"), WIFI_PREAMBLE_LONG, 0));
        });
    }
    bed.Run(1.2);
    CHECK(frames.size() == 20, frames.size());
    for (size_t i = 0; i < frames.size(); ++i)
    {
        CHECK(frames[i].mode == phy.GetMode(i % 2 == 0 ? "qpsk" : "16qam", "bcc-1/2", 10) &&
                  frames[i].senderNodeId == 0,
              frames[i].mode);
    }
    CHECK(frames.at(0).snrDb != frames.at(2).snrDb, "it fades");
}
#endif

} // namespace
} // namespace ns3::codedofdm::test
