// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRAM_OUTCOME_IMPL_H
#define CODED_OFDM_PROGRAM_OUTCOME_IMPL_H

#include "ns3/program-flags.h"
#include "ns3/script-error.h"

namespace ns3::codedofdm
{

/** A result or an exception, in a form that can pass between processes and ranks. */
struct Outcome
{
    /** The status of a worker that ended without an answer. */
    static constexpr int CRASHED = 3;

    int status{0};       ///< the program's exit status, were it to end here
    std::string bytes{}; ///< the result, or the message

    /** Never empty. */
    std::string Pack() const
    {
        return static_cast<char>(status) + bytes;
    }

    static Outcome Unpack(const std::string& packed)
    {
        return {packed.at(0), packed.substr(1)};
    }

    /** The result, or the exception again. */
    std::string Get() const
    {
        if (status == 2)
        {
            throw UsageError(bytes);
        }
        Require(status == 0, bytes);
        return bytes;
    }
};

inline Outcome
Attempt(const std::function<std::string()>& work)
{
    try
    {
        return {0, work()};
    }
    catch (const UsageError& error)
    {
        return {2, error.what()};
    }
    catch (const std::bad_alloc&)
    {
        return {1, "out of memory; ask for less work at a time, or for fewer --threads"};
    }
    catch (const std::exception& error)
    {
        return {1, GetFlagMessage(error)};
    }
    catch (...)
    {
        return {1, "stopped by an exception of an unknown type"};
    }
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROGRAM_OUTCOME_IMPL_H
