// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ICI_MODEL_IMPL_H
#define CODED_OFDM_ICI_MODEL_IMPL_H

#include "ns3/frame-channel.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/**
 * ICI: how an offset and Doppler couple the subcarriers of one symbol. Bin b reaches bin r
 * through H[b] S(b - r) + H'[b] S'(b - r), where H' is the response's change over the window, and
 * S and S' are the transforms of the offset's phase ramp, alone and times the time.
 */
class IciModel
{
  public:
    explicit IciModel(const SymbolFormat& format);

    /**
     * Takes a new state. Returns false when the leakage lies 30 dB below the noise, and then only
     * ScaleToOwnGains() may be called.
     * \param response H on each tone
     */
    bool Update(const ChannelState& state,
                const ToneResponse& paths,
                const std::vector<Complex>& response);

    /** Turns H into the factor by which each tone reaches itself. */
    void ScaleToOwnGains(std::vector<Complex>& response) const;

    /** Adds weight times the coupling from each bin to this tone. */
    void AddRow(size_t tone, Complex weight, Complex* byBin);

    /** The coupling to this tone from its neighbours alone, in no stated order. */
    const std::vector<Complex>& GetNeighbours(size_t tone);

    const std::vector<size_t>& GetBins() const
    {
        return m_bins;
    }

    /** exp(j 2 pi cfo n / N) over the window. */
    const std::vector<Complex>& GetRamp() const
    {
        return m_ramp;
    }

  private:
    void SetCfo(double cfo);
    /** Writes a value for each tone to its bin, in all three periods. */
    void Lay(const std::vector<Complex>& byTone, std::vector<Complex>& periods) const;
    /** The couplings of `count` bins from `first` on to bin `target`; both count from the first
     * period's start. */
    void Couple(size_t first, size_t target, size_t count, Complex* out);

    size_t m_size;
    std::vector<size_t> m_bins;
    double m_cfo{0};
    bool m_sloped{false};
    std::vector<Complex> m_ramp;
    std::vector<Complex> m_toneSlopes;
    // Three periods of each, so that any run of bins is contiguous.
    std::vector<Complex> m_kernel;
    std::vector<Complex> m_slopeKernel;
    std::vector<Complex> m_response;
    std::vector<Complex> m_slopes;

    std::vector<Complex> m_row;
    std::vector<Complex> m_term;
    std::vector<Complex> m_neighbours;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ICI_MODEL_IMPL_H
