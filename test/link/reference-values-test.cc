// SPDX-License-Identifier: GPL-2.0-only

// The waveform against independent simulators.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/channel-catalogue.h"
#include "ns3/transmitter-quality.h"

using namespace ns3::codedofdm;
using test::Frames;
using test::MakeLink;

namespace
{

double
GetPer(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    return MeasureWaveformPoint(spec, snrDb, options).per.value_or(-1);
}

/** A true value lies further than this from its estimate once in 2,000 times. */
constexpr double DEVIATIONS = 3.5;

/** How far apart two estimates of this PER may lie, from these numbers of frames. */
double
GetPerTolerance(double per, double frames, double peerFrames = INFINITY)
{
    return DEVIATIONS * std::sqrt(per * (1 - per) * (1 / frames + 1 / peerFrames));
}

const bool PROFILES_REGISTERED =
    RegisterChannel({"six-tap",
                     "",
                     [](const std::string& name, double) {
                         return DelayProfile(name,
                                             {{0, 1},
                                              {50e-9, FromDb(-2)},
                                              {100e-9, FromDb(-4)},
                                              {200e-9, FromDb(-6)},
                                              {350e-9, FromDb(-9)},
                                              {500e-9, FromDb(-13)}});
                     }}) &&
    RegisterChannel(
        {"five-equal", "", [](const std::string& name, double) {
             return DelayProfile(name, {{0, 1}, {50e-9, 1}, {100e-9, 1}, {150e-9, 1}, {200e-9, 1}});
         }});

/** Uncoded rates from a simulator that shares no code with this module. */
struct Reference
{
    const char* link;
    double snrDb;
    double ber;
    double ser{0};
    double deviation{0}; ///< of the BER, as a share of it
};

/** With whole symbols, so that every subcarrier counts alike; and many draws where they fade. */
CurvePoint
Measure(const Reference& reference, uint64_t fixedFrames, uint64_t fadedFrames)
{
    const LinkSpec spec = MakeLink(reference.link);
    const uint32_t bits = spec.GetFormat().GetCodedBitsPerSymbol();
    return MeasureWaveformPoint(spec,
                                reference.snrDb,
                                spec.GetProfile()->IsFixed() ? Frames(fixedFrames, 2 * bits)
                                                             : Frames(fadedFrames, bits / 2));
}

CODED_OFDM_TEST("reference", "every uncoded reference value is met within the two sampling errors")
{
    const std::vector<Reference> references{
        {"--modulation=16qam --fft=64 --subcarriers=48 --guard=16", 14, 9.391e-3, 3.720e-2, 0.003},
        {"--modulation=64qam --fft=64 --subcarriers=48 --guard=16 --channel=rayleigh",
         25,
         1.936e-2,
         8.796e-2,
         0.005},
        {"--modulation=qpsk --fft=64 --subcarriers=64 --guard=16 --cfo=0.15",
         12,
         3.620e-3,
         7.226e-3,
         0.005},
        {"--scheme=pcc --modulation=16qam --fft=64 --subcarriers=64 --guard=0 --cfo=0.3",
         14,
         3.522e-3,
         1.403e-2,
         0.006},
        {"--modulation=16qam --fft=128 --subcarriers=128 --guard=30 "
         "--channel=two-path:1500ns,0.866",
         25,
         9.526e-3,
         3.365e-2,
         0.001},
        {"--modulation=16qam --fft=128 --subcarriers=128 --guard=30 "
         "--channel=two-path:1750ns,0.866",
         25,
         6.008e-2,
         1.779e-1,
         0.001},
        {"--scheme=pcc --modulation=16qam --fft=128 --subcarriers=128 --guard=0 "
         "--channel=two-path:1000ns,0.866",
         25,
         1.824e-3,
         7.130e-3,
         0.007},
        {"--scheme=pcc --modulation=16qam --fft=128 --subcarriers=128 --guard=0 "
         "--channel=two-path:1750ns,0.866",
         25,
         5.766e-3,
         2.235e-2,
         0.002},
        {"--scheme=pcc --modulation=qpsk --fft=64 --subcarriers=48 --guard=0 --channel=six-tap",
         15,
         7.864e-3,
         1.428e-2,
         0.003},
        {"--scheme=rc --modulation=16qam --fft=64 --subcarriers=48 --guard=16 --channel=six-tap",
         18,
         2.810e-3,
         1.041e-2,
         0.006},
        {"--scheme=hc --modulation=qpsk --fft=64 --subcarriers=48 --guard=16 --channel=six-tap "
         "--receiver=ideal",
         18,
         9.146e-4,
         1.750e-3,
         0.008},
        {"--scheme=hc --modulation=qpsk --fft=64 --subcarriers=48 --guard=16 --channel=six-tap "
         "--receiver=mmse",
         18,
         5.150e-3,
         9.774e-3,
         0.004},
        {"--scheme=hc --modulation=qpsk --fft=64 --subcarriers=48 --guard=16 --channel=six-tap "
         "--receiver=ml",
         18,
         4.510e-3,
         8.571e-3,
         0.006},
        {"--scheme=pc --modulation=bpsk --fft=32 --subcarriers=32 --guard=8 --channel=five-equal "
         "--receiver=zf",
         4,
         1.665e-2,
         1.665e-2,
         0.004},
    };
    for (const Reference& reference : references)
    {
        const CurvePoint point = Measure(reference, 1000, 80000);
        // The BER's interval is 1.96 deviations each way. Symbol errors vary no more than bits'.
        const double ownShare = (point.berHigh.value_or(0) - point.berLow.value_or(0)) /
                                (2 * 1.96 * point.ber.value_or(0));
        const double tolerance =
            std::min(DEVIATIONS * std::hypot(ownShare, reference.deviation), 0.05);
        CHECK_NEAR(point.ber.value_or(0) / reference.ber, 1, tolerance, reference.link);
        CHECK_NEAR(point.ser.value_or(0) / reference.ser, 1, tolerance, reference.link);
    }
}

CODED_OFDM_TEST("reference", "so is each with an estimator, phase noise, antennas or an amplifier")
{
    const std::vector<Reference> references{
        {"--modulation=16qam --estimator=ls", 16, 6.722e-3},
        {"--modulation=qpsk --channel=six-tap --estimator=ls", 15, 2.239e-2},
        {"--scheme=rc --modulation=16qam --channel=six-tap --estimator=ls", 18, 5.696e-3},
        {"--scheme=pcc --modulation=16qam --estimator=ls", 12, 1.282e-2},
        {"--modulation=64qam --fft=64 --subcarriers=48 --phaseNoise=-82", 26, 1.649e-3},
        {"--modulation=256qam --fft=256 --subcarriers=240 --phaseNoise=-90", 34, 3.295e-4},
        {"--modulation=16qam --fft=64 --subcarriers=48 --guard=16 --channel=rayleigh "
         "--txAntennas=1 --rxAntennas=2 --streams=1",
         15,
         8.956e-3},
        {"--scheme=rc --modulation=16qam --fft=64 --subcarriers=48 --guard=16 --channel=six-tap "
         "--txAntennas=1 --rxAntennas=2 --streams=1",
         10,
         8.448e-3},
        {"--modulation=qpsk --fft=64 --subcarriers=48 --guard=16 --channel=six-tap --txAntennas=2 "
         "--rxAntennas=2 --streams=2 --receiver=zf",
         20,
         9.651e-3},
        {"--modulation=qpsk --fft=64 --subcarriers=48 --guard=16 --channel=six-tap --txAntennas=2 "
         "--rxAntennas=2 --streams=2 --receiver=mmse",
         20,
         6.540e-3},
    };
    for (const Reference& reference : references)
    {
        CHECK_NEAR(Measure(reference, 5000, 40000).ber.value_or(0) / reference.ber,
                   1,
                   0.05,
                   reference.link);
    }
    for (const auto& [scheme, backoffDb, evmDb] : {std::tuple{"ofdm", 6, -26.13},
                                                   {"ofdm", 8, -34.10},
                                                   {"pcc", 8, -25.91},
                                                   {"rc", 8, -25.97}})
    {
        const std::string link =
            Concat("--modulation=64qam --fft=64 --subcarriers=52 --amplifier=rapp:3 --backoff=",
                   backoffDb,
                   " --scheme=",
                   scheme);
        CHECK_NEAR(GetTransmitterQuality(MakeLink(link))->evmDb, evmDb, 0.3, link);
    }
}

CODED_OFDM_TEST("reference", "coded ofdm on six taps equals IT++ within the sampling error")
{
    constexpr uint64_t FRAMES = 20000; // IT++ 4.3.1 sent as many
    for (const auto& [mode, snrDb, per] :
         {std::tuple{"16qam --fec=bcc-1/2", 13.0, 0.114}, {"64qam --fec=bcc-3/4", 24.0, 0.0626}})
    {
        const LinkSpec spec = MakeLink(Concat("--channel=six-tap --modulation=", mode));
        CHECK_NEAR(GetPer(spec, snrDb, Frames(FRAMES, 200)),
                   per,
                   GetPerTolerance(per, FRAMES, FRAMES),
                   mode);
    }
}

CODED_OFDM_TEST(
    "reference",
    "ofdm is no worse than ns-3's BCC tables, and for long frames at most 0.4 dB better")
{
    struct Row
    {
        const char* mode;
        double longTenthDb;
        double longHundredthDb;
        double shortTenthDb;
    };

    // Read along straight lines between the tables' points, as ns-3 reads them.
    for (const Row& row : {Row{"bpsk --fec=bcc-1/2", 0.92, 1.56, -0.37},
                           {"qpsk --fec=bcc-1/2", 3.94, 4.59, 2.61},
                           {"qpsk --fec=bcc-3/4", 6.43, 7.11, 5.10},
                           {"16qam --fec=bcc-1/2", 9.70, 10.47, 8.05},
                           {"16qam --fec=bcc-3/4", 12.80, 13.55, 11.27},
                           {"64qam --fec=bcc-2/3", 17.04, 17.98, 15.30},
                           {"64qam --fec=bcc-3/4", 18.37, 19.30, 16.60},
                           {"64qam --fec=bcc-5/6", 19.70, 20.50, 18.08},
                           {"256qam --fec=bcc-3/4", 23.70, 24.76, 21.72}})
    {
        const LinkSpec spec = MakeLink(Concat("--modulation=", row.mode));
        for (const auto& [snrDb, per, bytes] : {std::tuple{row.longTenthDb, 0.1, 1458U},
                                                {row.longHundredthDb, 0.01, 1458U},
                                                {row.shortTenthDb, 0.1, 32U}})
        {
            const auto frames = static_cast<uint64_t>(100 / per);
            const double tolerance = GetPerTolerance(per, frames);
            CHECK(GetPer(spec, snrDb, Frames(frames, bytes)) < per + tolerance,
                  row.mode,
                  " is too bad at ",
                  snrDb);
            // For short frames ns-3 is up to 0.6 dB worse than IT++, which bounds them below.
            if (bytes > 32)
            {
                CHECK(GetPer(spec, snrDb - 0.4, Frames(frames, bytes)) > per - tolerance,
                      row.mode,
                      " is too good at ",
                      snrDb);
            }
        }
    }
}

CODED_OFDM_TEST("reference", "short frames on AWGN equal IT++ within the sampling error")
{
    // IT++ 4.3.1 through the benchmark's chain. ns-3's table has 0.1 at 8.05 dB.
    constexpr uint64_t PEER_FRAMES = 10000;
    constexpr uint64_t FRAMES = 100000;
    const LinkSpec spec = MakeLink("--modulation=16qam --fec=bcc-1/2");
    for (const auto& [snrDb, per] : {std::pair{7.5, 0.0942}, {8.05, 0.0339}})
    {
        CHECK_NEAR(GetPer(spec, snrDb, Frames(FRAMES, 32)),
                   per,
                   GetPerTolerance(per, FRAMES, PEER_FRAMES),
                   snrDb,
                   " dB");
    }
}

CODED_OFDM_TEST("reference", "at one SNR a higher code rate is never better")
{
    for (const auto& [link, snrDb] : {std::pair{"--modulation=qpsk", 4.5},
                                      {"--modulation=64qam", 17.0},
                                      {"--modulation=16qam --channel=tgn-d", 16.0},
                                      {"--modulation=8psk --scheme=pcc --channel=tgn-c", 10.0}})
    {
        double before = 0;
        for (const char* fec : {"bcc-1/2", "bcc-2/3", "bcc-3/4", "bcc-5/6", "none"})
        {
            const double per =
                GetPer(MakeLink(Concat(link, " --fec=", fec)), snrDb, Frames(1000, 100));
            CHECK(per >= before, link, " ", fec);
            before = per;
        }
        CHECK(before > 0.5, link);
    }
}

} // namespace
