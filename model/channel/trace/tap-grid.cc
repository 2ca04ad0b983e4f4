// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/chebyshev-nodes-impl.h"
#include "tap-grid-impl.h"

#include "ns3/batch-fft.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

using Eigen::Index;
using Eigen::MatrixXcd;

double
GetMedian(std::vector<double> values)
{
    const auto middle = values.begin() + static_cast<ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

/** Gives one antenna pair's magnitudes their minimum phase. */
void
AddMinimumPhase(const std::vector<double>& frequencies, double gap, Complex* gains)
{
    // Between the points, and from the band's upper edge round to its lower, decibels lie on lines.
    const size_t count = frequencies.size();
    const double period = std::max(1.0, frequencies.back() - frequencies.front() + gap);
    size_t size = 256;
    while (size < 8 * count)
    {
        size *= 2;
    }
    const auto getBin = [&](size_t i) {
        const double turns = i < count ? (frequencies[i] - frequencies.front()) / period : 1;
        return static_cast<size_t>(std::lround(turns * static_cast<double>(size)));
    };
    const auto getLog = [&](size_t i) { return std::log(std::abs(gains[i % count]) + 1e-30F); };
    std::vector<float> logGains(size);
    for (size_t i = 0; i < count; ++i)
    {
        const float slope =
            (getLog(i + 1) - getLog(i)) / static_cast<float>(getBin(i + 1) - getBin(i));
        for (size_t bin = getBin(i); bin < getBin(i + 1); ++bin)
        {
            logGains[bin] = getLog(i) + slope * static_cast<float>(bin - getBin(i));
        }
    }
    const std::vector<Complex> response = GetMinimumPhase(logGains);
    for (size_t i = 0; i < count; ++i)
    {
        gains[i] = std::polar(std::abs(gains[i]), std::arg(response[getBin(i) % size]));
    }
}

/**
 * Least squares on the first k taps, for every k at once: with L L* the taps' Gram matrix, row k of
 * L^-1 A* h is what tap k adds to those before it.
 */
class TapSolver
{
  public:
    TapSolver(const std::vector<double>& frequencies, double mostTaps)
        : m_frequencies(frequencies),
          m_points(static_cast<Index>(frequencies.size()))
    {
        std::vector<double> gaps(frequencies.size());
        std::adjacent_difference(frequencies.begin(), frequencies.end(), gaps.begin());
        m_gap = GetMedian({gaps.begin() + 1, gaps.end()});
        // Delays repeat after one over the gap, and the taps must stay well short of that.
        m_steering.resize(
            m_points,
            static_cast<Index>(std::clamp(0.75 * RESPONSE_TAPS_A_SAMPLE / m_gap, 1.0, mostTaps)));
        const Eigen::VectorXcd step = GetTurns(-1);
        m_steering.col(0).setOnes();
        for (Index tap = 1; tap < m_steering.cols(); ++tap)
        {
            m_steering.col(tap) = m_steering.col(tap - 1).cwiseProduct(step);
        }
    }

    /** \param noise its share of a record's power */
    void SetNoise(double noise)
    {
        const Eigen::RowVectorXcd lags = m_steering.colwise().mean();
        MatrixXcd gram =
            MatrixXcd::NullaryExpr(lags.size(), lags.size(), [&lags](Index i, Index j) {
                return j >= i ? lags[j - i] : std::conj(lags[i - j]);
            });
        m_ridge = std::max(noise / RESPONSE_TAPS_A_SAMPLE, 1e-7);
        gram.diagonal().array() += m_ridge;
        m_root = gram.llt().matrixL();
        // A tap must explain three times what noise would give it.
        m_leastShare =
            std::max(3 * noise / RESPONSE_TAPS_A_SAMPLE / static_cast<double>(m_points), 1e-6);
    }

    /**
     * A minimum phase from a few points is rough near nulls. Alternating projections between the
     * given magnitudes and short echoes smooth it (Gerchberg and Saxton, with momentum).
     */
    double FitMagnitudes(Responses record, std::vector<Complex>& taps) const
    {
        for (size_t first = 0; first < record.size(); first += m_frequencies.size())
        {
            AddMinimumPhase(m_frequencies, m_gap, &record[first]);
        }
        constexpr int ROUNDS = 60;
        constexpr double MOMENTUM = 0.9;
        MatrixXcd response = ToMatrix(record);
        const Eigen::ArrayXXd sizes = response.array().abs();
        const MatrixXcd parts = Project(response);
        Index count = (m_steering.cols() + 2) / 3;
        while (count < parts.rows() && GetLeftShare(response, parts.topRows(count)) > 0.02)
        {
            ++count;
        }
        const MatrixXcd basis = m_root.topLeftCorner(count, count)
                                    .triangularView<Eigen::Lower>()
                                    .solve(m_steering.leftCols(count).adjoint())
                                    .adjoint() /
                                std::sqrt(static_cast<double>(m_points));
        MatrixXcd last = response;
        for (int round = 0; round < ROUNDS; ++round)
        {
            const MatrixXcd smooth = basis * (basis.adjoint() * response);
            const Eigen::ArrayXXcd ahead = smooth + MOMENTUM * (smooth - last);
            response = ahead * (sizes / (ahead.abs2().sqrt() + 1e-100));
            last = smooth;
        }
        return Solve(response, Project(response).topRows(count), taps);
    }

    /**
     * The share of a usual record's power that is noise. It shows in what no tap explains, or,
     * where a card has smoothed its estimate, in the taps well before the first path.
     */
    double FindNoise(const std::vector<Responses>& records) const
    {
        constexpr size_t MOST_RECORDS = 32;
        constexpr Index FEWEST_TAPS = 24;
        const Index taps = m_root.rows();
        const auto points = static_cast<double>(m_points);
        std::vector<double> left;
        std::vector<double> early;
        for (size_t i = 0; i < records.size(); i += 1 + records.size() / MOST_RECORDS)
        {
            const MatrixXcd response = ToMatrix(records[i]);
            const MatrixXcd parts = ProjectBackwards(response, FindEnd(response));
            left.push_back(GetLeftShare(response, parts));
            for (Index tap = taps * 7 / 8; tap < taps; ++tap)
            {
                early.push_back(parts.row(tap).squaredNorm() / (GetPower(response) + 1e-300));
            }
        }
        // The taps fit one point's noise for each of their degrees of freedom.
        const double spare = points - static_cast<double>(taps) +
                             m_ridge * m_root.triangularView<Eigen::Lower>()
                                           .solve(MatrixXcd::Identity(taps, taps))
                                           .squaredNorm();
        // The median of an exponential variable is ln 2 of its mean.
        return taps < FEWEST_TAPS
                   ? 0
                   : points * std::max(GetMedian(left) / std::max(spare, 1.0),
                                       GetMedian(early) / std::log(2) * RESPONSE_TAPS_A_SAMPLE);
    }

    /** This and FitMagnitudes() return the share of the power that the taps leave. */
    double Fit(const Responses& record, std::vector<Complex>& taps) const
    {
        const MatrixXcd response = ToMatrix(record);
        const double end = FindEnd(response);
        // Faint ringing before the first path must not draw the receiver's window far ahead of it.
        constexpr double FIRST_PATH_SHARE = 3e-4;
        constexpr Index MOST_EARLY_TAPS = 4 * RESPONSE_TAPS_A_SAMPLE;
        const MatrixXcd backwards = ProjectBackwards(response, end);
        const Index lead = std::min(
            CountTaps(response, backwards, m_leastShare),
            CountTaps(response, backwards, FIRST_PATH_SHARE + 2 * m_leastShare) + MOST_EARLY_TAPS);
        const double start = end + 1 - static_cast<double>(lead);
        return Solve(response, Project(GetTurns(start).asDiagonal() * response), taps);
    }

  private:
    double Solve(const MatrixXcd& response,
                 const MatrixXcd& parts,
                 std::vector<Complex>& taps) const
    {
        const Index count = CountTaps(response, parts, m_leastShare);
        const MatrixXcd fitted = m_root.topLeftCorner(count, count)
                                     .adjoint()
                                     .triangularView<Eigen::Upper>()
                                     .solve(parts.topRows(count));
        taps.assign(fitted.data(), fitted.data() + fitted.size());
        return GetLeftShare(response, parts.topRows(count));
    }

    MatrixXcd ToMatrix(const Responses& record) const
    {
        return Eigen::Map<const Eigen::MatrixXcf>(record.data(),
                                                  m_points,
                                                  static_cast<Index>(record.size()) / m_points)
            .cast<std::complex<double>>();
    }

    /** What advances a response by this many taps. */
    Eigen::VectorXcd GetTurns(double taps) const
    {
        return Eigen::VectorXcd::NullaryExpr(m_points, [&](Index i) {
            return std::polar(1.0, 2 * PI * m_frequencies[i] * taps / RESPONSE_TAPS_A_SAMPLE);
        });
    }

    /** The last tap of a span that lies around the record's mean delay. */
    double FindEnd(const MatrixXcd& response) const
    {
        std::complex<double> turn = 0;
        for (Index i = 1; i < m_points; ++i)
        {
            if (std::abs((m_frequencies[i] - m_frequencies[i - 1]) / m_gap - 1) < 0.1)
            {
                turn += response.row(i).dot(response.row(i - 1));
            }
        }
        return std::arg(turn) / (2 * PI * m_gap) * RESPONSE_TAPS_A_SAMPLE +
               std::floor(0.6 * static_cast<double>(m_steering.cols()));
    }

    MatrixXcd Project(const MatrixXcd& response) const
    {
        return m_root.triangularView<Eigen::Lower>().solve(m_steering.adjoint() * response) /
               static_cast<double>(m_points);
    }

    /** The conjugate of a response is that of its taps in reverse. */
    MatrixXcd ProjectBackwards(const MatrixXcd& response, double end) const
    {
        return Project((GetTurns(end).asDiagonal() * response).conjugate());
    }

    double GetPower(const MatrixXcd& response) const
    {
        return response.squaredNorm() / static_cast<double>(m_points);
    }

    double GetLeftShare(const MatrixXcd& response, const MatrixXcd& parts) const
    {
        const double power = GetPower(response);
        return power > 0 ? std::max(1 - parts.squaredNorm() / power, 0.0) : 0;
    }

    /** \param leastShare of the power, that a tap must explain on average */
    Index CountTaps(const MatrixXcd& response, const MatrixXcd& parts, double leastShare) const
    {
        Eigen::VectorXd worth =
            parts.rowwise().squaredNorm().array() - leastShare * GetPower(response);
        std::partial_sum(worth.data(), worth.data() + worth.size(), worth.data());
        Index last = 0;
        worth.maxCoeff(&last);
        return last + 1;
    }

    const std::vector<double>& m_frequencies;
    Index m_points;
    double m_gap; ///< the usual one between points
    double m_ridge{0};
    double m_leastShare{0};
    MatrixXcd m_steering;
    MatrixXcd m_root;
};

} // namespace

