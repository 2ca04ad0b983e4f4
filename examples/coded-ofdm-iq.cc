// SPDX-License-Identifier: GPL-2.0-only

// Frames as samples: writes them for a software radio, and finds and decodes those of a recording.

#include "coded-ofdm-iq/radiotap-file.h"

#include "ns3/iq-file.h"
#include "ns3/link-flags.h"
#include "ns3/program-report.h"
#include "ns3/progress-bar.h"
#include "ns3/recording-reader.h"
#include "ns3/recording-writer.h"
#include "ns3/sample-conditioner.h"
#include "ns3/sample-window.h"

#include <filesystem>
#include <unistd.h>
#include <utility>

using namespace ns3::codedofdm;

namespace
{

struct IqRequest
{
    std::string read;
    std::string write;
    std::string pcap;
    std::string format;
    bool swapIq{false};
    double centre{0};
    std::optional<double> frequency;
    LinkOptions link;
    RecordingOptions recording;
    uint64_t frames{10};
};

/** One row an MPDU. Into a pipe each goes out at once, so that memory does not grow with the file.
 */
class MpduReport
{
  public:
    explicit MpduReport(const Program& program)
        : m_report(
              program,
              {"start_sample", "format", "mode", "bytes", "cfo_hz", "snr_db", "evm_db", "fcs"}),
          m_streams(isatty(STDOUT_FILENO) == 0 && program.GetOutputFolder().empty())
    {
        m_report.AddNote(
            "snr_db is on a subcarrier, from the long training field; evm_db is against "
            "the decided points, so it is too low where many of them are wrong");
        Print(m_streams ? m_report.GetCsv() : "");
    }

    void Add(const RecordedMpdu& mpdu)
    {
        const std::vector<Cell> cells{mpdu.startSample,
                                      GetFormatName(mpdu.header.format),
                                      mpdu.mcs ? Cell(mpdu.mcs) : Cell(mpdu.rateMbps),
                                      mpdu.bytes.size(),
                                      std::lround(mpdu.cfoHz),
                                      Round(mpdu.snrDb),
                                      Round(mpdu.evmDb.value_or(NAN)),
                                      mpdu.isFcsGood ? "good" : "bad"};
        if (m_streams)
        {
            Print(Join(MapEach(cells, std::mem_fn(&Cell::text)), ",") + '\n');
            return;
        }
        m_report.AddRow(cells);
        m_plot.series[mpdu.isFcsGood ? 0 : 1].points.push_back(
            {static_cast<double>(mpdu.startSample), mpdu.snrDb});
    }

    void Finish()
    {
        if (!m_streams)
        {
            m_report.AddPlot(m_plot);
            m_report.Finish();
        }
    }

  private:
    static double Round(double db)
    {
        return std::round(10 * db) / 10;
    }

