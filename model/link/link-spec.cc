// SPDX-License-Identifier: GPL-2.0-only

#include "link-spec.h"

#include "../base/value-checks-impl.h"
#include "../channel/trace/channel-trace-impl.h"

#include "ns3/channel-catalogue.h"
#include "ns3/scheme-registry.h"
#include "ns3/tap-estimate.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

bool
Contains(const std::vector<std::string>& names, const std::string& name)
{
    return std::find(names.begin(), names.end(), name) != names.end();
}

void
CheckAgainstScheme(const LinkOptions& options, const SchemeInfo& scheme)
{
    RequireSetting(Contains(scheme.receivers, options.receiver),
                   "receiver",
                   options.receiver,
                   "scheme {} has no such receiver",
                   "allowed: {}",
                   scheme.name,
                   Join(scheme.receivers));
    RequireSetting(scheme.modulations.empty() || Contains(scheme.modulations, options.modulation),
                   "modulation",
                   options.modulation,
                   "scheme {} cannot carry it",
                   "allowed: {}",
                   scheme.name,
                   Join(scheme.modulations));
    const std::string correction = options.GetText("cfoCorrection").value_or("none");
    RequireSetting(correction == "none" || correction == "blind",
                   "cfoCorrection",
                   correction,
                   "unknown name",
                   "allowed: none, blind");
    for (const auto& [name, value] : options.named)
    {
        const std::vector<std::string> takers = GetSchemesWithOption(name);
        RequireSetting(Contains(takers, scheme.name),
                       name,
                       value,
                       "scheme {} has no such option",
                       "allowed with: {}",
                       scheme.name,
                       Join(takers));
    }
}

Numerology
MakeNumerology(const LinkOptions& options, const SchemeInfo& scheme)
{
    Numerology numerology;
    if (options.ru)
    {
        numerology = GetResourceUnitNumerology(*options.ru, options.numerology);
        RequireSetting(options.numerology == numerology.name && !options.fft &&
                           !options.subcarriers && !options.sampleRate &&
                           1e6 * options.width.value_or(numerology.sampleRateHz / 1e6) ==
                               numerology.sampleRateHz,
                       "ru",
                       *options.ru,
                       "has its own tones and width",
                       "allowed with: {numerology=} alone",
                       numerology.name);
    }
    else if (options.fft || options.subcarriers)
    {
        RequireSetting(options.numerology.empty(),
                       "numerology",
                       options.numerology,
                       "a named numerology has its own FFT and subcarriers",
                       "allowed: it, or {fft} and {subcarriers}");
        RequireSetting(!options.width,
                       "width",
                       std::nullopt,
                       "goes with a named numerology",
                       "with {fft}, use {sampleRate}");
        const uint32_t fftSize = options.fft.value_or(64);
        numerology = GetContiguousNumerology(fftSize,
                                             options.subcarriers.value_or(fftSize),
                                             options.sampleRate.value_or(20) * 1e6);
    }
    else
    {
        RequireSetting(!options.sampleRate,
                       "sampleRate",
                       std::nullopt,
                       "goes with {fft}",
                       "a named numerology takes {width}");
        numerology = GetStandardNumerology(
            options.numerology.empty() ? GetOfdmStandards().front().name : options.numerology,
            options.width.value_or(0));
    }
    numerology = options.tones ? Widen(numerology, *options.tones) : numerology;
    numerology.ltfSize = options.ltf.value_or(numerology.ltfSize);
    numerology.guardSamples =
        options.guard.value_or(scheme.hasPrefix ? numerology.guardSamples : 0);
    RequireSetting(numerology.guardSamples <= numerology.fftSize,
                   "guard",
                   numerology.guardSamples,
                   "a prefix cannot outlast its symbol",
                   "allowed: 0 to {} samples",
                   numerology.fftSize);
    return numerology;
}

std::shared_ptr<const DelayProfile>
MakeProfile(const LinkOptions& options, double sampleRateHz)
{
    if (options.profile && options.kFactor == 0)
    {
        return options.profile;
    }
    const DelayProfile profile =
        options.profile ? *options.profile : GetDelayProfile(options.channel, sampleRateHz);
    return std::make_shared<const DelayProfile>(profile.WithKFactor(options.kFactor));
}

} // namespace

void
CheckFrameBytes(size_t frameBytes)
{
    RequireInRange("frameBytes", frameBytes, 1, MAX_FRAME_BYTES);
}

