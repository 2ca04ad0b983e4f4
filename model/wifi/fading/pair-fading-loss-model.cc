// SPDX-License-Identifier: GPL-2.0-only

#include "pair-fading-loss-model.h"

#include "../ns3-releases-impl.h"
#include "pair-draws-impl.h"
#include "shared-air-impl.h"
#include "speed-history-impl.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/script-error.h"

#include <unordered_map>

namespace ns3
{

using namespace codedofdm;

NS_LOG_COMPONENT_DEFINE("PairFadingLossModel");
NS_OBJECT_ENSURE_REGISTERED(PairFadingLossModel);

struct PairFadingLossModel::End
{
    /** A pair's process follows from its ids, so all that it keeps is its clock and last answer. */
    struct Pair
    {
        PairOdometer odometer;
        const PairBand* band{nullptr}; ///< null before the first answer
        double cycles{0};
        double gain{0};
        uint32_t jumps{0};
    };

    End(const Ptr<MobilityModel>& mobility, uint32_t key, size_t turn)
        : node(mobility->GetObject<Node>()),
          id(node ? node->GetId() : key),
          index(turn),
          speeds(mobility)
    {
    }

    /** The frame that the node is sending on this model's channel, or last sent; null if none. */
    const Transmission* FindFrame() const
    {
        const Transmission* frame = nullptr;
        for (const Radio* radio : radios)
        {
            frame = radio->last && (!frame || radio->last->start > frame->start) ? &*radio->last
                                                                                 : frame;
        }
        return frame;
    }

    uint32_t GetAntennas() const
    {
        uint32_t most = 1;
        for (const Radio* radio : radios)
        {
            most = std::max(most, radio->GetAntennas());
        }
        return most;
    }

    bool HasSentTo(const End& other) const
    {
        return other.index < pairs.size() && pairs[other.index].band != nullptr;
    }

    Ptr<Node> node;
    uint32_t devicesSeen{0};
    std::vector<const Radio*> radios;
    uint32_t id;
    size_t index;
    SpeedHistory speeds;
    /** By the receiver's index, so that a frame reads its sender's in turn. */
    std::vector<Pair> pairs;
};

struct PairFadingLossModel::State
{
    End& GetEnd(MobilityModel& mobility)
    {
        if (const auto end = ends.find(&mobility); end != ends.end())
        {
            return end->second;
        }
        // A WraparoundModel passes a fresh copy of the node's model for each frame.
        const auto node = mobility.GetObject<Node>();
        const auto nodes = node ? node->GetObject<MobilityModel>() : nullptr;
        MobilityModel* own = nodes ? PeekPointer(nodes) : &mobility;
        // A model without a node is known by its turn, counted down from the largest id.
        const auto turn = static_cast<uint32_t>(ends.size());
        return ends.try_emplace(own, own, UINT32_MAX - turn, turn).first->second;
    }

    void ForgetPairs(std::shared_ptr<const DelayProfile> profile)
    {
        for (auto& [mobility, end] : ends)
        {
            end.pairs.clear();
        }
        pairCount = 0;
        draws = std::make_unique<PairDraws>(std::move(profile), correlation);
    }

