// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPREAD_SCHEME_IMPL_H
#define CODED_OFDM_SPREAD_SCHEME_IMPL_H

#include "ns3/joint-detector.h"
#include "ns3/subchannel-scheme.h"

namespace ns3::codedofdm
{

/** The format of a symbol that has `upsampling` (2 by default) data subcarriers for each label. */
SymbolFormat GetUpsampledFormat(const SchemeSettings& settings);

/**
 * A scheme that sends A b on its subchannels, for a matrix A with orthogonal columns. It supplies A
 * and the linear receivers, and gets zf-sic, q-ml and ml.
 */
class SpreadScheme : public SubchannelScheme
{
  public:
    std::optional<double> GetAwgnGain() const override;

  protected:
    SpreadScheme(const SchemeSettings& settings,
                 const SymbolFormat& format,
                 const SubchannelPlan& plan);

    /** Turns N points at the front of `values` into a value for each subchannel. */
    virtual void Spread(Complex* values) = 0;
    /** A^H times each of `count` rows. The results lie end to end at the front. */
    virtual void Despread(Complex* rows, size_t count) = 0;
    /** Makes the linear receiver for this channel, and gives each label's SINR after it. */
    virtual void SetEqualiser(const SubchannelResponse& response, std::vector<float>& sinrs) = 0;
    /** Turns rows of subchannel values into unbiased estimates, laid out as by Despread(). */
    virtual void Equalise(Complex* rows, size_t count) = 0;

    /** Works out A^H diag(SINR) A, and the filter for Match(). */
    const JointChannel& SetJointChannel(const SubchannelResponse& response);
    /** Likewise, but for the Gram matrix. */
    const JointChannel& SetMatchedFilter(const SubchannelResponse& response);
    /** Turns rows of subchannel values into the matched filter's output. */
    void Match(Complex* rows, size_t count);
    /** Multiplies each row by the factors. */
    static void Weigh(Complex* rows, size_t count, const std::vector<Complex>& factors);

    bool ForcesZero() const
    {
        return m_receiver == "zf" || m_receiver == "polyphase";
    }

  private:
    void MapSymbol(const Label* labels, Complex* values) final;
    void Detect(const SubchannelResponse& response, const SymbolRun& run) final;
    void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs) final;

    bool HasSinrs() const final
    {
        return !m_detector;
    }

    std::string m_receiver;
    size_t m_labels;
    std::unique_ptr<JointDetector> m_detector; ///< null for a linear receiver
    JointChannel m_channel;
    std::vector<Complex> m_columns; ///< of A, end to end
    std::vector<Complex> m_filter;
    std::vector<Complex> m_work;
    std::vector<Complex> m_matched;
    std::vector<float> m_sinrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPREAD_SCHEME_IMPL_H
