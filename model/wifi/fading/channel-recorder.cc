// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "channel-recorder-impl.h"
#include "given-channels-impl.h"
#include "shared-air-impl.h"

#include "ns3/file-access.h"
#include "ns3/node.h"
#include "ns3/wifi-net-device.h"

namespace ns3::codedofdm
{
namespace
{

struct ChannelRecorder
{
    explicit ChannelRecorder(const std::string& name)
        : path(name),
          file(name)
    {
    }

    void WritePair(WifiPhy& sender, WifiPhy& receiver)
    {
        Require(sender.GetMobility() && receiver.GetMobility(),
                "a node has no MobilityModel, so it has no channel to write");
        const FrameBand band = FrameBand::Of(sender, release::GetWidthMhz(sender));
        auto moment = fading->Measure(*sender.GetMobility(),
                                      *receiver.GetMobility(),
                                      Simulator::Now(),
                                      band.carrierHz,
                                      band.widthMhz,
                                      band.offsetHz);
        moment.shape.reset(); // a replay has the script's spectrum loss models again
        const EndPair antennas{Radio{&sender}.GetAntennas(), Radio{&receiver}.GetAntennas()};
        const AntennaChannel& channel =
            fading->GetChannel(moment, antennas[0], antennas[1], moment.centreOffsetHz);
        const auto& paths = channel.GetFirstProcess().GetProfile().GetPaths();
        std::vector<Complex> gains(paths.size() * antennas[0] * antennas[1]);
        channel.GetGains(moment.cycles, moment.isReversed, gains.data());
        const double scale = std::sqrt(moment.given ? moment.given->level : 1);
        const std::string start = Concat(ToSeconds(Simulator::Now()),
                                         ',',
                                         sender.GetDevice()->GetNode()->GetId(),
                                         ',',
                                         receiver.GetDevice()->GetNode()->GetId());
        std::string text;
        for (size_t i = 0; i < gains.size(); ++i)
        {
            const size_t pair = i / paths.size();
            if (gains[i] != Complex() || i % paths.size() == 0)
            {
                ++rows;
                text += Join({start,
                              std::to_string(pair % antennas[0]),
                              std::to_string(pair / antennas[0]),
                              FormatNumber(1e9 * paths[i % paths.size()].delayS, 9),
                              FormatNumber(scale * gains[i].real()),
                              FormatNumber(scale * gains[i].imag())},
                             ",") +
                        '\n';
            }
        }
        file.Write(text);
        if ((bytes += text.size()) > MAX_TRACE_BYTES || rows > MAX_TRACE_ROWS)
        {
            Warn(path + ": the trace has grown too large to be read back; use a longer interval");
        }
    }

    static void Write(const std::shared_ptr<ChannelRecorder>& self, const Time& interval)
    {
        for (size_t first = 0; first < self->phys.size(); ++first)
        {
            for (size_t second = first + 1; second < self->phys.size(); ++second)
            {
                self->WritePair(*self->phys[first], *self->phys[second]);
            }
        }
        if (!Simulator::IsFinished())
        {
            Simulator::Schedule(interval, &Write, self, interval);
        }
    }

    std::string path;
    AtomicFile file;
    std::vector<Ptr<WifiPhy>> phys;
    Ptr<PairFadingLossModel> fading;
    size_t rows{0};
    size_t bytes{0};
};

} // namespace

void
RecordChannels(const std::string& path, const NetDeviceContainer& devices, Time interval)
{
    Require(interval.IsStrictlyPositive() && devices.GetN() >= 2,
            "EnableChannelTrace(): needs two devices or more, and an interval above zero");
    const auto recorder = std::make_shared<ChannelRecorder>(path);
    const Ptr<Channel> channel = devices.Get(0)->GetChannel();
    recorder->fading = channel ? SharedAir::Of(channel)->GetFading() : nullptr;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto phys = release::GetPhys(*device);
        Require(recorder->fading && !phys.empty() && phys.front()->GetChannel() == channel,
                "EnableChannelTrace(): needs Wi-Fi devices of one channel, under the error model "
                "fading or waveform");
        recorder->phys.push_back(phys.front());
    }
    const ChannelTrace* trace = ChannelTrace::Of(*recorder->fading->GetProfile());
    recorder->file.Write(Concat("# gain: ",
                                trace && trace->ReplacesPathLoss() ? "absolute" : "unscaled",
                                "\ntime_s,tx_node,rx_node,tx_antenna,rx_antenna,delay_ns,re,im\n"));
    Simulator::ScheduleNow(&ChannelRecorder::Write, recorder, interval);
    Simulator::ScheduleDestroy(
        +[](const std::shared_ptr<ChannelRecorder>& ended) { ended->file.Commit(); },
        recorder);
}

} // namespace ns3::codedofdm
