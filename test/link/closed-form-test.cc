// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/closed-form-link.h"
#include "ns3/waveform-measurement.h"

#include <array>

namespace ns3::codedofdm
{
namespace
{

LinkOptions
DescribeLink(const std::string& scheme,
             const std::string& modulation,
             const std::string& channel,
             const std::string& receiver = "")
{
    LinkOptions options;
    options.scheme = scheme;
    options.modulation = modulation;
    options.channel = channel;
    options.receiver = receiver;
    return options;
}

/** Two equal Rayleigh paths, on which subcarriers half a band apart have this correlation. */
LinkOptions
WithCorrelation(const std::string& scheme, const std::string& receiver, double correlation)
{
    LinkOptions options = DescribeLink(scheme, "qpsk", "", receiver);
    options.fft = 4;
    options.guard = 1;
    const double delayS = std::acos(correlation) / (PI / 2) * 50e-9;
    options.profile =
        std::make_shared<DelayProfile>("pair", std::vector<ChannelPath>{{0, 1, 0}, {delayS, 1, 0}});
    return options;
}

double
GetTail(double x)
{
    return std::erfc(x / std::sqrt(2.0)) / 2;
}

/** The SNR at which the formula's PER falls to this value. */
double
FindSnrDb(ClosedFormLink& link, double per, size_t frameBytes)
{
    double low = -10;
    double high = 60;
    while (high - low > 0.005)
    {
        const double middle = (low + high) / 2;
        (*link.Evaluate(middle, frameBytes).per > per ? low : high) = middle;
    }
    return low;
}

CODED_OFDM_TEST("closed-form", "gives the textbook's error rates on AWGN and Rayleigh fading")
{
    ClosedFormLink qam(LinkSpec(DescribeLink("ofdm", "16qam", "awgn")));
    ClosedFormLink faded(LinkSpec(DescribeLink("ofdm", "bpsk", "rayleigh")));
    for (const double snrDb : {-10.0, 0.0, 12.0, 25.0})
    {
        const double snr = FromDb(snrDb);
        const double x = std::sqrt(snr / 5);
        const double ber = (3 * GetTail(x) + 2 * GetTail(3 * x) - GetTail(5 * x)) / 4;
        const double axis = 1.5 * GetTail(x);
        CHECK_NEAR(*qam.Evaluate(snrDb, 100).ber / ber, 1, 1e-4, snrDb);
        CHECK_NEAR(*qam.Evaluate(snrDb, 100).ser / (axis * (2 - axis)), 1, 1e-4, snrDb);
        CHECK_NEAR(2 * *faded.Evaluate(snrDb, 100).ber / (1 - std::sqrt(snr / (1 + snr))),
                   1,
                   1e-4,
                   snrDb);
    }
}

CODED_OFDM_TEST("closed-form", "gives the textbook's two-branch BER at correlation 0 and 1")
{
    ClosedFormLink independent(LinkSpec(WithCorrelation("rc", "", 0)));
    ClosedFormLink identical(LinkSpec(WithCorrelation("rc", "", 1)));
    for (const double snrDb : {-20.0, 10.0, 50.0})
    {
        const double snr = FromDb(snrDb);
        const double one = (1 - std::sqrt(snr / (2 + snr))) / 2;
        CHECK_NEAR(*independent.Evaluate(snrDb, 1).ber / (one * one * (3 - 2 * one)),
                   1,
                   1e-4,
                   snrDb);
        CHECK_NEAR(2 * *identical.Evaluate(snrDb, 1).ber / (1 - std::sqrt(snr / (1 + snr))),
                   1,
                   1e-4,
                   snrDb);
    }
}

CODED_OFDM_TEST("closed-form", "lies in the waveform's interval wherever it says exact")
{
    std::vector<std::pair<LinkOptions, double>> cases{
        {DescribeLink("ofdm", "bpsk", "awgn"), 5},
        {DescribeLink("ofdm", "8psk", "awgn"), 14},
        {DescribeLink("ofdm", "64qam", "awgn"), 22},
        {DescribeLink("ofdm", "256qam", "awgn"), 27},
        {DescribeLink("ofdm", "8psk", "rayleigh"), 15},
        {DescribeLink("ofdm", "64qam", "rayleigh"), 25},
        {DescribeLink("ofdm", "16qam", "two-path:400ns,0.5"), 18},
        {DescribeLink("ofdm", "qpsk", "tgn-d"), 15},
        {DescribeLink("rc", "16qam", "tgn-d"), 14},
        {DescribeLink("hc", "qpsk", "tgn-d", "ideal"), 10},
        {DescribeLink("hc", "16qam", "rayleigh", "mmse"), 20},
        {DescribeLink("hc", "16qam", "awgn", "zf"), 15},
        {DescribeLink("hc-i", "16qam", "tgn-c"), 14},
        {DescribeLink("pcc", "16qam", "awgn"), 12},
        {DescribeLink("pcc", "qpsk", "rayleigh"), 10},
        {DescribeLink("pc", "16qam", "awgn", "mmse"), 12},
        {DescribeLink("pc", "qpsk", "rayleigh", "zf"), 10},
        {DescribeLink("rc", "qpsk", "tgn-b"), 6},
    };
    cases.back().first.kFactor = 3;
    for (const auto& [options, snrDb] : cases)
    {
        const LinkSpec spec(options);
        const std::string name =
            Concat(options.scheme, ' ', options.modulation, ' ', options.channel);
        ClosedFormLink link(spec);
        CHECK(link.GetAssumptions().find(spec.IsBound() ? "bound exact" : "exact:") !=
                  std::string::npos,
              name);
        const uint32_t bytes = spec.GetFormat().GetCodedBitsPerSymbol() / 2; // four symbols
        const CurvePoint formula = link.Evaluate(snrDb, bytes);
        const CurvePoint counted = MeasureWaveformPoint(spec, snrDb, {bytes, 20000, 20000, 1, 1});
        // 36 comparisons hold together 95% of the time when each interval is 1.6 times as wide.
        const double widening = 1.6 / 2;
        const double drawn = formula.perHigh.value_or(0) - formula.perLow.value_or(0);
        CHECK_NEAR(*formula.ber,
                   *counted.ber,
                   widening * (*counted.berHigh - *counted.berLow),
                   name);
        CHECK_NEAR(*formula.per,
                   *counted.per,
                   widening * std::hypot(*counted.perHigh - *counted.perLow, drawn),
                   name);
        CHECK_NEAR(*formula.ser / *counted.ser, *formula.ber / *counted.ber, 0.02, name);
    }
}

CODED_OFDM_TEST("closed-form", "is within 1 dB of the waveform at a PER of 10% on coded AWGN")
{
    const std::vector<std::array<const char*, 3>> modes{{"ofdm", "bpsk", "bcc-1/2"},
                                                        {"ofdm", "qpsk", "bcc-3/4"},
                                                        {"ofdm", "8psk", "bcc-2/3"},
                                                        {"ofdm", "16qam", "bcc-1/2"},
                                                        {"ofdm", "64qam", "bcc-2/3"},
                                                        {"ofdm", "64qam", "bcc-5/6"},
                                                        {"ofdm", "256qam", "bcc-1/2"},
                                                        {"ofdm", "256qam", "bcc-3/4"},
                                                        {"ofdm", "16qam", "rs-15-11"},
                                                        {"rc", "16qam", "bcc-3/4"},
                                                        {"hc", "qpsk", "bcc-1/2"},
                                                        {"hc-i", "64qam", "bcc-3/4"},
                                                        {"pcc", "64qam", "bcc-3/4"},
                                                        {"pc", "16qam", "bcc-1/2"},
                                                        {"overlap-pcc", "bpsk", "bcc-1/2"},
                                                        {"overlap-pcc", "64qam", "bcc-3/4"}};
    for (const auto& [scheme, modulation, fec] : modes)
    {
        LinkOptions options = DescribeLink(scheme, modulation, "awgn");
        options.fec = fec;
        const LinkSpec spec(options);
        ClosedFormLink link(spec);
        for (const uint32_t bytes : {32, 1458})
        {
            const double snrDb = FindSnrDb(link, 0.1, bytes);
            const MeasureOptions effort{bytes, 100, bytes < 100 ? 2000U : 150U, 1, 1};
            const std::string name = Concat(scheme, ' ', modulation, ' ', fec, ' ', bytes);
            CHECK(*MeasureWaveformPoint(spec, snrDb - 1, effort).per > 0.1, name);
            CHECK(*MeasureWaveformPoint(spec, snrDb + 1, effort).per < 0.1, name);
        }
    }
}

CODED_OFDM_TEST("closed-form", "is finite and monotone from -20 to 80 dB")
{
    std::vector<LinkOptions> links;
    for (const double correlation : {0.0, 1 - 1e-9, 1.0})
    {
        links.push_back(WithCorrelation("rc", "", correlation));
        links.push_back(WithCorrelation("hc", "ideal", correlation));
        links.push_back(WithCorrelation("hc", "mmse", correlation));
    }
    for (const char* fec : {"none", "bcc-1/2", "bcc-5/6", "rs-15-11"})
    {
        for (const char* channel : {"awgn", "rayleigh", "two-path:1500ns,1"})
        {
            for (const char* scheme : {"ofdm", "pcc"})
            {
                links.push_back(
                    DescribeLink(scheme, links.size() % 3 == 0 ? "8psk" : "64qam", channel));
                links.back().fec = fec;
            }
        }
    }
    for (const LinkOptions& options : links)
    {
        ClosedFormLink link{LinkSpec(options)};
        CurvePoint last;
        for (int snrDb = -20; snrDb <= 80; snrDb += 4)
        {
            const CurvePoint point = link.Evaluate(snrDb, 100);
            for (const auto rate : {&CurvePoint::ber, &CurvePoint::ser, &CurvePoint::per})
            {
                const double value = (point.*rate).value_or(0);
                CHECK(value >= 0 && value <= (last.*rate).value_or(1) * (1 + 1e-6),
                      options.scheme,
                      ' ',
                      options.fec,
                      ' ',
                      options.channel,
                      ' ',
                      snrDb,
                      " dB: ",
                      value);
            }
            last = point;
        }
    }
}

CODED_OFDM_TEST("closed-form", "follows the waveform with an offset or a long echo")
{
    LinkOptions offset = DescribeLink("pcc", "16qam", "awgn");
    offset.cfo = 0.3;
    for (const auto& [options, snrDb] : {std::pair{offset, 12.0},
                                         {DescribeLink("pcc", "16qam", "two-path:500ns,0.866"), 20},
                                         {DescribeLink("pc", "qpsk", "tgn-d", "zf"), 8},
                                         {DescribeLink("pc", "qpsk", "tgn-d", "mmse"), 8},
                                         {DescribeLink("hc", "qpsk", "tgn-d", "zf"), 15}})
    {
        const LinkSpec spec(options);
        ClosedFormLink link(spec);
        CHECK(link.GetAssumptions().rfind("approximation", 0) == 0, link.GetAssumptions());
        const double counted = *MeasureWaveformPoint(spec, snrDb, {96, 10000, 10000, 1, 1}).ber;
        CHECK_NEAR(*link.Evaluate(snrDb, 96).ber / counted, 1, 0.1, options.channel);
    }
}

CODED_OFDM_TEST("closed-form",
                "keeps a code's frequency diversity, and says where its draws run out")
{
    LinkOptions options = DescribeLink("ofdm", "16qam", "tgn-d");
    options.fec = "bcc-1/2";
    const LinkSpec spec(options);
    ClosedFormLink link(spec);
    const CurvePoint counted = MeasureWaveformPoint(spec, 18, {200, 10000, 10000, 1, 1});
    CHECK(*link.Evaluate(19, 200).per < *counted.per && *counted.per < *link.Evaluate(17, 200).per,
          *counted.per);
    const CurvePoint far = link.Evaluate(36, 200);
    CHECK(*far.per > 0 && *far.per < 1e-6, *far.per);
    CHECK(*far.perLow == 0 && *far.perHigh > *far.per, *far.perLow);
}

CODED_OFDM_TEST("closed-form", "continues a curve at its own diversity past its draws")
{
    // One subcarrier fades with first-order diversity, which the plain draws of UWB follow to 1e-4.
    LinkOptions options = DescribeLink("ofdm", "bpsk", "uwb-cm1");
    options.fft = 4;
    options.guard = 4;
    options.sampleRate = 10;
    ClosedFormLink link{LinkSpec(options)};
    CHECK_NEAR(ToDb(*link.Evaluate(20, 1).ber / *link.Evaluate(70, 1).ber), 50, 10, "");
}

CODED_OFDM_TEST("closed-form", "interpolates the PER that it evaluates")
{
    for (const char* channel : {"awgn", "rayleigh"})
    {
        LinkOptions options = DescribeLink("ofdm", "16qam", channel);
        options.fec = "bcc-3/4";
        ClosedFormLink link{LinkSpec(options)};
        for (const double snrDb : {11.3, 12.77, 14.01, 16.6})
        {
            CHECK_NEAR(link.GetPer(snrDb, 8000) / *link.Evaluate(snrDb, 1000).per, 1, 0.01, snrDb);
        }
        CHECK_NEAR(link.GetPer(-INFINITY, 8000), 1, 1e-9, channel);
        CHECK_NEAR(link.GetPer(INFINITY, 8000), 0, 1e-9, channel);
    }
}

CODED_OFDM_TEST("closed-form", "names the method that works where it has no formula")
{
    LinkOptions turbo;
    turbo.fec = "turbo-1/2";
    CHECK_REFUSES("waveform", ClosedFormLink{LinkSpec(turbo)});
    LinkOptions blind = DescribeLink("pcc", "qpsk", "awgn");
    blind.Set("cfoCorrection", "blind");
    CHECK_REFUSES("waveform", ClosedFormLink{LinkSpec(blind)});
    for (const char* receiver : {"zf-sic", "q-ml", "ml"})
    {
        CHECK_REFUSES("waveform",
                      ClosedFormLink{LinkSpec(DescribeLink("pc", "bpsk", "tgn-d", receiver))});
    }
    const LinkSpec plain{LinkOptions()};
    CHECK_REFUSES("allowed: best", ClosedFormLink(plain, "exact"));
    CHECK_REFUSES("--formula=best", ClosedFormLink(plain, "hc-paper"));
    CHECK_REFUSES("--formula=best", ClosedFormLink(plain, "pcc-paper"));
    CHECK_REFUSES("--snr", ClosedFormLink(plain).Evaluate(NAN, 100));
    CHECK_REFUSES("--frameBytes", ClosedFormLink(plain).Evaluate(10, 0));
}

} // namespace
} // namespace ns3::codedofdm
