// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/batch-fft.h"
#include "ns3/joint-detector.h"
#include "ns3/spreading-code.h"
#include "ns3/waveform-link.h"
#include "ns3/waveform-measurement.h"

#include <set>

namespace ns3::codedofdm::test
{
namespace
{

/** N labels, upsampled by 2, on five Rayleigh taps of equal power. */
LinkOptions
MakePostCodedLink(const std::string& receiver,
                  const std::string& modulation = "bpsk",
                  uint32_t labels = 16)
{
    LinkOptions link;
    link.scheme = "pc";
    link.receiver = receiver;
    link.modulation = modulation;
    link.fft = 2 * labels;
    link.guard = 8;
    link.profile = std::make_shared<const DelayProfile>(
        "five-equal",
        std::vector<ChannelPath>{{0, 1}, {50e-9, 1}, {100e-9, 1}, {150e-9, 1}, {200e-9, 1}});
    return link;
}

double
MeasurePostCodedBer(const LinkOptions& link, double snrDb, uint32_t frameBytes, uint64_t frames)
{
    return MeasureWaveformPoint(LinkSpec(link), snrDb, {frameBytes, frames, frames, 1, 1})
        .ber.value_or(NAN);
}

CODED_OFDM_TEST("post-coded", "Costas sequences have no repeated vector, and 16 has Welch's")
{
    const std::vector<uint32_t> welch{1, 3, 9, 10, 13, 5, 15, 11, 16, 14, 8, 7, 4, 12, 2, 6};
    CHECK(GetCostasSequence(16) == welch, "");
    CHECK(IsCostasSequence({2, 6, 3, 8, 7, 5, 1, 4}), "the paper's example");
    CHECK(!IsCostasSequence({1, 2, 3}) && !IsCostasSequence({1, 1}) && !IsCostasSequence({0, 9}),
          "");
    std::vector<uint32_t> lengths{52, 53, 56, 64, 128, 250};
    for (uint32_t length = 1; length <= 31; ++length)
    {
        lengths.push_back(length);
    }
    for (const uint32_t length : lengths)
    {
        const auto sequence = GetCostasSequence(length);
        std::set<std::pair<size_t, int64_t>> vectors;
        for (size_t i = 0; i < sequence.size(); ++i)
        {
            for (size_t j = 0; j < i; ++j)
            {
                vectors.emplace(i - j, int64_t{sequence[i]} - sequence[j]);
            }
        }
        CHECK(vectors.size() == length * (length - 1) / 2, length);
        CHECK(std::set(sequence.begin(), sequence.end()).size() == length, length);
    }
    CHECK_REFUSES("such as 31 or 34", GetCostasSequence(32));
}

CODED_OFDM_TEST("post-coded", "the transmitter is eq. 9 for every code, N and L")
{
    Random random(1);
    for (const char* code : {"chu", "costas", "linear", "none"})
    {
        for (const auto& [labels, upsampling] :
             {std::pair{16U, 2U}, {9U, 4U}, {10U, 3U}, {24U, 1U}})
        {
            LinkOptions link;
            link.scheme = "pc";
            link.Set("spreading", code);
            link.named["upsampling"] = Concat(upsampling);
            link.subcarriers = labels * upsampling;
            const LinkSpec spec(link);
            std::vector<Label> sent(labels);
            std::vector<Complex> points;
            for (Label& label : sent)
            {
                label = static_cast<Label>(random.GetIndex(4));
                points.push_back(spec.GetConstellation().GetPoints()[label]);
            }
            std::vector<Complex> tones(size_t{labels} * upsampling);
            spec.CreateScheme()->Modulate(sent.data(), 1, tones.data());
            const auto factors = GetSpreadingCode(code, labels);
            const auto size = static_cast<double>(tones.size());
            for (size_t n = 0; n < tones.size(); ++n)
            {
                Complex expected;
                Complex actual;
                for (size_t k = 0; k < tones.size(); ++k)
                {
                    const Complex turn = Phasor(static_cast<double>(k * n) / size) /
                                         static_cast<float>(std::sqrt(size));
                    actual += tones[k] * turn;
                    expected += points[k % labels] * turn * factors[n / upsampling];
                }
                CHECK_NEAR(std::abs(actual - expected), 0, 1e-4, code, " N=", labels, " n=", n);
            }
        }
    }
    CHECK_NEAR(std::arg(GetSpreadingCode("chu", 16)[2]), 9 * PI / 16, 1e-6, "n = 3");
}

CODED_OFDM_TEST("post-coded", "the polyphase receiver decides as the paper's Fig. 2 does")
{
    constexpr size_t N = 16;
    const auto transform = [](FftDirection direction, const std::vector<Complex>& in) {
        std::vector<Complex> out(in.size());
        Fft(direction, in.size(), 1, in.data(), out.data());
        return out;
    };
    // Eq. 15: the N-point transform of every L-th sample, from this one on.
    const auto getBranch = [&](const std::vector<Complex>& tones, size_t phase) {
        const std::vector<Complex> samples = transform(FftDirection::INVERSE, tones);
        std::vector<Complex> branch;
        for (size_t n = phase; n < samples.size(); n += samples.size() / N)
        {
            branch.push_back(samples[n]);
        }
        return transform(FftDirection::FORWARD, branch);
    };
    Random random(1);
    for (const uint32_t upsampling : {1, 2, 4})
    {
        const LinkSpec spec = MakeLink(
            Format("--scheme=pc --receiver=polyphase --modulation=16qam --upsampling={} --fft={}",
                   upsampling,
                   N * upsampling));
        std::vector<Complex> gains(N * upsampling);
        std::vector<Complex> received(gains.size());
        random.AddNoise(gains.data(), gains.size(), 1);
        random.AddNoise(received.data(), received.size(), 1);

        // Eq. 17, and then the spreading code undone on the samples.
        std::vector<Complex> sums(N);
        std::vector<float> powers(N);
        for (size_t phase = 0; phase < upsampling; ++phase)
        {
            const std::vector<Complex> channel = getBranch(gains, phase);
            const std::vector<Complex> branch = getBranch(received, phase);
            for (size_t k = 0; k < N; ++k)
            {
                sums[k] += std::conj(channel[k]) * branch[k];
                powers[k] += Power(channel[k]);
            }
        }
        std::transform(sums.begin(), sums.end(), powers.begin(), sums.begin(), std::divides<>());
        std::vector<Complex> samples = transform(FftDirection::INVERSE, sums);
        for (size_t n = 0; n < N; ++n)
        {
            samples[n] *= std::conj(GetSpreadingCode("chu", N)[n]) / float{N};
        }
        const std::vector<Complex> points = transform(FftDirection::FORWARD, samples);

        const ChannelEstimate estimate{{{{}, {}, 0, 0.1F, gains}}};
        std::vector<float> llrs(4 * N);
        spec.CreateScheme()->Receive(
            {1, received.data(), nullptr, 0, 0, KnownChannel(estimate), nullptr},
            llrs.data());
        for (size_t i = 0; i < llrs.size(); ++i)
        {
            const Label label = spec.GetConstellation().Decide(points[i % N]);
            CHECK((llrs[i] > 0) == ((label >> (i / N) & 1) != 0), "L=", upsampling, " bit ", i);
        }
    }
}

CODED_OFDM_TEST("post-coded", "the linear receivers' SINRs predict their QPSK errors")
{
    for (const auto& [scheme, code, receiver] :
         std::vector<std::array<std::string, 3>>{{"pc", "chu", "zf"},
                                                 {"pc", "chu", "mmse"},
                                                 {"pc", "costas", "mmse"},
                                                 {"pc", "linear", "zf"},
                                                 {"pc", "linear", "polyphase"},
                                                 {"precoded", "", "zf"},
                                                 {"precoded", "", "mmse"},
                                                 {"pulsed", "", "zf"}})
    {
        LinkOptions link = MakePostCodedLink(receiver, "qpsk");
        link.scheme = scheme;
        link.named = code.empty() ? OptionValues{} : OptionValues{{"spreading", code}};
        const LinkSpec spec(link);
        Random random(3);
        ChannelDraws draws(spec);
        WaveformLink waveform(spec);
        const auto detector = spec.CreateScheme();
        ChannelState state;
        std::vector<float> sinrs;
        double expected = 0;
        double errors = 0;
        for (int frame = 0; frame < 100; ++frame)
        {
            const FrameChannel channel = draws.Draw(2, random);
            channel.GetState(spec.GetFormat(), 0, state);
            detector->GetSinrs(state, sinrs);
            for (const float sinr : sinrs)
            {
                expected += 50 * std::erfc(std::sqrt(sinr / 2));
            }
            errors += static_cast<double>(waveform.Send(channel, 200, random).bits);
        }
        CHECK_NEAR(errors / expected, 1, 0.04, scheme, " ", code, " ", receiver);
    }
}

/** Labels through a random square matrix, with noise of unit variance. */
struct MixedLabels
{
    MixedLabels(const Constellation& alphabet, size_t labels, double snr, Random& random)
        : constellation(&alphabet),
          size(labels),
          mixer(size * size),
          received(size),
          matched(size)
    {
        random.AddNoise(mixer.data(), mixer.size(), 1 / static_cast<float>(size));
        random.AddNoise(received.data(), size, static_cast<float>(1 / snr));
        channel = {std::vector<std::complex<double>>(size * size), 0, snr};
        for (size_t i = 0; i < size; ++i)
        {
            const Complex point = alphabet.GetPoints()[random.GetIndex(1U << alphabet.GetBits())];
            for (size_t k = 0; k < size; ++k)
            {
                received[k] += mixer[k * size + i] * point;
            }
        }
        for (size_t k = 0; k < size; ++k)
        {
            for (size_t i = 0; i < size; ++i)
            {
                matched[i] += std::conj(mixer[k * size + i]) * received[k];
                for (size_t j = 0; j < size; ++j)
                {
                    channel.gram[i * size + j] +=
                        std::conj(std::complex<double>(mixer[k * size + i])) *
                        std::complex<double>(mixer[k * size + j]);
                }
            }
        }
    }

