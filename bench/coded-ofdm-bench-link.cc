// SPDX-License-Identifier: GPL-2.0-only

// The link's speed beside IT++ and VOLK, and on two threads.

#include "coded-ofdm-bench-link/peers.h"
#include "link-timing.h"

#include "ns3/bcc-codec.h"
#include "ns3/plain-text.h"
#include "ns3/simd-kernels.h"

#include <chrono>

using namespace ns3::codedofdm;

namespace
{

constexpr uint32_t FRAME_BYTES = 1458;
constexpr double FRAME_MBIT = 8e-6 * FRAME_BYTES;

LinkOptions
GetLink()
{
    LinkOptions options;
    options.modulation = "16qam";
    options.fec = "bcc-1/2";
    return options;
}

void
CompareChains(Report& report,
              const std::string& name,
              const DelayProfile& profile,
              double snrDb,
              uint32_t frameBytes,
              uint64_t seed)
{
    constexpr uint64_t OUR_FRAMES = 20000;
    const int peerFrames = frameBytes < 100 ? 10000 : 1000;
    LinkOptions options = GetLink();
    options.profile = std::make_shared<DelayProfile>(profile);
    const LinkSpec spec(options);

    CurvePoint ours;
    const double ourS = GetCpuSeconds([&] {
        ours = MeasureWaveformPoint(spec, snrDb, {frameBytes, OUR_FRAMES, OUR_FRAMES, seed, 1});
    });
    int lost = 0;
    const double peerS =
        GetCpuSeconds([&] { lost = CountItppFrameErrors(spec, snrDb, frameBytes, peerFrames); });
    report.AddNote(Concat(name,
                          " at ",
                          snrDb,
                          " dB: PER ",
                          ours.per.value_or(0),
                          " in ",
                          OUR_FRAMES,
                          " frames; IT++ ",
                          1.0 * lost / peerFrames,
                          " in ",
                          peerFrames));
    AddRates(report,
             name,
             OUR_FRAMES * 8e-6 * frameBytes / ourS,
             peerFrames * 8e-6 * frameBytes / peerS,
             "IT++",
             "Mb/s");
}

void
CompareDecoders(Report& report, uint64_t seed)
{
    constexpr size_t STEPS = 11688;
    constexpr size_t FRAMES = 200;
    constexpr size_t ROUNDS = 20;
    constexpr float VARIANCE = 0.5F; // Eb/N0 = 3 dB
    Random random(seed);
    std::vector<std::vector<uint8_t>> sent;
    std::vector<std::vector<float>> llrs;
    for (size_t frame = 0; frame < FRAMES; ++frame)
    {
        std::vector<uint8_t> bits(BccCodec::TAIL_BITS + STEPS);
        std::vector<uint8_t> coded(2 * STEPS);
        random.FillBits(bits.data() + BccCodec::TAIL_BITS, STEPS - BccCodec::TAIL_BITS);
        EncodeConvolutional(bits.data() + BccCodec::TAIL_BITS, STEPS, coded.data());
        sent.emplace_back(bits.begin() + BccCodec::TAIL_BITS, bits.end());
        auto& soft = llrs.emplace_back();
        for (const uint8_t bit : coded)
        {
            const double received = 2 * bit - 1 + std::sqrt(VARIANCE) * random.GetNormal();
            soft.push_back(static_cast<float>(2 * received / VARIANCE));
        }
    }

    std::vector<uint8_t> decoded(STEPS);

    struct Result
    {
        double mbps;
        double ber;
    };

    const auto measure = [&](const std::function<void(size_t)>& decode) {
        size_t errors = 0;
        for (size_t frame = 0; frame < FRAMES; ++frame)
        {
            decode(frame);
            for (size_t i = 0; i < STEPS; ++i)
            {
                errors += decoded[i] != sent[frame][i] ? 1 : 0;
            }
        }
        const double seconds = GetCpuSeconds([&] {
            for (size_t i = 0; i < ROUNDS * FRAMES; ++i)
            {
                decode(i / ROUNDS);
            }
        });
        return Result{1e-6 * ROUNDS * FRAMES * STEPS / seconds,
                      static_cast<double>(errors) / (FRAMES * STEPS)};
    };

    std::vector<int32_t> work(GetViterbiWorkSize(STEPS));
    const Result ours = measure([&](size_t frame) {
        GetKernels().viterbi(llrs[frame].data(), STEPS, work.data(), decoded.data());
    });
    VolkViterbi volk(llrs);
    const Result peer = measure([&](size_t frame) { volk.Decode(frame, decoded.data()); });
    report.AddNote(Concat("viterbi at Eb/N0 = 3 dB: BER ",
                          FormatNumber(ours.ber, 3),
                          " with the ",
                          GetKernels().name,
                          " kernel; VOLK ",
                          FormatNumber(peer.ber, 3),
                          " on the same frames"));
    AddRates(report, "viterbi", ours.mbps, peer.mbps, "VOLK", "Mb/s");
}

/** On QPSK, at an SNR where about a tenth of 1458-byte frames are lost. */
void
CompareLdpc(Report& report,
            const std::string& name,
            uint32_t rateNumerator,
            double snrDb,
            uint64_t seed)
{
    constexpr size_t WORDS = 1200;
    const LdpcCode& code = LdpcCode::Get(1944, rateNumerator, rateNumerator + 1);
    const double snr = FromDb(snrDb);
    Random random(seed);
    std::vector<std::vector<uint8_t>> sent(WORDS, std::vector<uint8_t>(code.GetWordBits()));
    std::vector<std::vector<float>> llrs;
    for (auto& word : sent)
    {
        random.FillBits(word.data(), code.GetDataBits());
        code.Encode(word.data());
        auto& soft = llrs.emplace_back();
        for (const uint8_t bit : word)
        {
            soft.push_back(static_cast<float>(2 * snr * (2 * bit - 1) +
                                              2 * std::sqrt(snr) * random.GetNormal()));
        }
    }
    const auto measure = [&](size_t rounds, const WordDecoder& decode) {
        std::vector<uint8_t> bits(code.GetWordBits());
        size_t lost = 0;
        const double seconds = GetCpuSeconds([&] {
            for (size_t i = 0; i < rounds * WORDS; ++i)
            {
                decode(i % WORDS, bits.data());
                lost += std::equal(&bits[0], &bits[code.GetDataBits()], sent[i % WORDS].begin())
                            ? 0
                            : 1;
            }
        });
        return std::pair(1e-6 * rounds * WORDS * code.GetDataBits() / seconds, lost / rounds);
    };
    const auto [ourMbps, ourLost] =
        measure(30, [&](size_t word, uint8_t* bits) { code.Decode(llrs[word].data(), bits); });
    const auto [peerMbps, peerLost] = measure(1, MakeItppLdpcDecoder(code, llrs));
    report.AddNote(Concat(name,
                          ", rate ",
                          rateNumerator,
                          "/",
                          rateNumerator + 1,
                          " at ",
                          snrDb,
                          " dB: ",
                          ourLost,
                          " of ",
                          WORDS,
                          " words lost with the ",
                          GetKernels().name,
                          " kernel; IT++ ",
                          peerLost,
                          " of the same words"));
    AddRates(report, name, ourMbps, peerMbps, "IT++", "Mb/s");
}

void
CompareThreads(Report& report, uint64_t seed)
{
    const LinkSpec spec(GetLink());
    const auto getMbps = [&](uint32_t threads) {
        const auto start = std::chrono::steady_clock::now();
        uint64_t frames = 0;
        for (const double snrDb : {8.5, 9.0, 9.5, 10.0, 10.5, 11.0})
        {
            frames += MeasureWaveformPoint(spec, snrDb, {FRAME_BYTES, 200, 20000, seed, threads})
                          .frames.value_or(0);
        }
        const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
        return static_cast<double>(frames) * FRAME_MBIT / wall.count();
    };
    const double one = getMbps(1);
    AddRates(report, "threads", getMbps(2), one, "1 thread", "Mb/s");
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, [](Program& program) {
        program.Parse("coded-ofdm-bench-link",
                      "Times the 802.11a chain and LDPC beside IT++, and Viterbi beside VOLK.");
        Report report = MakeBenchReport(program);
        const DelayProfile awgn("awgn", {{0, 0, 1}});
        CompareChains(report, "link-awgn", awgn, 9.25, FRAME_BYTES, program.GetSeed());
        CompareChains(report,
                      "link-fading",
                      GetSixTapProfile(),
                      14,
                      FRAME_BYTES,
                      program.GetSeed());
        CompareChains(report, "link-32-bytes", awgn, 8.05, 32, program.GetSeed());
        CompareDecoders(report, program.GetSeed());
        CompareLdpc(report, "ldpc", 1, 1.45, program.GetSeed());
        CompareLdpc(report, "ldpc-5/6", 5, 5.65, program.GetSeed());
        CompareThreads(report, program.GetSeed());
        report.Finish();
    });
}
