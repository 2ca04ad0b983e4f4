// SPDX-License-Identifier: GPL-2.0-only

#include "peers.h"

#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"

#include <itpp/base/random.h>
#include <itpp/base/specmat.h>
#include <itpp/comm/channel.h>
#include <itpp/comm/convcode.h>
#include <itpp/comm/modulator.h>
#include <itpp/comm/ofdm.h>
#include <itpp/signal/filter.h>
#include <itpp/signal/transforms.h>
#include <map>
#include <optional>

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

/** The spec's paths on whole samples: still and drawn for each frame, or moving. */
class ItppChannel
{
  public:
    explicit ItppChannel(const LinkSpec& spec)
        : m_isAwgn(spec.GetProfile()->IsAwgn())
    {
        const double rateHz = spec.GetFormat().sampleRateHz;
        for (const ChannelPath& path : spec.GetProfile()->GetPaths())
        {
            m_powers[static_cast<int>(std::lround(path.delayS * rateHz))] += path.fadingPower;
        }
        if (spec.GetDopplerHz() > 0)
        {
            itpp::vec powersDb;
            itpp::ivec delays;
            for (const auto& [delay, power] : m_powers)
            {
                powersDb.ins(powersDb.size(), ToDb(power));
                delays.ins(delays.size(), delay);
            }
            m_line.emplace(powersDb, delays);
            m_line->set_norm_doppler(spec.GetDopplerHz() / rateHz);
            // The quickest of IT++'s generators. Its default sums sinusoids at every sample.
            m_line->set_correlated_method(itpp::FIR);
        }
    }

    void Apply(itpp::cvec& samples)
    {
        if (m_line)
        {
            m_line->filter(samples, m_output, m_gains);
            samples = m_output.left(samples.size());
            return;
        }
        itpp::cvec taps = itpp::zeros_c(m_powers.rbegin()->first + 1);
        for (const auto& [delay, power] : m_powers)
        {
            taps[delay] = m_isAwgn ? 1 : std::sqrt(power) * itpp::randn_c();
        }
        if (!m_isAwgn)
        {
            samples = itpp::filter(taps, 1, samples);
        }
        m_response = itpp::fft(taps, FFT);
    }

    /** In the middle of this symbol's window, for the last frame. */
    const itpp::cvec& GetResponse(int symbol)
    {
        if (m_line)
        {
            itpp::cvec taps = itpp::zeros_c(FFT);
            int path = 0;
            for (const auto& entry : m_powers)
            {
                taps[entry.first % FFT] +=
                    m_gains(path++)[symbol * (FFT + GUARD) + GUARD + FFT / 2];
            }
            m_response = itpp::fft(taps);
        }
        return m_response;
    }

  private:
    bool m_isAwgn;
    std::map<int, double> m_powers; ///< by delay
    std::optional<itpp::TDL_Channel> m_line;
    itpp::Array<itpp::cvec> m_gains;
    itpp::cvec m_output;
    itpp::cvec m_response;
};

} // namespace

int
CountItppFrameErrors(const LinkSpec& spec, double snrDb, int frameBytes, int frames, unsigned seed)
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

    itpp::RNG_reset(seed);
    ItppChannel channel(spec);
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
        channel.Apply(samples);
        samples += std::sqrt(sampleNoise) * itpp::randn_c(samples.size());

        const itpp::cvec received = ofdm.demodulate(samples);
        for (int s = 0; s < symbols; ++s)
        {
            const itpp::cvec& response = channel.GetResponse(s);
            for (int i = s * TONES; i < (s + 1) * TONES; ++i)
            {
                points[i] = received[getBin(i)];
                gains[i] = response[getBin(i) % FFT];
            }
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
