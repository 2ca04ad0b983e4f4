// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_RATE_MODEL_H
#define CODED_OFDM_ERROR_RATE_MODEL_H

#include "ns3/error-curve.h"
#include "ns3/error-rate-model.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"

#include <complex>
#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace ns3
{

class Channel;
class WifiPhy;

/** How one MPDU fared at one receiver. */
struct CodedOfdmFrameInfo
{
    uint32_t senderNodeId;
    uint32_t receiverNodeId;
    WifiMode mode;
    uint32_t bytes;
    bool isData;
    /** ns-3's SINR, wideband fading included. Where interference varies, the lowest. */
    double snrDb;
    /** The SNR at which the mode does as well on AWGN. Only `fading` has it. */
    std::optional<double> effectiveSnrDb;
    /** The chance that the MPDU is lost; 0 or 1 where the modem decided. */
    double per;
    /** Linear, after the scheme's receiver, at that lowest SINR. Only `fading` has them. */
    std::vector<float> subchannelSinrs;
    /** Packet::GetUid() of what the MPDU carries, the same in each retry. */
    uint64_t packetUid{0};
    /** What ns-3 drew with that chance. A PostReceptionErrorModel may yet drop the MPDU. */
    bool isDelivered{false};
    /**
     * With the attribute TraceChannel: the true gain of each occupied subcarrier as the MPDU
     * starts, lowest first, for each transmit antenna, for each receive antenna. The path loss is
     * left out.
     */
    std::vector<std::complex<float>> subcarrierGains{};
};

/**
 * The error rate model of every scheme, and of ns-3's own OFDM modes. Each
 * mode is judged as what it is, so no scheme's gain comes without that scheme's airtime.
 *
 * The methods `table` and `closed-form` also work on ns-3's own PHYs, one model on each. `fading`
 * and `waveform` need a PHY from CodedOfdmHelper, which gives the channel its fading.
 */
class CodedOfdmErrorRateModel : public ErrorRateModel
{
  public:
    using FrameTracedCallback = void (*)(const CodedOfdmFrameInfo& info);

    static TypeId GetTypeId();
    CodedOfdmErrorRateModel();
    ~CodedOfdmErrorRateModel() override;

    int64_t AssignStreams(int64_t stream) override;

    /**
     * Under `fading`: the data MPDUs so far that this receiver predicted and also sent through the
     * modem, how many of those were lost, and how many it had expected to lose.
     */
    codedofdm::AuditCount GetAudit() const;

    /** For the PHY, whenever it is tuned. */
    void Attach(WifiPhy* phy);
    /** For the PHY, as the simulation starts. */
    void Start();

  private:
    struct State;

    double DoGetChunkSuccessRate(WifiMode mode,
                                 const WifiTxVector& txVector,
                                 double snr,
                                 uint64_t nbits,
                                 uint8_t numRxAntennas,
                                 WifiPpduField field,
                                 uint16_t staId) const override;
    double Judge(WifiMode mode,
                 const WifiTxVector& txVector,
                 double snr,
                 uint64_t nbits,
                 WifiPpduField field,
                 uint16_t staId) const;
    State& GetState() const;
    std::string ChooseRadio() const;
    /** On a stock PHY nothing calls Attach(). Null on no PHY. */
    WifiPhy* FindStockPhy() const;

    std::string m_method;
    std::string m_channel;
    std::string m_table;
    std::string m_radio;
    std::string m_correlation;
    std::string m_interference;
    double m_kFactor{0};
    double m_minSpeed{-1};
    double m_oscillatorPpm{0};
    double m_oscillatorTolerancePpm{0};
    double m_cfoResidual{-1};
    double m_cfo{0};
    bool m_tracesChannel{false};
    int64_t m_stream{-1};
    WifiPhy* m_phy{nullptr};
    bool m_isStarted{false};
    /** Made on first use, from the attributes: one for each ns-3 channel that the PHY has been on.
     */
    mutable std::map<const Channel*, std::unique_ptr<State>> m_states;
    mutable State* m_state{nullptr};
    TracedCallback<const CodedOfdmFrameInfo&> m_frameTrace;
};

} // namespace ns3

#endif // CODED_OFDM_ERROR_RATE_MODEL_H
