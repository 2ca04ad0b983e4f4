// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PEERS_H
#define CODED_OFDM_PEERS_H

#include "ns3/ldpc-code.h"
#include "ns3/link-spec.h"

#include <vector>

namespace ns3::codedofdm
{

/**
 * The 802.11a chain for 16QAM 1/2 from IT++'s blocks, with an ideal radio. It rounds the spec's
 * delays to whole samples, and its soft bits take no account of ISI or ICI.
 */
int CountItppFrameErrors(const LinkSpec& spec,
                         double snrDb,
                         int frameBytes,
                         int frames,
                         unsigned seed);

/** Writes the decisions on one word. */
using WordDecoder = std::function<void(size_t word, uint8_t* bits)>;

/** IT++'s belief propagation, up to 50 rounds. It takes in the words at once, which is not timed.
 */
WordDecoder MakeItppLdpcDecoder(const LdpcCode& code, const std::vector<std::vector<float>>& llrs);

/** VOLK's add-compare-select kernel, with the traceback that it leaves to its caller. */
class VolkViterbi
{
  public:
    /** Turns the frames into VOLK's bytes at once, so that this is not timed. */
    explicit VolkViterbi(const std::vector<std::vector<float>>& llrs);

    void Decode(size_t frame, uint8_t* bits);

  private:
    struct alignas(64) Row
    {
        uint8_t bytes[64];
    };

    std::vector<std::vector<uint8_t>> m_frames;
    std::vector<Row> m_decisions;
    Row m_branches{};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PEERS_H