TapShares::TapShares(double delayTaps)
    : first(static_cast<size_t>(std::lround(delayTaps))),
      count(1)
{
    if (std::abs(delayTaps - static_cast<double>(first)) > 1e-4)
    {
        static const std::vector<double> nodes{0, 1, 2, 3, 4, 5};
        count = nodes.size();
        first = static_cast<size_t>(std::max(delayTaps - 2, 0.0));
        for (size_t i = 0; i < count; ++i)
        {
            weights[i] = static_cast<float>(
                GetLagrangeWeight(nodes, i, delayTaps - static_cast<double>(first)));
        }
    }
}

std::vector<Complex>
GetMinimumPhase(const std::vector<float>& logGains, size_t lags)
{
    // The cepstrum, folded onto the positive lags (Oppenheim and Schafer, 13.8.3).
    const size_t size = logGains.size();
    std::vector<Complex> response(logGains.begin(), logGains.end());
    std::vector<Complex> cepstrum(size);
    Fft(FftDirection::INVERSE, size, 1, response.data(), cepstrum.data());
    for (size_t lag = 0; lag < size; ++lag)
    {
        const float fold = 2 * lag > size || lag > lags ? 0 : lag == 0 || 2 * lag == size ? 1 : 2;
        cepstrum[lag] *= fold / static_cast<float>(size);
    }
    Fft(FftDirection::FORWARD, size, 1, cepstrum.data(), response.data());
    std::for_each(response.begin(), response.end(), [](Complex& gain) { gain = std::exp(gain); });
    return response;
}

FittedTaps
FitTaps(const std::vector<double>& frequencies,
        double sampleRateHz,
        const std::vector<Responses>& records,
        bool hasPhase)
{
    constexpr double LONGEST_ECHO_S = 2.4e-6;
    TapSolver solver(
        frequencies,
        std::clamp(LONGEST_ECHO_S * sampleRateHz * RESPONSE_TAPS_A_SAMPLE, 96.0, 384.0));
    // With no noise at all, phases that are free would lean on large gains outside the band.
    solver.SetNoise(hasPhase ? 0 : 4e-5);
    if (hasPhase)
    {
        solver.SetNoise(solver.FindNoise(records));
    }
    FittedTaps fitted{{}, 0};
    for (const Responses& record : records)
    {
        std::vector<Complex>& taps = fitted.records.emplace_back();
        fitted.leftShare +=
            (hasPhase ? solver.Fit(record, taps) : solver.FitMagnitudes(record, taps)) /
            static_cast<double>(records.size());
    }
    return fitted;
}

} // namespace ns3::codedofdm