    /** Set by Simulator::Destroy(), after which the nodes are another run's. */
    std::shared_ptr<bool> isOver{std::make_shared<bool>(false)};
    uint32_t profileMhz{0};
    std::string correlation;
    std::unordered_map<const MobilityModel*, End> ends;
    size_t pairCount{0};
    std::unique_ptr<PairDraws> draws;
};

TypeId
PairFadingLossModel::GetTypeId()
{
    static const TypeId typeId =
        TypeId("ns3::PairFadingLossModel")
            .SetParent<PropagationLossModel>()
            .SetGroupName("CodedOfdm")
            .AddConstructor<PairFadingLossModel>()
            .AddAttribute("Channel",
                          "The delay profile, such as tgn-d.",
                          StringValue("rayleigh"),
                          MakeStringAccessor(&PairFadingLossModel::m_channel),
                          MakeStringChecker())
            .AddAttribute("Correlation",
                          "Between a node's antennas: a coefficient from 0 to 1, or tgn.",
                          StringValue("0"),
                          MakeStringAccessor(&PairFadingLossModel::m_correlation),
                          MakeStringChecker())
            .AddAttribute("KFactor",
                          "The Rician K factor, linear.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&PairFadingLossModel::m_kFactor),
                          MakeDoubleChecker<double>(0))
            .AddAttribute(
                "MinSpeed",
                "The speed of the environment in m/s, a floor under the nodes'. When "
                "negative: that of the profile's own Doppler, or else a room's 0.089 km/h.",
                DoubleValue(-1),
                MakeDoubleAccessor(&PairFadingLossModel::m_minSpeed),
                MakeDoubleChecker<double>())
            .AddAttribute(
                "Frequency",
                "The carrier in Hz, for senders other than Wi-Fi PHYs, whose frames give it.",
                DoubleValue(5.18e9),
                MakeDoubleAccessor(&PairFadingLossModel::m_frequencyHz),
                MakeDoubleChecker<double>(1))
            .AddAttribute("ChannelWidth",
                          "The band in MHz, likewise.",
                          UintegerValue(20),
                          MakeUintegerAccessor(&PairFadingLossModel::m_widthMhz),
                          MakeUintegerChecker<uint32_t>(5, 160));
    return typeId;
}

PairFadingLossModel::PairFadingLossModel() = default;
PairFadingLossModel::~PairFadingLossModel() = default;

PairFadingLossModel::State&
PairFadingLossModel::GetState() const
{
    if (!m_state || *m_state->isOver)
    {
        auto state = std::make_unique<State>();
        InScriptTerms(Surface::ATTRIBUTES, nullptr, [&] {
            state->draws =
                std::make_unique<PairDraws>(ReadProfile(m_channel, m_kFactor, m_widthMhz),
                                            m_correlation);
        });
        state->correlation = m_correlation;
        state->profileMhz = m_widthMhz;
        Simulator::ScheduleDestroy(
            +[](const std::shared_ptr<bool>& isOver) { *isOver = true; },
            state->isOver);
        m_state = std::move(state);
    }
    return *m_state;
}

void
PairFadingLossModel::Widen(uint32_t widthMhz) const
{
    State& state = GetState();
    if (widthMhz <= state.profileMhz)
    {
        return;
    }
    const auto profile = ReadProfile(m_channel, m_kFactor, widthMhz);
    state.profileMhz = widthMhz;
    if (profile->GetDelaysSamples(1e9) != GetProfile()->GetDelaysSamples(1e9))
    {
        NS_LOG_INFO("every pair gets a new channel, with the taps for " << widthMhz << " MHz");
        state.ForgetPairs(profile);
    }
}

const std::shared_ptr<const DelayProfile>&
PairFadingLossModel::GetProfile() const
{
    return GetState().draws->GetProfile();
}

void
PairFadingLossModel::Track(const Ptr<MobilityModel>& mobility) const
{
    GetState().GetEnd(*mobility);
}

void
PairFadingLossModel::SetBand(double frequencyHz, uint32_t widthMhz)
{
    Widen(widthMhz);
    m_frequencyHz = frequencyHz;
    m_widthMhz = widthMhz;
}

double
PairFadingLossModel::GetLeastSpeed(double wavelengthM) const
{
    // TGac's channel model addendum, IEEE 802.11-09/0308
    constexpr double INDOOR_SPEED = 0.089 / 3.6;
    if (m_minSpeed >= 0)
    {
        return m_minSpeed;
    }
    const double nominalHz = GetProfile()->GetNominalDopplerHz();
    return nominalHz > 0 ? nominalHz * wavelengthM : INDOOR_SPEED;
}

bool
PairFadingLossModel::IsRoom() const
{
    return m_minSpeed < 0 && GetProfile()->GetNominalDopplerHz() == 0;
}

double
PairFadingLossModel::GetLeastDopplerHz(double frequencyHz) const
{
    const double wavelengthM = SPEED_OF_LIGHT / frequencyHz;
    return GetLeastSpeed(wavelengthM) / wavelengthM;
}

PairFadingLossModel::Moment
PairFadingLossModel::Measure(MobilityModel& a,
                             MobilityModel& b,
                             const Time& time,
                             double frequencyHz,
                             uint32_t widthMhz,
                             double offsetHz) const
{
    return Measure(GetEnd(a), GetEnd(b), ToSeconds(time), {frequencyHz, offsetHz, widthMhz});
}

FrameBand
PairFadingLossModel::GetBand(MobilityModel& sender) const
{
    const Transmission* frame = GetEnd(sender).FindFrame();
    return frame ? frame->band : FrameBand{m_frequencyHz, 0, m_widthMhz};
}

PairFadingLossModel::Moment
PairFadingLossModel::Measure(End& from, End& to, double timeS, const FrameBand& band) const
{
    NS_ASSERT_MSG(band.carrierHz > 0 && band.widthMhz > 0, "a band has a carrier and a width");
    Widen(band.widthMhz);
    State& state = *m_state;
    PairDraws& draws = *state.draws;
    draws.SetStream(m_stream);
    if (!from.HasSentTo(to))
    {
        state.pairCount += to.HasSentTo(from) ? 0 : 1;
        from.pairs.resize(std::max(from.pairs.size(), state.ends.size()));
    }
    End::Pair& pair = from.pairs[to.index];
    const bool isReversed = from.id > to.id;
    End& low = isReversed ? to : from;
    End& high = isReversed ? from : to;
    const double nowS = ToSeconds(Simulator::Now());
    low.speeds.Poll(nowS);
    high.speeds.Poll(nowS);
    const double wavelengthM = SPEED_OF_LIGHT / band.carrierHz;
    const auto moved =
        pair.odometer.Read(low.speeds, high.speeds, timeS, {GetLeastSpeed(wavelengthM), IsRoom()});
    Moment moment{uint64_t{low.id} << 32U | high.id,
                  moved.jumps,
                  isReversed,
                  moved.metres / wavelengthM,
                  draws.IsVarying() ? moved.speed / wavelengthM : 0,
                  pair.gain,
                  moved.isAtRest,
                  moved.otherMetres / wavelengthM};
    const double allCycles = moment.cycles + moment.otherCycles;
    PairBand& seen =
        draws.GetBand({low.GetAntennas(), high.GetAntennas()}, band.offsetHz, band.widthMhz);
    if (pair.band != &seen || pair.jumps != moment.jumps ||
        (draws.IsVarying() && pair.cycles != allCycles))
    {
        moment.gain = draws.GetGain(moment, seen);
        pair = {pair.odometer, &seen, allCycles, moment.gain, moment.jumps};
        NS_LOG_DEBUG("nodes " << from.id << " and " << to.id << " on " << band.widthMhz
                              << " MHz at " << band.carrierHz + band.offsetHz << " Hz, after "
                              << moment.jumps << " jumps: gain " << ToDb(moment.gain) << " dB");
    }
    return moment;
}

const AntennaChannel&
PairFadingLossModel::GetChannel(const Moment& moment,
                                uint32_t txAntennas,
                                uint32_t rxAntennas,
                                double offsetHz) const
{
    PairDraws& draws = *GetState().draws;
    draws.SetStream(m_stream);
    return draws.Get(moment,
                     moment.isReversed ? std::array{rxAntennas, txAntennas}
                                       : std::array{txAntennas, rxAntennas},
                     offsetHz);
}

PairFadingLossModel::End&
PairFadingLossModel::GetEnd(MobilityModel& mobility) const
{
    End& end = GetState().GetEnd(mobility);
    while (end.node && end.devicesSeen < end.node->GetNDevices())
    {
        for (const auto& phy : release::GetPhys(end.node->GetDevice(end.devicesSeen++)))
        {
            const auto models = ChannelLosses::List(*phy->GetChannel());
            const auto air = SharedAir::Of(phy->GetChannel());
            const auto isThis = [this](const auto& model) { return PeekPointer(model) == this; };
            if (air->GetFading() == this || std::any_of(models.begin(), models.end(), isThis))
            {
                end.radios.push_back(&air->GetRadio(phy));
                air->FindRadios();
                Widen(air->GetWidestMhz());
            }
        }
    }
    return end;
}

size_t
PairFadingLossModel::GetPairCount() const
{
    return GetState().pairCount;
}

size_t
PairFadingLossModel::GetStateBytes() const
{
    const State& state = GetState();
    size_t bytes = state.draws->GetKeptBytes();
    for (const auto& [mobility, end] : state.ends)
    {
        bytes += end.pairs.capacity() * sizeof(End::Pair);
    }
    return bytes;
}

double
PairFadingLossModel::DoCalcRxPower(double txPowerDbm,
                                   Ptr<MobilityModel> a,
                                   Ptr<MobilityModel> b) const
{
    // From ns-3.44 a spectrum channel asks as the frame arrives, and the gain is that at its start.
    End& from = GetEnd(*a);
    const Transmission* frame = from.FindFrame();
    const Time now = Simulator::Now();
    return txPowerDbm + ToDb(Measure(from,
                                     GetEnd(*b),
                                     ToSeconds(frame && now < frame->end ? frame->start : now),
                                     frame ? frame->band : FrameBand{m_frequencyHz, 0, m_widthMhz})
                                 .gain);
}

int64_t
PairFadingLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    if (m_state)
    {
        m_state->ForgetPairs(m_state->draws->GetProfile());
    }
    return 1;
}

void
PairFadingLossModel::DoDispose()
{
    m_state.reset();
    PropagationLossModel::DoDispose();
}

} // namespace ns3
