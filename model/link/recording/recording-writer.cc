// SPDX-License-Identifier: GPL-2.0-only

#include "recording-writer.h"

#include "../../base/value-checks-impl.h"
#include "recorded-modes-impl.h"

#include <algorithm>
#include <boost/range/irange.hpp>

namespace ns3::codedofdm
{
namespace
{

/** With the 4x LTF, unless the standard pairs its guard with the 2x one alone. */
LinkSpec
MakeWrittenSpec(LinkOptions link)
{
    const auto isSignalled = [&link] {
        const FrameHeader sent = MakeFrameHeader(MakeFramedSpec(link), MAX_FFT_SIZE, 1);
        const FrameHeader read =
            ReadSignalFields(sent.format, MakeSignalFields(sent)).value_or(sent);
        return read.guardNs == sent.guardNs && read.ltfSize == link.ltf.value_or(4) &&
               read.isDcm == sent.isDcm;
    };
    link.ltf = link.ltf.value_or(link.ltf || isSignalled() ? 4 : 2);
    RequireSetting(
        link.ltf != 3U && isSignalled(),
        "ltf",
        *link.ltf,
        "this format does not have it with this guard",
        "allowed from HE on: 2 with 0.8 or 1.6 microseconds; 4 with 3.2, or with 0.8 and no DCM");
    return MakeFramedSpec(link);
}

} // namespace

RecordingWriter::RecordingWriter(LinkOptions link, const RecordingOptions& options)
    : m_spec(MakeWrittenSpec(std::move(link))),
      m_options(options),
      m_link(m_spec),
      m_draws(m_spec)
{
    // What the length fields of L-SIG, a delimiter and HT-SIG can hold, and VHT's longest MPDU.
    const bool isLegacy = m_spec.GetNumerology().Is(FrameFormat::NON_HT);
    const bool isVht = m_spec.GetNumerology().IsFrom(FrameFormat::VHT);
    const uint32_t mostBytes = isVht ? MAX_FRAME_BYTES : 65535;
    RequireInRange("frameBytes",
                   options.frameBytes,
                   LEAST_MPDU_BYTES,
                   isVht                           ? 11454
                   : isLegacy || options.mpdus > 1 ? 4095
                                                   : mostBytes,
                   ", with the FCS");
    RequireInRange("mpdus",
                   options.mpdus,
                   1,
                   isLegacy ? 1 : std::max(1U, mostBytes / ((options.frameBytes + 7) / 4 * 4)),
                   " with this numerology and length of MPDU");
    RequireInRange("snr", options.snr.value_or(0), -100, MAX_SNR_DB, " dB");
    RequireInRange("gap", options.gap, 0, 1e5, " microseconds");

    // From VHT on a reader knows only where the frame ends, so the PSDU is padded up to there.
    const size_t preamble =
        FramePreamble(m_spec.GetNumerology(), false, m_spec.GetFormat().streams).GetSamples();
    const size_t ownBytes = GetPsdu(0).size();
    for (size_t bytes = ownBytes; bytes > m_paddedBytes;)
    {
        m_header = MakeFrameHeader(m_spec, preamble, m_paddedBytes = bytes);
        bytes = isVht ? FindPsduBytes(m_spec, preamble, m_header) : bytes;
    }
    m_header.bytes = ownBytes;
    m_header.isAggregate = isVht || options.mpdus > 1;
    constexpr size_t MOST_US = 5464;
    RequireThat(!isVht || m_header.durationUs <= MOST_US,
                "{frameBytes}, {mpdus}: the frame lasts {} microseconds after L-SIG; allowed: {}",
                m_header.durationUs,
                MOST_US);
}

Octets
RecordingWriter::GetMpdu(uint64_t number) const
{
    // To everyone, from a locally administered address, with the EtherType for experiments.
    const auto low = static_cast<uint8_t>(number << 4);
    const auto high = static_cast<uint8_t>(number >> 4);
    // clang-format off
    Octets mpdu{0x08, 0, 0, 0,
                0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
                2, 0, 0, 0, 0, 1,
                2, 0, 0, 0, 0, 1,
                low, high,
                0xaa, 0xaa, 0x03, 0, 0, 0, 0x88, 0xb5};
    // clang-format on
    const size_t size = m_options.frameBytes - FCS_BYTES;
    if (size < mpdu.size())
    {
        mpdu.front() = 0xd4; // an ACK, for want of room
    }
    Random random(m_options.seed, number, 1);
    while (mpdu.size() < size)
    {
        mpdu.push_back(static_cast<uint8_t>(random.GetWord()));
    }
    mpdu.resize(size);
    AppendFcs(mpdu);
    return mpdu;
}

Octets
RecordingWriter::GetPsdu(uint64_t frame) const
{
    const auto mpdus = MapEach(boost::irange(m_options.mpdus),
                               [&](uint32_t i) { return GetMpdu(frame * m_options.mpdus + i); });
    Octets psdu = mpdus.size() == 1 && !m_spec.GetNumerology().IsFrom(FrameFormat::VHT)
                      ? mpdus.front()
                      : JoinAmpdu(mpdus);
    PadAmpdu(psdu, std::max(psdu.size(), m_paddedBytes));
    return psdu;
}

std::vector<Complex>
RecordingWriter::GetFrame(uint64_t frame)
{
    Random random(m_options.seed, frame);
    const double snr = FromDb(m_options.snr.value_or(MAX_SNR_DB));
    const std::vector<Complex> heard =
        m_link.Record(UnpackBits(GetPsdu(frame)), m_header, m_draws.Draw(snr, random), random);
    const size_t channels = GetChannels();
    const size_t gap =
        channels * static_cast<size_t>(std::ceil(m_options.gap * GetSampleRateHz() / 1e6));
    std::vector<Complex> samples(heard.size() + gap);
    for (size_t i = 0; i < heard.size(); ++i)
    {
        samples[i] = heard[i % channels * (heard.size() / channels) + i / channels];
    }
    random.AddNoise(samples.data() + samples.size() - gap, gap, static_cast<float>(1 / snr));
    const auto gain = static_cast<float>(std::sqrt(FromDb(-HEADROOM_DB) / (1 + 1 / snr)));
    for (Complex& sample : samples)
    {
        sample *= gain;
    }
    return samples;
}

} // namespace ns3::codedofdm