struct LinkSpec::Checked
{
    LinkOptions options;
    const SchemeInfo* scheme{nullptr};
    const FecInfo* fec{nullptr};
    SchemeSettings settings;
    std::shared_ptr<const DelayProfile> profile;
    double dopplerHz{0};
    std::optional<RadioSetup> radio;
    OptionValues impairments;
    std::shared_ptr<const AntennaCorrelation> correlation;
    SymbolFormat format;

    std::unique_ptr<Scheme> Create(const SchemeSettings& made) const
    {
        return correlation
                   ? CreateSpatialScheme(*scheme,
                                         made,
                                         {radio->txAntennas, radio->rxAntennas, radio->streams})
                   : scheme->create(made);
    }
};

LinkSpec::LinkSpec(LinkOptions options)
{
    auto checked = std::make_shared<Checked>();
    const SchemeInfo& scheme = GetSchemeInfo(options.scheme);
    if (options.receiver.empty())
    {
        options.receiver = scheme.receivers.front();
    }
    if (options.GetText("cfoCorrection") == "none")
    {
        options.named.erase("cfoCorrection");
    }
    checked->scheme = &scheme;
    checked->fec = &codedofdm::GetFec(options.fec);
    checked->settings.constellation = &Constellation::Get(options.modulation);
    CheckAgainstScheme(options, scheme);

    const Numerology& numerology = checked->settings.numerology = MakeNumerology(options, scheme);
    const DelayProfile& profile =
        *(checked->profile =
              ChannelTrace::Scale(MakeProfile(options, numerology.sampleRateHz), numerology));
    options.channel = options.profile ? profile.GetName() : options.channel;
    checked->settings.delaysSamples = profile.GetDelaysSamples(numerology.sampleRateHz);
    checked->settings.fec = checked->fec;
    checked->settings.needsSoftBits = options.fec != "none";
    checked->settings.options = options; // NOLINT(cppcoreguidelines-slicing)

    const double maxCfo = numerology.fftSize / 2.0;
    RequireInRange("cfo", options.cfo, -maxCfo, maxCfo, " subcarrier spacings");
    const double maxDopplerHz = numerology.sampleRateHz / numerology.fftSize / 2;
    const double dopplerHz = checked->dopplerHz =
        options.doppler.value_or(profile.GetNominalDopplerHz());
    RequireSetting(dopplerHz >= 0 && dopplerHz <= maxDopplerHz,
                   "doppler",
                   dopplerHz,
                   "out of range",
                   "allowed: 0 to half a subcarrier spacing, {} Hz",
                   maxDopplerHz);
    RequireSetting(dopplerHz == 0 || profile.IsVarying(),
                   "doppler",
                   dopplerHz,
                   "channel {} has no path that fades in time",
                   "allowed: 0, or a Rayleigh channel such as rayleigh or tgn-d",
                   options.channel);

    const RadioSetup& radio = checked->radio.emplace(options, numerology);
    checked->impairments = radio.values;
    for (const auto& [name, value] : {std::pair{"cfo", options.cfo}, {"doppler", dopplerHz}})
    {
        if (value != 0)
        {
            checked->impairments[name] = Concat(value);
        }
    }

    if (radio.txAntennas * radio.rxAntennas > 1)
    {
        if (const ChannelTrace* trace = ChannelTrace::Of(profile); trace && !trace->IsForNetwork())
        {
            trace->CheckAntennas({radio.txAntennas, radio.rxAntennas});
        }
        checked->correlation = std::make_shared<const AntennaCorrelation>(
            radio.correlation,
            profile,
            std::array{radio.txAntennas, radio.rxAntennas});
    }
    // A scheme may refuse the longest delay. The other paths would only slow its making.
    SchemeSettings trial = checked->settings;
    trial.delaysSamples = {trial.delaysSamples.back()};
    checked->format = checked->Create(trial)->GetFormat();
    if (radio.estimator->readsPreamble)
    {
        checked->format = WithStandardPilots(checked->format, numerology, scheme.name == "ofdm");
    }
    RequireSetting(!radio.estimator->findsFrame || !checked->format.pilots.empty(),
                   "estimator",
                   radio.estimator->name,
                   "scheme {} has no pilots to track",
                   "allowed: perfect, ls",
                   scheme.name);
    checked->options = std::move(options);
    m_checked = std::move(checked);
}

