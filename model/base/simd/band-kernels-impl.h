// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BAND_KERNELS_IMPL_H
#define CODED_OFDM_BAND_KERNELS_IMPL_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codedofdm
{

/** The band kernels work on this many systems at once, however wide their vectors are. */
constexpr size_t SYSTEM_LANES = 16;

/** A real value for each system. */
struct alignas(64) RealLanes
{
    float at[SYSTEM_LANES];
};

struct Lanes
{
    RealLanes re;
    RealLanes im;
};

/** Hermitian band matrices. A column holds its diagonal entry, then `bandwidth` below it. */
struct BandLanes
{
    Lanes* columns;
    size_t size;
    size_t bandwidth;
};

/** A row's entries, by rising column. */
struct SparseRow
{
    uint32_t first;
    uint32_t known; ///< where the entries start whose columns are not solved for
    uint32_t end;
};

/** Sparse matrices A of one shape. U is the part whose columns are solved for. */
struct SparseLanes
{
    const SparseRow* rows;
    size_t rowCount;
    const uint32_t* columns; ///< of each entry
    const Lanes* entries;
};

/** The places of an entry and of the two factors that add to it. */
struct LaneProduct
{
    uint32_t entry;
    uint32_t complex;
    uint32_t real;
};

/** Least squares on many small systems. Like Kernels, once plain and once for each set. */
struct BandKernels
{
    const char* name;

    void (*addProducts)(const LaneProduct* products,
                        size_t count,
                        const Lanes* complexes,
                        const RealLanes* reals,
                        Lanes* entries);
    /** rows += A values, or (A - U) values. */
    void (*addImage)(const SparseLanes& a, const Lanes* values, bool knownOnly, Lanes* rows);
    /** values += U^H rows */
    void (*addMatches)(const SparseLanes& a, const Lanes* rows, Lanes* values);
    /** band += U^H U */
    void (*addGram)(const SparseLanes& a, const BandLanes& band);
    /** Into L D L^H: 1 / D on the diagonal and L below it. No pivot is taken below the least. */
    void (*factor)(const BandLanes& band, float leastPivot);
    /** Replaces the right-hand side by the solution. */
    void (*solve)(const BandLanes& factors, Lanes* values);
    /** Writes the inverse's band, laid out as the factors are. */
    void (*invert)(const BandLanes& factors, Lanes* inverse);
};

/** Those of the instruction set that GetKernels() chose. */
const BandKernels& GetBandKernels();

/** In the order of GetAvailableKernels(). */
const std::vector<BandKernels>& GetAvailableBandKernels();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BAND_KERNELS_IMPL_H
