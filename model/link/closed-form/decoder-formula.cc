// SPDX-License-Identifier: GPL-2.0-only

#include "../ldpc-formula-impl.h"
#include "decoder-formula-impl.h"
#include "gray-error-rates.h"

#include "ns3/gray-constellation.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

// The table runs over the logarithm of gain * snr. Below it the exponent is proportional to the
// SNR, and above it only nearest neighbours count.
constexpr double FIRST = -12;
constexpr double STEP = 0.125;
constexpr size_t ENTRIES = 121;

/** A power mean over the label's bits of the integral of sqrt(p(y | 0) p(y | 1)). */
double
Integrate(const std::vector<std::complex<double>>& points,
          unsigned bits,
          bool plane,
          double order,
          double snr)
{
    const double sigma = std::sqrt(0.5 / snr);
    const double step = sigma / 2;
    const int reach = static_cast<int>((1.3 + 7 * sigma) / step);
    const int height = plane ? reach : 0;
    std::vector<double> densities(points.size());
    std::vector<double> overlaps(bits);
    double total = 0;
    for (int row = -height; row <= height; ++row)
    {
        for (int column = -reach; column <= reach; ++column)
        {
            const std::complex<double> y(column * step, row * step);
            std::transform(points.begin(), points.end(), densities.begin(), [&](auto point) {
                return std::exp(-snr * std::norm(y - point));
            });
            for (unsigned bit = 0; bit < bits; ++bit)
            {
                double given[2] = {0, 0};
                for (size_t label = 0; label < points.size(); ++label)
                {
                    given[(label >> bit) & 1] += densities[label];
                }
                overlaps[bit] += std::sqrt(given[0] * given[1]);
                total += (given[0] + given[1]) / 2;
            }
        }
    }

    double mean = 0;
    for (const double overlap : overlaps)
    {
        mean += std::pow(overlap * bits / total, order) / bits;
    }
    return std::pow(mean, 1 / order);
}

/**
 * The Bhattacharyya factor of a constellation's bits on AWGN, as a mean over their places in the
 * label: what each bit in which two code words differ takes off the chance of confusing them.
 */
class BhattacharyyaTable
{
  public:
    /** \param longEvents true for the code without puncturing, whose events meet every place */
    BhattacharyyaTable(const Constellation& constellation, bool longEvents)
        : m_gain(std::pow(GetHalfDistance(constellation), 2))
    {
        // One axis stands for both, and the first bits of a label choose the real one.
        const bool plane = !constellation.IsSeparable();
        const unsigned bits = plane ? constellation.GetBits() : (constellation.GetBits() + 1) / 2;
        // The 802.11 interleaver takes an axis's bits in turn, and two words differ in about half
        // the places of an error event. For an event that spans several turns, that halves the
        // variance which places drawn at random would give, as a mean of square roots does.
        const double order = longEvents && !plane ? 0.5 : 1;
        std::vector<std::complex<double>> points;
        for (size_t label = 0; label < size_t{1} << bits; ++label)
        {
            const Complex point = constellation.GetPoints()[label];
            points.emplace_back(point.real(), plane ? point.imag() : 0);
        }
        for (size_t i = 0; i < ENTRIES; ++i)
        {
            const double scaled = std::exp(FIRST + STEP * static_cast<double>(i));
            m_exponents.push_back(
                -std::log(Integrate(points, bits, plane, order, scaled / m_gain)) / scaled);
        }
    }

    /** \param snr linear */
    double Get(double snr) const
    {
        const double scaled = m_gain * snr;
        const double place = std::max((std::log(scaled) - FIRST) / STEP, 0.0);
        if (place >= ENTRIES - 1)
        {
            static const double end = std::exp(FIRST + STEP * (ENTRIES - 1));
            return std::exp(end - scaled - m_exponents.back() * end);
        }
        const auto below = static_cast<size_t>(place);
        const double share = place - static_cast<double>(below);
        return std::exp(-scaled *
                        (m_exponents[below] * (1 - share) + m_exponents[below + 1] * share));
    }

  private:
    double m_gain;                   ///< the square of half the least distance
    std::vector<double> m_exponents; ///< -log(factor) / (m_gain snr)
};

/** The mean of some figures over the subchannels. Equal neighbours are worked out once. */
template <size_t Figures, typename Function>
std::array<double, Figures>
Average(const std::vector<float>& sinrs, const Function& function)
{
    std::array<double, Figures> mean{};
    std::array<double, Figures> figures{};
    const double share = 1 / static_cast<double>(sinrs.size());
    for (size_t i = 0; i < sinrs.size(); ++i)
    {
        if (i == 0 || sinrs[i] != sinrs[i - 1])
        {
            figures = function(sinrs[i]);
        }
        for (size_t j = 0; j < Figures; ++j)
        {
            mean[j] += share * figures[j];
        }
    }
    return mean;
}

DecoderFormula
GetUncodedFormula(const LinkSpec& spec)
{
    const auto apply = [gray = GrayErrorRates(spec.GetConstellation()),
                        bits = spec.GetConstellation().GetBits()](const std::vector<float>& sinrs) {
        const auto [ber, ser, hazard] = Average<3>(sinrs, [&](double sinr) {
            const ErrorRates rates = gray.OnAwgn(sinr);
            return std::array{rates.ber, rates.ser, -std::log1p(-rates.ser) / bits};
        });
        return DecodedRates{ber, ser, hazard};
    };
    return {apply, ""};
}

