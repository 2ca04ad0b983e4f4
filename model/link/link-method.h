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
    std::string name; ///< the value of --method
    /** Why it cannot evaluate this link, and what can; unset when it can. Measures nothing. */
    std::optional<std::string> (*findObstacle)(const LinkSpec& spec);
    /** Throws an Error with the obstacle. \param formula for closed-form: a value of --formula */
    LinkEvaluator (*create)(const LinkSpec& spec, const std::string& formula);
};

const std::vector<MethodInfo>& GetMethods();
const MethodInfo& GetMethod(const std::string& name);

/** Why no formula can stand for the link's front end; unset where one can. */
std::optional<std::string> FindFrontEndObstacle(const LinkSpec& spec);

/**
 * The SINRs that the link's receiver gives on a channel whose paths have their mean amplitudes, at
 * 0 dB. Where it has none, `sinrs` is empty and the reason is returned.
 */
std::optional<std::string> ProbeSinrs(const LinkSpec& spec, std::vector<float>& sinrs);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_METHOD_H
