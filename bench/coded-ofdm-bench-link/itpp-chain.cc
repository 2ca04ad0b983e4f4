// SPDX-License-Identifier: GPL-2.0-only

#include "peers.h"

#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"

#include <itpp/base/random.h>
#include <itpp/base/specmat.h>
#include <itpp/comm/convcode.h>
#include <itpp/comm/modulator.h>
#include <itpp/comm/ofdm.h>
#include <itpp/signal/filter.h>
#include <itpp/signal/transforms.h>

namespace ns3::codedofdm
{

namespace
{

constexpr int FFT = 64;
constexpr int GUARD = 16;
constexpr int TONES = 48;
constexpr int CODED_BITS = 4 * TONES;
constexpr int SERVICE_BITS = 16;
constexpr int TAIL_BITS = 6;

itpp::cvec
DrawTaps(const DelayProfile& profile)
{
    const auto& paths = profile.GetPaths();
    itpp::cvec taps(static_cast<int>(paths.size()));
    for (int p = 0; p < taps.size(); ++p)
    {
        taps[p] =
            std::sqrt(paths[p].fixedPower) + std::sqrt(paths[p].fadingPower) * itpp::randn_c();
    }
    return taps;
}

} // namespace

int
CountItppFrameErrors(const LinkSpec& spec, double snrDb, int frameBytes, int frames)
{
    const int dataBits = 8 * frameBytes;
    const auto symbols = static_cast<int>(spec.GetSymbols(frameBytes));
    const int fieldBits = SERVICE_BITS + dataBits;
    const int wordBits = 2 * (fieldBits + TAIL_BITS);
    const auto places = GetInterleaverPlaces(CODED_BITS, 4, 16);
    const auto interleave = [&](int i) {
        return i - i % CODED_BITS + static_cast<int>(places[i % CODED_BITS]);
    };
    const auto getBin = [&](int label) {
        return label / TONES * FFT + (spec.GetNumerology().dataTones[label % TONES] + FFT) % FFT;
    };
    std::vector<uint8_t> sequence(fieldBits);
    Scramble(93, sequence.data(), sequence.size());
    itpp::bvec scrambler(fieldBits);
    std::copy(sequence.begin(), sequence.end(), scrambler._data());

    itpp::RNG_reset(1);
    itpp::Convolutional_Code code;
    code.set_generator_polynomials(itpp::ivec("0133 0171"), 7);
    const itpp::QAM qam(16);
    itpp::OFDM ofdm(FFT, GUARD);
    const double noise = FromDb(-snrDb);
    // IT++ scales the samples so that the prefix's energy is charged to the symbol.
    const double sampleNoise = noise * FFT / (FFT + GUARD);
    itpp::cvec grid = itpp::zeros_c(symbols * FFT);
    for (int s = 0; s < symbols; ++s)
    {
        for (const int tone : spec.GetNumerology().pilotTones)
        {
            grid[s * FFT + (tone + FFT) % FFT] = GetPilotPolarity(s + 1);
        }
    }
    itpp::bvec word;
    itpp::bvec air = itpp::randb(symbols * CODED_BITS);
    itpp::cvec points;
    itpp::cvec gains(symbols * TONES);
    itpp::vec llrs;
    itpp::vec wordLlrs(wordBits);
    itpp::bvec decoded;

    int lost = 0;
    for (int frame = 0; frame < frames; ++frame)
    {
        const itpp::bvec data = itpp::randb(dataBits);
        code.encode_tail(itpp::concat(itpp::zeros_b(SERVICE_BITS), data) + scrambler, word);
        for (int i = 0; i < wordBits; ++i)
        {
            air[interleave(i)] = word[i];
        }
        qam.modulate_bits(air, points);
        for (int i = 0; i < points.size(); ++i)
        {
            grid[getBin(i)] = points[i];
        }
        itpp::cvec samples = ofdm.modulate(grid);
        const itpp::cvec taps = DrawTaps(*spec.GetProfile());
        if (!spec.GetProfile()->IsAwgn())
        {
            samples = itpp::filter(taps, 1, samples);
        }
        samples += std::sqrt(sampleNoise) * itpp::randn_c(samples.size());

        const itpp::cvec received = ofdm.demodulate(samples);
        const itpp::cvec response = itpp::fft(taps, FFT);
        for (int i = 0; i < points.size(); ++i)
        {
            points[i] = received[getBin(i)];
            gains[i] = response[getBin(i) % FFT];
        }
        qam.demodulate_soft_bits(points, gains, noise, llrs, itpp::APPROX);
        for (int i = 0; i < wordBits; ++i)
        {
            wordLlrs[i] = llrs[interleave(i)];
        }
        code.decode_tail(wordLlrs, decoded);
        lost += (decoded + scrambler).right(dataBits) == data ? 0 : 1;
    }
    return lost;
}

} // namespace ns3::codedofdm
