// SPDX-License-Identifier: GPL-2.0-only

// A program written against release 0.1.0. It must build and pass unchanged with every later one.
// Its argument is the table beside it, which that release stored.

#include "ns3/abstraction-check.h"
#include "ns3/abstraction-link.h"
#include "ns3/adaptive-modulation.h"
#include "ns3/batch-fft.h"
#include "ns3/bcc-codec.h"
#include "ns3/bcc-distance-spectrum.h"
#include "ns3/cfo-measurement.h"
#include "ns3/channel-catalogue.h"
#include "ns3/channel-draws.h"
#include "ns3/closed-form-link.h"
#include "ns3/codebook-search.h"
#include "ns3/coded-ofdm-config.h"
#include "ns3/coded-ofdm-error-rate-model.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/coded-ofdm-helper.h"
#include "ns3/coded-ofdm-module.h"
#include "ns3/coded-ofdm-types.h"
#include "ns3/coded-ofdm-version.h"
#include "ns3/coded-wifi-phy.h"
#include "ns3/combining-formula.h"
#include "ns3/core-count.h"
#include "ns3/costas-sequence.h"
#include "ns3/delay-profile-file.h"
#include "ns3/delay-profile.h"
#include "ns3/error-curve.h"
#include "ns3/error-table.h"
#include "ns3/fading-process.h"
#include "ns3/file-access.h"
#include "ns3/frame-channel.h"
#include "ns3/frame-codec.h"
#include "ns3/frame-random.h"
#include "ns3/golay-code.h"
#include "ns3/golay-sequences.h"
#include "ns3/gray-constellation.h"
#include "ns3/gray-error-rates.h"
#include "ns3/hc-paper-formulas.h"
#include "ns3/hermite-joint-sinr.h"
#include "ns3/hermite-pair.h"
#include "ns3/hermite-rotation.h"
#include "ns3/information-loss.h"
#include "ns3/job-sweep.h"
#include "ns3/joint-detector.h"
#include "ns3/label-errors.h"
#include "ns3/link-flags.h"
#include "ns3/link-peaks.h"
#include "ns3/link-spec.h"
#include "ns3/link-spectrum.h"
#include "ns3/network-study.h"
#include "ns3/ofdm-air.h"
#include "ns3/ofdm-numerology.h"
#include "ns3/ofdm-scheme-base.h"
#include "ns3/pair-fading-loss-model.h"
#include "ns3/pair-imbalance.h"
#include "ns3/pcc-paper-formula.h"
#include "ns3/peak-codebook.h"
#include "ns3/peak-meter.h"
#include "ns3/peak-plots.h"
#include "ns3/plain-text.h"
#include "ns3/polyphase-modem.h"
#include "ns3/program-flags.h"
#include "ns3/program-plot.h"
#include "ns3/program-report.h"
#include "ns3/program-run.h"
#include "ns3/progress-bar.h"
#include "ns3/rate-interval.h"
#include "ns3/reed-solomon-codec.h"
#include "ns3/reed-solomon.h"
#include "ns3/run-statistics.h"
#include "ns3/saturated-network.h"
#include "ns3/scheme-modes.h"
#include "ns3/scheme-registry.h"
#include "ns3/simd-kernels.h"
#include "ns3/spreading-code.h"
#include "ns3/standard-profiles.h"
#include "ns3/subcarrier-pairs.h"
#include "ns3/subchannel-model.h"
#include "ns3/subchannel-scheme.h"
#include "ns3/symbol-format.h"
#include "ns3/table-export.h"
#include "ns3/table-file.h"
#include "ns3/table-store.h"
#include "ns3/tone-response.h"
#include "ns3/turbo-code.h"
#include "ns3/turbo-codec.h"
#include "ns3/uncoded-codec.h"
#include "ns3/uwb-channel.h"
#include "ns3/waveform-link.h"
#include "ns3/waveform-measurement.h"
#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"
#include "ns3/word-code.h"
#include "ns3/word-family.h"
#include "ns3/word-scheme.h"

#include <iostream>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

