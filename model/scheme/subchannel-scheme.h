// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SUBCHANNEL_SCHEME_H
#define CODED_OFDM_SUBCHANNEL_SCHEME_H

#include "ns3/ofdm-scheme-base.h"
#include "ns3/subchannel-model.h"

namespace ns3::codedofdm
{

class MovingResponse;

/** Symbols in a row that share one channel state. */
struct SymbolRun
{
    size_t symbols;
    Complex* values;   ///< a row a symbol, one value a subchannel; the detector may overwrite them
    const Label* sent; ///< for a receiver that is a bound
    float* llrs;       ///< bit b of the run's label i goes to llrs[b * llrStride + i]
    size_t llrStride;
};

/**
 * A scheme whose symbols do not overlap. It turns labels into one value a subchannel, and detects
 * them from those values' gains and noise. As it stands, each subchannel carries one label.
 */
class SubchannelScheme : public Scheme
{
  public:
    void Modulate(const Label* labels, size_t symbols, Complex* tones) final;
    void Receive(const Reception& reception, float* llrs) final;
    void GetSinrs(const ChannelState& state, std::vector<float>& sinrs) final;
    /** Counts what paths past the prefix do. A scheme that mixes subchannels adds its own part. */
    void GetErrorCorrelations(std::vector<float>& sums) override;
    /** Only for a scheme that keeps this class's GetDetectorSinrs(): one label a subchannel. */
    void GetErrorKurtoses(std::vector<float>& kurtoses) final;
    void Combine(const Reception& reception, std::vector<Complex>& points) final;

    bool TakesToneGains() const final
    {
        return true;
    }

    const SubchannelPlan* GetSubchannelPlan() const final
    {
        return &m_model->plan;
    }

  protected:
    SubchannelScheme(const SchemeSettings& settings, SymbolFormat format, SubchannelPlan plan);

    /** One symbol's labels to a value for each subchannel, of unit mean power. */
    virtual void MapSymbol(const Label* labels, Complex* values);
    virtual void Detect(const SubchannelResponse& response, const SymbolRun& run);

    /** Follows the last run of a Receive(), for a detector that has kept some back. */
    virtual void FinishDetection()
    {
    }

    virtual void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs);

    /** Demaps a run whose values have become unbiased estimates, given one symbol's SINRs. */
    void DemapRun(const SymbolRun& run, const std::vector<float>& sinrs);

    const Constellation& GetConstellation() const
    {
        return *m_constellation;
    }

  private:
    float GetEdgeCorrelation(const ChannelState& state, const SubchannelResponse& response) const;

    const Constellation* m_constellation;
    size_t m_subchannels;
    size_t m_copies;
    std::vector<float>
        m_overruns; ///< of the last paths: the share of the window that each disturbs
    float m_edgeCorrelation{0};
    float m_pointKurtosis; ///< the constellation's excess, along an axis
    std::vector<float> m_kurtoses;
    std::unique_ptr<SubchannelModel> m_model;
    std::shared_ptr<MovingResponse> m_moving;
    ChannelState m_state;
    std::vector<Complex> m_values;
    std::vector<Complex> m_equaliser;
    std::vector<float> m_sinrs;
    std::vector<float> m_runSinrs;
};

/**
 * The format of a scheme that sends each label `copies` times: the data tones in ascending order,
 * then the pilots. It goes with SubchannelPlan::Repeated().
 */
SymbolFormat GetRepeatedFormat(const SchemeSettings& settings, uint32_t copies);

/** Each label on evenly spaced subcarriers, which the receiver joins by maximum ratio. */
std::unique_ptr<Scheme> CreateRepetitionScheme(const SchemeSettings& settings, uint32_t copies);

/**
 * Polynomial cancellation's format: neighbours paired from the lowest up, one label a pair. Data
 * pair i is at the places 2i and 2i + 1; pairs of pilots, half as many as the numerology has
 * pilots, come last.
 */
SymbolFormat GetPairedFormat(const SchemeSettings& settings);

/** (+d, -d) on each of the first `pairs` pairs of a paired format. */
SubchannelPlan GetPairedPlan(uint32_t pairs, bool real);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SUBCHANNEL_SCHEME_H
