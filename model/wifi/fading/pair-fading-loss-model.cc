// SPDX-License-Identifier: GPL-2.0-only

#include "pair-fading-loss-model.h"

#include "../mode/mode-link-impl.h"
#include "speed-history-impl.h"

#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <deque>
#include <unordered_map>

namespace ns3
{

using namespace codedofdm;

NS_OBJECT_ENSURE_REGISTERED(PairFadingLossModel);

struct PairFadingLossModel::State
{
    struct Pair
    {
        FadingProcess fading;
        PairOdometer odometer{};
        /** The last answer, which the error model asks for again. */
        Sample sample{};
        std::tuple<double, double, uint32_t> question{-1, 0, 0};
    };

    struct End
    {
        End(const Ptr<MobilityModel>& mobility, uint32_t key, size_t turn)
            : id(key),
              index(turn),
              speeds(mobility)
        {
        }

        Pair*& GetPair(const End& other)
        {
            pairs.resize(std::max(pairs.size(), other.index + 1));
            return pairs[other.index];
        }

        uint32_t id;
        size_t index;
        SpeedHistory speeds;
        /** By the other end's index: a frame reads its sender's in turn, with no hash to miss the
         * cache. */
        std::vector<Pair*> pairs;
    };

    End& GetEnd(MobilityModel& mobility)
    {
        auto end = ends.find(&mobility);
        if (end == ends.end())
        {
            // A model without a node is known by its turn, counted down from the largest id.
            const auto node = mobility.GetObject<Node>();
            end = ends.try_emplace(&mobility,
                                   &mobility,
                                   node ? node->GetId()
                                        : UINT32_MAX - static_cast<uint32_t>(ends.size()),
                                   ends.size())
                      .first;
        }
        return end->second;
    }

    std::shared_ptr<const DelayProfile> profile;
    std::unordered_map<const MobilityModel*, End> ends;
    std::deque<Pair> pairs;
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
                          "The delay profile, as --channel names it.",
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
            .AddAttribute("Frequency",
                          "The carrier in Hz. On a Wi-Fi channel it follows each frame.",
                          DoubleValue(5.18e9),
                          MakeDoubleAccessor(&PairFadingLossModel::m_frequencyHz),
                          MakeDoubleChecker<double>(1))
            .AddAttribute("ChannelWidth",
                          "The band in MHz. On a Wi-Fi channel it follows each frame.",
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
    if (!m_state)
    {
        auto profile = GetSharedProfile(m_channel, m_kFactor, m_widthMhz);
        m_state = std::make_unique<State>();
        m_state->profile = std::move(profile);
    }
    return *m_state;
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
    GetState();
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
                               uint32_t widthMhz) const
{
    State& state = GetState();
    State::End& from = state.GetEnd(a);
    State::End& to = state.GetEnd(b);
    State::End* low = from.id < to.id ? &from : &to;
    State::End* high = from.id < to.id ? &to : &from;
    if (from.GetPair(to) == nullptr)
    {
        Random random(GetRunKey(m_stream), uint64_t{low->id} << 32U | high->id);
        state.pairs.push_back({{state.profile, FadingProcess::Kind::ERGODIC, random}});
        from.GetPair(to) = &state.pairs.back();
        to.GetPair(from) = &state.pairs.back();
    }
    State::Pair& pair = *from.GetPair(to);
    const double timeS = ToSeconds(time);
    if (const auto question = std::make_tuple(timeS, frequencyHz, widthMhz);
        question != pair.question)
    {
        const double nowS = ToSeconds(Simulator::Now());
        low->speeds.Poll(nowS);
        high->speeds.Poll(nowS);
        const double wavelengthM = SPEED_OF_LIGHT / frequencyHz;
        const auto moved =
            pair.odometer.Read(low->speeds, high->speeds, timeS, GetLeastSpeed(wavelengthM));
        const double cycles = moved.metres / wavelengthM;
        BandMeter& meter =
            state.meters.try_emplace(widthMhz, *state.profile, widthMhz).first->second;
        pair.sample = {&pair.fading,
                       cycles,
                       pair.fading.IsVarying() ? moved.speed / wavelengthM : 0,
                       meter.GetGain(pair.fading, cycles)};
        pair.question = question;
    }
    return pair.sample;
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
    return txPowerDbm + ToDb(GetSample(*a, *b, Simulator::Now(), m_frequencyHz, m_widthMhz).gain);
}

int64_t
PairFadingLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    if (m_state)
    {
        m_state->pairs.clear();
        for (auto& [mobility, end] : m_state->ends)
        {
            end.pairs.clear();
        }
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