/** Each member follows the one before with only padding between, as braces that fill them need. */
template <typename Struct, typename... Members>
void
ExpectOrder(const char* name, Members Struct::*... members)
{
    alignas(Struct) static char room[sizeof(Struct)];
    const auto* object = reinterpret_cast<const Struct*>(room);
    std::optional<size_t> end;
    const auto follow = [&](const auto& member) {
        const size_t start = reinterpret_cast<const char*>(&member) - room;
        const size_t alignment = alignof(decltype(member));
        Require(!end || start == DivideRoundingUp(*end, alignment) * alignment,
                name,
                "'s members have moved");
        end = start + sizeof(member); // NOLINT(bugprone-sizeof-expression)
    };
    (follow(object->*members), ...);
}

void
CheckStructs()
{
    ExpectOrder("AbstractionCheck",
                &AbstractionCheck::snrDb,
                &AbstractionCheck::abstractionPer,
                &AbstractionCheck::waveformPer,
                &AbstractionCheck::waveformLow,
                &AbstractionCheck::waveformHigh,
                &AbstractionCheck::isFloor,
                &AbstractionCheck::gapDb,
                &AbstractionCheck::gapLowDb,
                &AbstractionCheck::gapHighDb);
    ExpectOrder("CfoStatistics",
                &CfoStatistics::mean,
                &CfoStatistics::variance,
                &CfoStatistics::imbalance,
                &CfoStatistics::imbalanceVariance);
    ExpectOrder("CfoTrials",
                &CfoTrials::estimator,
                &CfoTrials::pairs,
                &CfoTrials::trials,
                &CfoTrials::seed);
    ExpectOrder("ChannelPath",
                &ChannelPath::delayS,
                &ChannelPath::fadingPower,
                &ChannelPath::fixedPower,
                &ChannelPath::dopplerEdgeHz);
    ExpectOrder("ChannelState",
                &ChannelState::gains,
                &ChannelState::slopes,
                &ChannelState::cfo,
                &ChannelState::noise);
    ExpectOrder("CodebookQuery",
                &CodebookQuery::length,
                &CodebookQuery::modulation,
                &CodebookQuery::family,
                &CodebookQuery::cfo,
                &CodebookQuery::maxPar,
                &CodebookQuery::maxPicr,
                &CodebookQuery::oversampling);
    ExpectOrder("CodedOfdmFrameInfo",
                &CodedOfdmFrameInfo::senderNodeId,
                &CodedOfdmFrameInfo::receiverNodeId,
                &CodedOfdmFrameInfo::mode,
                &CodedOfdmFrameInfo::bytes,
                &CodedOfdmFrameInfo::isData,
                &CodedOfdmFrameInfo::snrDb,
                &CodedOfdmFrameInfo::effectiveSnrDb,
                &CodedOfdmFrameInfo::per,
                &CodedOfdmFrameInfo::subchannelSinrs);
    ExpectOrder("Coefficients", &hcpaper::Coefficients::a, &hcpaper::Coefficients::b);
    ExpectOrder("Combining", &Combining::tones, &Combining::branchShare);
    ExpectOrder("CurvePoint",
                &CurvePoint::snrDb,
                &CurvePoint::ebn0Db,
                &CurvePoint::ber,
                &CurvePoint::berLow,
                &CurvePoint::berHigh,
                &CurvePoint::ser,
                &CurvePoint::per,
                &CurvePoint::perLow,
                &CurvePoint::perHigh,
                &CurvePoint::frames,
                &CurvePoint::frameErrors,
                &CurvePoint::bits,
                &CurvePoint::bitErrors);
    ExpectOrder("ErrorCurve", &ErrorCurve::labels, &ErrorCurve::frameBits, &ErrorCurve::points);
    ExpectOrder("ErrorRates", &ErrorRates::ber, &ErrorRates::ser);
    ExpectOrder("FecInfo",
                &FecInfo::name,
                &FecInfo::rateNumerator,
                &FecInfo::rateDenominator,
                &FecInfo::getCodedBits,
                &FecInfo::create,
                &FecInfo::rho,
                &FecInfo::spansFrame);
    ExpectOrder("FrameChannel",
                &FrameChannel::fading,
                &FrameChannel::startCycles,
                &FrameChannel::dopplerHz,
                &FrameChannel::cfo,
                &FrameChannel::snr);
    ExpectOrder("FrameErrors", &FrameErrors::bits, &FrameErrors::symbols);
    ExpectOrder("FrameEstimate", &FrameEstimate::effectiveSnrDb, &FrameEstimate::per);
    ExpectOrder("FrameShape",
                &FrameShape::dataBits,
                &FrameShape::codedBitsPerSymbol,
                &FrameShape::bitsPerLabel,
                &FrameShape::interleaverColumns);
    ExpectOrder("HermitePair", &HermitePair::constellation, &HermitePair::turn);
    ExpectOrder("JointChannel", &JointChannel::gram, &JointChannel::floor, &JointChannel::scale);
    ExpectOrder("Kernels",
                &Kernels::name,
                &Kernels::viterbi,
                &Kernels::addNoise,
                &Kernels::demapQam,
                &Kernels::combine,
                &Kernels::multiply,
                &Kernels::moments,
                &Kernels::windTurns,
                &Kernels::sumPhasors,
                &Kernels::boundEvents);
    ExpectOrder("LabelErrors", &LabelErrors::ber, &LabelErrors::bits, &LabelErrors::bitErrors);
    ExpectOrder("LinePlot", &LinePlot::title, &LinePlot::x, &LinePlot::y, &LinePlot::series);
    ExpectOrder("LinkOptions",
                &LinkOptions::scheme,
                &LinkOptions::modulation,
                &LinkOptions::fec,
                &LinkOptions::numerology,
                &LinkOptions::width,
                &LinkOptions::fft,
                &LinkOptions::subcarriers,
                &LinkOptions::guard,
                &LinkOptions::sampleRate,
                &LinkOptions::channel,
                &LinkOptions::profile,
                &LinkOptions::kFactor,
                &LinkOptions::cfo,
                &LinkOptions::doppler);
    ExpectOrder("ListedWord", &ListedWord::phases, &ListedWord::parDb, &ListedWord::picrDb);
    ExpectOrder("MapPlot",
                &MapPlot::title,
                &MapPlot::xLabel,
                &MapPlot::yLabel,
                &MapPlot::columns,
                &MapPlot::rows,
                &MapPlot::tiles,
                &MapPlot::categories,
                &MapPlot::valueLabel);
    ExpectOrder("MeanInterval", &MeanInterval::mean, &MeanInterval::low, &MeanInterval::high);
    ExpectOrder("MeasureOptions",
                &MeasureOptions::frameBytes,
                &MeasureOptions::minErrors,
                &MeasureOptions::maxFrames,
                &MeasureOptions::seed,
                &MeasureOptions::threads);
    ExpectOrder("NetworkOptions",
                &NetworkOptions::scheme,
                &NetworkOptions::errorModel,
                &NetworkOptions::channel,
                &NetworkOptions::kFactor,
                &NetworkOptions::table,
                &NetworkOptions::standard,
                &NetworkOptions::widthMhz,
                &NetworkOptions::isSpectrum,
                &NetworkOptions::isInfrastructure,
                &NetworkOptions::manager,
                &NetworkOptions::modulation,
                &NetworkOptions::fec,
                &NetworkOptions::ladder,
                &NetworkOptions::stations,
                &NetworkOptions::distanceM,
                &NetworkOptions::snrDb,
                &NetworkOptions::speed,
                &NetworkOptions::driftSpeed,
                &NetworkOptions::cfoPpm,
                &NetworkOptions::cfoResidual,
                &NetworkOptions::payloadBytes,
                &NetworkOptions::durationS,
                &NetworkOptions::warmUpS,
                &NetworkOptions::seed,
                &NetworkOptions::run);
    ExpectOrder("NetworkResult",
                &NetworkResult::snrDb,
                &NetworkResult::goodputMbps,
                &NetworkResult::sliceMbps,
                &NetworkResult::transmissions,
                &NetworkResult::receptions,
                &NetworkResult::packets,
                &NetworkResult::totalDelayS);
    ExpectOrder("NetworkSummary",
                &NetworkSummary::snrDb,
                &NetworkSummary::goodputMbps,
                &NetworkSummary::per,
                &NetworkSummary::delayMs);
    ExpectOrder("Numerology",
                &Numerology::name,
                &Numerology::sampleRateHz,
                &Numerology::fftSize,
                &Numerology::guardSamples,
                &Numerology::dataTones,
                &Numerology::pilotTones,
                &Numerology::interleaverColumns);
    ExpectOrder("PeakLevels", &PeakLevels::par, &PeakLevels::picr);
    ExpectOrder("PlotAxis",
                &PlotAxis::label,
                &PlotAxis::logarithmic,
                &PlotAxis::min,
                &PlotAxis::max);
    ExpectOrder("PlotPoint", &PlotPoint::x, &PlotPoint::y, &PlotPoint::low, &PlotPoint::high);
    ExpectOrder("PlotSeries",
                &PlotSeries::label,
                &PlotSeries::points,
                &PlotSeries::style,
                &PlotSeries::group);
    ExpectOrder("RateInterval", &RateInterval::rate, &RateInterval::low, &RateInterval::high);
    ExpectOrder("Reception",
                &Reception::symbols,
                &Reception::tones,
                &Reception::samples,
                &Reception::leadSamples,
                &Reception::sampleCount,
                &Reception::channel,
                &Reception::sent);
    ExpectOrder("SchemeInfo",
                &SchemeInfo::name,
                &SchemeInfo::summary,
                &SchemeInfo::receivers,
                &SchemeInfo::modulations,
                &SchemeInfo::options,
                &SchemeInfo::hasPrefix,
                &SchemeInfo::create);
    ExpectOrder("SchemeOptions",
                &SchemeOptions::receiver,
                &SchemeOptions::rotation,
                &SchemeOptions::spreading,
                &SchemeOptions::upsampling,
                &SchemeOptions::wordLength,
                &SchemeOptions::maxPar,
                &SchemeOptions::maxPicr,
                &SchemeOptions::designCfo,
                &SchemeOptions::cfoCorrection);
    ExpectOrder("SchemeSettings",
                &SchemeSettings::constellation,
                &SchemeSettings::numerology,
                &SchemeSettings::delaysSamples,
                &SchemeSettings::options,
                &SchemeSettings::needsSoftBits);
    ExpectOrder("SearchOptions",
                &SearchOptions::samples,
                &SearchOptions::seed,
                &SearchOptions::threads,
                &SearchOptions::progress);
    ExpectOrder("SearchResult",
                &SearchResult::kept,
                &SearchResult::tried,
                &SearchResult::log2FamilyWords,
                &SearchResult::uncodedBits,
                &SearchResult::levels);
    ExpectOrder("SpectrumLine",
                &SpectrumLine::distance,
                &SpectrumLine::events,
                &SpectrumLine::dataBitErrors);
    ExpectOrder("SubchannelPlan",
                &SubchannelPlan::tones,
                &SubchannelPlan::signs,
                &SubchannelPlan::maximumRatio,
                &SubchannelPlan::real);
    ExpectOrder("SubchannelResponse",
                &SubchannelResponse::gains,
                &SubchannelResponse::noise,
                &SubchannelResponse::kurtosisShares);
    ExpectOrder("SymbolFormat",
                &SymbolFormat::sampleRateHz,
                &SymbolFormat::fftSize,
                &SymbolFormat::guardSamples,
                &SymbolFormat::strideSamples,
                &SymbolFormat::tones,
                &SymbolFormat::pilots,
                &SymbolFormat::labelsPerSymbol,
                &SymbolFormat::bitsPerLabel);
    ExpectOrder("SymbolRun",
                &SymbolRun::symbols,
                &SymbolRun::values,
                &SymbolRun::sent,
                &SymbolRun::llrs,
                &SymbolRun::llrStride);
}

