// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRAM_FAILURE_IMPL_H
#define CODED_OFDM_PROGRAM_FAILURE_IMPL_H

#include "ns3/program-flags.h"
#include "ns3/script-error.h"

namespace ns3::codedofdm
{

/** An exception in a form that can pass between threads, processes and ranks. */
struct Failure
{
    int status;
    std::string message;

    /** Never empty. */
    std::string Pack() const
    {
        return static_cast<char>(status) + message;
    }

    static Failure Unpack(const std::string& bytes)
    {
        return {bytes.at(0), bytes.substr(1)};
    }

    [[noreturn]] void Throw() const
    {
        if (status == 2)
        {
            throw UsageError(message);
        }
        throw Error(message);
    }
};

/** Call it while an exception is being handled. */
inline Failure
DescribeCurrentException()
{
    try
    {
        throw;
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

#endif // CODED_OFDM_PROGRAM_FAILURE_IMPL_H
