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
                                      mpdu.mcs ? "ht" : "non-ht",
                                      mpdu.mcs ? Cell(mpdu.mcs) : Cell(mpdu.rateMbps),
                                      mpdu.bytes.size(),
                                      std::lround(mpdu.cfoHz),
                                      Round(mpdu.snrDb),
                                      Round(mpdu.evmDb.value_or(NAN)),
                                      mpdu.isFcsGood ? "good" : "bad"};
        if (m_streams)
        {
            std::vector<std::string> fields;
            for (const Cell& cell : cells)
            {
                fields.push_back(cell.text);
            }
            Print(Join(fields, ",") + '\n');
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
    Require(!givenMhz || !ownHz || std::abs(*givenMhz * 1e6 - *ownHz) < 1,
            "--sampleRate=",
            givenMhz.value_or(0),
            ": the recording's metadata gives ",
            ownHz.value_or(0) / 1e6,
            " Msample/s; leave the flag out");
    const double rateHz = ownHz      ? *ownHz
                          : givenMhz ? *givenMhz * 1e6
                                     : LinkSpec(link).GetFormat().sampleRateHz;
    if (link.numerology.empty() && !link.width && (rateHz == 10e6 || rateHz == 5e6))
    {
        link.width = static_cast<uint32_t>(rateHz / 1e6);
    }
    return rateHz;
}

void
ReadRecording(const Program& program, IqRequest& request)
{
    IqReader file(request.read);
    const double rateHz = SettleSampleRateHz(file, request.link);
    std::optional<RadiotapFile> pcap;
    std::optional<MpduReport> report;
    bool hasFrames = false;
    RecordingReader reader(request.link, rateHz, [&](const RecordedMpdu& mpdu) {
        hasFrames = true;
        report->Add(mpdu);
        if (pcap)
        {
            pcap->Add(mpdu, rateHz);
        }
    });
    std::error_code error;
    if (!request.pcap.empty())
    {
        Require(!std::filesystem::equivalent(request.pcap, request.read, error) &&
                    !std::filesystem::equivalent(request.pcap, file.GetDataPath(), error),
                "--pcap=",
                request.pcap,
                ": is the recording itself; name another file");
        pcap.emplace(request.pcap);
    }
    report.emplace(program);

    ProgressBar progress(program.GetName());
    for (std::vector<Complex> block; file.Read(SampleConditioner::BLOCK_SAMPLES, block) > 0;
         block.clear())
    {
        reader.Add(block);
        progress.Set(file.GetShareRead());
    }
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
    for (const auto& [reason, count] : reader.GetUnreadFrames())
    {
        Warn(Concat(count, count == 1 ? " frame was" : " frames were", " passed over: ", reason));
    }
    if (!hasFrames)
    {
        Warn(Concat(MakePrintable(request.read),
                    ": no frame was read at ",
                    rateHz / 1e6,
                    " Msample/s"));
    }
}

void
WriteRecording(const Program& program, IqRequest& request)
{
    request.recording.seed = program.GetSeed();
    RecordingWriter writer(request.link, request.recording);
    IqWriter file(request.write, writer.GetSampleRateHz(), program.GetCommand());
    uint64_t samples = 0;
    ProgressBar progress(program.GetName());
    for (uint64_t frame = 0; frame < request.frames; ++frame)
    {
        const std::vector<Complex> signal = writer.GetFrame(frame);
        file.Write(signal);
        samples += signal.size();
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
                "the recording to decode: .cf32, .ci16, .sigmf-meta or .sigmf-data",
                request.read);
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
                  "Writes any scheme's frames as samples, or finds and decodes the 802.11a and "
                  "802.11n frames of a recording. A frame's SIGNAL field gives its mode.");
    if (request.read.empty() == request.write.empty())
    {
        throw UsageError("--read=FILE or --write=FILE: give one of the two");
    }
    // A reader takes the rest of the writer's flags, so that one list serves both.
    program.RefuseUnless(request.write.empty(), {"pcap"}, "--read");
    program.RefuseUnless(request.read.empty(), {"frames", "gap", "snr"}, "--write");
    (request.read.empty() ? WriteRecording : ReadRecording)(program, request);
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}
