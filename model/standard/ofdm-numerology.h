// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_NUMEROLOGY_H
#define CODED_OFDM_OFDM_NUMEROLOGY_H

#include "ns3/ofdm-standard.h"

namespace ns3::codedofdm
{

constexpr uint32_t MAX_FFT_SIZE = 8192;

/** The subcarriers and timing that a scheme is given to work with. Tones ascend. */
struct Numerology
{
    std::string name; ///< empty for a contiguous band
    double sampleRateHz{20e6};
    uint32_t fftSize{64};
    uint32_t guardSamples{16};
    std::vector<int> dataTones;
    std::vector<int> pilotTones;
    uint32_t interleaverColumns{16};
    uint32_t segments{1};     ///< of 80 MHz, each interleaved on its own
    uint32_t toneDistance{1}; ///< between neighbouring points of an LDPC word, D_TM
    /** LDPC's data is padded to this many tones: all in 802.11ac, N_SD,short in 802.11ax. */
    uint32_t paddingTones{0};
    const OfdmStandard* standard{nullptr}; ///< null for a contiguous band
    uint32_t ltfSize{4}; ///< 2 for the HE or EHT long training that is on every other tone

    /** Whose mask and equipment it has: a contiguous band has the oldest standard's. */
    const OfdmStandard& GetRules() const
    {
        return standard != nullptr ? *standard : GetOfdmStandards().front();
    }

    /** False for a contiguous band. */
    bool Is(FrameFormat format) const
    {
        return standard != nullptr && standard->format == format;
    }

    /** This format or a newer one. */
    bool IsFrom(FrameFormat format) const
    {
        return standard != nullptr && standard->format >= format;
    }

    /** Data and pilot tones together. */
    std::vector<int> GetOccupiedTones() const;
};

/**
 * With the 800 ns prefix, which is scaled with the clock at 10 and 5 MHz.
 * \param widthMhz 0 for the standard's usual width
 */
Numerology GetStandardNumerology(const std::string& name, uint32_t widthMhz = 0);

/**
 * An 802.11ax resource unit of 26, 52, 106, 242, 484 or 996 tones, moved to the middle of a channel
 * that is at least twice as wide, so that its neighbours fit beside it. 802.11be also has 1992.
 * \param name of the standard; empty for the oldest that has resource units
 */
Numerology GetResourceUnitNumerology(uint32_t tones, const std::string& name = "");

/** A non-HT numerology with so many occupied subcarriers, in place of its 52. */
Numerology Widen(Numerology numerology, uint32_t tones);

/** The band -subcarriers/2 ... subcarriers/2 - 1 without pilots, with a prefix of a quarter symbol.
 */
Numerology GetContiguousNumerology(uint32_t fftSize,
                                   uint32_t subcarriers,
                                   double sampleRateHz = 20e6);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_NUMEROLOGY_H
