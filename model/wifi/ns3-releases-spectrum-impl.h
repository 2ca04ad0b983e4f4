// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NS3_RELEASES_SPECTRUM_IMPL_H
#define CODED_OFDM_NS3_RELEASES_SPECTRUM_IMPL_H

// What differs between the ns-3 releases in the spectrum module.

#include "ns3/coded-ofdm-config.h"
#include "ns3/coded-ofdm-types.h"
#include "ns3/interference-helper.h"
#include "ns3/matrix-based-channel-model.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-value.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-spectrum-signal-parameters.h"

#include <functional>

namespace ns3::codedofdm::release
{

#if CODED_OFDM_NS3_MINOR >= 43
/** These releases' spectrum channel asks no loss model about two nodes in one place, but it asks
 * this. */
class OnePlaceLoss : public SpectrumPropagationLossModel
{
  public:
    static constexpr bool IS_NEEDED = true;

    static void Add(SpectrumChannel& channel, const Ptr<PropagationLossModel>& loss)
    {
        const auto model = CreateObject<OnePlaceLoss>();
        model->m_loss = loss;
        channel.AddSpectrumPropagationLossModel(model);
    }

  private:
    Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(Ptr<const SpectrumSignalParameters> signal,
                                                    Ptr<const MobilityModel> a,
                                                    Ptr<const MobilityModel> b) const override
    {
        const auto density = signal->psd->Copy();
        if (a->GetPosition() == b->GetPosition())
        {
            *density *= FromDb(
                m_loss->CalcRxPower(0, ConstCast<MobilityModel>(a), ConstCast<MobilityModel>(b)));
        }
        return density;
    }

    int64_t DoAssignStreams(int64_t /* stream */) override
    {
        return 0;
    }

    Ptr<PropagationLossModel> m_loss;
};
#else
struct OnePlaceLoss
{
    static constexpr bool IS_NEEDED = false;

    static void Add(SpectrumChannel& /* channel */, const Ptr<PropagationLossModel>& /* loss */)
    {
    }
};
#endif

/** A Wi-Fi PHY sends only Wi-Fi signals. Each receiver gets a copy, which here is not one. */
struct PlainEnergy : WifiSpectrumSignalParameters
{
#if CODED_OFDM_NS3_MINOR <= 35
    Ptr<SpectrumSignalParameters> Copy() override
#else
    Ptr<SpectrumSignalParameters> Copy() const override
#endif
    {
        return Create<SpectrumSignalParameters>(*this);
    }
};

/** An OFDM entity that may change ns-3's spectrum of a frame, just before the frame is sent. */
template <typename StockEntity>
class ShapingEntity : public StockEntity
{
  public:
    using StockEntity::StockEntity;

#if CODED_OFDM_NS3_MINOR >= 47
    /**
     * These releases turn idle at a weak signal, even within the header of a frame that has faded
     * below the CCA threshold. The next frame then trips an assertion.
     */
    void SwitchMaybeToCcaBusy(const Ptr<const WifiPpdu> ppdu) override
    {
        const auto header = this->GetCurrentEvent();
        const Time left = header ? this->m_state->GetDelayUntilIdle() : Time();
        StockEntity::SwitchMaybeToCcaBusy(ppdu);
        if (this->m_state->GetDelayUntilIdle() < left)
        {
            this->NotifyCcaBusy(header->GetPpdu(), left, WIFI_CHANLIST_PRIMARY);
        }
    }
#endif

