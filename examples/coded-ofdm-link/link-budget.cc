// SPDX-License-Identifier: GPL-2.0-only

#include "link-request.h"

#include "ns3/program-report.h"
#include "ns3/transmitter-quality.h"

#include <algorithm>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr double BUDGET_PER = 0.1;
constexpr double HIGHEST_BUDGET_DB = 70;

/** Where the PER falls to 10%; infinite where it never does. \param guessDb to start the search
 * from */
double
FindNeededDb(const LinkSpec& spec, MeasureOptions effort, double guessDb)
{
    // A few frames find the place, and the full count then brackets it.
    const uint64_t errors = effort.minErrors;
    const uint64_t frames = effort.maxFrames;
    for (const uint64_t wanted : {std::min<uint64_t>(errors, 12), errors})
    {
        effort.minErrors = wanted;
        effort.maxFrames = std::min(frames, 12 * wanted);
        const auto getExcess = [&](double snrDb) {
            const double per = MeasureWaveformPoint(spec, snrDb, effort).per.value_or(1);
            return std::log(std::max(per, 0.02 * BUDGET_PER) / BUDGET_PER);
        };
        double nearDb = guessDb;
        double nearExcess = getExcess(nearDb);
        for (double stepDb = 0.4;; stepDb = std::min(2 * stepDb, wanted == errors ? 1.6 : 3.2))
        {
            const double farDb = nearDb + (nearExcess > 0 ? stepDb : -stepDb);
            if (std::abs(farDb) > HIGHEST_BUDGET_DB)
            {
                return HUGE_VAL;
            }
            const double farExcess = getExcess(farDb);
            if ((farExcess > 0) != (nearExcess > 0))
            {
                guessDb = nearDb + (farDb - nearDb) * nearExcess / (nearExcess - farExcess);
                break;
            }
            nearDb = farDb;
            nearExcess = farExcess;
        }
    }
    return guessDb;
}

/** Turns the causes on one after another, and charges each what the link then needs more. */
class Budget
{
  public:
    Budget(const LinkSpec& whole, const MeasureOptions& effort)
        : m_effort(effort),
          m_link(whole.OnAwgn().GetOptions()),
          m_left(whole.GetRadio().values)
    {
        if (m_left.count("backoff") > 0)
        {
            m_left["backoff"] = Concat(GetTransmitterQuality(whole)->backoffDb.value_or(0));
        }
        m_link = With({"txAntennas", "rxAntennas", "streams"});
        awgnDb = neededDb = FindNeededDb(LinkSpec(m_link), m_effort, 10);
        RequireSetting(std::isfinite(awgnDb),
                       "show",
                       "budget",
                       "this link loses over 10% of its frames even on AWGN",
                       "allowed: a link that does not");
    }

    /** The link so far, with those of these settings of the radio that it has. */
    LinkOptions With(const std::vector<std::string>& names)
    {
        LinkOptions link = m_link;
        for (const std::string& name : names)
        {
            link.radio.insert(m_left.extract(name));
        }
        return link;
    }

    LinkOptions WithTheRest()
    {
        LinkOptions link = m_link;
        link.radio.merge(m_left);
        return link;
    }

    double Measure(const LinkOptions& link) const
    {
        const LinkSpec spec(link);
        return spec.Describe() == LinkSpec(m_link).Describe()
                   ? neededDb
                   : FindNeededDb(spec, m_effort, neededDb);
    }

    /** A cause that leaves a floor above 10% is turned off again. \return what it costs */
    double Add(const std::string& cause, const LinkOptions& link)
    {
        const double beforeDb = neededDb;
        const double afterDb = Measure(link);
        if (std::isfinite(afterDb))
        {
            m_link = link;
            neededDb = afterDb;
        }
        lossesDb[cause] += afterDb - beforeDb;
        return afterDb - beforeDb;
    }

    double awgnDb;
    double neededDb;
    std::map<std::string, double> lossesDb;

  private:
    MeasureOptions m_effort;
    LinkOptions m_link;
    OptionValues m_left;
};

/** The link with a prefix that holds all its echoes, where its scheme can have one. */
LinkOptions
HideEchoes(LinkOptions link)
{
    const LinkSpec spec(link);
    const SymbolFormat& format = spec.GetFormat();
    const double longest =
        std::ceil(spec.GetProfile()->GetDelaysSamples(format.sampleRateHz).back() - 1e-9);
    if (!format.Overlaps() && longest > spec.GetNumerology().guardSamples)
    {
        link.guard = std::min(static_cast<uint32_t>(longest), spec.GetNumerology().fftSize);
    }
    return link;
}

/** Over the signal, of a channel with Jakes' spectrum. A pair's difference cancels most of it. */
double
GetDopplerIci(const LinkSpec& spec)
{
    const SymbolFormat& format = spec.GetFormat();
    const double plain =
        std::pow(PI * spec.GetDopplerHz() * format.fftSize / format.sampleRateHz, 2) / 6;
    return format.GetTonesPerValue() > 1 ? plain / (3 * PI * PI) : plain;
}

