// SPDX-License-Identifier: GPL-2.0-only

// The mean and the variance of the blind frequency offset estimator, against the true offset.

#include "ns3/cfo-measurement.h"
#include "ns3/job-sweep.h"
#include "ns3/link-flags.h"
#include "ns3/program-report.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

constexpr double RANGE = 0.5;

/** Fewer estimates when each is long, so that an offset takes seconds. */
uint32_t
GetDefaultTrials(const LinkSpec& spec, uint32_t pairs)
{
    constexpr uint32_t SAMPLES = 100000000;
    const SymbolFormat& format = spec.GetFormat();
    const uint64_t symbols = DivideRoundingUp(pairs, format.labelsPerSymbol) + 2;
    return static_cast<uint32_t>(
        std::clamp<uint64_t>(SAMPLES / (symbols * format.fftSize), 20, CfoTrials().trials));
}

void
ReportEstimates(const Program& program,
                const CfoTrials& trials,
                const std::vector<double>& offsets,
                const std::vector<std::optional<CfoStatistics>>& results)
{
    Report report(program, {"cfo", "mean", "variance"});
    report.AddNote(Concat("offsets are in subcarrier spacings; each row is of ",
                          trials.trials,
                          " estimates from ",
                          trials.pairs,
                          " pairs of known signal power"));
    if (trials.estimator == "equalised")
    {
        report.AddNote("the equaliser knows the channel and the offset's common phase");
    }
    PlotSeries means{"estimate, with its standard deviation"};
    PlotSeries truth{"true offset", {}, LineStyle::DASHED};
    PlotSeries variances{trials.estimator};
    for (size_t i = 0; i < offsets.size(); ++i)
    {
        if (!results[i])
        {
            continue;
        }
        const CfoStatistics& result = *results[i];
        const double deviation = std::sqrt(result.variance);
        report.AddRow({offsets[i], result.mean, result.variance});
        means.points.push_back(
            {offsets[i], result.mean, result.mean - deviation, result.mean + deviation});
        truth.points.push_back({offsets[i], offsets[i]});
        variances.points.push_back({offsets[i], result.variance});
        if (std::abs(offsets[i]) > RANGE)
        {
            report.AddNote("the estimator's range ends at half a spacing; it takes a larger offset "
                           "for a smaller one");
        }
    }
    const PlotAxis x{"Frequency offset (subcarrier spacings)"};
    report.AddPlot(LinePlot{"Blind offset estimate", x, {"Estimate (spacings)"}, {means, truth}});
    report.AddPlot(LinePlot{"Variance of the blind offset estimate",
                            x,
                            {"Variance (spacings²)", true},
                            {variances}},
                   program.GetName() + "-variance");
    report.Finish();
}

void
Run(Program& program)
{
    LinkOptions link;
    link.scheme = "overlap-pcc";
    CfoTrials trials;
    std::vector<double> offsets = ParseList("-0.4:0.1:0.4", -RANGE, RANGE);
    double ebn0Db = 10;
    program.Add("scheme", "overlap-pcc or pcc", link.scheme);
    program.Add("fft", "the FFT's size; 128 without --numerology", link.fft, 4, MAX_FFT_SIZE);
    program.Add("pairs", "subcarrier pairs in one estimate", trials.pairs, 1, MAX_CFO_PAIRS);
    program.AddList("cfo",
                    "the true offset, in subcarrier spacings",
                    offsets,
                    -(MAX_FFT_SIZE / 2.0),
                    MAX_FFT_SIZE / 2.0);
    program.Add("ebn0", "Eb/N0, dB", ebn0Db, -100, 200);
    program.AddChoice(
        "estimator",
        "on the FFT's outputs, after the equaliser, or on symbols that do not overlap",
        trials.estimator,
        GetCfoEstimatorNames());
    std::optional<uint32_t> count;
    program.Add("trials",
                "estimates at each offset; by default 10000, or fewer of very many pairs",
                count,
                2,
                MAX_CFO_TRIALS);
    AddLinkFlags(program,
                 link,
                 {"scheme",
                  "fft",
                  "cfo",
                  "fec",
                  "receiver",
                  "rotation",
                  "spreading",
                  "upsampling",
                  "wordLength",
                  "maxPar",
                  "maxPicr",
                  "designCfo",
                  "cfoCorrection"});
    program.Parse("coded-ofdm-cfo", "Tries the blind frequency offset estimator of PCC-OFDM.");
    trials.seed = program.GetSeed();
    if (!link.fft && link.numerology.empty())
    {
        link.fft = 128;
    }

    const auto specs = MapEach(offsets, [&link](double offset) {
        link.cfo = offset;
        return LinkSpec(link);
    });
    trials.trials = count.value_or(GetDefaultTrials(specs.front(), trials.pairs));
    const auto measure = [&](const LinkSpec& spec) {
        return MeasureCfoEstimator(spec, ebn0Db - spec.GetEbN0OffsetDb(), trials);
    };
    const auto getName = [](const LinkSpec& spec) {
        return Concat("an offset of ", spec.GetOptions().cfo);
    };
    ReportEstimates(program,
                    trials,
                    offsets,
                    SweepByName(program, specs, measure, Workers::THREADS, {"cfo"}, getName));
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}
