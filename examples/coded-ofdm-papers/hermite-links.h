// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HERMITE_LINKS_H
#define CODED_OFDM_HERMITE_LINKS_H

#include "paper-curves.h"

#include "ns3/hc-paper-formulas.h"

// The links of Sasamori and Handa's Table 2.
namespace ns3::codedofdm::papers
{

/** alpha */
constexpr double GUARD_RATIO = 0.25;
/** D */
constexpr double PACKET_BITS = 100;
/** T_s. It stays the same when the band grows. */
constexpr double SYMBOL_S = 16e-6;

/** A scheme with one of its receivers. */
struct System
{
    std::string label;
    std::string scheme;
    std::string receiver{};
    OptionValues options{};
};

inline const System OFDM{"ofdm", "ofdm"};
inline const System RC{"rc", "rc"};
inline const System HC_BOUND{"hc, ideal bound", "hc", "ideal"};
inline const System HC_MMSE{"hc, mmse", "hc", "mmse"};

/** The CNR Gamma minus snr. */
inline const double CNR_OFFSET_DB = ToDb(1 + GUARD_RATIO);

/** \param spread the rms delay spread of the exponential profile, over T_s */
inline LinkOptions
MakeLink(const System& system,
         const std::string& modulation,
         double spread,
         uint32_t subcarriers = 192)
{
    LinkOptions link;
    link.scheme = system.scheme;
    link.receiver = system.receiver;
    link.named = system.options;
    link.modulation = modulation;
    link.subcarriers = subcarriers;
    link.fft = subcarriers / 3 * 4;
    link.sampleRate = *link.fft * (1 + GUARD_RATIO) / SYMBOL_S / 1e6;
    link.channel = Concat("exponential:", spread * SYMBOL_S * 1e9, "ns");
    return link;
}

/** Eq. 13, on the branch SNR of eq. 10 or 12. */
inline double
GetLeastBer(const System& system, const std::string& modulation, double cnrDb)
{
    const double branchSnr = FromDb(cnrDb) / (1 + GUARD_RATIO) / (system.scheme == "hc" ? 2 : 1);
    return hcpaper::GetTwoBranchBer(Constellation::Get(modulation), branchSnr, 0);
}

/** Eq. 14. It takes bit errors as independent, which slow fading does not give. */
inline double
GetArrivingShare(double ber, double packetBits = PACKET_BITS)
{
    return std::exp(packetBits * std::log1p(-ber));
}

/** The longest frame within this many symbols. */
inline uint32_t
GetFrameBytes(const LinkSpec& spec, size_t symbols)
{
    size_t bytes = symbols * spec.GetFormat().GetCodedBitsPerSymbol() / 8;
    while (spec.GetSymbols(bytes) > symbols)
    {
        --bytes;
    }
    return static_cast<uint32_t>(bytes);
}

/** Figs. 4 to 8. */
void StudyUncoded(Study& study);

} // namespace ns3::codedofdm::papers

#endif // CODED_OFDM_HERMITE_LINKS_H