const LinkOptions&
LinkSpec::GetOptions() const
{
    return m_checked->options;
}

const Constellation&
LinkSpec::GetConstellation() const
{
    return *m_checked->settings.constellation;
}

const FecInfo&
LinkSpec::GetFec() const
{
    return *m_checked->fec;
}

const Numerology&
LinkSpec::GetNumerology() const
{
    return m_checked->settings.numerology;
}

const SymbolFormat&
LinkSpec::GetFormat() const
{
    return m_checked->format;
}

const std::shared_ptr<const DelayProfile>&
LinkSpec::GetProfile() const
{
    return m_checked->profile;
}

double
LinkSpec::GetDopplerHz() const
{
    return m_checked->dopplerHz;
}

const OptionValues&
LinkSpec::GetImpairments() const
{
    return m_checked->impairments;
}

const std::shared_ptr<const AntennaCorrelation>&
LinkSpec::GetCorrelation() const
{
    return m_checked->correlation;
}

const RadioSetup&
LinkSpec::GetRadio() const
{
    return *m_checked->radio;
}

bool
LinkSpec::IsCircular() const
{
    return GetImpairments().empty() &&
           GetFormat().IsCircular(m_checked->settings.delaysSamples.back());
}

bool
LinkSpec::CorrectsCfo() const
{
    return GetOptions().CorrectsCfo();
}

bool
LinkSpec::IsBound() const
{
    return GetOptions().receiver == "ideal";
}

std::unique_ptr<Scheme>
LinkSpec::CreateScheme() const
{
    return m_checked->Create(m_checked->settings);
}

std::unique_ptr<Scheme>
LinkSpec::CreateScheme(std::vector<double> delaysSamples) const
{
    SchemeSettings settings = m_checked->settings;
    settings.delaysSamples = std::move(delaysSamples);
    return m_checked->Create(settings);
}

std::vector<double>
LinkSpec::GetReceiverDelays() const
{
    if (!GetRadio().estimator->readsPreamble)
    {
        return m_checked->settings.delaysSamples;
    }
    const TapSpan taps = GetRadio().estimator->findsFrame ? GetEchoSpan(GetNumerology())
                                                          : GetTrainedSpan(GetNumerology());
    std::vector<double> delays(CreateScheme({0})->TakesToneGains() ? 1 : taps.count);
    std::iota(delays.begin(), delays.end(), 0);
    return delays;
}

void
LinkSpec::CheckChannel(const FrameChannel& channel) const
{
    Require(channel.fading != nullptr &&
                channel.fading->GetProfile().GetPaths().size() == GetProfile()->GetPaths().size(),
            "a frame's channel must have the paths of its link's profile");
    const auto ends =
        channel.antennas != nullptr ? channel.antennas->GetAntennas() : std::array{1U, 1U};
    Require(ends[channel.isReversed ? 1 : 0] == GetFormat().txAntennas &&
                ends[channel.isReversed ? 0 : 1] == GetFormat().rxAntennas,
            "a frame's channel must have the antennas of its link");
    Require(channel.snr >= 0, "a frame's SNR must be a ratio, not ", channel.snr);
}

LinkSpec
LinkSpec::OnAwgn() const
{
    LinkOptions options = GetOptions();
    options.channel = "awgn";
    options.profile.reset();
    options.kFactor = 0;
    options.cfo = 0;
    options.doppler.reset();
    options.radio.clear();
    return LinkSpec(std::move(options));
}

double
LinkSpec::GetDataRateBps() const
{
    const SymbolFormat& format = GetFormat();
    return format.GetCodedBitsPerSymbol() * GetFec().GetRate() * format.sampleRateHz /
           format.strideSamples;
}

size_t
LinkSpec::GetSymbols(size_t frameBytes) const
{
    return GetFec().GetSymbols(GetFormat().GetFrameShape(GetNumerology(), 8 * frameBytes));
}

double
LinkSpec::GetDurationS(size_t frameBytes) const
{
    return GetFormat().GetDurationS(GetSymbols(frameBytes));
}

double
LinkSpec::GetEbN0OffsetDb() const
{
    const SymbolFormat& format = GetFormat();
    const double dataBandHz = static_cast<double>(format.tones.size() - format.pilots.size()) *
                              format.sampleRateHz / format.fftSize;
    return ToDb(dataBandHz / GetDataRateBps());
}

} // namespace ns3::codedofdm