/** Plain OFDM on AWGN, written from the base class up, with every virtual member overridden. */
class OwnScheme : public Scheme
{
  public:
    explicit OwnScheme(const SchemeSettings& settings)
        : Scheme(GetRepeatedFormat(settings, 1)),
          m_constellation(settings.constellation)
    {
    }

    void Modulate(const Label* labels, size_t symbols, Complex* tones) override
    {
        for (size_t i = 0; i < symbols * GetFormat().labelsPerSymbol; ++i)
        {
            tones[GetPlace(i)] = m_constellation->GetPoints()[labels[i]];
        }
    }

    void Receive(const Reception& reception, float* llrs) override
    {
        const size_t count = reception.symbols * GetFormat().labelsPerSymbol;
        const auto snr = static_cast<float>(reception.channel.snr);
        for (size_t i = 0; i < count; ++i)
        {
            m_constellation->Demap(reception.tones + GetPlace(i), &snr, 1, llrs + i, count);
        }
    }

    void GetSinrs(const ChannelState& state, std::vector<float>& sinrs) override
    {
        sinrs.assign(GetFormat().labelsPerSymbol, Power(state.gains[0]) / state.noise);
    }

    void GetErrorCorrelations(std::vector<float>& sums) override
    {
        sums.clear();
    }

