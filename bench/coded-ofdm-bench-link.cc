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

/** A link that both sides run. */
struct ChainCase
{
    std::string name;
    LinkOptions options;
    double snrDb;
    uint32_t frameBytes;
    uint64_t ourFrames; ///< in a round
    int peerFrames;
    /** Where the peer cannot run the link, the case whose link it runs instead. */
    std::shared_ptr<const ChainCase> peers{};
};

std::vector<ChainCase>
GetChainCases()
{
    LinkOptions typical = GetLink();
    typical.channel = "tgn-d";
    typical.radio = {{"radio", "typical"}};
    LinkOptions moving = GetLink();
    moving.channel = "eva";
    moving.doppler = 500;
    LinkOptions fading = GetLink();
    fading.profile = std::make_shared<DelayProfile>(GetSixTapProfile());
    LinkOptions wide = typical;
    wide.numerology = "802.11ax";
    wide.width = 80;
    wide.modulation = "256qam";
    wide.fec = "ldpc-3/4";
    for (const char* count : {"txAntennas", "rxAntennas", "streams"})
    {
        wide.radio[count] = "2";
    }
    const ChainCase first{"link-typical", typical, 17, FRAME_BYTES, 200, 25};
    return {first,
            {"link-80-mimo", wide, 40, 60000, 6, 0, std::make_shared<ChainCase>(first)},
            {"link-moving", moving, 17, FRAME_BYTES, 300, 25},
            {"link-fading", fading, 14, FRAME_BYTES, 1000, 25},
            {"link-awgn", GetLink(), 9.25, FRAME_BYTES, 1000, 25},
            {"link-32-bytes", GetLink(), 8.05, 32, 10000, 400}};
}

void
CompareChains(Report& report, const ChainCase& link, uint64_t seed)
{
    constexpr size_t ROUNDS = 31;
    const LinkSpec spec(link.options);
    const ChainCase& peer = link.peers ? *link.peers : link;
    const LinkSpec peerSpec(peer.options);
    uint64_t ourLost = 0;
    int peerLost = 0;
    const TimedPair times = TimeInTurn(
        ROUNDS,
        [&](size_t round) {
            const MeasureOptions options{link.frameBytes,
                                         link.ourFrames,
                                         link.ourFrames,
                                         seed * ROUNDS + round,
                                         1};
            ourLost += MeasureWaveformPoint(spec, link.snrDb, options).frameErrors.value_or(0);
        },
        [&](size_t round) {
            peerLost += CountItppFrameErrors(peerSpec,
                                             peer.snrDb,
                                             peer.frameBytes,
                                             peer.peerFrames,
                                             seed * ROUNDS + round);
        });
    report.AddNote(Concat(link.name,
                          " at ",
                          link.snrDb,
                          " dB: PER ",
                          FormatNumber(1.0 * ourLost / (ROUNDS * link.ourFrames), 3),
                          " in ",
                          ROUNDS * link.ourFrames,
                          " frames; IT++ ",
                          FormatNumber(1.0 * peerLost / (ROUNDS * peer.peerFrames), 3),
                          " in ",
                          ROUNDS * peer.peerFrames,
                          spec.GetRadio().IsIdeal() ? "" : ", with an ideal radio"));

    AddRates(report,
             link.name,
             8e-6 * link.frameBytes * link.ourFrames / times.oursS,
             8e-6 * peer.frameBytes * peer.peerFrames / times.peerS,
             "IT++",
             "Mb/s");
}