    /** Max-log soft bits from every word, label by label. */
    std::vector<double> TryEveryWord() const
    {
        const size_t bits = constellation->GetBits();
        std::vector<std::array<double, 2>> least(size * bits, {HUGE_VAL, HUGE_VAL});
        for (size_t word = 0; word < size_t{1} << least.size(); ++word)
        {
            double distance = 0;
            for (size_t k = 0; k < size; ++k)
            {
                Complex error = received[k];
                for (size_t i = 0; i < size; ++i)
                {
                    error -= mixer[k * size + i] *
                             constellation->GetPoints()[(word >> i * bits) % (1U << bits)];
                }
                distance += Power(error);
            }
            for (size_t bit = 0; bit < least.size(); ++bit)
            {
                least[bit][word >> bit & 1] = std::min(least[bit][word >> bit & 1], distance);
            }
        }
        std::vector<double> llrs;
        llrs.reserve(least.size());
        for (const auto& [zero, one] : least)
        {
            llrs.push_back(channel.scale * (zero - one));
        }
        return llrs;
    }

    const Constellation* constellation;
    size_t size;
    std::vector<Complex> mixer;
    std::vector<Complex> received;
    std::vector<Complex> matched;
    JointChannel channel;
};

CODED_OFDM_TEST("post-coded", "sphere decoding equals brute force, soft bits too")
{
    Random random(2);
    for (const auto& [name, size] :
         {std::pair{"bpsk", 10U}, {"qpsk", 5U}, {"8psk", 4U}, {"16qam", 3U}, {"64qam", 2U}})
    {
        const Constellation& constellation = Constellation::Get(name);
        const size_t bits = constellation.GetBits();
        for (int trial = 0; trial < 60; ++trial)
        {
            const MixedLabels mixed(constellation, size, FromDb(trial / 2.0 - 10), random);
            const auto expected = mixed.TryEveryWord();
            const bool soft = trial % 2 == 0;
            const auto detector = CreateSphereDetector(constellation, size, soft);
            std::vector<float> llrs(expected.size());
            detector->SetChannel(mixed.channel);
            detector->Detect(mixed.matched.data(), mixed.matched.data(), llrs.data(), size);
            for (size_t bit = 0; bit < expected.size(); ++bit)
            {
                const double clipped = soft ? std::clamp(expected[bit], -12.0, 12.0)
                                            : std::copysign(12, expected[bit]);
                CHECK_NEAR(llrs[bit % bits * size + bit / bits],
                           clipped,
                           1e-3,
                           name,
                           " trial ",
                           trial);
            }
        }
    }
}

CODED_OFDM_TEST("post-coded", "Q-ML is near ML, ZF-SIC next and ZF last")
{
    for (const auto& [modulation, snrDb] : {std::pair{"bpsk", 3.0}, {"qpsk", 7.0}})
    {
        std::vector<double> bers;
        for (const char* receiver : {"ml", "q-ml", "zf-sic", "zf"})
        {
            bers.push_back(
                MeasurePostCodedBer(MakePostCodedLink(receiver, modulation), snrDb, 8, 2000));
        }
        CHECK_NEAR(bers[1] / bers[0], 1, 0.1, modulation);
        CHECK(bers[1] < 0.9 * bers[2] && bers[2] < 0.9 * bers[3],
              modulation,
              ": ",
              bers[1],
              " ",
              bers[2],
              " ",
              bers[3]);
    }
}

CODED_OFDM_TEST("post-coded", "every receiver is exact without noise and guesses without signal")
{
    for (const char* scheme : {"pc", "precoded"})
    {
        for (const std::string& receiver : GetSchemeInfo(scheme).receivers)
        {
            for (const char* modulation : {"bpsk", "8psk", "256qam"})
            {
                LinkOptions link = MakePostCodedLink(receiver, modulation, 8);
                link.scheme = scheme;
                CHECK(MeasurePostCodedBer(link, MAX_SNR_DB, 37, 20) == 0,
                      scheme,
                      " ",
                      receiver,
                      " ",
                      modulation);
                CHECK_NEAR(MeasurePostCodedBer(link, -MAX_SNR_DB, 37, 20),
                           0.5,
                           0.03,
                           scheme,
                           " ",
                           receiver,
                           " ",
                           modulation);
            }
        }
    }
}

CODED_OFDM_TEST("post-coded", "what cannot finish or cannot work is refused with an alternative")
{
    CHECK_REFUSES("--receiver=q-ml", LinkSpec(MakePostCodedLink("ml", "256qam", 128)));
    CHECK_REFUSES("--receiver=mmse", LinkSpec(MakePostCodedLink("q-ml", "bpsk", 1024)));
    CHECK_REFUSES("--receiver=mmse", LinkSpec(MakePostCodedLink("zf-sic", "bpsk", 1024)));
    std::vector<float> sinrs;
    CHECK(!LinkSpec(MakePostCodedLink("ml")).CreateScheme()->HasSinrs(), "joint detection");
    LinkOptions link = MakePostCodedLink("mmse");
    for (const uint32_t upsampling : {0, 3, 64})
    {
        link.named["upsampling"] = Concat(upsampling);
        CHECK_REFUSES("a divisor of 32", LinkSpec{link});
    }
    link.named["upsampling"] = Concat(1);
    link.Set("spreading", "costas");
    CHECK_REFUSES("--spreading=chu", LinkSpec{link});
    link.Set("spreading", "walsh");
    CHECK_REFUSES("chu, costas, linear, none", LinkSpec{link});
}

} // namespace
} // namespace ns3::codedofdm::test