    void GetErrorKurtoses(std::vector<float>& kurtoses) override
    {
        kurtoses.clear();
    }

    double EstimateCfo(const Complex* /* tones */, size_t /* symbols */) override
    {
        return 0;
    }

    std::optional<double> GetAwgnGain() const override
    {
        return 1;
    }

    std::optional<Combining> GetCombining() const override
    {
        return std::nullopt;
    }

  private:
    size_t GetPlace(size_t label) const
    {
        const size_t width = GetFormat().labelsPerSymbol;
        return label / width * GetFormat().tones.size() + label % width;
    }

    const Constellation* m_constellation;
};

void
CheckOwnScheme()
{
    RegisterScheme({"own", "a user's", {"zf"}, {}, {"rotation"}, true, CreateScheme<OwnScheme>});
    LinkOptions options;
    Flags flags;
    AddLinkFlags(flags, options, {"doppler"});
    Require(flags.Take("--scheme=own") && flags.Take("--rotation=5") && options.rotation == "5",
            "the link's flags");
    const LinkSpec spec(options);

    // QPSK at 7 dB. The waveform counts 10,000 errors, so a deviation of 1%.
    const double ber = std::erfc(std::sqrt(FromDb(7) / 2)) / 2;
    const CurvePoint sent = MeasureWaveformPoint(spec, 7, {100, 1000, 1000, 1, 1});
    Require(std::abs(sent.ber.value_or(0) / ber - 1) < 0.04, "the waveform's BER");
    const CurvePoint formula = ClosedFormLink(spec).Evaluate(7, 100);
    Require(std::abs(formula.ber.value_or(0) / ber - 1) < 1e-4, "the formula's BER");

    options.fec = "bcc-1/2";
    const LinkSpec coded(options);
    Random random(1);
    ChannelDraws draws(coded);
    const FrameChannel channel = draws.Draw(FromDb(20), random);
    Require(WaveformLink(coded).Send(channel, 100, random).bits == 0, "a clean frame");
    Require(AbstractionLink(coded).Estimate(channel, 100).per < 1e-6, "its estimate");
}

