// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/channel/trace/channel-trace-impl.h"
#include "../io/sample-files.h"
#include "../link-words.h"

#include "ns3/channel-draws.h"
#include "ns3/closed-form-link.h"
#include "ns3/file-access.h"
#include "ns3/waveform-link.h"

#include <filesystem>
#include <numeric>

namespace ns3::codedofdm::test
{
namespace
{

using Paths = std::vector<std::pair<double, std::complex<double>>>; ///< in nanoseconds

std::complex<double>
Respond(const Paths& paths, int tone)
{
    std::complex<double> sum;
    for (const auto& [delayNs, gain] : paths)
    {
        sum += gain * std::polar(1.0, -2 * PI * tone * 312500e-9 * delayNs);
    }
    return sum;
}

/** The records as paths, as responses, and as the magnitudes of those. */
std::array<std::string, 3>
WriteForms(const std::vector<Paths>& records)
{
    std::array<std::string, 3> forms{"time_s,delay_ns,re,im\n",
                                     "time_s,frequency_hz,re,im\n",
                                     "time_s,frequency_hz,power_db\n"};
    for (size_t r = 0; r < records.size(); ++r)
    {
        for (const auto& [delayNs, gain] : records[r])
        {
            forms[0] += Concat(r, ',', delayNs, ',', gain.real(), ',', gain.imag(), '\n');
        }
        for (int tone = -26; tone <= 26; tone += tone == -1 ? 2 : 1)
        {
            const auto gain = Respond(records[r], tone);
            forms[1] += Concat(r, ',', tone * 312500, ',', gain.real(), ',', gain.imag(), '\n');
            forms[2] += Concat(r, ',', tone * 312500, ',', ToDb(std::norm(gain)), '\n');
        }
    }
    return forms;
}

/** The paths that frame n of a link meets, antenna pair after antenna pair. */
std::vector<Complex>
DrawFrame(const LinkSpec& spec, uint64_t frame)
{
    Random random(1, frame);
    ChannelState state;
    ChannelDraws draws(spec);
    draws.Draw(1, random).GetState(spec.GetFormat(), 0, state);
    return state.gains;
}

Paths
DrawPaths(const LinkSpec& spec, uint64_t frame)
{
    Paths paths;
    for (const Complex gain : DrawFrame(spec, frame))
    {
        paths.emplace_back(1e9 * spec.GetProfile()->GetPaths()[paths.size()].delayS, gain);
    }
    return paths;
}

CODED_OFDM_TEST("trace", "uncoded BER is the exact formula's, as paths and as a response")
{
    // A fixed echo with deep nulls, and records whose delays all differ.
    std::vector<std::vector<Paths>> traces{{{{0, 1}, {237, {0, 0.95}}}}, std::vector<Paths>(32)};
    Random random(7);
    for (size_t path = 0; path < 256; ++path)
    {
        const double delayNs = 90 + 400 * random.GetUniform();
        const double real = random.GetNormal();
        traces[1][path % 32].push_back({delayNs, {real, random.GetNormal()}});
    }
    const SampleFolder folder;
    const Numerology tones = GetStandardNumerology("802.11a", 20);
    int files = 0;
    for (const std::vector<Paths>& records : traces)
    {
        const auto count = static_cast<double>(records.size());
        double power = 0;
        double exact = 0;
        for (const Paths& paths : records)
        {
            for (const int tone : tones.GetOccupiedTones())
            {
                power += std::norm(Respond(paths, tone)) / 52 / count;
            }
        }
        for (const Paths& paths : records)
        {
            for (const int tone : tones.dataTones)
            {
                const double snr = FromDb(18) * std::norm(Respond(paths, tone)) / power;
                exact += std::erfc(std::sqrt(snr / 2)) / 2 / 48 / count;
            }
        }
        for (const std::string& form : WriteForms(records))
        {
            // Over 20,000 errors, so 3% is four deviations.
            const LinkSpec spec =
                MakeLink("--channel=trace:" + folder.Write(form, Concat(++files)));
            const double ber = MeasureWaveformPoint(spec, 18, Frames(320, 1200)).ber.value();
            CHECK_NEAR(ber / exact, 1, 0.03, "file ", files);
            CHECK_NEAR(ClosedFormLink(spec).Evaluate(18, 1200).ber.value() / exact, 1, 0.03, files);
        }
    }
}

CODED_OFDM_TEST("trace", "frame n meets record n, with each antenna's own gain")
{
    const SampleFolder folder;
    const std::string path = folder.Write("time_s,rx_antenna,delay_ns,re,im\n"
                                          "7.5,0,40,1,0\n7.5,1,40,0,-1\n5,0,0,2,0\n5,1,0,0,0\n"
                                          "9,1,3,3,0\n9,0,3,-3,0\n");
    const LinkSpec spec = MakeLink("--rxAntennas=2 --channel=trace:" + path);
    // The mean power is 24 / 6.
    const std::vector<std::vector<Complex>> expected{{1, 0}, {0.5, {0, -0.5}}, {-1.5, 1.5}};
    for (uint64_t frame = 0; frame < 7; ++frame)
    {
        for (size_t antenna = 0; antenna < 2; ++antenna)
        {
            const Complex gain = DrawFrame(spec, frame).at(antenna);
            CHECK_NEAR(std::abs(gain - expected[frame % 3][antenna]), 0, 1e-5, "frame ", frame);
        }
    }
    const LinkSpec even = MakeLink("--rxAntennas=2 --channel=trace:" + path + ",gain=record");
    CHECK_NEAR(DrawFrame(even, 2).at(0).real(), -1, 1e-5, "");
}

CODED_OFDM_TEST("trace", "a card's timing and noise become no echoes")
{
    // An echo of 150 ns, up to 900 ns early or late, under noise at -25 dB.
    Random random(3);
    std::string text = "time_s,frequency_hz,re,im\n";
    for (int record = 0; record < 20; ++record)
    {
        const double lateNs = 1800 * random.GetUniform() - 900;
        for (int tone = -28; tone <= 28; tone += 2)
        {
            Complex gain(Respond({{lateNs, 0.8}, {lateNs + 150, 0.6}}, tone));
            random.AddNoise(&gain, 1, 0.003F);
            text += Concat(record, ',', tone * 312500, ',', gain.real(), ',', gain.imag(), '\n');
        }
    }
    const SampleFolder folder;
    const LinkSpec spec = MakeLink("--channel=trace:" + folder.Write(text) + ",gain=unscaled");
    CHECK(spec.IsCircular(), "the taps outlast the guard interval");
    // Half of the noise lies along a gain. The fit must leave less of it.
    const double level = std::sqrt(ChannelTrace::Of(*spec.GetProfile())->GetLevel());
    double error = 0;
    for (uint64_t record = 0; record < 20; ++record)
    {
        const Paths paths = DrawPaths(spec, record);
        for (int tone = -26; tone <= 26; ++tone)
        {
            const double size = std::abs(Respond({{0, 0.8}, {150, 0.6}}, tone));
            error += std::pow(level * std::abs(Respond(paths, tone)) - size, 2) / 20 / 53;
        }
    }
    CHECK(error < 0.003 / 2, error);
}

CODED_OFDM_TEST("trace", "Q-D text and JSON give the response of their rays")
{
    // Ten cycles and a quarter of the carrier, and a reflection's half.
    const SampleFolder folder;
    folder.Write("carrierFrequency\t1e8\nnumberOfTimeDivisions\t2\ntotalTimeDuration\t0.5\n",
                 "paraCfgCurrent.txt");
    const std::string angles = "0,0\n0,0\n0,0\n0,0\n";
    for (const std::string& path :
         {folder.Write("2\n1e-8,1.125e-7\n-60,-66.0206\n0,3.14159265\n" + angles + "0\n",
                       "Tx3Rx1.txt"),
          folder.Write(R"({"TX":3,"RX":1,"PAA_TX":0,"PAA_RX":0,"Delay":[[1e-8,1.125e-7],[]],)"
                       R"("Gain":[[-60,-66.0206],[]],"Phase":[[0,3.14159265],[]]})",
                       "qdOutput.json")})
    {
        const LinkSpec spec = MakeLink("--channel=trace:" + path);
        const ChannelTrace& trace = *ChannelTrace::Of(*spec.GetProfile());
        const Paths paths = DrawPaths(spec, 0);
        for (const int tone : {-20, 3, 11})
        {
            const auto expected = Respond({{0, 1e-3}, {102.5, {0, 5e-4}}}, tone);
            const auto gain = Respond(paths, tone) * std::sqrt(trace.GetLevel());
            CHECK_NEAR(std::abs(gain - expected), 0, 1e-7, path);
        }
        CHECK(trace.ReplacesPathLoss(), "");
        CHECK(trace.Find({1, 3}, {1, 1}, 0.24)->record == 0, "");
        CHECK(trace.Find({1, 3}, {1, 1}, 0.26)->record == 1, "");
    }
}

CODED_OFDM_TEST("trace", "a file is read however it was saved")
{
    for (const Spelling& spelling : Respell("delay_ns,power_db\n0,-0.5\n100,-6.5\n"))
    {
        const SampleFolder folder;
        const std::string words = "--channel=trace:" + folder.Write(spelling.bytes);
        if (!spelling.refusal.empty())
        {
            CHECK_REFUSES(spelling.refusal, MakeLink(words));
            continue;
        }
        const std::vector<Complex> gains = DrawFrame(MakeLink(words), 0);
        CHECK_NEAR(ToDb(Power(gains.at(1) / gains.at(0))), -6, 1e-4, spelling.name);
    }
}

CODED_OFDM_TEST("trace", "a trace that cannot serve is refused by its cause")
{
    const SampleFolder folder;
    const std::string flat = "frequency_hz,re,im\n-9e6,1,0\n0,1,0\n9e6,1,0\n";
    const std::vector<std::array<std::string, 3>> cases{
        {"too narrow", flat, " --numerology=802.11n --width=40"},
        {"from the channel's centre", "frequency_hz,power_db\n5.17e9,0\n5.19e9,0\n", ""},
        {"too few antennas", flat, " --rxAntennas=2"},
        {"comes twice", flat + "0,1,0\n", ""},
        {"other frequencies", "time_s,frequency_hz,power_db\n0,-9e6,0\n0,9e6,0\n1,-9e6,0\n", ""},
        {"pairs of antennas", "rx_antenna,delay_ns,power_db\n1,0,0\n", ""},
        {"is unknown", "time_ms,delay_ns,power_db\n0,0,0\n", ""},
        {"either re and im", "delay_ns,re\n0,1\n", ""},
        {"no whole number", "tx_node,rx_node,delay_ns,power_db\n0,-1,0,0\n", ""},
        {"check the unit", "delay_ns,power_db\n0,0\n1e8,0\n", ""},
        {"every gain", "delay_ns,re,im\n0,0,0\n", ""},
        {"no path that fades in time", flat, " --doppler=10"}};
    for (const auto& words : cases)
    {
        CHECK_REFUSES(
            words[0],
            MakeLink("--channel=trace:" + folder.Write(words[1], GetDigest(words[0])) + words[2]));
    }
    const std::string huge = folder.Write(flat);
    std::filesystem::resize_file(huge, size_t{1} << 30U);
    CHECK_REFUSES("too large", MakeLink("--channel=trace:" + huge));
    CHECK_REFUSES("paraCfgCurrent", MakeLink("--channel=trace:" + folder.Write("0", "Tx0Rx1.txt")));
    CHECK_REFUSES("truncated",
                  MakeLink("--channel=trace:" + folder.Write("1\n1e-8\n-60\n", "Tx0Rx2.txt") +
                           ",carrier=60e9,step=1"));
}

CODED_OFDM_TEST("trace",
                "hard decisions cost 2 to 3 dB on AWGN, and two bits about a third of that")
{
    // Heller and Jacobs, IEEE Trans. Commun. Technol. 19(5), 1971. Soft decisions lose one frame in
    // ten at 0.9 dB.
    const auto getPer = [](const char* decisions, double snrDb) {
        const LinkSpec spec =
            MakeLink(Concat("--modulation=bpsk --fec=bcc-1/2 --decisions=", decisions));
        return MeasureWaveformPoint(spec, snrDb, Frames(200, 1458)).per.value();
    };
    CHECK(getPer("hard", 2.6) > 0.1 && getPer("hard", 3.9) < 0.1, "");
    CHECK(getPer("two-bit", 1.2) > 0.1 && getPer("two-bit", 2.2) < 0.1, "");
    CHECK_REFUSES("no formula", ClosedFormLink(MakeLink("--decisions=hard")));
}

CODED_OFDM_TEST("trace", "two-bit decisions need the SNR at which the Intel 5300 delivers")
{
    const auto path = FindSharedFile("reference/measured/intel-5300-delivery.csv");
    const std::string text = path ? ReadFileBytes(*path) : "";
    const auto lines = Split(Trim(text), '\n');
    const auto names = Split(Trim(lines.front()), ',');
    std::map<std::string, std::vector<double>> shortfalls;
    for (size_t line = 1; line < lines.size(); ++line)
    {
        const auto cells = Split(Trim(lines[line]), ',');
        const double delivery = ParseNumber(cells[4]).value() / 100;
        if (delivery < 0.1 || delivery > 0.9)
        {
            continue;
        }
        std::string trace = "frequency_hz,power_db\n";
        double snr = 0;
        for (size_t i = 5; i < cells.size(); ++i)
        {
            trace += Concat(312500 * ParseNumber(names[i].substr(3)).value(), ',', cells[i], '\n');
            snr += FromDb(ParseNumber(cells[i]).value()) / 30;
        }
        const SampleFolder folder;
        const char* rate = cells[0] == "5" ? "2/3" : cells[0] == "6" ? "3/4" : "5/6";
        for (const char* decisions : {"soft", "two-bit", "hard"})
        {
            const LinkSpec spec =
                MakeLink(Concat("--numerology=802.11n --modulation=64qam --fec=bcc-",
                                rate,
                                " --decisions=",
                                decisions,
                                " --channel=trace:",
                                folder.Write(trace)));
            const double per = MeasureWaveformPoint(spec, ToDb(snr), Frames(12, 1500)).per.value();
            shortfalls[decisions].push_back(delivery - (1 - per));
        }
    }
    // With no offset at all, soft decisions deliver too much and hard ones too little.
    for (const auto& [decisions, values] : shortfalls)
    {
        const double mean =
            std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
        CHECK(decisions == "soft"   ? mean < -0.2
              : decisions == "hard" ? mean > 0.2
                                    : std::abs(mean) < 0.1,
              decisions,
              ' ',
              mean);
    }
}

} // namespace
} // namespace ns3::codedofdm::test
