// SPDX-License-Identifier: GPL-2.0-only

#include "radio-setup.h"

#include "../base/value-checks-impl.h"
#include "link-spec.h"

#include "ns3/plain-text.h"
#include "ns3/radio-impairment.h"
#include "ns3/spatial-mapping.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr double MOST_PPM = 200;
using Form = OptionInfo::Form;

struct Decisions
{
    const char* name;
    std::optional<double> weakBitShare;
};

// The share of two-bit is fitted to the Intel 5300's delivery, which 0.1 to 0.4 match about
// equally.
const std::array<Decisions, 3> DECISIONS{{{"soft", std::nullopt}, {"two-bit", 0.2}, {"hard", 0}}};

const bool RADIO_REGISTERED =
    RegisterImpairment({{"radio",
                         "ideal, typical or intel-5300: a preset, which the other flags of the "
                         "radio override"}}) &&
    RegisterImpairment({{"estimator", Join(ListNames(GetEstimators()))}}) &&
    RegisterImpairment(
        {{"decisions", "what the decoder is told of each bit: soft, two-bit or hard"}}) &&
    RegisterImpairment({{"offsetPpm",
                         "the offset of carrier and clock together",
                         Form::NUMBER,
                         -MOST_PPM,
                         MOST_PPM}}) &&
    RegisterImpairment({{"tolerancePpm",
                         "each end's carrier and clock are off by up to this",
                         Form::NUMBER,
                         0,
                         MOST_PPM / 2}}) &&
    RegisterImpairment({{"clockPpm",
                         "the offset of the sample clock alone",
                         Form::NUMBER,
                         -MOST_PPM,
                         MOST_PPM}}) &&
    RegisterImpairment({{"carrier",
                         "GHz, which turns ppm into hertz; by default the standard's own",
                         Form::NUMBER,
                         0.1,
                         100}});

const bool AIR_REGISTERED =
    RegisterImpairment({{"txAntennas",
                         "those past the streams repeat one, cyclically shifted",
                         Form::COUNT,
                         1,
                         MAX_ANTENNAS}}) &&
    RegisterImpairment({{"rxAntennas", "the receive antennas", Form::COUNT, 1, MAX_ANTENNAS}}) &&
    RegisterImpairment({{"streams", "the spatial streams", Form::COUNT, 1, MAX_ANTENNAS}}) &&
    RegisterImpairment(
        {{"correlation",
          "between neighbouring antennas, at both ends: 0 to 1; or tgn, the channel's own"}}) &&
    RegisterImpairment(
        {{"interferer",
          "LOW:HIGH, in MHz from the carrier: noise through a channel of its own"}}) &&
    RegisterImpairment({{"sir",
                         "dB, the signal over the interferer on a subcarrier that it covers; 10",
                         Form::NUMBER,
                         -100,
                         200}});

void
CheckAntennas(const RadioSetup& radio, const LinkOptions& options, const Numerology& numerology)
{
    const uint32_t most = std::min(radio.txAntennas, radio.rxAntennas);
    RequireSetting(radio.streams <= most,
                   "streams",
                   radio.streams,
                   "each needs an antenna at both ends",
                   "allowed with these {txAntennas} and {rxAntennas}: up to {}",
                   most);
    if (radio.txAntennas * radio.rxAntennas == 1)
    {
        RequireSetting(radio.values.count("correlation") == 0,
                       "correlation",
                       std::nullopt,
                       "has no use with one antenna at each end",
                       "");
        return;
    }
    const EstimatorInfo& estimator = *radio.estimator;
    RequireSetting(!estimator.readsPreamble || estimator.findsFrame,
                   "estimator",
                   estimator.name,
                   "takes one antenna at each end",
                   "allowed with more: perfect, practical, tracking");
    RequireSetting(!options.CorrectsCfo(),
                   "cfoCorrection",
                   "blind",
                   "takes one antenna at each end",
                   "allowed with more: none");
    RequireSetting(radio.streams == 1 || !estimator.readsPreamble ||
                       !numerology.Is(FrameFormat::NON_HT),
                   "streams",
                   radio.streams,
                   "{} has no training that tells streams apart",
                   "allowed: {}, or {estimator=perfect}",
                   numerology.name,
                   NameStandards(FrameFormat::HT));
}

std::pair<double, double>
ReadBandHz(const std::string& text, const Numerology& numerology)
{
    const std::vector<std::string_view> ends = Split(text, ':');
    const double lowMhz = ParseNumber(ends.front()).value_or(NAN);
    const double highMhz = ParseNumber(ends.back()).value_or(NAN);
    const double edgeMhz = numerology.sampleRateHz / 2e6;
    RequireSetting(ends.size() == 2 && lowMhz >= -edgeMhz && lowMhz < highMhz && highMhz <= edgeMhz,
                   "interferer",
                   text,
                   "no part of the band",
                   "allowed: none, or LOW:HIGH in MHz from {} to {}",
                   -edgeMhz,
                   edgeMhz);
    return {1e6 * lowMhz, 1e6 * highMhz};
}

void
CheckBackoff(OptionValues& values)
{
    if (values.count("amplifier") == 0)
    {
        RequireSetting(values.count("backoff") == 0,
                       "backoff",
                       std::nullopt,
                       "has no use without an amplifier",
                       "allowed with: {amplifier=rapp:P}");
        return;
    }
    RequireSetting(values.count("backoff") > 0,
                   "amplifier",
                   values["amplifier"],
                   "needs its back-off",
                   "allowed: {backoff} in dB, least or typical");
    std::string& backoff = values["backoff"];
    const double backoffDb = ParseNumber(backoff).value_or(0);
    const bool isRule = backoff == "least" || backoff == "typical";
    RequireSetting(isRule || (backoffDb >= 0.1 && backoffDb <= 60),
                   "backoff",
                   backoff,
                   "out of range",
                   "allowed: 0.1 to 60 dB, least or typical");
    backoff = isRule ? backoff : Concat(backoffDb);
}

