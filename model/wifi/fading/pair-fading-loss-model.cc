// SPDX-License-Identifier: GPL-2.0-only

#include "pair-fading-loss-model.h"

#include "pair-end-impl.h"
#include "spectrum-shapes-impl.h"
#include "tgn-propagation-loss-model.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/matrix-based-channel-model.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/script-error.h"

#include <unordered_map>

namespace ns3
{

using namespace codedofdm;

NS_LOG_COMPONENT_DEFINE("PairFadingLossModel");
NS_OBJECT_ENSURE_REGISTERED(PairFadingLossModel);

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
        sightDraws.reset();
        if (sightProfile)
        {
            sightDraws = std::make_unique<PairDraws>(sightProfile, correlation);
        }
    }

    PairDraws& GetDraws(bool hasLineOfSight, int64_t stream) const
    {
        PairDraws& chosen = hasLineOfSight ? *sightDraws : *draws;
        chosen.SetStream(stream);
        return chosen;
    }

    /** Set by Simulator::Destroy(), after which the nodes are another run's. */
    std::shared_ptr<bool> isOver{std::make_shared<bool>(false)};
    uint32_t profileMhz{0};
    std::string correlation;
    std::unordered_map<const MobilityModel*, End> ends;
    size_t pairCount{0};
    std::unique_ptr<PairDraws> draws;
    /** For the pairs within the breakpoint, where the line of sight goes by distance. */
    std::shared_ptr<const DelayProfile> sightProfile;
    std::unique_ptr<PairDraws> sightDraws;
    double breakpointM{0};
    GivenChannels given;
    std::optional<SpectrumShapes> shapes;
    std::optional<AntennaChannel> shaped; ///< the last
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
            .AddAttribute("ChannelModel",
                          "A MatrixBasedChannelModel that takes the place of Channel.",
                          PointerValue(),
                          MakePointerAccessor(&PairFadingLossModel::m_channelModel),
                          MakePointerChecker<MatrixBasedChannelModel>())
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
                          MakeUintegerChecker<uint32_t>(5, GetMaxWidthMhz()));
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
        state->correlation = m_correlation;
        InScriptTerms(Surface::ATTRIBUTES, nullptr, [&] { ReadChannel(*state, m_widthMhz); });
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
    if (State& state = GetState(); widthMhz > state.profileMhz)
    {
        ReadChannel(state, widthMhz);
    }
}

void
PairFadingLossModel::ReadChannel(State& state, uint32_t widthMhz) const
{
    Require(!m_channelModel || (m_kFactor == 0 && m_correlation == "0"),
            "a channel model has its own line of sight and antennas; allowed: no K factor, and no "
            "correlation");
    const auto profile = m_channelModel
                             ? GetMatrixProfile(1e6 * widthMhz, 0)
                             : ChannelTrace::Scale(ReadProfile(m_channel, m_kFactor, widthMhz),
                                                   BandMeter::GetNumerology(widthMhz));
    state.given = m_channelModel ? GetMatrixChannels(m_channelModel) : GetTraceChannels(profile);
    state.profileMhz = widthMhz;
    state.shapes.emplace(1e6 * widthMhz);
    if (!m_channelModel && IsSightByDistance(m_channel))
    {
        state.sightProfile = ReadProfile(profile->GetName() + "-los", m_kFactor, widthMhz);
        state.breakpointM = TgnPropagationLossModel::GetBreakpointM(profile->GetName());
    }
    if (!state.draws || state.given ||
        profile->GetDelaysSamples(1e9) != state.draws->GetProfile()->GetDelaysSamples(1e9))
    {
        NS_LOG_INFO("every pair gets a new channel, with the taps for " << widthMhz << " MHz");
        state.ForgetPairs(profile);
    }
}

const std::shared_ptr<const DelayProfile>&
PairFadingLossModel::GetProfile() const
{
    State& state = GetState();
    const auto& fading = state.draws->GetProfile();
    return state.shapes->HasAny() ? state.shapes->GetProfile(fading) : fading;
}

void
PairFadingLossModel::NoteSpectrum(MobilityModel& a,
                                  MobilityModel& b,
                                  const SpectrumValue& sent,
                                  const SpectrumValue& received) const
{
    if (const EndPair ids{GetEnd(a).id, GetEnd(b).id}; !GetEnd(b).radios.empty())
    {
        m_state->shapes->Note(ids, sent, received);
    }
}

double
PairFadingLossModel::Moment::GetShapeGain(const SymbolFormat& format, double offsetHz) const
{
    return shape ? shape->GetGain(format, offsetHz - centreOffsetHz) : 1;
}

void
PairFadingLossModel::Track(const Ptr<MobilityModel>& mobility) const
{
    GetEnd(*mobility);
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
    const double nominalHz = GetState().draws->GetProfile()->GetNominalDopplerHz();
    return nominalHz > 0 ? nominalHz * wavelengthM : INDOOR_SPEED;
}

