// SPDX-License-Identifier: GPL-2.0-only

#include "stream-filter-impl.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

/** Finds them in what the scheme sends for random labels. It must have a SubchannelPlan. */
std::vector<ValueCopies>
FindValueCopies(Scheme& scheme)
{
    // Two unrelated subchannels of BPSK agree in this many by a chance of 1e-14.
    constexpr size_t SYMBOLS = 48;
    const SymbolFormat& format = scheme.GetFormat();
    std::vector<Label> labels(SYMBOLS * format.labelsPerSymbol);
    Random random(1);
    std::generate(labels.begin(), labels.end(), [&] {
        return random.GetIndex(1U << format.bitsPerLabel);
    });
    std::vector<Complex> tones(SYMBOLS * format.tones.size());
    scheme.Modulate(labels.data(), SYMBOLS, tones.data());

    std::map<std::vector<long>, ValueCopies> byValues;
    const auto& subchannels = scheme.GetSubchannelPlan()->tones;
    for (uint32_t k = 0; k < subchannels.size(); ++k)
    {
        // Over the first value that is not zero, and rounded by a step that no constellation has.
        std::vector<long> values;
        std::vector<long> conjugates;
        Complex scale;
        for (size_t i = subchannels[k].front(); i < tones.size(); i += format.tones.size())
        {
            scale = scale == Complex() && Power(tones[i]) > 1e-6F
                        ? static_cast<float>(10 * PI) / tones[i]
                        : scale;
            const Complex value = scale * tones[i];
            values.insert(values.end(), {std::lround(value.real()), std::lround(value.imag())});
            conjugates.insert(conjugates.end(), {std::lround(value.real()), -values.back()});
        }
        ValueCopies& set = byValues[std::min(values, conjugates)];
        set.copies.push_back({k, conjugates < values});
        set.isReal = conjugates == values;
    }
    std::vector<ValueCopies> sets;
    for (auto& [values, set] : byValues)
    {
        if (set.isReal || set.copies.size() > 1)
        {
            sets.push_back(std::move(set));
        }
    }
    return sets;
}

using Precise = std::complex<double>;
template <int SIZE>
using Matrix = std::array<std::array<Precise, SIZE>, SIZE>;

/** In place, by Gauss and Jordan. A positive definite matrix needs no pivoting. */
template <int SIZE>
void
Invert(Matrix<SIZE>& matrix)
{
    if constexpr (SIZE == 2)
    {
        const double first = matrix[0][0].real();
        const double second = matrix[1][1].real();
        const Precise cross = matrix[0][1];
        const double scale =
            1 / std::max(first * second - cross.real() * cross.real() - cross.imag() * cross.imag(),
                         1e-30 * first);
        matrix = {{{second * scale, -cross * scale}, {-std::conj(cross) * scale, first * scale}}};
        return;
    }
    for (size_t k = 0; k < SIZE; ++k)
    {
        const double scale = 1 / std::max(matrix[k][k].real(), 1e-30);
        matrix[k][k] = 1;
        std::for_each(matrix[k].begin(), matrix[k].end(), [scale](Precise& entry) {
            entry *= scale;
        });
        for (size_t i = 0; i < SIZE; ++i)
        {
            const Precise factor = i == k ? 0 : std::exchange(matrix[i][k], 0);
            for (size_t j = 0; j < SIZE; ++j)
            {
                matrix[i][j] -= factor * matrix[k][j];
            }
        }
    }
}

SubchannelPlan
GetUnits(const SubchannelPlan& plan)
{
    if (!plan.maximumRatio)
    {
        return {plan.tones, plan.signs};
    }
    SubchannelPlan units;
    for (const std::vector<uint32_t>& places : plan.tones)
    {
        for (const uint32_t place : places)
        {
            units.tones.push_back({place});
        }
    }
    return units;
}

} // namespace

StreamFilter::StreamFilter(const SymbolFormat& format,
                           const SubchannelPlan& plan,
                           const std::vector<double>& delaysSamples,
                           bool forcesZero)
    : m_format(format),
      m_plan(plan),
      m_units(GetUnits(plan)),
      m_unitsInValue(m_units.tones.size() / plan.tones.size()),
      m_forcesZero(forcesZero),
      m_mapping(format, format),
      m_model(SubchannelModel::Create(format, delaysSamples, m_units)),
      m_weights(size_t{format.streams} * format.rxAntennas * m_units.tones.size()),
      m_crosstalk(plan.tones.size() * format.streams * format.streams),
      m_states(format.streams, {{}, {}, 0, 1, std::vector<Complex>(format.tones.size())})
{
    for (const std::vector<uint32_t>& places : plan.tones)
    {
        m_places.insert(m_places.end(), places.begin(), places.end());
    }
}

