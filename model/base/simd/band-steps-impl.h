// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BAND_STEPS_IMPL_H
#define CODED_OFDM_BAND_STEPS_IMPL_H

#include "band-kernels-impl.h"
#include "vector-lanes-impl.h"

namespace ns3::codedofdm
{

/** BandKernels in terms of `Real`: a float for the plain set, and otherwise a vector of them. */
template <typename Real>
class BandSteps
{
  public:
    static BandKernels GetKernels(const char* name)
    {
        return {name, AddProducts, AddImage, AddMatches, AddGram, Factor, Solve, Invert};
    }

  private:
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the plain set has one lane
    static constexpr size_t WIDTH = sizeof(Real) / sizeof(float);

    struct Value
    {
        Real re;
        Real im;

        Value operator+(const Value& b) const
        {
            return {re + b.re, im + b.im};
        }

        Value operator-(const Value& b) const
        {
            return {re - b.re, im - b.im};
        }

        Value operator*(const Value& b) const
        {
            return {re * b.re - im * b.im, re * b.im + im * b.re};
        }

        Value operator*(const Real& factor) const
        {
            return {re * factor, im * factor};
        }

        /** conj(this) b */
        Value Match(const Value& b) const
        {
            return {re * b.re + im * b.im, re * b.im - im * b.re};
        }
    };

    static Real Get(const RealLanes& from, size_t lane)
    {
        if constexpr (WIDTH == 1)
        {
            return from.at[lane];
        }
        else
        {
            return Real::load_aligned(from.at + lane);
        }
    }

    static Value Get(const Lanes& from, size_t lane)
    {
        return {Get(from.re, lane), Get(from.im, lane)};
    }

    static void Set(Lanes& to, size_t lane, const Value& value)
    {
        if constexpr (WIDTH == 1)
        {
            to.re.at[lane] = value.re;
            to.im.at[lane] = value.im;
        }
        else
        {
            value.re.store_aligned(to.re.at + lane);
            value.im.store_aligned(to.im.at + lane);
        }
    }

    static void Add(Lanes& to, size_t lane, const Value& value)
    {
        Set(to, lane, Get(to, lane) + value);
    }

    static void Subtract(Lanes& from, size_t lane, const Value& value)
    {
        Set(from, lane, Get(from, lane) - value);
    }

    static Lanes* GetColumn(const BandLanes& band, size_t column)
    {
        return band.columns + column * (band.bandwidth + 1);
    }

    static size_t GetDepth(const BandLanes& band, size_t column)
    {
        return band.bandwidth < band.size - 1 - column ? band.bandwidth : band.size - 1 - column;
    }

