// SPDX-License-Identifier: GPL-2.0-only

#include "pair-fading-loss-model.h"

#include "../ns3-releases-impl.h"
#include "shared-air-impl.h"
#include "speed-history-impl.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/script-error.h"

#include <deque>
#include <list>
#include <unordered_map>

namespace ns3
{

using namespace codedofdm;

NS_LOG_COMPONENT_DEFINE("PairFadingLossModel");
NS_OBJECT_ENSURE_REGISTERED(PairFadingLossModel);

struct PairFadingLossModel::State
{
    struct Pair
    {
        FadingProcess fading;
        PairOdometer odometer{};
        uint32_t jumps{0}; ///< that the process was drawn after
        /** The process as frames off the carrier see it, by their offset. */
        std::list<std::pair<double, FadingProcess>> shifted{};
        /** The last answer, which the error model asks for again. */
        Sample sample{};
        std::tuple<double, double, uint32_t, double> question{-1, 0, 0, 0};
    };

    struct End
    {
        End(const Ptr<MobilityModel>& mobility, uint32_t key, size_t turn)
            : node(mobility->GetObject<Node>()),
              id(node ? node->GetId() : key),
              index(turn),
              speeds(mobility)
        {
        }

        Pair*& GetPair(const End& other)
        {
            pairs.resize(std::max(pairs.size(), other.index + 1));
            return pairs[other.index];
        }

        Ptr<Node> node;
        uint32_t devicesSeen{0};
        std::vector<const Radio*> radios; ///< the node's, on this model's channels
        uint32_t id;
        size_t index;
        SpeedHistory speeds;
        /** By the other end's index: a frame reads its sender's in turn, with no hash to miss the
         * cache. */
        std::vector<Pair*> pairs;
    };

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

    void ForgetPairs()
    {
        for (auto& [mobility, end] : ends)
        {
            end.pairs.clear();
        }
        // A receiver may be in the middle of a frame on one of them.
        if (!pairs.empty())
        {
            forgotten.push_back(std::exchange(pairs, {}));
        }
    }

