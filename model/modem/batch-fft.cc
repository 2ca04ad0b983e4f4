// SPDX-License-Identifier: GPL-2.0-only

#include "batch-fft.h"

#include "../base/made-once-impl.h"

#include "ns3/coded-ofdm-error.h"

#include <fftw3.h>
#include <map>
#include <memory>
#include <tuple>

namespace ns3::codedofdm
{
namespace
{

/** A plan of rows is for this many transforms, or for one. */
constexpr size_t BATCH = 16;

/** The sign, size, count, the stride of columns or zero for rows, and whether the buffers are
 * aligned. */
using PlanKey = std::tuple<int, size_t, size_t, size_t, bool>;

using Plan = std::unique_ptr<fftwf_plan_s, decltype(&fftwf_destroy_plan)>;

Plan
MakePlan(const PlanKey& key)
{
    const auto [sign, size, count, stride, aligned] = key;
    const auto points = static_cast<int>(size);
    fftwf_complex* in = fftwf_alloc_complex(size * std::max(count, stride));
    fftwf_complex* out = fftwf_alloc_complex(size * count);
    // A measured plan would make the rounding, and so the counts, depend on the machine's load.
    const unsigned flags = FFTW_ESTIMATE | FFTW_PRESERVE_INPUT | (aligned ? 0 : FFTW_UNALIGNED);
    fftwf_plan plan = fftwf_plan_many_dft(1,
                                          &points,
                                          static_cast<int>(count),
                                          in,
                                          nullptr,
                                          stride > 0 ? static_cast<int>(stride) : 1,
                                          stride > 0 ? 1 : points,
                                          out,
                                          nullptr,
                                          1,
                                          points,
                                          sign,
                                          flags);
    fftwf_free(in);
    fftwf_free(out);
    Require(plan != nullptr, "FFTW has no plan for a transform of ", size, " points");
    return {plan, fftwf_destroy_plan};
}

void
Execute(FftDirection direction,
        size_t size,
        size_t count,
        size_t stride,
        const Complex* in,
        Complex* out)
{
    thread_local std::map<PlanKey, fftwf_plan> known;

    auto* from = reinterpret_cast<fftwf_complex*>(const_cast<Complex*>(in));
    auto* to = reinterpret_cast<fftwf_complex*>(out);
    const PlanKey key{direction == FftDirection::FORWARD ? FFTW_FORWARD : FFTW_BACKWARD,
                      size,
                      count,
                      stride,
                      fftwf_alignment_of(*from) == 0 && fftwf_alignment_of(*to) == 0};
    fftwf_plan& plan = known[key];
    if (plan == nullptr)
    {
        // FFTW's planner is not thread-safe, though running a plan is.
        plan = MakeOnce(key, [&] { return MakePlan(key); }).get();
    }
    fftwf_execute_dft(plan, from, to);
}

} // namespace

void
Fft(FftDirection direction, size_t size, size_t count, const Complex* in, Complex* out)
{

    for (size_t done = 0; done < count;)
    {
        const size_t batch = count - done >= BATCH ? BATCH : 1;
        Execute(direction, size, batch, 0, in + done * size, out + done * size);
        done += batch;
    }
}

void
FftOfColumns(FftDirection direction,
             size_t size,
             size_t count,
             size_t stride,
             const Complex* in,
             Complex* out)
{
    Execute(direction, size, count, stride, in, out);
}

} // namespace ns3::codedofdm