/**
 * Two words at distance d are confused with the probability Q(sqrt(-2 d log B)), for the mean
 * Bhattacharyya factor B. That is exact for BPSK and QPSK on AWGN, and otherwise takes the sum of
 * d soft bits as Gaussian.
 */
DecoderFormula
GetConvolutionalFormula(const LinkSpec& spec)
{
    const uint32_t period = spec.GetFec().rateNumerator;
    const auto apply = [table = BhattacharyyaTable(spec.GetConstellation(), period == 1),
                        period](const std::vector<float>& sinrs) {
        const double factor =
            Average<1>(sinrs, [&](double sinr) { return std::array{table.Get(sinr)}; })[0];
        const double exponent = std::max(-std::log(factor), 0.0);
        double events = 0;
        double bitErrors = 0;
        for (const SpectrumLine& line : BCC_SPECTRA.at(period - 1))
        {
            const double confusion = std::erfc(std::sqrt(line.distance * exponent)) / (2 * period);
            events += line.events * confusion;
            bitErrors += line.dataBitErrors * confusion;
        }
        return DecodedRates{std::min(bitErrors, 0.5), {}, -std::log1p(-std::min(events, 0.5))};
    };
    return {apply,
            "the soft-decision union bound over the code's first 5 distances, with an ideal "
            "interleaver over the subchannels and the sum of soft bits taken as Gaussian; it is "
            "pessimistic where the BER is above 1e-4"};
}

/** A word fails when more than (n - k) / 2 of its symbols are wrong, and then keeps its errors. */
DecoderFormula
GetReedSolomonFormula(const LinkSpec& spec)
{
    const auto apply = [gray = GrayErrorRates(spec.GetConstellation()),
                        n = spec.GetFec().rateDenominator,
                        k = spec.GetFec().rateNumerator](const std::vector<float>& sinrs) {
        const double symbolBits = std::ceil(std::log2(n + 1));
        const auto [ber, ser, wrong] = Average<3>(sinrs, [&](double sinr) {
            const ErrorRates rates = gray.OnAwgn(sinr);
            return std::array{rates.ber,
                              rates.ser,
                              -std::expm1(symbolBits * std::log1p(-rates.ber))};
        });
        double failure = 0;
        double kept = 0; // the chance that the word fails, given that one symbol is wrong
        double choices = 1;
        for (unsigned errors = 1; errors <= n; ++errors)
        {
            choices *= static_cast<double>(n - errors + 1) / errors;
            if (2 * errors > n - k)
            {
                const double rest =
                    choices * std::pow(wrong, errors - 1) * std::pow(1 - wrong, n - errors);
                failure += rest * wrong;
                kept += rest * errors / n;
            }
        }
        // Guessing does no worse than half the bits.
        const double hazard = -std::log1p(-std::min(failure, 1.0)) / (k * symbolBits);
        return DecodedRates{ber * kept, ser * kept, std::min(hazard, std::log(2.0))};
    };
    return {apply,
            "hard decisions with independent errors, and a Reed-Solomon word that cannot be "
            "corrected keeps its errors"};
}

/** A state's hazard is its effective SINR, since the words depend on the frame's length. */
DecoderFormula
GetLdpcFormula(const LinkSpec& spec)
{
    const LdpcFormula formula(spec);
    const auto getFrameHazard = [formula](double sinr, double frameBits) {
        const auto bits = static_cast<size_t>(std::ceil(frameBits));
        return bits == 0 ? 0 : formula.GetHazard(formula.LayOut(bits), static_cast<float>(sinr));
    };
    const auto apply =
        [&loss = InformationLoss::Get(spec.GetConstellation(), 0),
         gray = GrayErrorRates(spec.GetConstellation()),
         formula,
         whole = formula.LayOut(8 * size_t{MAX_FRAME_BYTES})](const std::vector<float>& sinrs) {
            const double sinr = loss.GetEffectiveSinr(sinrs);
            const double failure =
                -std::expm1(-formula.GetHazard(whole, static_cast<float>(sinr)) / whole.dataWords);
            return DecodedRates{failure * gray.OnAwgn(sinr).ber, {}, sinr};
        };
    return {apply,
            "a normal approximation on the bits' mean mutual information, fitted to this LDPC "
            "decoder, with no error floor; the BER is rough: that of whole 1944-bit words, as "
            "if one that fails kept its errors",
            getFrameHazard};
}

} // namespace

DecoderFormulaMaker
FindDecoderFormula(const FecInfo& fec)
{
    static const std::map<FecFamily, DecoderFormulaMaker> makers{
        {FecFamily::NONE, GetUncodedFormula},
        {FecFamily::BCC, GetConvolutionalFormula},
        {FecFamily::REED_SOLOMON, GetReedSolomonFormula},
        {FecFamily::LDPC, GetLdpcFormula}};
    return makers.count(fec.family) > 0 ? makers.at(fec.family) : nullptr;
}

} // namespace ns3::codedofdm
