// SPDX-License-Identifier: GPL-2.0-only

// Dual carrier modulation (IEEE 802.11ax, 27.3.12.9).

#include "../base/made-once-impl.h"
#include "../base/root-finder-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/information-loss.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

/** 16QAM's upper copy has the two bits of each axis the other way round. */
constexpr Label
SwapAxisBits(Label label)
{
    return (label & 5U) << 1U | (label >> 1U & 5U);
}

/**
 * The SINR at which plain 16QAM loses as much information as a dual-carrier pair, over the sum of
 * the pair's SINRs. It exceeds one, since the swap parts some neighbours that a plain copy keeps.
 */
class SwapGain
{
  public:
    /** \param rho of the decoder's InformationLoss */
    explicit SwapGain(double rho)
    {
        const InformationLoss& plain = InformationLoss::Get(Constellation::Get("16qam"), rho);
        for (size_t row = 0; row < ROWS; ++row)
        {
            const double sum = FromDb(LOWEST_DB + STEP_DB * row);
            for (size_t column = 0; column < COLUMNS; ++column)
            {
                const double weaker = sum / 2 * std::pow(column / (COLUMNS - 1.0), 2);
                const double loss = Integrate(sum - weaker, weaker, rho);
                m_gains[row][column] = FindCrossing(0.25, 4, 1e-3, [&](double gain) {
                    return plain.GetLoss(static_cast<float>(gain * sum)) <= loss;
                });
            }
        }
    }

    float GetSinr(float lower, float upper) const
    {
        const double sum = lower + upper + 1e-30;
        const double y = std::clamp((ToDb(sum) - LOWEST_DB) / STEP_DB, 0.0, ROWS - 1.001);
        const double x =
            std::min(1.0, std::sqrt(2 * std::min(lower, upper) / sum)) * (COLUMNS - 1.001);
        const auto column = static_cast<size_t>(x);
        const auto along = [&](size_t row) {
            return m_gains[row][column] +
                   (x - column) * (m_gains[row][column + 1] - m_gains[row][column]);
        };
        const auto row = static_cast<size_t>(y);
        return static_cast<float>(sum * (along(row) + (y - row) * (along(row + 1) - along(row))));
    }

  private:
    static constexpr double LOWEST_DB = -6;
    static constexpr double STEP_DB = 2;
    static constexpr size_t ROWS = 15;
    static constexpr size_t COLUMNS = 7; ///< even in the weaker copy's amplitude

    /** Over the plane of one axis's two copies, each scaled to a noise variance of a half. */
    static double Integrate(double first, double second, double rho)
    {
        constexpr double STEP = 0.25;
        const auto& points = Constellation::Get("16qam").GetPoints();
        const auto getDensities = [&](double sinr, bool isSwapped) {
            std::vector<std::array<double, 4>> densities;
            const auto half = static_cast<int>((std::sqrt(sinr) + 4) / STEP);
            for (int i = -half; i <= half; ++i)
            {
                auto& ofLevels = densities.emplace_back();
                for (Label label = 0; label < 4; ++label)
                {
                    const double level = points[isSwapped ? SwapAxisBits(label) : label].real();
                    ofLevels[label] = std::exp(-std::pow(i * STEP - std::sqrt(sinr) * level, 2));
                }
            }
            return densities;
        };
        const auto uppers = getDensities(second, true);
        double loss = 0;
        double mass = 0;
        for (const auto& a : getDensities(first, false))
        {
            for (const auto& b : uppers)
            {
                const std::array p{a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]};
                loss += InformationLoss::GetDensity(p[0] + p[2], p[1] + p[3], rho) +
                        InformationLoss::GetDensity(p[0] + p[1], p[2] + p[3], rho);
                mass += p[0] + p[1] + p[2] + p[3];
            }
        }
        return loss / mass;
    }

    std::array<std::array<double, COLUMNS>, ROWS> m_gains{};
};

SymbolFormat
GetDualCarrierFormat(const SchemeSettings& settings)
{
    SymbolFormat format = GetRepeatedFormat(settings, 2);
    if (!settings.numerology.IsFrom(FrameFormat::HE))
    {
        return format;
    }
    const FecInfo* fec = settings.fec;
    if (fec != nullptr && (fec->family == FecFamily::BCC || fec->family == FecFamily::LDPC))
    {
        RequireSetting(fec->GetRate() == 0.5 ||
                           (fec->GetRate() == 0.75 && format.bitsPerLabel == 4),
                       "fec",
                       fec->name,
                       "802.11ax has no DCM at this rate with {}",
                       "allowed: rate 1/2, and 3/4 with 16qam (MCS 0, 1, 3 and 4)",
                       settings.constellation->GetName());
    }
    // Tables 27-35 and 27-36, by the labels in a symbol: the columns and the tone distance.
    static const std::map<uint32_t, std::pair<uint32_t, uint32_t>> shapes{{12, {4, 1}},
                                                                          {24, {8, 1}},
                                                                          {51, {17, 3}},
                                                                          {234, {13, 9}},
                                                                          {UINT32_MAX, {13, 14}}};
    std::tie(format.interleaverColumns, format.toneDistance) =
        shapes.lower_bound(format.labelsPerSymbol)->second;
    // At 20 MHz, BPSK has 117 bits for 58 of data, and with BCC the last is padding.
    if (fec == nullptr || fec->family != FecFamily::LDPC)
    {
        format.labelsPerSymbol -= format.GetCodedBitsPerSymbol() % 2;
    }
    return format;
}