void
CompareDecoders(Report& report, uint64_t seed)
{
    constexpr size_t STEPS = 11688;
    constexpr size_t FRAMES = 200;
    constexpr size_t REPEATS = 30;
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
    std::vector<int32_t> work(GetViterbiWorkSize(STEPS));
    VolkViterbi volk(llrs);
    const auto ours = [&](size_t frame) {
        GetKernels().viterbi(llrs[frame].data(), STEPS, work.data(), decoded.data());
    };
    const auto peer = [&](size_t frame) { volk.Decode(frame, decoded.data()); };
    const auto getBer = [&](const auto& decode) {
        size_t errors = 0;
        for (size_t frame = 0; frame < FRAMES; ++frame)
        {
            decode(frame);
            for (size_t i = 0; i < STEPS; ++i)
            {
                errors += decoded[i] != sent[frame][i] ? 1 : 0;
            }
        }
        return static_cast<double>(errors) / (FRAMES * STEPS);
    };
    const auto repeat = [](const auto& decode) {
        return [&decode](size_t frame) {
            for (size_t i = 0; i < REPEATS; ++i)
            {
                decode(frame);
            }
        };
    };
    const TimedPair times = TimeInTurn(FRAMES, repeat(ours), repeat(peer));
    report.AddNote(Concat("viterbi at Eb/N0 = 3 dB: BER ",
                          FormatNumber(getBer(ours), 3),
                          " with the ",
                          GetKernels().name,
                          " kernel; VOLK ",
                          FormatNumber(getBer(peer), 3),
                          " on the same frames"));
    const double mbit = 1e-6 * REPEATS * STEPS;
    AddRates(report, "viterbi", mbit / times.oursS, mbit / times.peerS, "VOLK", "Mb/s");
}

/** On QPSK, at an SNR where about a tenth of the words are lost. */
void
CompareLdpc(Report& report,
            const std::string& name,
            uint32_t rateNumerator,
            double snrDb,
            uint64_t seed)
{
    constexpr size_t ROUNDS = 15;
    constexpr size_t ROUND_WORDS = 40;
    constexpr size_t WORDS = ROUNDS * ROUND_WORDS;
    constexpr size_t OUR_REPEATS = 30;
    const LdpcCode& code = LdpcCode::Get(1944, rateNumerator);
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
    std::vector<uint8_t> bits(code.GetWordBits());
    const auto countLost = [&](size_t round, const WordDecoder& decode) {
        size_t lost = 0;
        for (size_t word = round * ROUND_WORDS; word < (round + 1) * ROUND_WORDS; ++word)
        {
            decode(word, bits.data());
            lost += std::equal(&bits[0], &bits[code.GetDataBits()], sent[word].begin()) ? 0 : 1;
        }
        return lost;
    };
    const WordDecoder ours = [&](size_t word, uint8_t* out) {
        code.Decode(llrs[word].data(), out);
    };
    const WordDecoder peer = MakeItppLdpcDecoder(code, llrs);
    size_t ourLost = 0;
    size_t peerLost = 0;
    const TimedPair times = TimeInTurn(
        ROUNDS,
        [&](size_t round) {
            for (size_t i = 0; i < OUR_REPEATS; ++i)
            {
                ourLost += countLost(round, ours);
            }
        },
        [&](size_t round) { peerLost += countLost(round, peer); });
    report.AddNote(Concat(name,
                          ", rate ",
                          rateNumerator,
                          "/",
                          rateNumerator + 1,
                          " at ",
                          snrDb,
                          " dB: ",
                          ourLost / OUR_REPEATS,
                          " of ",
                          WORDS,
                          " words lost with the ",
                          GetKernels().name,
                          " kernel; IT++ ",
                          peerLost,
                          " of the same words"));
    const double mbit = 1e-6 * ROUND_WORDS * code.GetDataBits();
    AddRates(report, name, OUR_REPEATS * mbit / times.oursS, mbit / times.peerS, "IT++", "Mb/s");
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
        for (const ChainCase& link : GetChainCases())
        {
            CompareChains(report, link, program.GetSeed());
        }
        CompareDecoders(report, program.GetSeed());
        CompareLdpc(report, "ldpc", 1, 1.15, program.GetSeed());
        CompareLdpc(report, "ldpc-5/6", 5, 5.4, program.GetSeed());
        CompareThreads(report, program.GetSeed());
        report.Finish();
    });
}
