// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_REED_SOLOMON_H
#define CODED_OFDM_REED_SOLOMON_H

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::codedofdm
{

/**
 * A systematic Reed-Solomon code over GF(2^m) whose generator has the roots alpha^1, alpha^2, ...
 * A word is its data symbols followed by its parity symbols, the highest power first. A word with
 * fewer than 2^m - 1 symbols belongs to the shortened code. One for each thread.
 */
class ReedSolomon
{
  public:
    using Symbol = uint16_t;

    /** \param symbolBits m, from 2 to 16 */
    ReedSolomon(unsigned symbolBits, size_t paritySymbols);

    /** The most symbol errors that a word is sure to survive. */
    size_t GetCorrectable() const
    {
        return m_parity / 2;
    }

    /** Writes the parity behind the data. `length` counts both. */
    void Encode(Symbol* word, size_t length) const;

    /**
     * Corrects the word in place by the Berlekamp-Massey and Forney algorithms.
     * \return how many symbols changed; unset, with the word untouched, when no word of the code
     * is within GetCorrectable() symbols
     */
    std::optional<size_t> Decode(Symbol* word, size_t length);

  private:
    void CheckWord(const Symbol* word, size_t length, size_t filled) const;
    Symbol Multiply(Symbol a, Symbol b) const;
    Symbol Divide(Symbol a, Symbol b) const;
    /** The sum of coefficients[i] x^i over i = 0 ... degree. */
    Symbol Evaluate(const std::vector<Symbol>& coefficients, size_t degree, Symbol x) const;
    /** \return true when all are zero */
    bool FindSyndromes(const Symbol* word, size_t length);
    /** \return the locator's degree */
    size_t FindLocator();

    size_t m_order{0}; ///< 2^m - 1
    size_t m_parity;
    std::vector<Symbol> m_powers; ///< of alpha, over two periods
    std::vector<Symbol> m_logs;
    // Polynomials, the constant term first.
    std::vector<Symbol> m_generator;
    std::vector<Symbol> m_syndromes;
    std::vector<Symbol> m_locator;
    std::vector<Symbol> m_previous;
    std::vector<Symbol> m_scratch;
    std::vector<size_t> m_errorPowers;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_REED_SOLOMON_H