/** Motion costs even a receiver that is told the channel: ICI, and more fades in a frame. */
void
AddMotion(Budget& budget, const LinkSpec& whole, const LinkOptions& told)
{
    LinkOptions moving = budget.With({});
    moving.doppler = whole.GetDopplerHz();
    LinkOptions toldMoving = told;
    toldMoving.doppler = moving.doppler;
    const double toldDb = budget.Measure(told);
    const double toldMovingDb = budget.Measure(toldMoving);
    const double allDb = budget.Add("ageing", moving);
    const double toldCostDb = std::min(toldMovingDb - toldDb, allDb);
    if (std::isinf(toldCostDb))
    {
        budget.lossesDb["ageing"] = 0;
        budget.lossesDb["ici-isi"] = HUGE_VAL;
        return;
    }
    const double iciDb = std::clamp(ToDb(1 + GetDopplerIci(whole) * FromDb(toldMovingDb)),
                                    0.0,
                                    std::max(toldCostDb, 0.0));
    budget.lossesDb["ageing"] -= toldCostDb;
    budget.lossesDb["ici-isi"] += iciDb;
    budget.lossesDb["fading"] += toldCostDb - iciDb;
}

Budget
MeasureBudget(const LinkSpec& whole, const MeasureOptions& effort)
{
    const LinkOptions& given = whole.GetOptions();
    const bool removesOffset = whole.GetRadio().estimator->findsFrame;
    Budget budget(whole, effort);
    LinkOptions link = budget.With({"correlation"});
    link.channel = given.channel;
    link.kFactor = given.kFactor;
    link.doppler = 0;
    budget.Add("fading", HideEchoes(link));
    link.cfo = removesOffset ? 0 : given.cfo;
    budget.Add("ici-isi", link);

    const LinkOptions told = budget.With({});
    link = budget.With({"estimator", "offsetPpm", "tolerancePpm", "clockPpm", "carrier"});
    link.cfo = removesOffset ? given.cfo : link.cfo;
    budget.Add("estimation", link);
    budget.lossesDb["ageing"] = 0;
    if (whole.GetDopplerHz() > 0 && std::isfinite(budget.lossesDb["fading"]))
    {
        AddMotion(budget, whole, told);
    }
    budget.Add("amplifier", budget.With({"amplifier", "backoff", "transmitFilter"}));
    budget.Add("phase-noise", budget.With({"phaseNoise"}));
    budget.Add("interference", budget.With({"interferer", "sir"}));
    if (link = budget.WithTheRest(); link.radio != budget.With({}).radio)
    {
        budget.Add("other", link);
    }
    return budget;
}

} // namespace

void
ShowBudget(const Program& program, const LinkRequest& request)
{
    program.RefuseUnless(false, {"snr", "ebn0", "method", "table"}, "--show=errors");
    const LinkSpec spec(request.link);
    const Budget budget = MeasureBudget(spec, request.effort);
    std::vector<std::pair<std::string, double>> causes(budget.lossesDb.begin(),
                                                       budget.lossesDb.end());
    std::stable_sort(causes.begin(), causes.end(), [](const auto& a, const auto& b) {
        return a.second > b.second;
    });
    const auto round = [](double db) { return std::round(100 * db) / 100 + 0.0; };

    Report report(program, {"cause", "loss_db"});
    DescribeLink(report, spec);
    report.AddField("awgnSnrDb", Concat(round(budget.awgnDb)));
    report.AddField("neededSnrDb", Concat(round(budget.neededDb)));
    report.AddNote("what each cause adds to the SNR for a PER of 10%, from the ideal radio's on "
                   "AWGN; they are turned on in the order fading, "
                   "ici-isi, estimation, ageing, amplifier, phase-noise, interference, and a later "
                   "one weighs more");
    if (std::isinf(causes.front().second))
    {
        report.AddNote("inf: with this cause no SNR gives 10%, so the later ones and neededSnrDb "
                       "are without it");
    }
    const LinkOptions& link = spec.GetOptions();
    LinePlot plot{
        Concat("From AWGN to the link: ",
               Join({link.scheme, link.modulation, link.fec, link.channel})),
        {"SNR for a PER of 10% (dB)"},
        {"Cause, the largest first", false, 0.5, static_cast<double>(causes.size()) + 0.5}};
    double snrDb = budget.awgnDb;
    for (const auto& [cause, lossDb] : causes)
    {
        report.AddRow({cause, round(lossDb)});
        const auto rank = static_cast<double>(plot.series.size() + 1);
        const double fromDb = std::exchange(snrDb, std::isinf(lossDb) ? snrDb : snrDb + lossDb);
        plot.series.push_back(
            {Concat(rank,
                    ". ",
                    cause,
                    ": ",
                    std::isinf(lossDb) ? "a floor above 10%" : Concat(round(lossDb), " dB")),
             {{fromDb, rank}, {snrDb, rank}}});
    }
    report.AddPlot(plot);
    report.Finish();
}

} // namespace ns3::codedofdm
