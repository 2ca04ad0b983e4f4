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

/** What a frame's SIGNAL fields say. */
struct SignalledFrame
{
    ModeReceiver* receiver{nullptr}; ///< null when it cannot be read
    std::string obstacle;            ///< then why; else what may be why, if it does not decode
    size_t bytes{0};
};

/** From SIGNAL fields to the receiver of the mode that they name. */
class RecordedModes
{
  public:
    /** \param spec from MakeFramedSpec() */
    RecordedModes(const LinkSpec& spec, uint32_t widthMhz)
        : m_options(spec.GetOptions()),
          m_channels(spec.GetFormat().rxAntennas)
    {
        m_options.width = widthMhz;
    }

    SignalledFrame Identify(const FrameHeader& header)
    {
        if (!header.obstacle.empty())
        {
            return {nullptr, "this reader lacks " + header.obstacle};
        }
        const auto [known, isNew] = m_known.try_emplace({static_cast<uint32_t>(header.format),
                                                         header.mode.value_or(255),
                                                         header.widthMhz,
                                                         header.streams,
                                                         header.guardNs,
                                                         header.ltfSize,
                                                         header.isLdpc,
                                                         header.isDcm});
        auto& [receiver, obstacle] = known->second;
        try
        {
            if (isNew)
            {
                receiver = MakeReceiver(header);
            }
        }
        catch (const Error& error)
        {
            obstacle = error.what();
        }
        const size_t bytes = receiver ? receiver->GetPsduBytes(header) : 0;
        if (bytes == 0)
        {
            return {nullptr, receiver ? "SIGNAL gives a length of zero" : obstacle};
        }
        // The standard has an encoder for each 300 Mb/s in HT, and each 600 in VHT, at the short
        // guard.
        const LinkSpec& spec = receiver->GetSpec();
        const bool isSplit = spec.GetFec().family == FecFamily::BCC &&
                             header.format <= FrameFormat::VHT &&
                             spec.GetFormat().GetCodedBitsPerSymbol() * spec.GetFec().GetRate() >
                                 (header.format == FrameFormat::HT ? 1080.5 : 2160.5);
        return {receiver.get(),
                isSplit ? "this reader lacks BCC with several encoders" : "",
                bytes};
    }

  private:
    /** Throws an Error that says why there is none. */
    std::unique_ptr<ModeReceiver> MakeReceiver(const FrameHeader& header) const
    {
        LinkOptions options = m_options;
        RequireThat(header.widthMhz == options.width,
                    "{} MHz wide, in a channel of {} MHz; give {width=} and their {centre}",
                    header.widthMhz,
                    options.width.value_or(0),
                    header.widthMhz);
        if (header.format !=
            FindByName(GetOfdmStandards(), options.numerology, "numerology").format)
        {
            options.numerology = GetOfdmStandard(header.format).name;
            options.guard.reset();
            options.ru.reset();
        }
        if (header.format != FrameFormat::NON_HT &&
            header.guardNs !=
                GetSignalledGuardNs(header.format,
                                    1000 * options.guard.value_or(0) / header.widthMhz))
        {
            options.guard = header.guardNs == 800
                                ? std::nullopt
                                : std::optional(header.guardNs * header.widthMhz / 1000);
        }
        options.ltf = header.ltfSize;
        if (header.format == FrameFormat::HE &&
            (options.scheme == "ofdm" || options.scheme == "dcm") &&
            header.isDcm != (options.scheme == "dcm"))
        {
            options.scheme = header.isDcm ? "dcm" : "ofdm";
            options.receiver.clear();
        }
        // An HT frame's streams are part of its MCS.
        if (header.mode || header.format != FrameFormat::HT)
        {
            RequireThat(header.streams <= m_channels,
                        "{} streams, in a recording of {} channel(s)",
                        header.streams,
                        m_channels);
            options.radio["txAntennas"] = options.radio["streams"] = Concat(header.streams);
        }

        const auto isNamed = [&](const std::string& modulation, const FecInfo& fec) {
            return header.mode == FindModeNumber(header.format,
                                                 Constellation::Get(modulation).GetBits(),
                                                 fec) &&
                   (header.format == FrameFormat::NON_HT ||
                    header.isLdpc == (fec.family == FecFamily::LDPC));
        };
        for (const std::string& modulation : Constellation::GetNames())
        {
            for (const FecInfo& fec : GetFecs())
            {
                if (header.mode && isNamed(modulation, fec))
                {
                    options.modulation = modulation;
                    options.fec = fec.name;
                }
            }
        }
        RequireThat(isNamed(options.modulation, GetFec(options.fec)),
                    "SIGNAL names no mode of the standard; give {modulation} and {fec}");
        return std::make_unique<ModeReceiver>(options);
    }

