// SPDX-License-Identifier: GPL-2.0-only

// Several antennas and an interferer, against exact formulas and the waveform.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/channel-draws.h"
#include "ns3/closed-form-link.h"
#include "ns3/waveform-link.h"

#include <boost/math/special_functions/bessel.hpp>

using namespace ns3::codedofdm;

namespace
{

using test::Frames;
using test::MakeLink;

/** Proakis, eq. 14.4-15: BPSK over this many Rayleigh branches, each with this SNR a bit. */
double
GetDiversityBer(int branches, double snr)
{
    const double mu = std::sqrt(snr / (1 + snr));
    double sum = 0;
    double binomial = 1;
    for (int k = 0; k < branches; ++k)
    {
        sum += binomial * std::pow((1 + mu) / 2, k);
        binomial *= static_cast<double>(branches + k) / (k + 1);
    }
    return std::pow((1 - mu) / 2, branches) * sum;
}

CODED_OFDM_TEST("antennas",
                "combining and zero forcing meet their exact formulas on Rayleigh fading")
{
    // Zero forcing leaves each stream the receive antennas less the other streams, and its share.
    for (const auto& [rx, streams, snrDb] : {std::tuple{2, 1, 6.0},
                                             {4, 1, 0.0},
                                             {2, 2, 14.0},
                                             {3, 2, 9.0},
                                             {4, 3, 10.0},
                                             {4, 4, 16.0}})
    {
        // The offset is too small to tell, and sends the frames through the time domain.
        for (const char* way : {"", " --cfo=1e-6"})
        {
            const std::string link = Concat("--channel=rayleigh --receiver=zf --rxAntennas=",
                                            rx,
                                            " --txAntennas=",
                                            streams,
                                            " --streams=",
                                            streams,
                                            way);
            const CurvePoint point =
                MeasureWaveformPoint(MakeLink(link), snrDb, Frames(12000, 12 * streams));
            CHECK_NEAR(point.ber.value_or(0),
                       GetDiversityBer(rx - streams + 1, FromDb(snrDb) / 2 / streams),
                       point.berHigh.value_or(0) - point.berLow.value_or(0),
                       link);
        }
    }
}

CODED_OFDM_TEST("antennas", "antennas fade with the correlation asked for, and alike both ways")
{
    const LinkSpec spec =
        MakeLink("--channel=rayleigh --txAntennas=2 --rxAntennas=3 --correlation=0.6");
    ChannelDraws draws(spec);
    Random random(1);
    constexpr int DRAWS = 20000;
    std::array<Complex, 6> gains;
    std::array<Complex, 6> reversed;
    std::array<double, 6> means{};
    for (int draw = 0; draw < DRAWS; ++draw)
    {
        const AntennaChannel& channel = *draws.Draw(1, random).antennas;
        channel.GetGains(0, false, gains.data());
        channel.GetGains(0, true, reversed.data());
        for (size_t i = 0; i < gains.size(); ++i)
        {
            means[i] += (gains[i] * std::conj(gains[0])).real() / DRAWS;
        }
    }
    for (size_t i = 0; i < gains.size(); ++i)
    {
        CHECK_NEAR(means[i], std::pow(0.6, i % 2 + (i >> 1)), 4 / std::sqrt(DRAWS), "pair ", i);
        CHECK(Power(gains[i] - reversed[i % 2 * 3 + i / 2]) < 1e-10, "pair ", i);
    }
}

/** At half a wavelength, by the Bessel series of an uncut Laplacian. */
std::complex<double>
GetClusterCorrelation(int apart, double angleDeg, double spreadDeg)
{
    std::complex<double> sum;
    for (int n = -30; n <= 30; ++n)
    {
        sum += boost::math::cyl_bessel_j(n, PI * apart) * std::polar(1.0, n * angleDeg * PI / 180) /
               (1 + std::pow(n * spreadDeg * PI / 180, 2) / 2);
    }
    return sum;
}

CODED_OFDM_TEST("antennas", "with the correlation of TGn each path fades by its clusters' angles")
{
    // Model B at 80 MHz: the path at 20 ns has cluster 1 at -10.8 dB and cluster 2 at -3.2 dB.
    constexpr size_t PATHS = 17;
    constexpr size_t PATH = 4;
    const double share = 1 / (1 + FromDb(10.8 - 3.2));
    ChannelDraws draws(MakeLink("--numerology=802.11ac --width=80 --channel=tgn-b --txAntennas=2 "
                                "--rxAntennas=4 --correlation=tgn"));
    Random random(1);
    constexpr int DRAWS = 20000;
    std::array<Complex, 8 * PATHS> gains;
    std::array<std::complex<double>, 8> sums{};
    for (int draw = 0; draw < DRAWS; ++draw)
    {
        draws.Draw(1, random).antennas->GetGains(0, false, gains.data());
        for (size_t pair = 0; pair < sums.size(); ++pair)
        {
            sums[pair] += gains[pair * PATHS + PATH] * std::conj(gains[PATH]);
        }
    }
    for (int pair = 1; pair < 8; ++pair)
    {
        const auto sent = share * GetClusterCorrelation(pair % 2, 225.1, 14.4) +
                          (1 - share) * GetClusterCorrelation(pair % 2, 106.5, 25.4);
        const auto heard = share * GetClusterCorrelation(pair / 2, 4.3, 14.4) +
                           (1 - share) * GetClusterCorrelation(pair / 2, 118.4, 25.2);
        CHECK_NEAR(std::abs(sums[pair] / sums[0] - sent * heard),
                   0,
                   3 / std::sqrt(DRAWS),
                   "pair ",
                   pair);
    }
}

CODED_OFDM_TEST("antennas", "the correlation of TGn keeps every antenna's power, in every model")
{
    for (const char* channel : {"tgn-b", "tgn-c-los", "tgn-d", "tgn-e", "tgn-f-los"})
    {
        for (const int width : {20, 160})
        {
            const LinkSpec spec = MakeLink(Concat(
                "--numerology=802.11ac --txAntennas=4 --rxAntennas=4 --correlation=tgn --channel=",
                channel,
                " --width=",
                width));
            for (size_t i = 0; i < 2 * spec.GetProfile()->GetPaths().size(); ++i)
            {
                const std::vector<Complex>& root = spec.GetCorrelation()->GetRoot(i % 2, i / 2);
                CHECK_NEAR(Power(root[12]) + Power(root[13]) + Power(root[14]) + Power(root[15]),
                           1,
                           1e-5,
                           channel);
            }
            CHECK_NEAR(std::arg(spec.GetCorrelation()->GetFixedTurn(0, 1)),
                       PI * std::sin(PI / 4),
                       1e-5,
                       channel);
        }
    }
}

CODED_OFDM_TEST("antennas", "every scheme gets through random antennas, with either front end")
{
    Random random(1);
    for (const char* scheme : {"ofdm", "pcc", "hc", "rc", "pc", "golay", "dcm", "scc"})
    {
        for (const char* front :
             {"--cfo=0.01", "--estimator=practical --offsetPpm=-37", "--radio=typical"})
        {
            const uint32_t tx = 1 + random.GetIndex(4);
            const uint32_t rx = 2 + random.GetIndex(3);
            const std::string link = Concat("--scheme=",
                                            scheme,
                                            " --numerology=802.11ax --fec=bcc-1/2 --channel=tgn-b ",
                                            front,
                                            " --txAntennas=",
                                            tx,
                                            " --rxAntennas=",
                                            rx,
                                            " --streams=",
                                            1 + random.GetIndex(std::min(tx, rx)));
            CHECK(
                MeasureWaveformPoint(MakeLink(link), 40, Frames(3, 1 + random.GetIndex(600))).per ==
                    0.0,
                link);
        }
    }
    CHECK_NEAR(MakeLink("--numerology=802.11n --modulation=64qam --fec=bcc-5/6 --txAntennas=2 "
                        "--rxAntennas=2 --streams=2")
                   .GetDataRateBps(),
               130e6,
               1,
               "MCS 15");
}

CODED_OFDM_TEST("antennas",
                "an interferer leaks by the receiver's window, and is that strong in samples")
{
    for (const char* scheme : {"ofdm", "pcc"})
    {
        const LinkSpec spec =
            MakeLink(Concat("--scheme=",
                            scheme,
                            " --fft=64 --guard=0 --interferer=0.15625:1.40625 --sir=0"));
        const SymbolFormat& format = spec.GetFormat();
        Random random(1);
        ChannelDraws draws(spec);
        const BandInterference& other = draws.Draw(1, random).interference->front();
        constexpr size_t SYMBOLS = 4000;
        std::vector<Complex> samples(64 * SYMBOLS);
        std::vector<Complex> rows(samples.size());
        other.AddTo(samples.data(), samples.size(), 0, random);
        OfdmModulator(format).Demodulate(samples.data(), SYMBOLS, 0, rows.data());
        for (const size_t place : {34, 36, 38, 42})
        {
            double power = 0;
            for (size_t first = place; first < rows.size(); first += 64)
            {
                power += (format.hasPairs ? Power(rows[first] - rows[first + 1]) / 2
                                          : Power(rows[first])) /
                         SYMBOLS;
            }
            CHECK_NEAR(power / other.GetToneNoise()[place],
                       1,
                       4 / std::sqrt(SYMBOLS),
                       scheme,
                       " at ",
                       place);
        }
    }
}

CODED_OFDM_TEST("antennas", "the abstraction follows antennas and an interferer")
{
    for (const char* link :
         {"--rxAntennas=2 --scheme=pcc",
          "--txAntennas=2 --rxAntennas=2 --streams=2",
          "--txAntennas=3 --rxAntennas=2 --scheme=hc --correlation=0.5 --estimator=practical",
          "--interferer=-3:1 --sir=5"})
    {
        const AbstractionCheck check = CheckAbstraction(
            MakeLink(
                Concat(link,
                       " --numerology=802.11n --modulation=16qam --fec=bcc-1/2 --channel=tgn-d")),
            0.1,
            {300, 200});
        CHECK(!check.isFloor && std::abs(check.gapDb) < 0.5, link, ": ", check.gapDb);
    }
}

CODED_OFDM_TEST("antennas", "the abstraction adds another stream's crosstalk over a value's copies")
{
    // Taken for noise, it makes the abstraction 1.2 to 2.2 dB optimistic.
    for (const char* link : {"--scheme=hc --fec=bcc-3/4", "--scheme=dcm --fec=bcc-1/2"})
    {
        const LinkSpec spec = MakeLink(Concat(
            link,
            " --modulation=bpsk --channel=rayleigh --txAntennas=4 --rxAntennas=4 --streams=4"));
        CHECK_NEAR(CheckAbstraction(spec, 0.1, {100, 150}).gapDb, 0, 0.5, link);
    }
}

CODED_OFDM_TEST("antennas",
                "the abstraction follows a jammer's skirts, and overlap-pcc beside an interferer")
{
    // With independent errors on the skirts, the first is 0.8 dB optimistic.
    for (const auto& [link, toleranceDb] :
         {std::pair{"--interferer=2.5:4.125 --sir=-8", 0.6},
          {"--scheme=overlap-pcc --channel=tgn-e --interferer=-3:1 --sir=15", 0.5}})
    {
        const LinkSpec spec = MakeLink(Concat(link, " --modulation=16qam --fec=bcc-1/2"));
        CHECK_NEAR(CheckAbstraction(spec, 0.1, {1000, 150}).gapDb, 0, toleranceDb, link);
    }
}

CODED_OFDM_TEST("antennas", "antennas that cannot work are refused with the reason")
{
    CHECK_REFUSES("antenna at both ends", MakeLink("--txAntennas=2 --streams=2"));
    CHECK_REFUSES("out of range", MakeLink("--rxAntennas=5"));

    CHECK_REFUSES("linear filter",
                  MakeLink("--txAntennas=2 --rxAntennas=2 --streams=2 --receiver=ml"));
    CHECK_REFUSES("tells streams apart",
                  MakeLink("--txAntennas=2 --rxAntennas=2 --streams=2 --radio=typical"));
    CHECK_REFUSES("0 to 1", MakeLink("--rxAntennas=2 --correlation=2"));
    CHECK_REFUSES("no clusters", MakeLink("--rxAntennas=2 --correlation=tgn --channel=epa"));
    CHECK_REFUSES("no part of the band", MakeLink("--interferer=3:30"));
    CHECK_REFUSES("several antennas", ClosedFormLink(MakeLink("--rxAntennas=2")));
}

} // namespace
