// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_METHOD_H
#define CODED_OFDM_LINK_METHOD_H

#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

/** One method, set up for one link. Each thread has its own. */
struct LinkEvaluator
{
    /** The error rates at an SNR in dB. A method that sends no frames reads only frameBytes. */
    std::function<CurvePoint(double snrDb, const MeasureOptions& effort)> evaluate;
    /** One line that says what the rates rest on. */
    std::string assumptions;
};

/** A way to a link's error rates: waveform, closed-form, abstraction or table. */
struct MethodInfo
{
    std::string name; ///< the value of `method`
    /** Why it cannot evaluate this link, and what can; unset when it can. Measures nothing. */
    std::optional<std::string> (*findObstacle)(const LinkSpec& spec);
    /** Throws an Error with the obstacle. \param formula for closed-form: one of its formulas'
     * names */
    LinkEvaluator (*create)(const LinkSpec& spec, const std::string& formula);
};

const std::vector<MethodInfo>& GetMethods();
const MethodInfo& GetMethod(const std::string& name);

/** How many SINRs the link's receiver gives for a symbol; 0 for one that has none. */
size_t CountSinrs(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_METHOD_H