    /** Set by Simulator::Destroy(), after which the nodes are another run's. */
    std::shared_ptr<bool> isOver{std::make_shared<bool>(false)};
    uint32_t profileMhz{0};
    std::shared_ptr<const DelayProfile> profile;
    std::unordered_map<const MobilityModel*, End> ends;
    std::deque<Pair> pairs;
    std::list<std::deque<Pair>> forgotten;
    std::map<uint32_t, BandMeter> meters; ///< by width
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
            .AddAttribute("KFactor",
                          "The Rician K factor, linear.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&PairFadingLossModel::m_kFactor),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("MinSpeed",
                          "The speed of the environment in m/s, a floor under the nodes'. When "
                          "negative: that of the profile's own Doppler, or else 1.2 km/h.",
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
        state->profile = InScriptTerms(Surface::ATTRIBUTES, nullptr, [this] {
            return ReadProfile(m_channel, m_kFactor, m_widthMhz);
        });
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
    if (profile->GetDelaysSamples(1e9) != state.profile->GetDelaysSamples(1e9))
    {
        NS_LOG_INFO("every pair gets a new channel, with the taps for " << widthMhz << " MHz");
        state.profile = profile;
        state.meters.clear();
        state.ForgetPairs();
    }
}

const std::shared_ptr<const DelayProfile>&
PairFadingLossModel::GetProfile() const
{
    return GetState().profile;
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
    // IEEE 802.11-03/940r4, 4.7.1
    constexpr double INDOOR_SPEED = 1.2 / 3.6;
    if (m_minSpeed >= 0)
    {
        return m_minSpeed;
    }
    const double nominalHz = GetProfile()->GetNominalDopplerHz();
    return nominalHz > 0 ? nominalHz * wavelengthM : INDOOR_SPEED;
}

double
PairFadingLossModel::GetLeastDopplerHz(double frequencyHz) const
{
    const double wavelengthM = SPEED_OF_LIGHT / frequencyHz;
    return GetLeastSpeed(wavelengthM) / wavelengthM;
}

PairFadingLossModel::Sample
PairFadingLossModel::GetSample(MobilityModel& a,
                               MobilityModel& b,
                               const Time& time,
                               double frequencyHz,
                               uint32_t widthMhz,
                               double offsetHz) const
{
    NS_ASSERT_MSG(frequencyHz > 0 && widthMhz > 0, "a band has a carrier and a width");
    Widen(widthMhz);
    State& state = GetState();
    State::End& from = state.GetEnd(a);
    State::End& to = state.GetEnd(b);
    State::End* low = from.id < to.id ? &from : &to;
    State::End* high = from.id < to.id ? &to : &from;
    const auto draw = [&](uint32_t jumps) {
        Random random(GetRunKey(m_stream), uint64_t{low->id} << 32U | high->id, jumps);
        return FadingProcess(state.profile, FadingProcess::Kind::ERGODIC, random);
    };
    if (from.GetPair(to) == nullptr)
    {
        state.pairs.push_back({draw(0)});
        from.GetPair(to) = &state.pairs.back();
        to.GetPair(from) = &state.pairs.back();
    }
    State::Pair& pair = *from.GetPair(to);
    const double timeS = ToSeconds(time);
    const auto question = std::make_tuple(timeS, frequencyHz, widthMhz, offsetHz);
    if (question == pair.question)
    {
        return pair.sample;
    }
    const double nowS = ToSeconds(Simulator::Now());
    low->speeds.Poll(nowS);
    high->speeds.Poll(nowS);
    const double wavelengthM = SPEED_OF_LIGHT / frequencyHz;
    const auto moved =
        pair.odometer.Read(low->speeds, high->speeds, timeS, GetLeastSpeed(wavelengthM));
    const auto shift = [&pair](double hz) {
        FadingProcess process = pair.fading;
        process.SetCarrierOffset(hz);
        return process;
    };
    if (std::exchange(pair.jumps, moved.jumps) != moved.jumps)
    {
        NS_LOG_INFO("nodes " << low->id << " and " << high->id
                             << " get a new channel after a jump");
        pair.fading = draw(moved.jumps);
        for (auto& [hz, process] : pair.shifted)
        {
            process = shift(hz);
        }
    }
    const FadingProcess* fading = &pair.fading;
    if (offsetHz != 0)
    {
        const auto known = std::find_if(pair.shifted.begin(),
                                        pair.shifted.end(),
                                        [&](const auto& entry) { return entry.first == offsetHz; });
        fading = known != pair.shifted.end()
                     ? &known->second
                     : &pair.shifted.emplace_back(offsetHz, shift(offsetHz)).second;
    }
    const double cycles = moved.metres / wavelengthM;
    BandMeter& meter = state.meters.try_emplace(widthMhz, *state.profile, widthMhz).first->second;
    pair.question = question;
    pair.sample = {fading,
                   cycles,
                   fading->IsVarying() ? moved.speed / wavelengthM : 0,
                   meter.GetGain(*fading, cycles)};
    NS_LOG_DEBUG("nodes " << from.id << " and " << to.id << " on " << widthMhz << " MHz at "
                          << frequencyHz + offsetHz << " Hz: gain " << ToDb(pair.sample.gain)
                          << " dB");
    return pair.sample;
}

const Transmission*
PairFadingLossModel::FindFrame(MobilityModel& sender) const
{
    State::End& end = GetState().GetEnd(sender);
    while (end.node && end.devicesSeen < end.node->GetNDevices())
    {
        for (const auto& phy : release::GetPhys(end.node->GetDevice(end.devicesSeen++)))
        {
            const auto models = ChannelLosses::List(*phy->GetChannel());
            if (std::any_of(models.begin(), models.end(), [this](const auto& model) {
                    return PeekPointer(model) == this;
                }))
            {
                const auto air = SharedAir::Of(phy->GetChannel());
                end.radios.push_back(&air->GetRadio(phy));
                air->FindRadios();
                Widen(air->GetWidestMhz());
            }
        }
    }
    const Transmission* frame = nullptr;
    for (const Radio* radio : end.radios)
    {
        frame =
            radio->last && (!frame || radio->last->start > frame->start) ? &*radio->last : frame;
    }
    return frame;
}

size_t
PairFadingLossModel::GetPairCount() const
{
    return GetState().pairs.size();
}

size_t
PairFadingLossModel::GetStateBytes() const
{
    const State& state = GetState();
    size_t bytes = 0;
    for (const State::Pair& pair : state.pairs)
    {
        bytes += sizeof(pair) - sizeof(FadingProcess) + pair.fading.GetStateBytes();
        for (const auto& [offsetHz, process] : pair.shifted)
        {
            bytes += process.GetStateBytes();
        }
    }
    for (const auto& [mobility, end] : state.ends)
    {
        bytes += end.pairs.capacity() * sizeof(void*);
    }
    return bytes;
}

double
PairFadingLossModel::DoCalcRxPower(double txPowerDbm,
                                   Ptr<MobilityModel> a,
                                   Ptr<MobilityModel> b) const
{
    // From ns-3.45 a spectrum channel asks as the frame arrives, and the gain is that at its start.
    const Transmission* frame = FindFrame(*a);
    const FrameBand band = frame ? frame->band : FrameBand{m_frequencyHz, 0, m_widthMhz};
    const bool isSending = frame && frame->IsRecent() && frame->sender->phy->IsStateTx();
    const Time time = isSending ? frame->start : Simulator::Now();
    return txPowerDbm +
           ToDb(GetSample(*a, *b, time, band.carrierHz, band.widthMhz, band.offsetHz).gain);
}

int64_t
PairFadingLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    if (m_state)
    {
        m_state->ForgetPairs();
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
