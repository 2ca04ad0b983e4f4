// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HELPER_H
#define CODED_OFDM_HELPER_H

#include "ns3/coded-ofdm-error-rate-model.h"
#include "ns3/matrix-based-channel-model.h"
#include "ns3/names.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/**
 * A stock PHY helper whose PHYs run one scheme. Each setting holds for the devices that are
 * installed after it. What cannot work throws a codedofdm::Error that says what can.
 *
 * ns-3's preamble detection starts off, because its 4 dB and -82 dBm would hide every gain at low
 * SNR: the L-SIG decides instead. SetPreambleDetectionModel() brings it back.
 */
template <typename StockHelper>
class BasicCodedOfdmHelper : public StockHelper
{
  public:
    /**
     * \param scheme a name and any options, as in "pcc" or "hc:rotation=best", or "stock" for
     * ns-3's own modes
     * \param links of a multi-link device, which needs CodedOfdmSpectrumHelper
     */
    explicit BasicCodedOfdmHelper(const std::string& scheme, uint8_t links = 1);

    using StockHelper::Set;

    void Set(uint8_t link, std::string name, const AttributeValue& value)
    {
        GetPhy("Set", link).Set(name, value);
    }

    /** The stock helper's. From here on, AssignStreams() on the channel reaches the fading. */
    template <typename... Arguments>
    void SetChannel(const Arguments&... arguments)
    {
        (WatchStreams(arguments), ...);
        StockHelper::SetChannel(arguments...);
    }

    /** Likewise, where the stock helper has it. */
    template <typename... Arguments, typename Stock = StockHelper>
    void AddChannel(const Arguments&... arguments)
    {
        (WatchStreams(arguments), ...);
        Stock::AddChannel(arguments...);
    }

    /**
     * Gives every pair of nodes its own fading channel.
     * \param channel a delay profile, such as "tgn-d", or "trace:PATH" \param kFactor linear
     */
    void SetFading(const std::string& channel, double kFactor = 0);
    /** For one link of a multi-link device, which needs an ns-3 channel of its own. */
    void SetFading(uint8_t link, const std::string& channel, double kFactor = 0);

    /** Takes each pair's channel from one of ns-3's own models, such as ThreeGppChannelModel. */
    void SetFading(const Ptr<MatrixBasedChannelModel>& model);
    /**
     * Writes the fading between every two of these devices, which are installed, as a trace that
     * SetFading() can replay. The file appears at Simulator::Destroy().
     */
    static void EnableChannelTrace(const std::string& path,
                                   const NetDeviceContainer& devices,
                                   const Time& interval = MilliSeconds(10));
    /**
     * Puts a TGn model's breakpoint path loss in the place of the channel's own loss models.
     * \param model such as "tgn-d" \param hasShadowing log-normal, one draw for each pair of nodes
     */
    void SetPathLoss(const std::string& model, bool hasShadowing = true);
    /**
     * The whole of a TGn model: SetPathLoss(), and SetFading() with a line of sight for the pairs
     * within the breakpoint. A name with "-los" gives it to all pairs.
     */
    void SetTgnModel(const std::string& model);
    /**
     * What a frame radiates on a Spectrum channel: "mask", which is ns-3's, or "own": the scheme's
     * spectrum after the radio's amplifier, the default unless the transmitter is ideal. "stock"
     * always has the mask.
     */
    void SetSpectrum(const std::string& spectrum);
    /** The speed in m/s that links fade with even when their nodes stand still. */
    void SetEnvironmentSpeed(double speed);

    /** Between a device's antennas: a coefficient from "0", the default, to "1", or "tgn". */
    void SetAntennaCorrelation(const std::string& correlation);

    /**
     * "subcarrier", the default: another signal comes through its own channel, on the subcarriers
     * and symbols that it covers. "flat": it is noise across the band, as in ns-3.
     */
    void SetInterference(const std::string& name);
    /**
     * "ideal", or "typical": a real receiver, an amplifier, phase noise and an oscillator of 20
     * ppm. "intel-5300" is that with a plainer decoder. Settings may follow, as in
     * "typical:estimator=tracking".
     */
    void SetRadio(const std::string& radio);

    /** For one link of a multi-link device. */
    void SetRadio(uint8_t link, const std::string& radio);
    /** "closed-form", "table", "fading" or "waveform". */
    void SetErrorModel(const std::string& method);
    /** Gives the trace source Frame the complex gain of each subcarrier. */
    void EnableSubcarrierGains();

    /** Judges data frames by the user's own table. */
    void SetTable(const std::string& file);
    /** Each device's error is `ppm`, plus a draw within `tolerancePpm` either way. */
    void SetOscillatorError(double ppm, double tolerancePpm = 0);
    /** The share of a link's frequency offset that the receiver leaves uncorrected. */
    void SetCfoResidual(double share);
    /** The modes that rate managers choose from, as in "bpsk:turbo-1/2,qpsk:turbo-1/2". */
    void SetLadder(const std::string& modes);

    /** A mode of the scheme, on the ladder or not. \param widthMhz 10 for 802.11p */
    WifiMode GetMode(const std::string& modulation,
                     const std::string& fec,
                     uint32_t widthMhz = 20) const;

  private:
    template <typename Argument>
    void WatchStreams([[maybe_unused]] const Argument& argument)
    {
        if constexpr (std::is_convertible_v<Argument, std::string>)
        {
            WatchChannel(Names::Find<Channel>(argument));
        }
        else if constexpr (std::is_integral_v<Argument>)
        {
            GetPhy("SetChannel", argument);
        }
        else if constexpr (std::is_constructible_v<bool, Argument> && std::is_class_v<Argument>)
        {
            WatchChannel(argument); // and not a frequency range
        }
    }

    /** Refuses a link that the helper lacks. */
    ObjectFactory& GetPhy(const char* call, size_t link);
    /** An attribute of the error rate model, on every link. */
    void SetModel(const std::string& attribute, const AttributeValue& value);
    static void WatchChannel(Ptr<Channel> channel);
    void SetNumber(const char* call,
                   const std::string& attribute,
                   double value,
                   double min,
                   double max);

    std::string m_scheme;
};

/** In place of YansWifiPhyHelper. */
using CodedOfdmHelper = BasicCodedOfdmHelper<YansWifiPhyHelper>;
/** In place of SpectrumWifiPhyHelper. */
using CodedOfdmSpectrumHelper = BasicCodedOfdmHelper<SpectrumWifiPhyHelper>;

extern template class BasicCodedOfdmHelper<YansWifiPhyHelper>;
extern template class BasicCodedOfdmHelper<SpectrumWifiPhyHelper>;

/** The error rate model of a device from one of these helpers, for its trace source Frame. */
Ptr<CodedOfdmErrorRateModel> GetCodedOfdmErrorRateModel(const Ptr<NetDevice>& device,
                                                        uint8_t phy = 0);

} // namespace ns3

#endif // CODED_OFDM_HELPER_H
