// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-front-end.h"

#include "ns3/ofdm-modulator.h"

namespace ns3::codedofdm
{
namespace
{

class PerfectFrontEnd : public FrontEnd
{
  public:
    PerfectFrontEnd(const SymbolFormat& format, bool correctsCfo)
        : m_modem(format),
          m_correctsCfo(correctsCfo)
    {
    }

    std::optional<Reception> Receive(const Capture& capture,
                                     const FrameTruth* truth,
                                     Scheme& scheme,
                                     size_t symbols) override
    {
        const SymbolFormat& format = scheme.GetFormat();
        const size_t start = truth->dataStart;
        const Complex* samples = capture.antennas.front();
        FrameChannel channel = truth->channel;
        m_rows.resize(symbols * format.tones.size());
        if (m_correctsCfo)
        {
            m_modem.Demodulate(samples + start, symbols, 0, m_rows.data());
            const double estimate = scheme.EstimateCfo(m_rows.data(), symbols);
            m_samples.assign(samples, samples + capture.count);
            TurnSamples(m_samples.data(),
                        capture.count,
                        -estimate / format.fftSize,
                        static_cast<double>(start));
            samples = m_samples.data();
            channel.cfo -= estimate;
        }
        m_modem.Demodulate(samples + start, symbols, channel.cfo, m_rows.data());
        return Reception{symbols,
                         m_rows.data(),
                         samples + start,
                         start,
                         capture.count - start,
                         channel,
                         nullptr};
    }

  private:
    OfdmModulator m_modem;
    bool m_correctsCfo;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_rows;
};

} // namespace

std::unique_ptr<FrontEnd>
CreatePerfectFrontEnd(const SymbolFormat& format, bool correctsCfo)
{
    return std::make_unique<PerfectFrontEnd>(format, correctsCfo);
}

} // namespace ns3::codedofdm
