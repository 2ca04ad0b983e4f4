// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CLOSED_FORM_LINK_H
#define CODED_OFDM_CLOSED_FORM_LINK_H

#include "ns3/error-curve.h"
#include "ns3/link-spec.h"

#include <functional>

namespace ns3::codedofdm
{

/**
 * The `closed-form` method: error rates from formulas, with no frame sent. It keeps what it has
 * worked out, so each thread has its own.
 */
class ClosedFormLink
{
  public:
    /**
     * Throws an Error that names the method that works where there is no formula.
     * \param formula a value of `formula`: "best", or a paper's own form, "hc-paper" or "pcc-paper"
     */
    explicit ClosedFormLink(const LinkSpec& spec, const std::string& formula = "best");
    ClosedFormLink(ClosedFormLink&& other) = default;
    ClosedFormLink& operator=(ClosedFormLink&& other) = default;

    /** Refuses a link that has no formula. Measures nothing. */
    static void Check(const LinkSpec& spec);

    /** The values of `formula`, the default first. */
    static std::vector<std::string> GetFormulaNames();

    /**
     * The error rates at one SNR. A rate that is a mean over channel draws comes with the interval
     * of that mean. On a fading channel a call takes tens of milliseconds.
     */
    CurvePoint Evaluate(double snrDb, size_t frameBytes);

    /**
     * Evaluate()'s PER, interpolated in a table that fills as it is used: cheap enough to call for
     * every frame of a network.
     */
    double GetPer(double snrDb, double frameBits);

    /** One line that starts with "exact", "approximation" or "bound", and says what it rests on. */
    const std::string& GetAssumptions() const;

  private:
    /** log(-log(1 - PER)), which is nearly straight in the SNR, at a step of the table. */
    double LookUp(double step, double frameBits);

    std::function<CurvePoint(double snrDb, double frameBits)> m_evaluate;
    std::string m_assumptions;
    double m_ebn0OffsetDb;
    double m_tableStepDb;
    std::map<std::pair<double, double>, double> m_table; ///< by frame length and step
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CLOSED_FORM_LINK_H