void
CheckNetwork()
{
    CodedOfdmHelper phy("hc:rotation=best:receiver=ml");
    phy.SetFading("tgn-d", 1);
    phy.SetEnvironmentSpeed(1);
    phy.SetErrorModel("fading");
    phy.SetOscillatorError(1, 2);
    phy.SetCfoResidual(0.1);
    phy.SetLadder("bpsk:bcc-1/2,qpsk:bcc-1/2");
    Require(FindSchemeLink(phy.GetMode("qpsk", "bcc-1/2"))->GetDataRateBps() == 12e6, "a mode");

    // The DCF formula gives pcc's mode of 33.75 Mb/s a goodput of 22.1.
    NetworkOptions options{"pcc", "table"};
    options.manager = "constant";
    options.modulation = "64qam";
    options.fec = "bcc-3/4";
    Require(std::abs(RunSaturatedNetwork(options).goodputMbps - 22.1) < 0.5, "the goodput");
}

void
CheckStoredTable(const std::string& path)
{
    LinkOptions options = ParseScheme("hc:rotation=30");
    options.fec = "bcc-1/2";
    options.channel = "tgn-b";
    options.cfo = 0.05;
    const LinkSpec spec(options);
    Require(EndsWith(path, GetStoredName(spec)), "the link's table has another name");

    const TableFile file(path);
    const std::vector<ErrorCurve>& curves = file.GetOnlyMode().curves;
    Require(curves.size() == 2 && curves[0].labels == spec.Describe(), "the table's link");
    const std::string bytes = ReadFileBytes(path);
    const size_t first = bytes.find("# format:");
    Require(FormatCurves(curves) == bytes.substr(first, bytes.find("# digest:") - first),
            "the table does not give every field back");
    Require(std::abs(file.Get(spec)->GetPer(12.25, 8 * 1458) - 0.095) < 1e-6, "the table's PER");
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        Require(argc == 2, "usage: released-program TABLE");
        CheckStructs();
        CheckOwnScheme();
        CheckNetwork();
        CheckStoredTable(argv[1]);
    }
    catch (const Error& error)
    {
        std::cerr << "released-program: " << error.what() << '\n';
        return 1;
    }
    std::cout << "a program of release 0.1.0 still works\n";
}