/**
 * Each label on two subcarriers, half a segment apart. The upper copy is mapped differently, so
 * each subcarrier is a subchannel of its own, and the two meet in the demapper.
 */
class DualCarrierScheme : public SubchannelScheme
{
  public:
    explicit DualCarrierScheme(const SchemeSettings& settings)
        : SubchannelScheme(settings,
                           GetDualCarrierFormat(settings),
                           SubchannelPlan::Repeated(settings.numerology.dataTones.size(),
                                                    1,
                                                    settings.constellation->IsReal())),
          m_pairs(settings.numerology.dataTones.size() / 2),
          m_reach(m_pairs / settings.numerology.segments),
          m_rho(settings.fec != nullptr ? settings.fec->rho : INFINITY)
    {
    }

    std::optional<double> GetAwgnGain() const override
    {
        return IsSwapped() ? std::nullopt : std::optional(2.0);
    }

    std::optional<Combining> GetCombining() const override
    {
        const SymbolFormat& format = GetFormat();
        Combining combining{{}, 1.0};
        for (size_t k = 0; k < format.labelsPerSymbol; ++k)
        {
            combining.tones.push_back(
                {format.tones[GetLower(k)], format.tones[GetLower(k) + m_reach]});
        }
        return IsSwapped() ? std::nullopt : std::optional(combining);
    }

  private:
    bool IsSwapped() const
    {
        return GetConstellation().GetBits() == 4;
    }

    size_t GetLower(size_t pair) const
    {
        return pair + pair / m_reach * m_reach;
    }

    Complex GetUpperPoint(Label label, size_t pair) const
    {
        const auto& points = GetConstellation().GetPoints();
        if (GetConstellation().IsReal())
        {
            return (pair % m_reach + m_reach) % 2 == 0 ? points[label] : -points[label];
        }
        return IsSwapped() ? points[SwapAxisBits(label)] : std::conj(points[label]);
    }

    void MapSymbol(const Label* labels, Complex* values) override
    {
        for (size_t k = 0; k < m_pairs; ++k)
        {
            const Label label = k < GetFormat().labelsPerSymbol ? labels[k] : 0;
            values[GetLower(k)] = GetConstellation().GetPoints()[label];
            values[GetLower(k) + m_reach] = GetUpperPoint(label, k);
        }
    }

    /** Max-log soft bits from both copies together, one axis at a time. */
    void Detect(const SubchannelResponse& response, const SymbolRun& run) override
    {
        const size_t labels = GetFormat().labelsPerSymbol;
        const unsigned axisBits = IsSwapped() ? 2 : 1;
        for (size_t k = 0; k < labels; ++k)
        {
            const size_t low = GetLower(k);
            const size_t up = low + m_reach;
            for (unsigned shift = 0; shift < GetConstellation().GetBits(); shift += axisBits)
            {
                const auto onAxis = [shift](Complex z) { return shift == 0 ? z.real() : z.imag(); };
                // A level's log likelihood is a x + b y - c, for the matched filters' outputs x, y.
                std::array<float, 4> a{};
                std::array<float, 4> b{};
                std::array<float, 4> c{};
                for (unsigned level = 0; level < 1U << axisBits; ++level)
                {
                    const auto label = static_cast<Label>(level << shift);
                    const float lower = onAxis(GetConstellation().GetPoints()[label]);
                    const float upper = onAxis(GetUpperPoint(label, k));
                    a[level] = 2 * lower / response.noise[low];
                    b[level] = 2 * upper / response.noise[up];
                    c[level] = lower * lower * response.GetSinr(low) +
                               upper * upper * response.GetSinr(up);
                }
                for (size_t s = 0; s < run.symbols; ++s)
                {
                    const Complex* values = run.values + s * 2 * m_pairs;
                    const float x = onAxis(values[low] * std::conj(response.gains[low]));
                    const float y = onAxis(values[up] * std::conj(response.gains[up]));
                    const auto m = [&](size_t level) {
                        return a[level] * x + b[level] * y - c[level];
                    };
                    float* llr = run.llrs + shift * run.llrStride + s * labels + k;
                    if (axisBits == 1)
                    {
                        *llr = m(1) - m(0);
                        continue;
                    }
                    llr[0] = std::max(m(1), m(3)) - std::max(m(0), m(2));
                    llr[run.llrStride] = std::max(m(2), m(3)) - std::max(m(0), m(1));
                }
            }
        }
    }

    void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs) override
    {
        const SwapGain* gain =
            IsSwapped() ? &MakeOnce(m_rho, [this] { return SwapGain(m_rho); }) : nullptr;
        sinrs.resize(GetFormat().labelsPerSymbol);
        for (size_t k = 0; k < sinrs.size(); ++k)
        {
            const float lower = response.GetSinr(GetLower(k));
            const float upper = response.GetSinr(GetLower(k) + m_reach);
            sinrs[k] = gain != nullptr ? gain->GetSinr(lower, upper) : lower + upper;
        }
    }

    size_t m_pairs;
    size_t m_reach; ///< from a lower copy to its upper one, in data tones
    double m_rho;
};

const bool DCM_REGISTERED = RegisterScheme({"dcm",
                                            "802.11ax's dual carrier modulation",
                                            {"ml"},
                                            {"bpsk", "qpsk", "16qam"},
                                            {},
                                            true,
                                            CreateScheme<DualCarrierScheme>,
                                            true});

} // namespace

} // namespace ns3::codedofdm
