// SPDX-License-Identifier: GPL-2.0-only

#include "pcc-paper-formula.h"

#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm::pccpaper
{

double
GetPairSnr(Complex lower, Complex upper, double snr)
{
    const double amplitude = (std::sqrt(Power(lower)) + std::sqrt(Power(upper))) / 2;
    return 2 * snr * amplitude * amplitude;
}

ErrorRates
GetErrorRates(const Constellation& constellation, const std::vector<Complex>& response, double snr)
{
    Require(!response.empty() && response.size() % 2 == 0,
            "a response on ",
            response.size(),
            " subcarriers does not make pairs; allowed: an even number above 0");
    const GrayErrorRates gray(constellation);
    const double share = 2 / static_cast<double>(response.size());
    ErrorRates mean;
    for (size_t k = 0; k < response.size(); k += 2)
    {
        const ErrorRates rates = gray.OnAwgn(GetPairSnr(response[k], response[k + 1], snr));
        mean.ber += share * rates.ber;
        mean.ser += share * rates.ser;
    }
    return mean;
}

} // namespace ns3::codedofdm::pccpaper