    CODED_OFDM_KERNEL static void AddProducts(const LaneProduct* products,
                                              size_t count,
                                              const Lanes* complexes,
                                              const RealLanes* reals,
                                              Lanes* entries)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            for (const LaneProduct* p = products; p != products + count; ++p)
            {
                Add(entries[p->entry],
                    lane,
                    Get(complexes[p->complex], lane) * Get(reals[p->real], lane));
            }
        }
    }

    CODED_OFDM_KERNEL static void AddImage(const SparseLanes& given,
                                           const Lanes* values,
                                           bool knownOnly,
                                           Lanes* rows)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            const SparseLanes a = given;
            for (size_t r = 0; r < a.rowCount; ++r)
            {
                const SparseRow row = a.rows[r];
                Value sum = Get(rows[r], lane);
                for (size_t i = knownOnly ? row.known : row.first; i < row.end; ++i)
                {
                    sum = sum + Get(a.entries[i], lane) * Get(values[a.columns[i]], lane);
                }
                Set(rows[r], lane, sum);
            }
        }
    }

    CODED_OFDM_KERNEL static void AddMatches(const SparseLanes& given,
                                             const Lanes* rows,
                                             Lanes* values)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            const SparseLanes a = given;
            for (size_t r = 0; r < a.rowCount; ++r)
            {
                const SparseRow row = a.rows[r];
                const Value received = Get(rows[r], lane);
                for (size_t i = row.first; i < row.known; ++i)
                {
                    Add(values[a.columns[i]], lane, Get(a.entries[i], lane).Match(received));
                }
            }
        }
    }

    CODED_OFDM_KERNEL static void AddGram(const SparseLanes& given, const BandLanes& band)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            const SparseLanes a = given;
            for (size_t r = 0; r < a.rowCount; ++r)
            {
                const SparseRow row = a.rows[r];
                for (size_t i = row.first; i < row.known; ++i)
                {
                    const size_t own = a.columns[i];
                    const Value entry = Get(a.entries[i], lane);
                    Lanes* column = GetColumn(band, own);
                    for (size_t k = i; k < row.known; ++k)
                    {
                        Add(column[a.columns[k] - own], lane, Get(a.entries[k], lane).Match(entry));
                    }
                }
            }
        }
    }

    CODED_OFDM_KERNEL static void Factor(const BandLanes& given, float leastPivot)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            const BandLanes band = given;
            for (size_t j = 0; j < band.size; ++j)
            {
                Lanes* column = GetColumn(band, j);
                const Real scale = 1.0F / xsimd::max(Get(column->re, lane), Real(leastPivot));
                const size_t depth = GetDepth(band, j);
                Set(*column, lane, {scale, Real(0)});
                for (size_t i = 1; i <= depth; ++i)
                {
                    const Value factor = Get(column[i], lane) * scale;
                    Lanes* later = GetColumn(band, j + i);
                    for (size_t k = i; k <= depth; ++k)
                    {
                        Subtract(later[k - i], lane, factor.Match(Get(column[k], lane)));
                    }
                    Set(column[i], lane, factor);
                }
            }
        }
    }

    CODED_OFDM_KERNEL static void Solve(const BandLanes& given, Lanes* values)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            const BandLanes band = given;
            for (size_t j = 0; j < band.size; ++j)
            {
                const Lanes* column = GetColumn(band, j);
                const Value value = Get(values[j], lane);
                for (size_t i = 1, depth = GetDepth(band, j); i <= depth; ++i)
                {
                    Subtract(values[j + i], lane, Get(column[i], lane) * value);
                }
            }
            for (size_t j = band.size; j-- > 0;)
            {
                const Lanes* column = GetColumn(band, j);
                Value value = Get(values[j], lane) * Get(column->re, lane);
                for (size_t i = GetDepth(band, j); i > 0; --i)
                {
                    value = value - Get(column[i], lane).Match(Get(values[j + i], lane));
                }
                Set(values[j], lane, value);
            }
        }
    }

    /** Takahashi's recurrence: the inverse's band follows from itself, from the last column back.
     */
    CODED_OFDM_KERNEL static void Invert(const BandLanes& given, Lanes* inverse)
    {
        for (size_t lane = 0; lane < SYSTEM_LANES; lane += WIDTH)
        {
            const BandLanes band = given;
            const size_t stride = band.bandwidth + 1;
            for (size_t j = band.size; j-- > 0;)
            {
                const Lanes* factors = GetColumn(band, j);
                Lanes* column = inverse + j * stride;
                const size_t depth = GetDepth(band, j);
                for (size_t i = 1; i < stride; ++i)
                {
                    Set(column[i], lane, {Real(0), Real(0)});
                }
                Real own = Get(factors->re, lane);
                for (size_t i = 1; i <= depth; ++i)
                {
                    const Lanes* later = column + i * stride;
                    const Value factor = Get(factors[i], lane);
                    Value sum = Get(column[i], lane) - factor * Get(later->re, lane);
                    for (size_t k = i + 1; k <= depth; ++k)
                    {
                        const Value entry = Get(later[k - i], lane);
                        sum = sum - entry.Match(Get(factors[k], lane));
                        Subtract(column[k], lane, entry * factor);
                    }
                    Set(column[i], lane, sum);
                    own -= factor.Match(sum).re;
                }
                Set(*column, lane, {own, Real(0)});
            }
        }
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BAND_STEPS_IMPL_H
