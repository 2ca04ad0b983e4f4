// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_STANDARD_H
#define CODED_OFDM_OFDM_STANDARD_H

#include "ns3/coded-ofdm-types.h"

#include <string>
#include <vector>

namespace ns3::codedofdm
{

/** The kinds of PPDU, oldest first. */
enum class FrameFormat
{
    NON_HT,
    HT,
    VHT,
    HE,
    EHT,
};

/** One width of a standard: the positive half of its symmetric tone plan. */
struct TonePlan
{
    uint32_t widthMhz;
    uint32_t fftSize;
    int first;
    int last;
    std::vector<int> pilots;
    uint32_t interleaverColumns;
    uint32_t toneDistance{1}; ///< 802.11n has no LDPC tone mapper
    uint32_t paddingTones{0};
    double maskInsetMhz{1}; ///< from the channel's edge to where the mask leaves 0 dBr
    uint32_t segments{1};   ///< of 80 MHz side by side, each with these tones
};

/** The mask's level at `widths` channel widths, and `offsetMhz` more, from the carrier. */
struct MaskCorner
{
    double widths;
    double offsetMhz; ///< of a channel of 20 MHz or more; a narrower one is that, scaled
    double levelDb;
};

/** What a standard's preamble and pilots have of their own. */
struct PreambleLayout
{
    /** For each SIGNAL symbol, 1 or j: the axis of its BPSK, which tells the formats apart. */
    std::vector<Complex> signalAxes;
    uint32_t firstPolarity; ///< the first data symbol's place in the pilots' polarity sequence
};

/** What real equipment for a standard has, beyond what all typical radios share. */
struct EquipmentTraits
{
    double carrierGhz;
    std::string estimator;
    unsigned filterReachSamples; ///< of the shortest transmit filter that meets the mask
};

/** A value of the option `numerology`. */
struct OfdmStandard
{
    std::string name;
    FrameFormat format;
    uint32_t guardDivisor;       ///< the FFT's size over the usual prefix
    std::vector<TonePlan> plans; ///< the usual width first
    uint32_t mcsCount;           ///< for one stream; 0 for non-HT
    PreambleLayout preamble;
    std::vector<MaskCorner> mask; ///< outwards, past the inset
    EquipmentTraits equipment;

    bool HasMcs() const
    {
        return format != FrameFormat::NON_HT;
    }
};

/** Oldest first. */
const std::vector<OfdmStandard>& GetOfdmStandards();

/** The standard of this format. Non-HT frames narrower than 20 MHz are 802.11p's. */
const OfdmStandard& GetOfdmStandard(FrameFormat format, uint32_t widthMhz = 20);

/** For a message: the names of the standards whose formats lie from `oldest` to `newest`. */
std::string NameStandards(FrameFormat oldest,
                          FrameFormat newest = GetOfdmStandards().back().format);

/** The widest channel of any standard. */
uint32_t GetMaxWidthMhz();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_STANDARD_H