    Report m_report;
    bool m_streams;
    LinePlot m_plot{"The frames of the recording",
                    {"Sample"},
                    {"SNR (dB)"},
                    {{"good FCS", {}, LineStyle::MARKERS}, {"bad FCS", {}, LineStyle::MARKERS}}};
};

/** Also makes the link half or quarter clocked, where only that fits the rate. */
double
SettleSampleRateHz(const IqReader& file, LinkOptions& link)
{
    const std::optional<double> givenMhz = std::exchange(link.sampleRate, std::nullopt);
    const std::optional<double> ownHz = file.GetSampleRateHz();
    Require(!givenMhz || !ownHz || std::abs(*givenMhz * 1e6 - *ownHz) < 1e-4 * *ownHz,
            "--sampleRate=",
            givenMhz.value_or(0),
            ": the recording's metadata gives ",
            ownHz.value_or(0) / 1e6,
            " Msample/s; leave the flag out");
    const double rateHz = ownHz        ? *ownHz
                          : givenMhz   ? *givenMhz * 1e6
                          : link.width ? *link.width * 1e6
                                       : LinkSpec(link).GetFormat().sampleRateHz;
    if (link.numerology.empty() && !link.width &&
        (std::abs(rateHz - 10e6) < 1e3 || std::abs(rateHz - 5e6) < 500))
    {
        link.width = static_cast<uint32_t>(std::lround(rateHz / 1e6));
    }
    return rateHz;
}

void
SwapIq(std::vector<Complex>& samples)
{
    for (Complex& sample : samples)
    {
        sample = {sample.imag(), sample.real()};
    }
}

/** For samples in which nothing was decoded: the one change with which something is, if any. */
std::optional<std::string>
FindCause(std::vector<Complex> samples, const IqRequest& request, double rateHz, size_t channels)
{
    const auto decodes = [&](const LinkOptions& link, double triedHz, double centreMhz) {
        bool isGood = false;
        try
        {
            RecordingReader reader(
                link,
                triedHz,
                [&](const RecordedMpdu& mpdu) { isGood |= mpdu.isFcsGood; },
                1e6 * centreMhz);
            reader.Add(samples);
            reader.Finish();
        }
        catch (const Error&)
        {
            return false; // the change does not go with the other settings
        }
        return isGood;
    };
    SwapIq(samples);
    if (decodes(request.link, rateHz, request.centre))
    {
        return Concat("I and Q are swapped; give --swapIq", request.swapIq ? "=false" : "");
    }
    SwapIq(samples);
    for (const double rate :
         {20., 25., 30., 30.72, 40., 50., 56., 61.44, 80., 100., 122.88, 160., 200.})
    {
        if (decodes(request.link, 1e6 * rate, request.centre))
        {
            return Concat("the sample rate is wrong; frames decode with --sampleRate=", rate);
        }
    }
    LinkOptions wider = request.link;
    for (wider.width = 40; *wider.width <= 320; *wider.width *= 2)
    {
        if (decodes(wider, std::max(rateHz, 1e6 * *wider.width), request.centre))
        {
            return Concat("the channel is wider; give --width=", *wider.width);
        }
    }
    // The finder reaches 0.6 MHz. The search goes outwards from the spectrum's centre of mass.
    const size_t count = samples.size() - std::min(samples.size(), channels);
    const double middle = std::round(
        std::arg(Correlate(samples.data() + samples.size() - count, samples.data(), count)) /
        (2 * PI) * rateHz / 1e6);
    for (int step = 0; step <= 12; ++step)
    {
        const int steps = (step % 2 == 0 ? -step : step + 1) / 2;
        if (const double centre = middle + steps; decodes(request.link, rateHz, centre))
        {
            return Concat("the channel is off centre; give --centre=", centre);
        }
    }
    return std::nullopt;
}

void
ReadRecording(const Program& program, IqRequest& request)
{
    IqReader file(request.read, request.format);
    const std::string given =
        request.link.radio.insert({"rxAntennas", Concat(file.GetChannels().value_or(1))})
            .first->second;
    const size_t channels = std::stoul(given);
    RequireSetting(file.GetChannels().value_or(channels) == channels,
                   "rxAntennas",
                   given,
                   "the recording's metadata gives {}",
                   "leave the flag out",
                   file.GetChannels().value_or(0));
    const double rateHz = SettleSampleRateHz(file, request.link);
    std::optional<AtomicFile> pcap;
    std::optional<MpduReport> report;
    bool hasGood = false;
    const auto take = [&](RecordedMpdu mpdu) {
        hasGood |= mpdu.isFcsGood;
        const double sinceStartS = static_cast<double>(mpdu.startSample) / rateHz;
        mpdu.startSample += file.GetOffset();
        report->Add(mpdu);
        if (pcap)
        {
            const IqReader::Capture capture = file.GetCapture(mpdu.startSample, rateHz);
            const auto tunedHz = request.frequency ? 1e6 * *request.frequency : capture.frequencyHz;
            pcap->Write(GetPcapRecord(mpdu,
                                      capture.timeS.value_or(sinceStartS),
                                      tunedHz ? *tunedHz + 1e6 * request.centre : 0));
        }
    };
    RecordingReader reader(request.link, rateHz, take, 1e6 * request.centre);
    std::error_code error;
    if (!request.pcap.empty())
    {
        Require(!std::filesystem::equivalent(request.pcap, request.read, error) &&
                    !std::filesystem::equivalent(request.pcap, file.GetDataPath(), error),
                "--pcap=",
                request.pcap,
                ": is the recording itself; name another file");
        pcap.emplace(request.pcap).Write(GetPcapHeader());
    }
    report.emplace(program);

    ProgressBar progress(program.GetName());
    const size_t blockSamples = channels * SampleConditioner::BLOCK_SAMPLES;
    std::vector<Complex> recent;
    std::vector<Complex> strongest; // of the stretches of eight blocks, for FindCause()
    double mostEnergy = 0;
    const auto keepStrongest = [&] {
        if (const double energy = GetEnergy(recent.data(), recent.size()); energy > mostEnergy)
        {
            mostEnergy = energy;
            strongest = recent;
        }
        recent.clear();
    };
    for (std::vector<Complex> block; file.Read(blockSamples, block) > 0; block.clear())
    {
        if (request.swapIq)
        {
            SwapIq(block);
        }
        reader.Add(block);
        progress.Set(file.GetShareRead());
        recent.insert(recent.end(), block.begin(), hasGood ? block.begin() : block.end());
        if (recent.size() >= 8 * blockSamples)
        {
            keepStrongest();
        }
    }
    keepStrongest();
    reader.Finish();
    if (pcap)
    {
        pcap->Commit();
    }
    report->Finish();
    for (const std::string& flaw : file.GetFlaws())
    {
        Warn(MakePrintable(flaw));
    }
    if (const auto cause = hasGood ? std::nullopt : FindCause(strongest, request, rateHz, channels))
    {
        Warn(Concat(MakePrintable(request.read), ": no frame was decoded, since ", *cause));
        return;
    }
    for (const auto& [reason, count] : reader.GetUnreadFrames())
    {
        Warn(Concat(count, count == 1 ? " frame was" : " frames were", " passed over: ", reason));
    }
    if (!hasGood)
    {
        Warn(Concat(MakePrintable(request.read),
                    ": no frame was decoded at ",
                    rateHz / 1e6,
                    " Msample/s; check --format, --sampleRate, --centre, --width and --scheme"));
    }
}

void
WriteRecording(const Program& program, IqRequest& request)
{
    request.recording.seed = program.GetSeed();
    RecordingWriter writer(request.link, request.recording);
    IqWriter file(request.write,
                  writer.GetSampleRateHz(),
                  program.GetCommand(),
                  request.format,
                  writer.GetChannels());
    uint64_t samples = 0;
    ProgressBar progress(program.GetName());
    for (uint64_t frame = 0; frame < request.frames; ++frame)
    {
        const std::vector<Complex> signal = writer.GetFrame(frame);
        file.Write(signal);
        samples += signal.size() / writer.GetChannels();
        progress.Set(static_cast<double>(frame + 1) / static_cast<double>(request.frames));
    }
    file.Commit();
    Report report(program, {"file", "frames", "samples", "sample_rate_hz"});
    report.AddRow({request.write, request.frames, samples, std::llround(writer.GetSampleRateHz())});
    report.Finish();
}

void
Run(Program& program)
{
    IqRequest request;
    request.link.fec = "bcc-1/2";
    program.Add("read",
                "the recording to decode: .cf32, .ci16, .cs8, .sigmf-meta and the like, or - for "
                "standard input",
                request.read);
    program.Add("format",
                "the samples' type, whatever the name: cf32, ci16, ci8, cu8, ci16_be, ...",
                request.format);
    program.Add("swapIq",
                "with --read: I and Q are swapped, which mirrors the spectrum",
                request.swapIq);
    program.Add("centre",
                "with --read: MHz from the recording's centre to the channel's",
                request.centre,
                -1e5,
                1e5);
    program.Add("frequency",
                "with --pcap: MHz of the recording's centre; by default the metadata's",
                request.frequency,
                1,
                65000);
    program.Add("ltf",
                "with --write: 2 or 4, the size of the HE or EHT long training",
                request.link.ltf,
                2,
                4);
    program.Add("pcap", "with --read: a file that keeps the frames, for Wireshark", request.pcap);
    program.Add("write", "the file to fill with frames, of the same kinds", request.write);
    program.Add("frames", "how many to write", request.frames, 1, 1e9);
    program.Add("frameBytes",
                "of an MPDU, with its FCS",
                request.recording.frameBytes,
                1,
                MAX_FRAME_BYTES);
    program.Add("mpdus",
                "in a frame; more than one make an A-MPDU",
                request.recording.mpdus,
                1,
                1e6);
    program.Add("snr",
                "dB, of the frames that are written; no noise by default",
                request.recording.snr,
                -100,
                MAX_SNR_DB);
    program.Add("gap", "microseconds between them, at least", request.recording.gap, 0, 1e5);
    program.Add(
        "sampleRate",
        "with --read: Msample/s of a file that does not say; by default the channel's width",
        request.link.sampleRate,
        1e-3,
        1e5);
    AddLinkFlags(program, request.link, {"sampleRate"});
    AddRadioFlags(program, request.link);
    program.Parse("coded-ofdm-iq",
                  "Writes any scheme's frames as samples, or finds and decodes the 802.11 "
                  "frames of a recording. A frame's SIGNAL fields give its format and mode.");
    if (request.read.empty() == request.write.empty())
    {
        throw UsageError("--read=FILE or --write=FILE: give one of the two");
    }
    // A reader takes the rest of the writer's flags, so that one list serves both.
    program.RefuseUnless(request.write.empty(), {"pcap", "swapIq", "centre"}, "--read");
    program.RefuseUnless(!request.pcap.empty(), {"frequency"}, "--pcap");
    program.RefuseUnless(request.read.empty(), {"frames", "gap", "snr"}, "--write");
    (request.read.empty() ? WriteRecording : ReadRecording)(program, request);
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}