void
StreamFilter::Measure(const ChannelState& state)
{
    const size_t units = m_units.tones.size();
    const size_t tones = m_format.tones.size();
    const size_t width = m_units.signs.size();
    const float share = 1 / static_cast<float>(width);
    m_gains.assign(m_weights.size(), 0);
    m_noise.assign(m_format.rxAntennas * units, share * state.noise);
    for (size_t first = 0; first < m_noise.size() && !state.toneNoise.empty(); first += units)
    {
        for (size_t unit = 0; unit < units; ++unit)
        {
            m_noise[first + unit] += share * state.toneNoise[m_places[unit * width]];
        }
    }
    for (size_t row = 0; row * tones < state.toneGains.size(); ++row)
    {
        for (size_t copy = 0; copy < width; ++copy)
        {
            for (size_t unit = 0; unit < units; ++unit)
            {
                m_gains[row * units + unit] +=
                    share * state.toneGains[row * tones + m_places[unit * width + copy]];
            }
        }
    }
    const size_t pairs = state.toneGains.empty() ? m_format.rxAntennas * m_format.txAntennas : 0;
    for (size_t pair = 0; pair < pairs; ++pair)
    {
        // ICI and ISI are noise to the filter, and independent between the antennas.
        const size_t paths = state.gains.size() / pairs;
        m_pairState.cfo = state.cfo;
        m_pairState.gains.assign(&state.gains[pair * paths], &state.gains[pair * paths] + paths);
        m_pairState.slopes.resize(state.slopes.empty() ? 0 : paths);
        std::copy_n(state.slopes.data() + pair * m_pairState.slopes.size(),
                    m_pairState.slopes.size(),
                    m_pairState.slopes.data());
        const SubchannelResponse& response = m_model->Update(m_pairState);
        const size_t antenna = pair / m_format.txAntennas;
        const size_t sender = pair % m_format.txAntennas;
        const float amplitude = m_mapping.GetAmplitude(sender);
        const std::vector<Complex>& turns = m_mapping.GetTurns(sender);
        Complex* gains = &m_gains[(antenna * m_format.streams + sender % m_format.streams) * units];
        for (size_t unit = 0; unit < units; ++unit)
        {
            gains[unit] += amplitude * turns[m_places[unit * width]] * response.gains[unit];
            m_noise[antenna * units + unit] += amplitude * amplitude * response.noise[unit];
        }
    }
}

template <int STREAMS>
void
StreamFilter::Design(bool withWeights)
{
    const size_t units = m_units.tones.size();
    const size_t antennas = m_format.rxAntennas;
    const size_t copies = m_plan.signs.size();
    for (size_t value = 0; value < m_plan.tones.size(); ++value)
    {
        const auto forEachBranch = [&](const auto& visit) {
            for (size_t unit = value * m_unitsInValue; unit < (value + 1) * m_unitsInValue; ++unit)
            {
                for (size_t antenna = 0; antenna < antennas; ++antenna)
                {
                    visit(unit,
                          antenna,
                          &m_gains[antenna * STREAMS * units + unit],
                          1.0 / m_noise[antenna * units + unit]);
                }
            }
        };
        Matrix<STREAMS> matrix{};
        forEachBranch([&](size_t, size_t, const Complex* gains, double weight) {
#pragma GCC unroll 4
            for (size_t i = 0; i < STREAMS; ++i)
            {
                const Precise weighed = weight * std::conj(Precise(gains[i * units]));
#pragma GCC unroll 4
                for (size_t j = i; j < STREAMS; ++j)
                {
                    matrix[i][j] += weighed * Precise(gains[j * units]);
                }
            }
        });
        const double ridge = m_forcesZero || STREAMS == 1 ? 0 : 1;
        for (size_t i = 0; i < STREAMS; ++i)
        {
            matrix[i][i] = matrix[i][i].real() * (1 + 1e-12) + ridge + 1e-20;
            for (size_t j = 0; j < i; ++j)
            {
                matrix[i][j] = std::conj(matrix[j][i]);
            }
        }
        Invert<STREAMS>(matrix);
        for (size_t stream = 0; stream < STREAMS; ++stream)
        {
            const double error = matrix[stream][stream].real();
            const double passed = std::max(1 - ridge * error, 1e-15);
            const float gain = std::sqrt(static_cast<float>(passed / (error * copies)));
            for (size_t i = value * copies; i < (value + 1) * copies; ++i)
            {
                m_states[stream].toneGains[m_places[i]] = gain;
            }
            if (!withWeights)
            {
                for (size_t j = 0; j < STREAMS; ++j)
                {
                    m_crosstalk[(value * STREAMS + stream) * STREAMS + j] =
                        j == stream ? 0 : Complex(matrix[stream][j] * (-ridge / passed));
                }
                continue;
            }
            forEachBranch([&](size_t unit, size_t antenna, const Complex* gains, double weight) {
                Precise sum;
                for (size_t j = 0; j < STREAMS; ++j)
                {
                    sum += matrix[stream][j] * std::conj(Precise(gains[j * units]));
                }
                m_weights[(stream * units + unit) * antennas + antenna] =
                    Complex(sum * (weight * gain / passed));
            });
        }
    }
}

