// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HAZARD_LINE_IMPL_H
#define CODED_OFDM_HAZARD_LINE_IMPL_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::codedofdm
{

/** An error rate at one SNR, and the frames or bits behind it where they are known. */
struct RateSample
{
    double snrDb;
    double rate;
    std::optional<double> trials;
};

/** log(-log(1 - rate)). Curves are nearly straight in it, and a longer frame only adds to it. */
inline double
ToLogHazard(double rate)
{
    return std::log(-std::log1p(-rate));
}

inline double
FromLogHazard(double logHazard)
{
    // The lower limit keeps exp() and the series clear of slow subnormal numbers.
    if (logHazard > 3.7 || logHazard < -600)
    {
        return logHazard > 0 ? 1 : 0;
    }
    const double h = std::exp(logHazard);
    // 1 - exp(-h), to 12 digits. Most frames of a network are on this side.
    constexpr std::array<double, 5> C{1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720};
    return h < 0.03 ? h * (1 - h * (C[0] - h * (C[1] - h * (C[2] - h * (C[3] - h * C[4])))))
                    : 1 - std::exp(-h);
}

/** One curve's log hazard: straight between its knots, never rising, and defined at every SNR. */
class HazardLine
{
  public:
    /** \param curves the samples of one mode at each frame length, the shortest first */
    static std::vector<HazardLine> Fit(const std::vector<std::vector<RateSample>>& curves);

    /** Lines that are straight in the rate itself, with a rate of 1 before them and 0 after. */
    static std::vector<HazardLine> Join(const std::vector<std::vector<RateSample>>& curves);

    /** \param snrDb finite */
    double At(double snrDb) const
    {
        constexpr double CERTAIN = 700; // beyond what any frame length adds or takes
        const double height = GetHeight(snrDb);
        return m_holdsRates
                   ? std::clamp(ToLogHazard(std::clamp(height, 0.0, 1.0)), -CERTAIN, CERTAIN)
                   : height;
    }

    struct Node
    {
        double x;
        double y;
    };

    /** The SNR of the knot whose rate is nearest to this one. */
    double FindNearestKnotDb(double rate) const;

  private:
    struct Knot
    {
        double snrDb;
        double height;
        double fall; ///< per dB, from here
        double endDb;
    };

    HazardLine(const std::vector<Node>& nodes, double headFall, double tailFall, bool holdsRates);

    double GetHeight(double snrDb) const
    {
        const Knot* knot = m_knots.data();
        if (snrDb <= knot->snrDb)
        {
            return knot->height + m_headFall * (knot->snrDb - snrDb);
        }
        const double cell = std::min((snrDb - knot->snrDb) * m_cellsPerDb, m_lastCell);
        knot += m_cellKnots[static_cast<uint32_t>(cell)];
        while (snrDb >= knot->endDb)
        {
            ++knot;
        }
        return knot->height - knot->fall * (snrDb - knot->snrDb);
    }

    std::vector<Knot> m_knots;
    double m_headFall;
    bool m_holdsRates;                 ///< the heights are rates, and not log hazards
    std::vector<uint32_t> m_cellKnots; ///< for each cell of an even grid, a knot at or before it
    double m_cellsPerDb{0};
    double m_lastCell{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HAZARD_LINE_IMPL_H
