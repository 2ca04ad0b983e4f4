// SPDX-License-Identifier: GPL-2.0-only

#include "preamble-model-impl.h"

#include "ns3/error-table.h"
#include "ns3/frame-finder.h"

namespace ns3::codedofdm
{
namespace
{

/** The two SIGNAL fields through their decoder on AWGN. It takes some milliseconds to measure. */
const ErrorTable&
GetSignalTable()
{
    static const ErrorTable table([] {
        constexpr uint64_t TRIALS = 2000;
        std::vector<ErrorCurve> curves;
        for (const size_t bits : {SIGNAL_BITS, 2 * SIGNAL_BITS})
        {
            ErrorCurve& curve = curves.emplace_back(ErrorCurve{{}, bits, {}});
            for (const double snrDb : {-12.0, -9.0, -7.0, -5.5, -4.0, -3.0, -2.0, -1.0})
            {
                Random random(1);
                const std::vector<uint8_t> zeros(bits);
                std::vector<float> llrs(2 * bits);
                uint64_t errors = 0;
                for (uint64_t trial = 0; trial < TRIALS; ++trial)
                {
                    std::vector<Complex> values(bits, {-1, -1});
                    random.AddNoise(values.data(), bits, static_cast<float>(FromDb(-snrDb)));
                    for (size_t i = 0; i < llrs.size(); ++i)
                    {
                        llrs[i] = 4 * (i % 2 == 0 ? values[i / 2].real() : values[i / 2].imag());
                    }
                    errors += DecodeSignal(llrs) == zeros ? 0 : 1;
                }
                CurvePoint& point = curve.points.emplace_back();
                point.snrDb = snrDb;
                point.per = static_cast<double>(errors) / TRIALS;
                point.frames = TRIALS;
                point.frameErrors = errors;
            }
        }
        return curves;
    }());
    return table;
}

} // namespace

PreambleModel::PreambleModel(const LinkSpec& spec)
    : m_preamble(spec.GetNumerology()),
      m_signal(m_preamble.GetSignal()),
      m_mostCfo(2.0 * spec.GetFormat().fftSize / m_signal.format.fftSize),
      m_rxAntennas(spec.GetFormat().rxAntennas),
      m_response(m_signal.format,
                 spec.GetFormat(),
                 1,
                 spec.GetProfile()->GetDelaysSamples(spec.GetFormat().sampleRateHz)),
      m_loss(InformationLoss::Get(Constellation::Get("bpsk"), GetFec("bcc-1/2").rho)),
      m_pilots(m_signal.format.tones.size())
{
    m_preamble.MakeSignalRow(0, std::vector<Complex>(SIGNAL_TONES).data(), m_pilots.data());
}

double
PreambleModel::GetMissChance(const Complex* gains, double cfo, float noise, float gainError)
{
    if (!Reaches(cfo))
    {
        return 1;
    }
    const size_t tones = m_pilots.size();
    m_response.Get(gains, m_tones);
    const std::vector<Complex>& shortRow = m_preamble.GetShortTraining().rows;
    const float scale = Power(m_preamble.GetLongTraining().rows.front()) / noise;
    m_sinrs.assign(SIGNAL_TONES, 0);
    double shortEnergy = 0;
    double pilotSnr = 0;
    float power = 1e-30F;
    for (size_t i = 0, t = 0, next = 0; i < m_tones.size(); ++i, t = t + 1 == tones ? 0 : t + 1)
    {
        const float gain = Power(m_tones[i]);
        power += gain / static_cast<float>(m_tones.size());
        shortEnergy += gain * Power(shortRow[t]) / noise;
        if (m_pilots[t] == Complex())
        {
            m_sinrs[next++ % SIGNAL_TONES] += scale * gain;
        }
        else
        {
            pilotSnr += scale * gain;
        }
    }

    // The L-STF's correlation is Rician around the signal's share of the power.
    const auto size = static_cast<double>(m_rxAntennas * m_signal.format.fftSize);
    const double products = FrameFinder::DETECTED_PERIODS * size / 4;
    const double share = shortEnergy / (shortEnergy + size);
    const double deviation = std::sqrt((1 - share * share) / (2 * products)) + 1e-9;
    const double threshold = std::sqrt(-std::log(FrameFinder::FALSE_ALARM) / products);
    const double undetected =
        std::erfc((std::hypot(share, deviation) - threshold) / deviation / std::sqrt(2)) / 2;

    // The phase drifts from the training by the offset's error, which the pilots partly take back.
    const double phaseError = 1 / (2 * shortEnergy + 2 * pilotSnr + 1e-9);
    const double sinr = m_loss.GetEffectiveSinr(m_sinrs) / (1 + gainError / power + phaseError);
    const size_t symbols = m_preamble.GetSignalAxes().size();
    const double sinrDb = ToDb(std::max(sinr, 1e-9));
    const double legacy =
        GetSignalTable().GetPer(sinrDb + (symbols == 4 ? ToDb(2) : 0), SIGNAL_BITS);
    const double extended = symbols == 1 ? 0 : GetSignalTable().GetPer(sinrDb, 2 * SIGNAL_BITS);
    return 1 - (1 - undetected) * (1 - legacy) * (1 - extended);
}

} // namespace ns3::codedofdm
