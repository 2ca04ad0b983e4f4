// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/simd/band-kernels-impl.h"
#include "../../model/base/simd/sample-kernels-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/bcc-codec.h"
#include "ns3/frame-random.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <utility>

using namespace ns3::codedofdm;

namespace
{

const std::vector<size_t> COUNTS{1, 2, 3, 7, 8, 15, 16, 17, 31, 33, 48, 52, 100, 257};

std::vector<Complex>
DrawValues(size_t count, Random& random)
{
    std::vector<Complex> values(count);
    random.AddNoise(values.data(), count, 1);
    return values;
}

template <typename Value>
double
GetWorstGap(const std::vector<Value>& a, const std::vector<Value>& b)
{
    double worst = 0;
    for (size_t i = 0; i < a.size(); ++i)
    {
        const double gap = std::abs(a[i] - b[i]) / (1 + std::abs(b[i]));
        worst = gap <= worst ? worst : gap;
    }
    return worst;
}

/** A terminated word in noise of this variance on each coded bit. */
struct NoisyWord
{
    NoisyWord(size_t steps, double variance, Random& random)
        : bits(BccCodec::TAIL_BITS + steps),
          llrs(2 * steps)
    {
        random.FillBits(bits.data() + BccCodec::TAIL_BITS, steps - BccCodec::TAIL_BITS);
        std::vector<uint8_t> coded(2 * steps);
        EncodeConvolutional(bits.data() + BccCodec::TAIL_BITS, steps, coded.data());
        bits.erase(bits.begin(), bits.begin() + BccCodec::TAIL_BITS);
        GetKernels().addNoise(llrs.data(),
                              llrs.size(),
                              static_cast<float>(std::sqrt(variance)),
                              random.GetWord());
        for (size_t i = 0; i < llrs.size(); ++i)
        {
            llrs[i] = static_cast<float>((llrs[i] + 2.0 * coded[i] - 1) * 2 / variance);
        }
    }

    std::vector<uint8_t> Decode(const Kernels& kernels) const
    {
        std::vector<int32_t> work(GetViterbiWorkSize(bits.size()));
        std::vector<uint8_t> decoded(bits.size());
        kernels.viterbi(llrs.data(), bits.size(), work.data(), decoded.data());
        return decoded;
    }

    /** The correlation of these bits' word with the soft values, which the decoder maximises. */
    double GetMetric(std::vector<uint8_t> input) const
    {
        input.insert(input.begin(), BccCodec::TAIL_BITS, 0);
        std::vector<uint8_t> coded(llrs.size());
        EncodeConvolutional(input.data() + BccCodec::TAIL_BITS, bits.size(), coded.data());
        double metric = 0;
        for (size_t i = 0; i < llrs.size(); ++i)
        {
            metric += coded[i] == 1 ? llrs[i] : -llrs[i];
        }
        return metric;
    }