  private:
    virtual void Shape(SpectrumValue& psd,
                       double powerW,
                       const Ptr<const WifiPpdu>& ppdu,
                       const WifiTxVector& txVector) const = 0;

#if CODED_OFDM_NS3_MINOR == 37
    Ptr<SpectrumValue> GetTxPowerSpectralDensity(double powerW,
                                                 Ptr<const WifiPpdu> ppdu,
                                                 const WifiTxVector& txVector) const override
    {
        const auto psd = StockEntity::GetTxPowerSpectralDensity(powerW, ppdu, txVector);
#else
    Ptr<SpectrumValue> GetTxPowerSpectralDensity(double powerW,
                                                 Ptr<const WifiPpdu> ppdu) const override
    {
        const auto psd = StockEntity::GetTxPowerSpectralDensity(powerW, ppdu);
        const WifiTxVector& txVector = ppdu->GetTxVector();
#endif
        Shape(*psd, powerW, ppdu, txVector);
        return psd;
    }
};

/** Stands in for a channel's spectrum loss models, and reports what they do to each signal. */
class SpectrumLossWatcher : public SpectrumPropagationLossModel
{
  public:
    using Listener = std::function<void(MobilityModel& sender,
                                        MobilityModel& receiver,
                                        const SpectrumValue& sent,
                                        const SpectrumValue& received)>;

    /** Does nothing where the channel has no such model, or is watched already. */
    template <typename Function>
    static void Watch(SpectrumChannel& channel, const Function& listener)
    {
        const auto own = channel.GetSpectrumPropagationLossModel();
        if (own && !DynamicCast<SpectrumLossWatcher>(own))
        {
            const auto watcher = CreateObject<SpectrumLossWatcher>();
            watcher->m_own = own;
            watcher->m_listener = listener;
            channel.AddSpectrumPropagationLossModel(watcher);
            watcher->SetNext(nullptr);
        }
    }

  private:
#if CODED_OFDM_NS3_MINOR <= 36
    Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(Ptr<const SpectrumValue> signal,
                                                    Ptr<const MobilityModel> a,
                                                    Ptr<const MobilityModel> b) const override
    {
        const SpectrumValue sent = *signal;
#else
    Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(Ptr<const SpectrumSignalParameters> signal,
                                                    Ptr<const MobilityModel> a,
                                                    Ptr<const MobilityModel> b) const override
    {
        const SpectrumValue sent = *signal->psd;
#endif
        const auto received = m_own->CalcRxPowerSpectralDensity(signal, a, b);
        if (a && b && received->GetValuesN() == sent.GetValuesN())
        {
            m_listener(*ConstCast<MobilityModel>(a), *ConstCast<MobilityModel>(b), sent, *received);
        }
        return received;
    }

#if CODED_OFDM_NS3_MINOR >= 41
    int64_t DoAssignStreams(int64_t stream) override
    {
        return m_own->AssignStreams(stream);
    }
#endif

    Ptr<SpectrumPropagationLossModel> m_own;
    Listener m_listener;
};

/** What holds a channel matrix's m_delay and m_angle, and the m_nodeIds that they run between. */
inline const auto&
GetRays([[maybe_unused]] const MatrixBasedChannelModel& model,
        [[maybe_unused]] const MatrixBasedChannelModel::ChannelMatrix& matrix,
        [[maybe_unused]] const MobilityModel* a,
        [[maybe_unused]] const MobilityModel* b)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return matrix;
#else
    return *model.GetParams(a, b); // which the model keeps
#endif
}

inline size_t
CountClusters(const MatrixBasedChannelModel::ChannelMatrix& matrix)
{
#if CODED_OFDM_NS3_MINOR <= 37
    return matrix.m_channel.at(0).at(0).size();
#else
    return matrix.m_channel.GetNumPages();
#endif
}

/** From an antenna of the first of the matrix's nodes to one of the second. */
inline std::complex<double>
GetGain(const MatrixBasedChannelModel::ChannelMatrix& matrix,
        size_t from,
        size_t to,
        size_t cluster)
{
#if CODED_OFDM_NS3_MINOR <= 37
    return matrix.m_channel[to][from][cluster];
#else
    return matrix.m_channel(to, from, cluster);
#endif
}

} // namespace ns3::codedofdm::release

#endif // CODED_OFDM_NS3_RELEASES_SPECTRUM_IMPL_H
