// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SCRIPT_ERROR_H
#define CODED_OFDM_SCRIPT_ERROR_H

#include "ns3/coded-ofdm-error.h"

// An error names its settings. A script's author typed a call or an attribute for each, so errors
// are worded anew on their way out to a script.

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
    ScriptError(Details details, Phrase::Namer name)
        : Error(std::move(details)),
          m_name(std::move(name)),
          m_message(GetMessage().Word(m_name))
    {
    }

    const char* what() const noexcept override
    {
        return m_message.c_str();
    }

    const Phrase::Namer& GetNamer() const
    {
        return m_name;
    }

  private:
    Phrase::Namer m_name;
    std::string m_message;
};

/** The error's message for a program's user. */
inline std::string
GetFlagMessage(const std::exception& error)
{
    const auto* script = dynamic_cast<const ScriptError*>(&error);
    return script ? script->GetMessage().Word() : error.what();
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
