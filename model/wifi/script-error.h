// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SCRIPT_ERROR_H
#define CODED_OFDM_SCRIPT_ERROR_H

#include "ns3/coded-ofdm-error.h"

// The models name a setting by its flag. A script's author typed a call or an attribute, so errors
// are reworded on their way out to a script.

namespace ns3
{
class WifiPhy;
}

namespace ns3::codedofdm
{

/** An Error whose what() names the calls or attributes of a script. */
class ScriptError : public Error
{
  public:
    ScriptError(const std::string& message, const std::string& flagMessage)
        : Error(message),
          m_inFlags(flagMessage)
    {
    }

    /** The same error for a program's user. */
    const Error& InFlags() const
    {
        return m_inFlags;
    }

  private:
    Error m_inFlags;
};

/** The error's message for a program's user. */
inline std::string
GetFlagMessage(const std::exception& error)
{
    const auto* script = dynamic_cast<const ScriptError*>(&error);
    return script ? script->InFlags().what() : error.what();
}

/** Where a script's author set what is at fault. */
enum class Surface
{
    HELPER,
    ATTRIBUTES,
};

/** \param running the PHY that met the error as the simulation ran, to name its node and the time
 */
[[noreturn]] void ThrowForScript(const Error& error, Surface surface, const WifiPhy* running);

/** Does the action, and throws any Error of it as a ScriptError. */
template <typename Action>
decltype(auto)
InScriptTerms(Surface surface, const WifiPhy* running, const Action& action)
{
    try
    {
        return action();
    }
    catch (const Error& error)
    {
        ThrowForScript(error, surface, running);
    }
}

/** From here on, a ScriptError that nothing catches ends the process with its message and status 1.
 */
void ExitOnUncaughtScriptError();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SCRIPT_ERROR_H
