// SPDX-License-Identifier: GPL-2.0-only

#include "mode-link-impl.h"

#include "ns3/channel-catalogue.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/table-file.h"
#include "ns3/table-store.h"

#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t FULL_FRAME_BYTES = 1500;
constexpr double THRESHOLD_PER = 0.1;

/** Where a PER that falls with the SNR crosses THRESHOLD_PER, to 0.07 dB. */
std::optional<double>
FindThresholdDb(const std::function<double(double)>& getPer)
{
    // The first steps fall on whole decibels, where closed-form keeps its costly values.
    constexpr double HIGHEST_DB = 56;
    double lowDb = HIGHEST_DB - 64;
    double highDb = HIGHEST_DB;
    while (highDb - lowDb > 0.13)
    {
        const double middleDb = (lowDb + highDb) / 2;
        (getPer(middleDb) > THRESHOLD_PER ? lowDb : highDb) = middleDb;
    }
    return highDb < HIGHEST_DB ? std::optional((lowDb + highDb) / 2) : std::nullopt;
}

/** One channel of a threshold's search, with the SNRs at which its frame's fate is settled. */
struct ThresholdDraw
{
    FadingProcess fading;
    double gain;
    double lostUpToDb{-HUGE_VAL};
    double safeFromDb{HUGE_VAL};
};

const TableFile&
GetSharedTableFile(const std::string& source)
{
    static std::map<std::string, TableFile> files;
    return files.try_emplace(source, source).first->second;
}

} // namespace

uint64_t
GetRunKey(int64_t stream)
{
    return Random(RngSeedManager::GetSeed(),
                  RngSeedManager::GetRun(),
                  static_cast<uint64_t>(stream))
        .GetWord();
}

std::shared_ptr<const DelayProfile>
GetSharedProfile(const std::string& channel, double kFactor, uint32_t widthMhz)
{
    static std::map<std::tuple<std::string, double, uint32_t>, std::shared_ptr<const DelayProfile>>
        profiles;
    auto& profile = profiles[{channel, kFactor, widthMhz}];
    if (!profile)
    {
        profile = std::make_shared<const DelayProfile>(
            GetDelayProfile(channel, widthMhz * 1e6).WithKFactor(kFactor));
    }
    return profile;
}

BandMeter::BandMeter(const DelayProfile& profile, uint32_t widthMhz)
    : BandMeter(profile,
                widthMhz < 40 ? GetStandardNumerology("802.11a", std::min(widthMhz, 20U))
                              : GetStandardNumerology("802.11ac", widthMhz))
{
}

BandMeter::BandMeter(const DelayProfile& profile, const Numerology& numerology)
    : m_response(numerology.GetOccupiedTones(),
                 numerology.fftSize,
                 profile.GetDelaysSamples(numerology.sampleRateHz)),
      m_gains(profile.GetPaths().size())
{
}

double
BandMeter::GetGain(const FadingProcess& fading, double cycles)
{
    fading.GetGains(cycles, m_gains.data());
    return std::max<double>(m_response.GetBandPower(m_gains.data()), 1e-12);
}

ErrorMethod
GetErrorMethod(const std::string& name)
{
    struct Entry
    {
        std::string name;
        ErrorMethod method;
    };

    static const std::vector<Entry> entries{{"closed-form", ErrorMethod::CLOSED_FORM},
                                            {"table", ErrorMethod::TABLE},
                                            {"fading", ErrorMethod::FADING},
                                            {"waveform", ErrorMethod::WAVEFORM}};
    return FindByName(entries, name, "--errorModel").method;
}

ModeLink&
ModeLink::Get(const LinkOptions& options, ErrorMethod method, const std::string& tableSource)
{
    static std::map<std::tuple<std::map<std::string, std::string>, ErrorMethod, std::string>,
                    ModeLink>
        links;
    const LinkSpec spec(options);
    return links.try_emplace({spec.Describe(), method, tableSource}, spec, method, tableSource)
        .first->second;
}

ModeLink::ModeLink(LinkSpec spec, ErrorMethod method, const std::string& tableSource)
    : m_spec(std::move(spec)),
      m_method(method)
{
    if (method == ErrorMethod::CLOSED_FORM)
    {
        m_closedForm.emplace(m_spec);
    }
    if (!tableSource.empty())
    {
        m_userTable = GetSharedTableFile(tableSource).Find(m_spec);
        const LinkOptions& options = m_spec.GetOptions();
        m_missingCurve = Concat("--table=",
                                tableSource,
                                " has no curve for ",
                                options.scheme,
                                " ",
                                options.modulation,
                                " ",
                                options.fec,
                                ", so the module's own table judges data in that mode");
    }
}

const ErrorTable&
ModeLink::GetOwnTable()
{
    if (!m_ownTable)
    {
        m_ownTable = GetMeasuredTable(m_spec);
    }
    return *m_ownTable;
}