void
StreamFilter::Update(const ChannelState& state, bool withWeights)
{
    Measure(state);
    constexpr std::array DESIGNS{&StreamFilter::Design<1>,
                                 &StreamFilter::Design<2>,
                                 &StreamFilter::Design<3>,
                                 &StreamFilter::Design<4>};
    (this->*DESIGNS.at(m_format.streams - 1))(withWeights);
}

void
StreamFilter::CountCrosstalk(Scheme& single)
{
    const size_t streams = m_format.streams;
    if (!m_copies)
    {
        m_copies = streams > 1 ? FindValueCopies(single) : std::vector<ValueCopies>();
    }
    for (size_t stream = 0; stream < streams; ++stream)
    {
        std::vector<Complex>& gains = m_states[stream].toneGains;
        for (const auto& [copies, isReal] : *m_copies)
        {
            // The detector weighs each copy by its SINR. These are the powers in that sum.
            float error = 1e-30F;
            float counted = 0;
            std::array<Complex, MAX_ANTENNAS> sums{};
            for (const auto& [value, isConjugate] : copies)
            {
                const std::vector<uint32_t>& places = m_plan.tones[value];
                const float sinr = Power(gains[places.front()]) * static_cast<float>(places.size());
                error += sinr;
                for (size_t j = 0; j < streams; ++j)
                {
                    const Complex part =
                        sinr * m_crosstalk[(value * streams + stream) * streams + j];
                    counted += Power(part);
                    sums[j] += isConjugate ? std::conj(part) : part;
                }
            }
            float actual = std::max(error - counted, 1e-3F * error);
            for (const Complex sum : sums)
            {
                actual += isReal ? 2 * sum.real() * sum.real() : Power(sum);
            }
            const float factor = std::sqrt(error / actual);
            for (const auto& [value, isConjugate] : copies)
            {
                for (const uint32_t place : m_plan.tones[value])
                {
                    gains[place] *= factor;
                }
            }
        }
    }
}

void
StreamFilter::Apply(size_t stream, const Complex* rows, size_t step, Complex* out) const
{
    const size_t antennas = m_format.rxAntennas;
    const size_t width = m_units.signs.size();
    const Complex* weights = &m_weights[stream * m_units.tones.size() * antennas];
    for (const std::vector<uint32_t>& places : m_plan.tones)
    {
        Complex sum;
        for (size_t copy = 0; copy < places.size(); ++copy)
        {
            for (size_t antenna = 0; antenna < antennas; ++antenna)
            {
                sum += m_plan.signs[copy] * weights[(width == 1 ? copy : 0) * antennas + antenna] *
                       rows[antenna * step + places[copy]];
            }
        }
        weights += m_unitsInValue * antennas;
        for (size_t copy = 0; copy < places.size(); ++copy)
        {
            out[places[copy]] = m_plan.signs[copy] / static_cast<float>(width) * sum;
        }
    }
}

} // namespace ns3::codedofdm
