// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_SCHEME_H
#define CODED_OFDM_WORD_SCHEME_H

#include "ns3/subchannel-scheme.h"
#include "ns3/word-code.h"

namespace ns3::codedofdm
{

class WordRivals;

/**
 * A scheme whose symbol is whole words of a block code. Each of its labels is one bit. No
 * subchannel is decided by itself, so GetSinrs() gives one figure: the SINR on every subchannel
 * that would be as good.
 */
class WordScheme : public SubchannelScheme
{
  public:
    /** \param plan the first word's subchannels, then the second's, ... */
    WordScheme(const SchemeSettings& settings,
               const SymbolFormat& format,
               const SubchannelPlan& plan,
               std::shared_ptr<const WordCode> code);
    ~WordScheme() override;

  private:
    void MapSymbol(const Label* labels, Complex* values) override;
    void Detect(const SubchannelResponse& response, const SymbolRun& run) override;
    void FinishDetection() override;
    void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs) override;

    std::shared_ptr<const WordCode> m_code;
    size_t m_words;                  ///< in a symbol
    std::vector<uint32_t> m_labelOf; ///< each bit of each word
    std::vector<Complex> m_matchedFilter;
    /** Symbols wait here, so that a moving channel's short runs fill the decoder's lanes. */
    std::vector<Complex> m_waiting;
    float* m_waitingEnd{nullptr}; ///< of their soft bits
    std::vector<float> m_llrs;
    bool m_hasOuterCode;
    bool m_hasLdpc;
    std::unique_ptr<WordRivals> m_rivals; ///< made on first use
};

/** The middle tones that fill whole words. Those left over at the band's edges stay empty. */
std::vector<int> KeepWholeWords(const std::vector<int>& tones, size_t wordLength);

/** The format with these data tones, and then its own pilots. */
SymbolFormat WithDataTones(const SymbolFormat& format, const std::vector<int>& dataTones);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_SCHEME_H
