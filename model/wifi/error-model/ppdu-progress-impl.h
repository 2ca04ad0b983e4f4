// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PPDU_PROGRESS_IMPL_H
#define CODED_OFDM_PPDU_PROGRESS_IMPL_H

#include "frame-judge-impl.h"

#include "ns3/coded-ofdm-error-rate-model.h"
#include "ns3/wifi-psdu.h"

#include <utility>

namespace ns3::codedofdm
{

/** ns-3 asks about each MPDU as it ends, in chunks. This follows it through one PPDU. */
struct PpduProgress
{
    const Event* event{nullptr};
    Time start;
    const WifiPsdu* psdu{nullptr};
    Arrival arrival;

    size_t mpdus{0}; ///< that have been asked about
    double mpduStartS{0};
    double mpduEndS{0}; ///< 0 before the payload
    size_t mpduBytes{0};
    size_t firstByte{0}; ///< of the MPDU, in the PSDU
    double dataStartS{0};
    bool isData{false};
    double bitsJudged{0};
    size_t chunks{0};
    double success{1};
    CodedOfdmFrameInfo info{};

    void TakeMpdu(size_t index)
    {
        index = std::min(index, psdu->GetNMpdus() - 1);
        mpduBytes = psdu->IsAggregate() ? psdu->GetAmpduSubframeSize(index) : psdu->GetSize();
        isData = psdu->GetHeader(index).IsData();
    }

    /** Of `bytes` from the MPDU's start. A PSDU longer than a link takes is judged on its start. */
    Stretch GetStretch(size_t bytes, double share, double startS, double snr) const
    {
        const size_t psduBytes = std::clamp<size_t>(psdu->GetSize(), bytes, MAX_FRAME_BYTES);
        return {bytes,
                share,
                mpduStartS,
                startS,
                snr,
                isData,
                psduBytes,
                std::min(firstByte, psduBytes - bytes),
                dataStartS};
    }

    void BeginMpdu(double endS)
    {
        firstByte = mpdus == 0 ? 0 : firstByte + mpduBytes;
        TakeMpdu(mpdus++);
        mpduStartS = std::exchange(mpduEndS, endS);
        bitsJudged = 0;
        chunks = 0;
        success = 1;
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PPDU_PROGRESS_IMPL_H