    LinkOptions m_options;
    uint32_t m_channels;
    /** By what names a mode in a header: its receiver, or its obstacle. */
    std::map<std::array<uint32_t, 8>, std::pair<std::unique_ptr<ModeReceiver>, std::string>>
        m_known;
};

/** Of the oldest standard that has this width, among those from `oldest` on. */
std::string
FindNumerology(uint32_t widthMhz, FrameFormat oldest)
{
    for (const OfdmStandard& standard : GetOfdmStandards())
    {
        if (standard.format >= oldest && standard.plans.back().widthMhz >= widthMhz)
        {
            return standard.name;
        }
    }
    return GetOfdmStandards().back().name;
}

} // namespace

class RecordingReader::Impl
{
  public:
    Impl(const LinkSpec& spec, double decimation, double centreHz, Sink sink)
        : m_widthMhz(static_cast<uint32_t>(spec.GetFormat().sampleRateHz / 1e6)),
          m_decimation(decimation),
          m_margin(size_t{64} * std::max(m_widthMhz, 20U)),
          // Other schemes may send real signals, or mirrored pairs.
          m_conditioners(spec.GetFormat().rxAntennas,
                         {decimation,
                          spec.GetOptions().scheme == "ofdm",
                          centreHz / 1e6 / m_widthMhz / decimation}),
          // The finder of VHT reads the SIGNAL fields of every format.
          m_finder(m_widthMhz < 20
                       ? spec.GetNumerology()
                       : GetStandardNumerology(FindNumerology(m_widthMhz, FrameFormat::VHT),
                                               m_widthMhz)),
          m_modes(spec, m_widthMhz),
          m_sink(std::move(sink)),
          m_held(m_conditioners.size())
    {
    }

    void Add(const std::vector<Complex>& block)
    {
        for (size_t antenna = 0; antenna < m_held.size(); ++antenna)
        {
            std::vector<Complex> own(block.size() / m_held.size());
            for (size_t n = 0; n < own.size(); ++n)
            {
                own[n] = block[n * m_held.size() + antenna];
            }
            m_conditioners[antenna].Add(std::move(own), m_held[antenna]);
        }
        if (m_held.front().size() >= m_wanted)
        {
            Scan(false);
        }
    }

    void Finish()
    {
        for (size_t antenna = 0; antenna < m_held.size(); ++antenna)
        {
            m_conditioners[antenna].Finish(m_held[antenna]);
        }
        Scan(true);
    }

    std::map<std::string, uint64_t> unread;

