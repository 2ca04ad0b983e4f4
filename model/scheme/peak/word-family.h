// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_FAMILY_H
#define CODED_OFDM_WORD_FAMILY_H

#include "ns3/golay-sequences.h"

#include <complex>
#include <optional>
#include <string>

namespace ns3::codedofdm
{

constexpr uint32_t MAX_WORD_LENGTH = 1024;

/**
 * The PSK words among which a search chooses: `all`, `repetition` ((+d, -d) on neighbours),
 * `golay` or `golay-repetition`. Turning every value of a word by one phase changes neither its
 * family nor its PAR and PICR, so only the words that start with phase 0 are made. Each has its
 * own digits.
 */
class WordFamily
{
  public:
    /** \param modulation bpsk, qpsk or 8psk */
    WordFamily(const std::string& name, uint32_t length, const std::string& modulation);

    static std::vector<std::string> GetNames();

    uint32_t GetPhaseBits() const
    {
        return m_phaseBits;
    }

    /** How many values each digit has. */
    const std::vector<uint32_t>& GetRadices() const
    {
        return m_radices;
    }

    /** log2 of the number of words, with all their turns. */
    double GetLog2Count() const;

    /** \param digits one below each radix */
    void MakeWord(const std::vector<uint32_t>& digits, Phases& word) const;

  private:
    uint32_t m_phaseBits;
    bool m_repeats{false};
    bool m_isGolay{false};
    std::vector<uint32_t> m_radices;
};

/** The values of a word of 2^phaseBits-PSK. */
std::vector<std::complex<double>> GetPskValues(const Phases& word, uint32_t phaseBits);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_FAMILY_H