void
CheckEstimator(const RadioSetup& radio, const LinkOptions& options, const Numerology& numerology)
{
    const EstimatorInfo& estimator = *radio.estimator;
    for (const char* name : {"offsetPpm", "tolerancePpm", "clockPpm"})
    {
        RequireSetting(estimator.findsFrame || radio.values.count(name) == 0,
                       name,
                       std::nullopt,
                       "the estimator {} is told the timing",
                       "allowed with: {estimator=practical} or tracking",
                       estimator.name);
    }
    RequireSetting(!estimator.findsFrame || !numerology.name.empty(),
                   "estimator",
                   estimator.name,
                   "a contiguous band has no preamble or pilots",
                   "allowed with {fft}: perfect, ls");
    RequireSetting(!estimator.readsPreamble || !options.CorrectsCfo(),
                   "cfoCorrection",
                   "blind",
                   "goes with a receiver that is told the channel",
                   "allowed with: {estimator=perfect}");
    RequireSetting(!estimator.findsFrame || options.receiver != "ideal",
                   "receiver",
                   "ideal",
                   "is a bound, and makes no decisions to track from",
                   "allowed with: {estimator=perfect} or ls");
}

} // namespace

RadioSetup::RadioSetup(const LinkOptions& options, const Numerology& numerology)
    : values(options.radio)
{
    for (auto& [name, value] : values)
    {
        RequireSetting(GetImpairments().count(name) > 0,
                       name,
                       std::nullopt,
                       "no such setting of a radio",
                       "");
        value = GetImpairments().at(name).option.Read(value);
    }
    const auto take = [this](const std::string& name, const std::string& ideal) {
        const auto found = values.find(name);
        std::string value = found == values.end() ? ideal : found->second;
        if (value == ideal)
        {
            values.erase(name);
        }
        return value;
    };
    const auto takeNumber = [&take](const std::string& name, double ideal) {
        return ParseNumber(take(name, Concat(ideal))).value_or(ideal);
    };
    const std::string preset = take("radio", "ideal");
    RequireSetting(preset == "ideal" || preset == "typical" || preset == "intel-5300",
                   "radio",
                   preset,
                   "unknown name",
                   "allowed: ideal, typical, intel-5300");
    values.erase("radio");
    const EquipmentTraits& equipment = numerology.GetRules().equipment;
    if (preset == "intel-5300")
    {
        values.insert({"decisions", "two-bit"});
    }
    weakBitShare = FindByName(DECISIONS, take("decisions", "soft"), "decisions").weakBitShare;
    if (preset != "ideal")
    {
        RequireSetting(
            !numerology.name.empty(),
            "radio",
            preset,
            "is a standard's radio, and a contiguous band has no preamble, pilots or mask",
            "allowed with: {numerology}");
        const bool isLinear = values.count("amplifier") > 0 && values["amplifier"] == "none";
        values.insert({{"estimator", equipment.estimator},
                       {"phaseNoise", "-100"},
                       {"transmitFilter", "low-pass"},
                       {"amplifier", "rapp:3"}});
        if (!isLinear)
        {
            values.insert({"backoff", "typical"});
        }
    }
    estimator = &GetEstimator(take("estimator", "perfect"));
    carrierHz = 1e9 * takeNumber("carrier", equipment.carrierGhz);
    // An offset that is given takes the place of the preset's, and the clock goes with it.
    if (preset != "ideal" && estimator->findsFrame && values.count("offsetPpm") == 0)
    {
        const double cfoPpm =
            1e6 * options.cfo * numerology.sampleRateHz / numerology.fftSize / carrierHz;
        values.insert({options.cfo == 0 ? "tolerancePpm" : "clockPpm",
                       Concat(options.cfo == 0 ? GetTolerancePpm(numerology.sampleRateHz)
                                               : std::clamp(cfoPpm, -MOST_PPM, MOST_PPM))});
    }
    offsetPpm = takeNumber("offsetPpm", 0);
    tolerancePpm = takeNumber("tolerancePpm", 0);
    clockPpm = takeNumber("clockPpm", 0);
    txAntennas = static_cast<uint32_t>(takeNumber("txAntennas", 1));
    rxAntennas = static_cast<uint32_t>(takeNumber("rxAntennas", 1));
    streams = static_cast<uint32_t>(takeNumber("streams", 1));
    correlation = take("correlation", "0");
    sirDb = takeNumber("sir", 10);
    if (const std::string band = take("interferer", "none"); band != "none")
    {
        interfererHz = ReadBandHz(band, numerology);
    }
    RequireSetting(values.count("interferer") > 0 || options.radio.count("sir") == 0,
                   "sir",
                   std::nullopt,
                   "has no use without {interferer}",
                   "");
    CheckAntennas(*this, options, numerology);
    take("amplifier", "none");
    take("transmitFilter", "none");
    CheckBackoff(values);
    CheckEstimator(*this, options, numerology);
    std::vector<Complex> none;
    MakeRadioStages(values, numerology, none);
}

bool
RadioSetup::HasBackoffRule() const
{
    return values.count("backoff") > 0 && !ParseNumber(values.at("backoff"));
}

} // namespace ns3::codedofdm
