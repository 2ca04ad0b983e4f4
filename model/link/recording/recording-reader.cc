// SPDX-License-Identifier: GPL-2.0-only

#include "recording-reader.h"

#include "../../base/value-checks-impl.h"
#include "recorded-modes-impl.h"

#include "ns3/log.h"
#include "ns3/sample-conditioner.h"

#include <algorithm>

namespace ns3::codedofdm
{

NS_LOG_COMPONENT_DEFINE("CodedOfdmRecordingReader");

namespace
{

bool
MixesFormats(const Numerology& numerology)
{
    return numerology.sampleRateHz == 20e6 &&
           (numerology.Is(FrameFormat::NON_HT) || numerology.Is(FrameFormat::HT));
}

} // namespace

class RecordingReader::Impl
{
  public:
    Impl(const LinkSpec& spec, double sampleRateHz, Sink sink)
        : m_rateHz(spec.GetFormat().sampleRateHz),
          m_decimation(sampleRateHz / m_rateHz),
          m_mixesFormats(MixesFormats(spec.GetNumerology())),
          m_margin(16 * size_t{spec.GetFormat().fftSize}),
          // Other schemes may send real signals, or mirrored pairs.
          m_conditioner(m_decimation, spec.GetOptions().scheme == "ofdm"),
          m_finder(m_mixesFormats ? GetStandardNumerology(GetOfdmStandard(FrameFormat::HT).name)
                                  : spec.GetNumerology()),
          m_modes(spec.GetOptions()),
          m_sink(std::move(sink))
    {
    }

    void Add(std::vector<Complex> block)
    {
        m_conditioner.Add(std::move(block), m_held);
        if (m_held.size() >= m_wanted)
        {
            Scan(false);
        }
    }

    void Finish()
    {
        m_conditioner.Finish(m_held);
        Scan(true);
    }

    std::map<std::string, uint64_t> unread;

  private:
    /** Reads the frames that lie whole in what is held, and lets go of their samples. */
    void Scan(bool isLast)
    {
        NormaliseSamples(m_held, m_scaled);
        const SampleSpan span{m_scaled.data(), m_scaled.size()};
        m_wanted = 0;
        while (m_wanted == 0)
        {
            const size_t from = m_cursor;
            const std::optional<FrameSync> sync = m_finder.Find(span, m_cursor);
            const size_t start = sync ? std::max<ptrdiff_t>(sync->start, 0) : span.count;
            if (!sync || (!isLast && start + m_margin > span.count))
            {
                m_wanted = span.count + 1;
            }
            else
            {
                Read(span, *sync, isLast);
            }
            if (m_wanted > 0)
            {
                m_cursor = std::max(from, start - std::min(start, m_margin));
            }
        }
        const size_t used = std::min(m_cursor - std::min(m_cursor, m_margin), m_held.size());
        m_held.erase(m_held.begin(), m_held.begin() + static_cast<ptrdiff_t>(used));
        m_first += used;
        m_cursor -= used;
        m_wanted -= used;
    }

    /** HT-SIG's BPSK lies on the other axis (IEEE 802.11, 19.3.9.4.3). */
    bool HasTurnedSignal(const SampleSpan& span)
    {
        float real = 0;
        float imaginary = 0;
        for (const size_t symbol : {1, 2})
        {
            for (const Complex value : m_finder.MatchSignalSymbol(span, symbol))
            {
                real += value.real() * value.real();
                imaginary += value.imag() * value.imag();
            }
        }
        return imaginary > 1.5F * real;
    }

    /** Noise, data and a spur all pass the finder now and then. */
    bool IsSurelyFrame(const SampleSpan& span, const FrameSync& sync)
    {
        double sum = 0;
        double squares = 0;
        for (const Complex value : m_finder.MatchSignalSymbol(span, 0))
        {
            sum += std::abs(value);
            squares += Power(value);
        }
        // A frame's long symbols are alike, and its L-SIG fills the band: by this measure, half of
        // it in Rayleigh fading.
        return sync.power > sync.noise && sum * sum / squares > SIGNAL_TONES / 5.0;
    }