bool
PairFadingLossModel::IsRoom() const
{
    return m_minSpeed < 0 && GetState().draws->GetProfile()->GetNominalDopplerHz() == 0;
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
    const bool hasLineOfSight =
        state.sightDraws && low.mobility->GetDistanceFrom(high.mobility) <= state.breakpointM;
    PairDraws& draws = state.GetDraws(hasLineOfSight, m_stream);
    // Carriers that no one channel spans fade apart. These are the edges of the bands' parts.
    constexpr std::array EDGES_HZ{3e9, 5.4e9, 5.73e9, 5.925e9, 6.265e9, 6.585e9, 6.905e9};
    const uint64_t bandNumber =
        (std::upper_bound(EDGES_HZ.begin(), EDGES_HZ.end(), band.carrierHz) - EDGES_HZ.begin()) ^ 1;
    Moment moment{uint64_t{low.id} << 32U | high.id,
                  bandNumber << 32U | moved.jumps,
                  isReversed,
                  moved.metres / wavelengthM,
                  draws.IsVarying() ? moved.speed / wavelengthM : 0,
                  pair.gain,
                  moved.isAtRest,
                  moved.otherMetres / wavelengthM,
                  hasLineOfSight};
    const PairAntennas antennas{low.GetAntennas(), high.GetAntennas()};
    if (state.given || state.shapes->HasAny())
    {
        const auto [widthHz, centreHz] =
            std::max(low.FindChannelHz(band.carrierHz), high.FindChannelHz(band.carrierHz));
        moment.centreOffsetHz = widthHz > 0 ? centreHz - band.carrierHz : band.offsetHz;
        moment.shape = state.shapes->Find({from.id, to.id});
    }
    if (state.given)
    {
        moment.given = state.given({{low.mobility, high.mobility},
                                    {low.id, high.id},
                                    antennas,
                                    isReversed,
                                    timeS,
                                    band.carrierHz + moment.centreOffsetHz,
                                    1e6 * state.profileMhz});
        moment.draw = moment.given->version;
        moment.dopplerHz = moment.given->dopplerHz;
        moment.cycles = moment.otherCycles = 0;
    }
    const double allCycles = moment.cycles + moment.otherCycles;
    PairBand& seen = draws.GetBand(antennas, band.offsetHz, band.widthMhz);
    if (pair.band != &seen || pair.draw != moment.draw ||
        (draws.IsVarying() && pair.cycles != allCycles))
    {
        moment.gain = draws.GetGain(moment, seen);
        pair = {pair.odometer, &seen, allCycles, moment.gain, moment.draw};
        NS_LOG_DEBUG("nodes " << from.id << " and " << to.id << " on " << band.widthMhz
                              << " MHz at " << band.carrierHz + band.offsetHz << " Hz, after "
                              << moved.jumps << " jumps: gain " << ToDb(moment.gain) << " dB");
    }
    return moment;
}

const AntennaChannel&
PairFadingLossModel::GetChannel(const Moment& moment,
                                uint32_t txAntennas,
                                uint32_t rxAntennas,
                                double offsetHz) const
{
    State& state = GetState();
    PairDraws& draws = state.GetDraws(moment.hasLineOfSight, m_stream);
    const PairAntennas antennas =
        moment.isReversed ? std::array{rxAntennas, txAntennas} : std::array{txAntennas, rxAntennas};
    if (!state.shapes->HasAny())
    {
        return draws.Get(moment, antennas, offsetHz);
    }
    const AntennaChannel& fading = draws.Get(moment, antennas, moment.centreOffsetHz);
    return state.shaped.emplace(
        MakeGivenChannel(*GetProfile(),
                         state.shapes->Apply(fading, moment.shape, moment.dopplerHz),
                         antennas,
                         offsetHz - moment.centreOffsetHz));
}

PairFadingLossModel::End&
PairFadingLossModel::GetEnd(MobilityModel& mobility) const
{
    End& end = GetState().GetEnd(mobility);
    while (end.node && end.devicesSeen < end.node->GetNDevices())
    {
        const auto phys = release::GetPhys(end.node->GetDevice(end.devicesSeen++));
        for (const auto& phy : phys)
        {
            const auto models = ChannelLosses::List(*phy->GetChannel());
            const auto air = SharedAir::Of(phy->GetChannel());
            const auto isThis = [this](const auto& model) { return PeekPointer(model) == this; };
            if (air->GetFading() == this || std::any_of(models.begin(), models.end(), isThis))
            {
                // Any PHY of a multi-link device may come to this channel.
                for (const auto& own : release::IsMultiLink(*phy) ? phys : std::vector{phy})
                {
                    end.radios.push_back(&air->GetRadio(own));
                }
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
    const auto measure = [&] {
        return Measure(from,
                       GetEnd(*b),
                       ToSeconds(frame && now < frame->end ? frame->start : now),
                       frame ? frame->band : FrameBand{m_frequencyHz, 0, m_widthMhz});
    };
    Moment moment = measure();
    // Only here may the profile grow, and not while a receiver evaluates a frame on it.
    if (moment.given && moment.given->taps > m_state->draws->GetProfile()->GetPaths().size())
    {
        m_state->ForgetPairs(GetMatrixProfile(1e6 * m_state->profileMhz, moment.given->taps));
        moment = measure();
    }
    return txPowerDbm + ToDb(moment.gain * (moment.given ? moment.given->level : 1));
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
    m_channelModel = nullptr;
    PropagationLossModel::DoDispose();
}

} // namespace ns3
