// SPDX-License-Identifier: GPL-2.0-only

#include "recording-writer.h"

#include "../../base/value-checks-impl.h"
#include "recorded-modes-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{
RecordingWriter::RecordingWriter(LinkOptions link, const RecordingOptions& options)
    : m_spec(MakeFramedSpec(std::move(link))),
      m_options(options),
      m_link(m_spec),
      m_draws(m_spec)
{
    // What the length fields of L-SIG, a delimiter and HT-SIG can hold.
    constexpr uint32_t MOST_SHORT_BYTES = 4095;
    constexpr uint32_t MOST_HT_BYTES = 65535;
    const bool isLegacy = m_spec.GetNumerology().Is(FrameFormat::NON_HT);
    RequireInRange("frameBytes",
                   options.frameBytes,
                   LEAST_MPDU_BYTES,
                   isLegacy || options.mpdus > 1 ? MOST_SHORT_BYTES : MOST_HT_BYTES,
                   ", with the FCS");
    RequireInRange("mpdus",
                   options.mpdus,
                   1,
                   isLegacy ? 1 : std::max(1U, MOST_HT_BYTES / ((options.frameBytes + 7) / 4 * 4)),
                   " with this numerology and length of MPDU");
    RequireInRange("snr", options.snr.value_or(0), -100, MAX_SNR_DB, " dB");
    RequireInRange("gap", options.gap, 0, 1e5, " microseconds");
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
    std::vector<Octets> mpdus;
    for (uint32_t i = 0; i < m_options.mpdus; ++i)
    {
        mpdus.push_back(GetMpdu(frame * m_options.mpdus + i));
    }
    return mpdus.size() == 1 ? mpdus.front() : JoinAmpdu(mpdus);
}

std::vector<Complex>
RecordingWriter::GetFrame(uint64_t frame)
{
    Random random(m_options.seed, frame);
    const double snr = FromDb(m_options.snr.value_or(MAX_SNR_DB));
    std::vector<Complex> samples = m_link.Record(UnpackBits(GetPsdu(frame)),
                                                 m_options.mpdus > 1,
                                                 m_draws.Draw(snr, random),
                                                 random);
    const auto gap = static_cast<size_t>(std::ceil(m_options.gap * GetSampleRateHz() / 1e6));
    samples.resize(samples.size() + gap);
    random.AddNoise(samples.data() + samples.size() - gap, gap, static_cast<float>(1 / snr));
    const auto gain = static_cast<float>(std::sqrt(FromDb(-HEADROOM_DB) / (1 + 1 / snr)));
    for (Complex& sample : samples)
    {
        sample *= gain;
    }
    return samples;
}

} // namespace ns3::codedofdm