    /** Sets m_wanted, and does nothing more, when the frame's end has yet to come. */
    void Read(const SampleSpan& span, const FrameSync& sync, bool isLast)
    {
        SignalFields signal = m_finder.ReadSignal(span);
        const bool isSound = signal.extended.empty() || IsSoundExtendedSignal(signal.extended);
        if (m_mixesFormats && !(isSound && HasTurnedSignal(span)))
        {
            signal.extended.clear();
        }
        else if (!isSound)
        {
            return;
        }
        const bool isSure = IsSurelyFrame(span, sync);
        const SignalledFrame frame = m_modes.Identify(signal);
        const ptrdiff_t start = static_cast<ptrdiff_t>(m_first) + sync.start;
        NS_LOG_DEBUG("at " << start << ": " << frame.bytes << " bytes, snr "
                           << sync.power / sync.noise << " " << frame.obstacle);
        if (frame.receiver == nullptr)
        {
            if (isSure)
            {
                ++unread[frame.obstacle];
            }
            return;
        }
        m_cursor = std::min(m_cursor, span.count);
        const size_t end = sync.start + frame.receiver->GetFrameSamples(frame.bytes);
        if (!isLast && end + m_margin > span.count)
        {
            m_wanted = end + m_margin;
            return;
        }

        RecordedMpdu mpdu{};
        mpdu.startSample = std::llround(std::fmax(start, 0) * m_decimation);
        mpdu.rateMbps = frame.receiver->GetSpec().GetDataRateBps() / 1e6;
        mpdu.mcs = frame.mcs;
        mpdu.hasShortGuard = frame.hasShortGuard;
        mpdu.cfoHz = sync.turnsPerSample * m_rateHz;
        mpdu.snrDb = ToDb(sync.power / sync.noise);
        const Octets psdu = frame.receiver->Receive(span, sync, signal, frame.bytes, mpdu.evmDb);
        std::vector<Octets> parts = frame.isAggregate ? SplitAmpdu(psdu) : std::vector<Octets>();
        if (parts.empty())
        {
            parts = {psdu};
        }
        if (std::any_of(parts.begin(), parts.end(), HasGoodFcs))
        {
            // The search goes on within any other frame, whose length may be wrong. This one is
            // blanked, so that it cannot hide a weaker frame whose L-STF overlaps its end.
            for (std::vector<Complex>* samples : {&m_held, &m_scaled})
            {
                std::fill_n(samples->begin() + static_cast<ptrdiff_t>(m_cursor),
                            std::clamp(end, m_cursor, span.count) - m_cursor,
                            Complex());
            }
            m_cursor = std::clamp(end - std::min(end, m_margin / 8), m_cursor, span.count);
        }
        else if (!isSure)
        {
            return;
        }
        for (Octets& part : parts)
        {
            mpdu.isFcsGood = HasGoodFcs(part);
            mpdu.bytes = std::move(part);
            m_sink(mpdu);
        }
    }

    double m_rateHz;
    double m_decimation;
    bool m_mixesFormats;
    size_t m_margin; ///< longer than any preamble
    SampleConditioner m_conditioner;
    FrameFinder m_finder;
    RecordedModes m_modes;
    Sink m_sink;

    std::vector<Complex> m_held;
    std::vector<Complex> m_scaled;
    uint64_t m_first{0}; ///< m_held's place in the stream
    size_t m_cursor{0};  ///< in m_held, where the search goes on
    size_t m_wanted{0};  ///< the size that m_held must have for it to get further
};

RecordingReader::RecordingReader(LinkOptions options, double sampleRateHz, Sink sink)
{
    const LinkSpec spec = MakeFramedSpec(std::move(options));
    RequireSetting(!spec.IsBound(),
                   "receiver",
                   spec.GetOptions().receiver,
                   "is a bound, and is told the data",
                   "allowed for a recording: any other");
    const double leastMhz = spec.GetFormat().sampleRateHz / 1e6;
    RequireBetween("a sample rate of ",
                   sampleRateHz / 1e6,
                   leastMhz,
                   16 * leastMhz,
                   " Msample/s for this numerology and width");
    m_impl = std::make_unique<Impl>(spec, sampleRateHz, std::move(sink));
}

RecordingReader::~RecordingReader() = default;

void
RecordingReader::Add(std::vector<Complex> block)
{
    m_impl->Add(std::move(block));
}

void
RecordingReader::Finish()
{
    m_impl->Finish();
}

const std::map<std::string, uint64_t>&
RecordingReader::GetUnreadFrames() const
{
    return m_impl->unread;
}

} // namespace ns3::codedofdm