  private:
    /** Reads the frames that lie whole in what is held, and lets go of their samples. */
    void Scan(bool isLast)
    {
        m_scaled.clear();
        for (const std::vector<Complex>& held : m_held)
        {
            m_scaled.insert(m_scaled.end(), held.begin(), held.end());
        }
        NormaliseSamples(m_scaled, m_scaled);
        const SampleSpan span{m_scaled.data(), m_held.front().size(), m_held.size()};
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
        const size_t used = std::min(m_cursor - std::min(m_cursor, m_margin), span.count);
        for (std::vector<Complex>& held : m_held)
        {
            held.erase(held.begin(), held.begin() + static_cast<ptrdiff_t>(used));
        }
        m_first += used;
        m_cursor -= used;
        m_wanted -= used;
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
        const FrameFormat format = m_finder.FindFormat(span);
        SignalFields signal = m_finder.ReadSignal(span, format);
        // What fails its CRC may yet be a non-HT frame at 6 Mb/s.
        const std::optional<FrameHeader> sound = ReadSignalFields(format, signal);
        signal = sound ? signal : SignalFields{signal.legacy, {}};
        FrameHeader header =
            sound.value_or(ReadSignalFields(FrameFormat::NON_HT, signal).value_or(FrameHeader()));
        header.widthMhz = m_widthMhz < 20 ? m_widthMhz : header.widthMhz;
        const bool isSure = IsSurelyFrame(span, sync);
        SignalledFrame frame = m_modes.Identify(header);
        frame.obstacle = sound ? frame.obstacle : "a SIGNAL field fails its CRC";
        const auto passOver = [&] {
            if (isSure)
            {
                ++unread[GetFormatName(format) + ": " + frame.obstacle];
            }
        };
        const ptrdiff_t start = static_cast<ptrdiff_t>(m_first) + sync.start;
        NS_LOG_DEBUG("at " << start << ": " << frame.bytes << " bytes, snr "
                           << sync.power / sync.noise << " " << frame.obstacle);
        if (frame.receiver == nullptr)
        {
            passOver();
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
        if (header.format != FrameFormat::NON_HT)
        {
            const bool isHt = header.format == FrameFormat::HT;
            mpdu.mcs = header.mode ? *header.mode + (isHt ? 8 * (header.streams - 1) : 0)
                       : isHt      ? 127
                                   : 15;
        }
        mpdu.hasShortGuard = header.guardNs < 800;
        mpdu.header = header;
        mpdu.cfoHz = sync.turnsPerSample * 1e6 * m_widthMhz;
        mpdu.snrDb = ToDb(sync.power / sync.noise);
        Octets psdu = frame.receiver->Receive(span, sync, signal, frame.bytes, mpdu.evmDb);
        std::vector<Octets> parts = header.isAggregate ? SplitAmpdu(psdu) : std::vector<Octets>();
        if (parts.empty())
        {
            psdu.resize(header.bytes > 0 ? std::min(header.bytes, psdu.size()) : psdu.size());
            parts = {psdu};
        }
        if (std::any_of(parts.begin(), parts.end(), HasGoodFcs))
        {
            // The search goes on within any other frame, whose length may be wrong. This one is
            // blanked, so that it cannot hide a weaker frame whose L-STF overlaps its end.
            for (size_t antenna = 0; antenna < m_held.size(); ++antenna)
            {
                for (Complex* samples : {m_held[antenna].data(), &m_scaled[antenna * span.count]})
                {
                    std::fill(samples + m_cursor,
                              samples + std::clamp(end, m_cursor, span.count),
                              Complex());
                }
            }
            m_cursor = std::clamp(end - std::min(end, m_margin / 10), m_cursor, span.count);
        }
        else if (!isSure || !frame.obstacle.empty())
        {
            passOver();
            return;
        }
        for (Octets& part : parts)
        {
            mpdu.isFcsGood = HasGoodFcs(part);
            mpdu.bytes = std::move(part);
            m_sink(mpdu);
        }
    }

    uint32_t m_widthMhz;
    double m_decimation;
    size_t m_margin; ///< longer than any frame's SIGNAL fields
    std::vector<SampleConditioner> m_conditioners;
    FrameFinder m_finder;
    RecordedModes m_modes;
    Sink m_sink;

    std::vector<std::vector<Complex>> m_held; ///< by antenna
    std::vector<Complex> m_scaled;
    uint64_t m_first{0}; ///< m_held's place in the stream
    size_t m_cursor{0};  ///< in m_held, where the search goes on
    size_t m_wanted{0};  ///< the size that m_held must have for it to get further
};

RecordingReader::RecordingReader(LinkOptions options,
                                 double sampleRateHz,
                                 Sink sink,
                                 double centreHz)
{
    if (options.numerology.empty() && options.width)
    {
        options.numerology =
            *options.width > 20 ? FindNumerology(*options.width, FrameFormat::HT) : "";
    }
    const LinkSpec spec = MakeFramedSpec(std::move(options));
    RequireSetting(!spec.IsBound(),
                   "receiver",
                   spec.GetOptions().receiver,
                   "is a bound, and is told the data",
                   "allowed for a recording: any other");
    const double leastMhz = spec.GetFormat().sampleRateHz / 1e6;
    // The receiver follows a clock that is this near.
    constexpr double NEAR = 1e-4;
    const double rateMhz =
        std::abs(sampleRateHz / 1e6 / leastMhz - 1) < NEAR ? leastMhz : sampleRateHz / 1e6;
    RequireThat(rateMhz >= leastMhz && rateMhz <= 16 * leastMhz,
                "a sample rate of {}: out of range; allowed: {} to {} Msample/s for this "
                "numerology and width",
                rateMhz,
                leastMhz,
                16 * leastMhz);
    RequireInRange("centre", centreHz / 1e6, -rateMhz / 2, rateMhz / 2, " MHz");
    m_impl = std::make_unique<Impl>(spec, rateMhz / leastMhz, centreHz, std::move(sink));
}

RecordingReader::~RecordingReader() = default;

void
RecordingReader::Add(const std::vector<Complex>& block)
{
    m_impl->Add(block);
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
