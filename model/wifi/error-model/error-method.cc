// SPDX-License-Identifier: GPL-2.0-only

#include "frame-judge-impl.h"

#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm
{

namespace
{

class MeanSnrMethod : public ErrorMethod
{
  public:
    bool FollowsChannel() const final
    {
        return false;
    }

    double Judge(FrameJudge& judge,
                 ModeLink& link,
                 const Arrival& arrival,
                 const Stretch& stretch) const final
    {
        return stretch.GetSuccess(Foretell(judge, link, arrival, stretch));
    }

    double Foretell(FrameJudge& judge,
                    ModeLink& link,
                    const Arrival& /* arrival */,
                    const Stretch& stretch) const final
    {
        return (link.*GetMeanCurve())(ToDb(judge.GetOwnSnr(link, stretch.snr)),
                                      stretch.frameBytes,
                                      stretch.isData);
    }

    ModeLink::Threshold GetThreshold(ModeLink& link,
                                     double /* cfo */,
                                     double /* dopplerHz */,
                                     bool isData) const final
    {
        return link.GetMeanThreshold(GetMeanCurve(), isData);
    }
};

class TableMethod : public MeanSnrMethod
{
    bool ReadsTable() const override
    {
        return true;
    }
};

class ClosedFormMethod : public MeanSnrMethod
{
    void Check(ModeLink& link) const override
    {
        link.GetClosedForm();
    }

    void CheckAntennas() const override
    {
        Refuse("errorModel",
               "closed-form",
               "has no formula for several antennas on a channel that fades",
               "allowed with them: table, fading, waveform");
    }

    ModeLink::MeanCurve GetMeanCurve() const override
    {
        return &ModeLink::GetFormulaPer;
    }
};

class WaveformMethod : public ErrorMethod
{
  public:
    bool FollowsChannel() const final
    {
        return true;
    }

    double Judge(FrameJudge& judge,
                 ModeLink& link,
                 const Arrival& arrival,
                 const Stretch& stretch) const final
    {
        return judge.GetVerdicts().Decide(link, arrival, stretch, !Predicts());
    }

    double Foretell(FrameJudge& judge,
                    ModeLink& link,
                    const Arrival& arrival,
                    const Stretch& stretch) const final
    {
        return judge.GetVerdicts().Foretell(link, arrival, stretch);
    }

    ModeLink::Threshold GetThreshold(ModeLink& link,
                                     double cfo,
                                     double dopplerHz,
                                     bool isData) const final
    {
        return link.GetFadedThreshold(cfo, dopplerHz, isData);
    }
};

class FadingMethod : public WaveformMethod
{
    bool Predicts() const override
    {
        return true;
    }
};

} // namespace

const ErrorMethod&
GetErrorMethod(const std::string& name)
{
    struct Entry
    {
        std::string name;
        std::shared_ptr<const ErrorMethod> method;
    };

    static const std::vector<Entry> entries{{"closed-form", std::make_shared<ClosedFormMethod>()},
                                            {"table", std::make_shared<TableMethod>()},
                                            {"fading", std::make_shared<FadingMethod>()},
                                            {"waveform", std::make_shared<WaveformMethod>()}};
    return *FindByName(entries, name, "errorModel").method;
}

} // namespace ns3::codedofdm