    std::vector<uint8_t> bits;
    std::vector<float> llrs;
};

CODED_OFDM_TEST("kernels", "every arithmetic kernel equals the plain one at every length")
{
    const auto run = [](const Kernels& kernels, size_t count) {
        Random random(count);
        const auto a = DrawValues(count, random);
        const auto b = DrawValues(count, random);
        const auto gains = DrawValues(4, random);
        const std::vector<const Complex*> rows{a.data(), b.data()};
        std::vector<Complex> out(4 * count + 2);
        kernels.multiply(a.data(), b.data(), out.data(), count);
        kernels.combine(rows.data(), gains.data(), nullptr, 2, &out[count], count);
        kernels.combine(rows.data(), gains.data(), &gains[2], 2, &out[2 * count], count);
        std::vector<float> turns(count * PATH_SINUSOIDS);
        std::generate(turns.begin(), turns.end(), [&] {
            return static_cast<float>(random.GetUniform() - 0.5);
        });
        kernels.sumPhasors(turns.data(), turns.data(), count, &out[3 * count]);
        float power = 0;
        kernels.moments(a.data(), count, &power, &out[4 * count]);
        out.back() = power;
        return out;
    };
    for (const Kernels& kernels : GetAvailableKernels())
    {
        for (const size_t count : COUNTS)
        {
            CHECK_NEAR(GetWorstGap(run(kernels, count), run(GetAvailableKernels().front(), count)),
                       0,
                       1e-4,
                       kernels.name,
                       ", ",
                       count);
        }
    }
}

CODED_OFDM_TEST("kernels", "every sample kernel equals the plain one at every length")
{
    const auto run = [](const SampleKernels& kernels, size_t count) {
        Random random(count);
        const auto in = DrawValues(count + 120, random);
        std::vector<float> reals(count + FILTER_TAPS);
        std::generate(reals.begin(), reals.end(), [&] { return random.GetNormal(); });
        std::vector<Complex> out(count);
        kernels.filter(in.data(), reals.data(), out.data(), count);
        const auto append = [&] { return &*out.insert(out.end(), in.data(), in.data() + count); };
        const std::vector<TapRun> runs{{&in[3], 1}, {&in[0], 21}, {&in[7], 70}, {&in[1], 8}};
        const auto taps = DrawValues(100, random);
        kernels.convolve(runs.data(), runs.size(), taps.data(), 5, append(), count);
        std::for_each(reals.begin(), reals.end(), [](float& radians) { radians *= 5; });
        kernels.turn(append(), reals.data(), count);
        for (const float smoothness : {0.5F, 1.0F, 2.0F, 2.5F, 3.0F, 100.0F})
        {
            for (const float drive : {1e-10F, 0.3F, 1e6F})
            {
                Complex* samples = append();
                samples[0] = 0;
                kernels.compress(samples, count, drive, smoothness, std::sqrt(1 + drive));
            }
        }
        return out;
    };
    const auto& sets = GetAvailableSampleKernels();
    for (const SampleKernels& kernels : sets)
    {
        for (const size_t count : COUNTS)
        {
            CHECK_NEAR(GetWorstGap(run(kernels, count), run(sets.front(), count)),
                       0,
                       1e-5,
                       kernels.name,
                       ", ",
                       count);
        }
    }
}

CODED_OFDM_TEST("kernels",
                "every band kernel equals the plain one, and least squares finds what was sent")
{
    constexpr size_t SIZE = 9;
    constexpr size_t BANDWIDTH = 2;
    const auto flatten = [](const std::vector<Lanes>& lanes) {
        const auto* first = reinterpret_cast<const float*>(lanes.data());
        return std::vector(first, first + 2 * SYSTEM_LANES * lanes.size());
    };
    const auto run = [&](const BandKernels& kernels) {
        Random random(8);
        const auto draw = [&](size_t count) {
            std::vector<Lanes> lanes(count);
            random.AddNoise(reinterpret_cast<Complex*>(lanes.data()), SYSTEM_LANES * count, 1);
            return lanes;
        };
        // Each row has up to three neighbouring columns, and one that is known.
        std::vector<SparseRow> rows;
        std::vector<uint32_t> columns;
        std::vector<LaneProduct> products;
        for (uint32_t row = 0; row < 3 * SIZE; ++row)
        {
            const auto first = static_cast<uint32_t>(columns.size());
            for (uint32_t column = row / 3; column <= std::min(row / 3 + BANDWIDTH, SIZE - 1);
                 ++column)
            {
                columns.push_back(column);
            }
            columns.push_back(SIZE);
            const auto end = static_cast<uint32_t>(columns.size());
            rows.push_back({first, end - 1, end});
            products.push_back({first + row % 2, row % 5, row % 2});
        }
        auto entries = draw(columns.size());
        const auto factors = draw(5);
        const RealLanes reals[] = {factors[0].re, factors[1].im};
        kernels.addProducts(products.data(),
                            products.size(),
                            factors.data(),
                            reals,
                            entries.data());
        const SparseLanes matrix{rows.data(), rows.size(), columns.data(), entries.data()};
        auto sent = draw(SIZE + 1);
        std::vector<Lanes> image(rows.size());
        kernels.addImage(matrix, sent.data(), false, image.data());
        for (RealLanes* part : {&sent.back().re, &sent.back().im})
        {
            std::transform(std::begin(part->at), std::end(part->at), part->at, std::negate<>());
        }
        kernels.addImage(matrix, sent.data(), true, image.data());
        sent.pop_back();
        std::vector<Lanes> gram(SIZE * (BANDWIDTH + 1));
        std::vector<Lanes> inverse(gram.size());
        std::vector<Lanes> found(SIZE);
        const BandLanes band{gram.data(), SIZE, BANDWIDTH};
        kernels.addGram(matrix, band);
        kernels.factor(band, 1e-6F);
        kernels.addMatches(matrix, image.data(), found.data());
        kernels.solve(band, found.data());
        CHECK_NEAR(GetWorstGap(flatten(found), flatten(sent)), 0, 1e-4, kernels.name);
        kernels.invert(band, inverse.data());
        return flatten(inverse);
    };
    for (const BandKernels& kernels : GetAvailableBandKernels())
    {
        CHECK_NEAR(GetWorstGap(run(kernels), run(GetAvailableBandKernels().front())),
                   0,
                   1e-4,
                   kernels.name);
    }
}

CODED_OFDM_TEST("kernels", "every kernel winds a phase exactly, millions of cycles on")
{
    Random random(1);
    std::vector<float> values(4 * PATH_SINUSOIDS);
    std::generate(values.begin(), values.end(), [&] {
        return static_cast<float>(2 * random.GetUniform() - 1);
    });
    const std::vector<const float*> shifts{&values[PATH_SINUSOIDS], values.data()};
    const std::vector<double> cycles{0.3, 1.6e7 + 0.3};
    const float* const none = nullptr;
    for (const Kernels& kernels : GetAvailableKernels())
    {
        for (const float* starts : {none, &std::as_const(values)[2 * PATH_SINUSOIDS]})
        {
            std::vector<float> turns(2 * PATH_SINUSOIDS);
            kernels.windTurns(shifts.data(), cycles.data(), starts, 2, turns.data());
            for (size_t i = 0; i < turns.size(); ++i)
            {
                const size_t path = i / PATH_SINUSOIDS;
                const double exact = cycles[path] * shifts[path][i % PATH_SINUSOIDS] +
                                     (starts == nullptr ? 0 : starts[i]);
                CHECK_NEAR(turns[i], std::remainder(exact, 1), 1e-7, kernels.name, ", ", i);
            }
        }
    }
}

CODED_OFDM_TEST("kernels", "every demapper and noise kernel equals the plain one")
{
    const auto run = [](const Kernels& kernels, size_t count, unsigned bitsPerAxis) {
        Random random(count);
        const auto points = DrawValues(count, random);
        const std::vector<float> weights(count, 0.1F);
        std::vector<float> out((2 * bitsPerAxis + 1) * count);
        kernels.addNoise(out.data(), count, 2, count);
        kernels.demapQam(points.data(),
                         weights.data(),
                         count,
                         static_cast<float>(1U << bitsPerAxis),
                         bitsPerAxis,
                         &out[count],
                         count);
        return out;
    };
    for (const Kernels& kernels : GetAvailableKernels())
    {
        for (const size_t count : COUNTS)
        {
            for (unsigned bits = 1; bits <= 5; ++bits)
            {
                CHECK_NEAR(GetWorstGap(run(kernels, count, bits),
                                       run(GetAvailableKernels().front(), count, bits)),
                           0,
                           1e-4,
                           kernels.name,
                           ", ",
                           count,
                           ", ",
                           bits);
            }
        }
    }
}

CODED_OFDM_TEST("kernels", "every Viterbi kernel finds as likely a path as the plain one")
{
    Random random(1);
    for (size_t steps = 7; steps < 1500; steps += steps < 130 ? 1 : 97)
    {
        // Noise this strong leaves errors, and soft values on the quantiser's grid leave no excuse.
        NoisyWord word(steps, 1.2, random);
        for (float& llr : word.llrs)
        {
            llr = std::round(llr * 8) / 8;
        }
        const double best = word.GetMetric(word.Decode(GetAvailableKernels().front()));
        CHECK(best >= word.GetMetric(word.bits), steps);
        for (const Kernels& kernels : GetAvailableKernels())
        {
            CHECK_NEAR(word.GetMetric(word.Decode(kernels)), best, 1e-9, kernels.name, ", ", steps);
        }
    }
}

CODED_OFDM_TEST("kernels",
                "the vector Viterbi kernels agree bit for bit, also if they split a frame")
{
    Random random(6);
    const auto& sets = GetAvailableKernels();
    for (size_t draw = 0; draw < 200; ++draw)
    {
        NoisyWord word(150 + random.GetIndex(4000), 0.3 + 4 * random.GetUniform(), random);
        // With only one of the code's two outputs, paths from different states never meet.
        const size_t erased = draw % 2 == 0 ? random.GetIndex(word.bits.size()) : 0;
        for (size_t step = 0; step < erased; ++step)
        {
            word.llrs[word.llrs.size() - 1 - 2 * step] = 0;
        }
        CHECK(word.Decode(sets.back()) == word.Decode(sets[std::min<size_t>(1, sets.size() - 1)]),
              draw);
    }
}

CODED_OFDM_TEST("kernels", "soft values that overstate their certainty cost no Viterbi kernel")
{
    Random random(7);
    for (const float factor : {8.0F, 40.0F, 1e6F})
    {
        for (size_t draw = 0; draw < 20; ++draw)
        {
            // Even numbers lie on the grid of every step that the decoder may fall back on.
            NoisyWord word(100 + random.GetIndex(3000), 0.5, random);
            for (float& llr : word.llrs)
            {
                llr = std::clamp(2 * std::round(factor * llr / 2), -256.0F, 256.0F);
            }
            const double best = word.GetMetric(word.Decode(GetAvailableKernels().front()));
            for (const Kernels& kernels : GetAvailableKernels())
            {
                CHECK_NEAR(word.GetMetric(word.Decode(kernels)),
                           best,
                           1e-9,
                           kernels.name,
                           ", ",
                           factor,
                           ", ",
                           draw);
            }
        }
    }
}

CODED_OFDM_TEST("kernels", "quantisation costs the Viterbi decoder less than 0.05 dB")
{
    const auto countErrors = [](const Kernels& kernels, double snrDb) {
        size_t errors = 0;
        for (uint64_t frame = 0; frame < 3000; ++frame)
        {
            Random random(2, frame);
            const NoisyWord word(300, 0.5 / FromDb(snrDb), random);
            errors += word.Decode(kernels) == word.bits ? 0 : 1;
        }
        return errors;
    };
    const size_t quantised = countErrors(GetKernels(), -1);
    const size_t exact = countErrors(GetAvailableKernels().front(), -1.05);
    CHECK(quantised > 300 && quantised < exact, quantised, " against ", exact);
}

CODED_OFDM_TEST("kernels", "the event bound is the code's distance spectrum, in every kernel")
{
    constexpr size_t LEAD = 60;
    constexpr size_t STEPS = 48;
    constexpr float Z = 0.1F;
    // The (133, 171) code has 11, 38, 193 and 1331 events of weight 10, 12, 14 and 16.
    const double spectrum = std::pow(Z, 10) * (11 + Z * Z * (38 + Z * Z * (193 + Z * Z * 1331)));
    const std::vector<float> even(2 * (LEAD + STEPS), Z);
    Random random(5);
    for (const Kernels& kernels : GetAvailableKernels())
    {
        CHECK_NEAR(kernels.boundEvents(even.data(), LEAD, STEPS) / STEPS / spectrum,
                   1,
                   1e-4,
                   kernels.name);
        for (const double skew : {1, 3, 10})
        {
            std::vector<float> losses(even.size());
            std::generate(losses.begin(), losses.end(), [&] {
                return std::max(LEAST_BIT_LOSS,
                                static_cast<float>(std::pow(random.GetUniform(), skew)));
            });
            CHECK_NEAR(kernels.boundEvents(losses.data(), LEAD, STEPS) /
                           GetAvailableKernels().front().boundEvents(losses.data(), LEAD, STEPS),
                       1,
                       1e-4,
                       kernels.name);
        }
    }
}

CODED_OFDM_TEST("kernels", "the noise has Gaussian tails out to 6 sigma")
{
    // A complex value's power is exponential. Past 18, where its size is 6 sigma, lie 1.5e-8.
    constexpr size_t BLOCK = 1 << 12;
    constexpr size_t GROUP = 64;
    constexpr uint64_t BLOCKS = 1 << 18;
    std::vector<Complex> values(BLOCK);
    std::vector<Complex> squares(BLOCK);
    std::vector<double> counts(7);
    Random random(3);
    for (uint64_t block = 0; block < BLOCKS; ++block)
    {
        std::fill(values.begin(), values.end(), Complex());
        random.AddNoise(values.data(), BLOCK, 2);
        GetKernels().multiply(values.data(), values.data(), squares.data(), BLOCK);
        GetKernels().multiply(squares.data(), squares.data(), squares.data(), BLOCK);
        for (size_t first = 0; first < BLOCK; first += GROUP)
        {
            // The sum of eighth powers tells which groups can hold a value past 5 sigma.
            float sum = 0;
            Complex unused;
            GetKernels().moments(&squares[first], GROUP, &sum, &unused);
            for (size_t i = first; (block < 256 || sum > 390000) && i < first + GROUP; ++i)
            {
                for (size_t sigma = block < 256 ? 1 : 5; sigma <= 6; ++sigma)
                {
                    counts[sigma] += Power(values[i]) > static_cast<float>(sigma * sigma) ? 1 : 0;
                }
            }
        }
    }
    for (size_t sigma = 1; sigma <= 6; ++sigma)
    {
        const double expected = std::exp(-0.5 * static_cast<double>(sigma * sigma)) * BLOCK *
                                (sigma < 5 ? 256 : BLOCKS);
        CHECK_NEAR(counts[sigma], expected, 3.3 * std::sqrt(expected), sigma, " sigma");
    }
}

} // namespace
