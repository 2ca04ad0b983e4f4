// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_CURVE_H
#define CODED_OFDM_ERROR_CURVE_H

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

/** Frames that were predicted, and then sent through the modem as well. */
struct AuditCount
{
    uint64_t checked{0};
    uint64_t lost{0};
    double expectedLost{0};

    AuditCount& operator+=(const AuditCount& other)
    {
        *this = {checked + other.checked, lost + other.lost, expectedLost + other.expectedLost};
        return *this;
    }
};

/** One row of coded-ofdm-link's CSV. What a method cannot give is unset. Intervals are 95%. */
struct CurvePoint
{
    double snrDb{0};
    std::optional<double> ebn0Db;
    std::optional<double> ber;
    std::optional<double> berLow;
    std::optional<double> berHigh;
    /** Of the data after decoding, in groups of as many bits as a constellation point holds. */
    std::optional<double> ser;
    std::optional<double> per;
    std::optional<double> perLow;
    std::optional<double> perHigh;
    std::optional<uint64_t> frames;
    std::optional<uint64_t> frameErrors;
    std::optional<uint64_t> bits;
    std::optional<uint64_t> bitErrors;
    std::optional<AuditCount> audit{}; ///< of the method `abstraction`
};

/** Error rates against SNR for one mode and one frame length. */
struct ErrorCurve
{
    /** What the curve is of, with the keys of LinkSpec::Describe() where they are known. */
    std::map<std::string, std::string> labels;
    /** Unset when the source names no length. */
    std::optional<uint64_t> frameBits;
    std::vector<CurvePoint> points;
    /** As EMANE reads its curves: the PER is straight between points, 1 before them and 0 after. */
    bool isLinear{false};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ERROR_CURVE_H