double
ModeLink::GetMeanPer(double snrDb, size_t frameBytes, bool isData)
{
    const double bits = 8 * static_cast<double>(frameBytes);
    if (m_closedForm)
    {
        return m_closedForm->GetPer(snrDb, bits);
    }
    if (!m_userTable)
    {
        if (isData && !m_missingCurve.empty())
        {
            Warn(std::exchange(m_missingCurve, ""));
        }
        return GetOwnTable().GetPer(snrDb, bits);
    }
    // A user's curve is of data frames, and may name no length: it only caps the loss of an ACK.
    const double per = m_userTable->GetPer(snrDb, bits);
    return isData ? per : std::min(per, GetOwnTable().GetPer(snrDb, bits));
}

AbstractionLink&
ModeLink::GetAbstraction()
{
    if (!m_abstraction)
    {
        m_abstraction = std::make_unique<AbstractionLink>(m_spec);
    }
    return *m_abstraction;
}

FrameEstimate
ModeLink::Estimate(FrameChannel channel, size_t frameBytes)
{
    // Indoors the channel holds still for a frame, and a still one is half the work. The limits are
    // the abstraction's span of one state, and Doppler leakage that costs under 0.02 dB.
    const SymbolFormat& format = m_spec.GetFormat();
    const double cycles = channel.dopplerHz * m_spec.GetDurationS(frameBytes);
    const double turn = PI * channel.dopplerHz * format.fftSize / format.sampleRateHz;
    if (cycles <= 1.0 / 32 && turn * turn / 6 * channel.snr < 0.004)
    {
        channel.startCycles += cycles / 2;
        channel.dopplerHz = 0;
    }
    return GetAbstraction().Estimate(channel, frameBytes);
}

WaveformLink&
ModeLink::GetWaveform()
{
    if (!m_waveform)
    {
        m_waveform = std::make_unique<WaveformLink>(m_spec);
    }
    return *m_waveform;
}

std::optional<double>
ModeLink::GetThresholdDb(double cfo, double dopplerHz)
{
    const auto key = IsPerLink(m_method) ? std::pair{cfo, dopplerHz} : std::pair{0.0, 0.0};
    if (const auto known = m_thresholds.find(key); known != m_thresholds.end())
    {
        return known->second;
    }
    return m_thresholds[key] = IsPerLink(m_method)
                                   ? FindFadedThresholdDb(cfo, dopplerHz)
                                   : FindThresholdDb([this](double snrDb) {
                                         return GetMeanPer(snrDb, FULL_FRAME_BYTES, true);
                                     });
}

std::optional<double>
ModeLink::FindFadedThresholdDb(double cfo, double dopplerHz)
{
    // The same thresholds under both methods, unless the receiver has no SINRs to give.
    bool hasSinrs = true;
    try
    {
        GetAbstraction();
    }
    catch (const Error&)
    {
        if (m_method == ErrorMethod::FADING)
        {
            throw;
        }
        hasSinrs = false;
    }

    // A frame that spans many fades is its own sample of them.
    const auto& profile = m_spec.GetProfile();
    const double cycles = dopplerHz * m_spec.GetDurationS(FULL_FRAME_BYTES);
    const double count =
        profile->IsFixed() ? (hasSinrs ? 1 : 200) : std::max(10.0, std::round(200 / (1 + cycles)));
    BandMeter meter(*profile, static_cast<uint32_t>(m_spec.GetFormat().sampleRateHz / 1e6));
    std::vector<ThresholdDraw> draws;
    while (static_cast<double>(draws.size()) < count)
    {
        Random random(0, draws.size());
        FadingProcess fading(profile, FadingProcess::Kind::GAUSSIAN, random);
        const double gain = meter.GetGain(fading, 0);
        draws.push_back({std::move(fading), gain});
    }
    const auto getPer = [&](size_t index, double snrDb) {
        constexpr double SETTLED = 1e-3;
        ThresholdDraw& draw = draws[index];
        if (snrDb <= draw.lostUpToDb || snrDb >= draw.safeFromDb)
        {
            return snrDb <= draw.lostUpToDb ? 1.0 : 0.0;
        }
        const FrameChannel channel{&draw.fading, 0, dopplerHz, cfo, FromDb(snrDb) / draw.gain};
        Random noise(1, index);
        const double per = hasSinrs
                               ? Estimate(channel, FULL_FRAME_BYTES).per
                               : static_cast<double>(
                                     GetWaveform().Send(channel, FULL_FRAME_BYTES, noise).bits > 0);
        draw.lostUpToDb = per > 1 - SETTLED ? snrDb : draw.lostUpToDb;
        draw.safeFromDb = per < SETTLED ? snrDb : draw.safeFromDb;
        return per;
    };
    return FindThresholdDb([&](double snrDb) {
        double lost = 0;
        for (size_t i = 0; i < draws.size() && lost <= THRESHOLD_PER * count; ++i)
        {
            lost += getPer(i, snrDb);
        }
        return lost / count;
    });
}

} // namespace ns3::codedofdm
