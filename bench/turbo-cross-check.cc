// SPDX-License-Identifier: GPL-2.0-only

// The turbo decoder beside IT++'s: BPSK on AWGN, the same code, interleaver and puncturing, and
// eight iterations. Fails when their Eb/N0 at a BER of 1e-2 or 1e-3 differs by more than 0.2 dB.

#include "ns3/frame-random.h"
#include "ns3/program-report.h"
#include "ns3/turbo-code.h"

#include <itpp/base/random.h>
#include <itpp/comm/turbo.h>

using namespace ns3::codedofdm;

namespace
{

constexpr int DATA_BITS = 1000;

/** A real sample of amplitude one, with bit 0 as +1. */
double
Send(bool bit, double esn0, Random& random)
{
    return (bit ? -1 : 1) + random.GetNormal() / std::sqrt(2 * esn0);
}

double
MeasureOurs(TurboCode& code, double esn0, int frames, Random& random)
{
    std::vector<uint8_t> data(DATA_BITS);
    std::vector<uint8_t> decoded(DATA_BITS);
    std::vector<uint8_t> word(TurboCode::GetWordBits(DATA_BITS));
    std::vector<float> llrs(word.size());
    double errors = 0;
    for (int frame = 0; frame < frames; ++frame)
    {
        random.FillBits(data.data(), data.size());
        code.Encode(data.data(), word.data());
        for (size_t i = 0; i < word.size(); ++i)
        {
            llrs[i] = static_cast<float>(-4 * esn0 * Send(word[i] != 0, esn0, random));
        }
        code.Decode(llrs.data(), decoded.data());
        for (size_t i = 0; i < data.size(); ++i)
        {
            errors += data[i] ^ decoded[i];
        }
    }
    return errors / frames / DATA_BITS;
}

double
MeasurePeer(const TurboCode& code, double esn0, int frames, Random& random)
{
    itpp::ivec interleaver(DATA_BITS);
    std::copy(code.GetInterleaver().begin(), code.GetInterleaver().end(), interleaver._data());
    const itpp::ivec generators("7 5");
    itpp::Turbo_Codec peer;
    peer.set_parameters(generators,
                        generators,
                        3,
                        interleaver,
                        TurboCode::DEFAULT_ITERATIONS,
                        "MAP");
    peer.set_awgn_channel_parameters(1, 1 / esn0);
    double errors = 0;
    for (int frame = 0; frame < frames; ++frame)
    {
        const itpp::bvec data = itpp::randb(DATA_BITS);
        itpp::bvec word;
        peer.encode(data, word);
        itpp::vec received(word.size());
        for (int i = 0; i < word.size(); ++i)
        {
            // Each step is a data bit and both encoders' parities, which are sent in turn.
            const bool punctured = i < 3 * DATA_BITS && i % 3 == 2 - i / 3 % 2;
            received[i] = punctured ? 0 : Send(word[i] == 1, esn0, random);
        }
        itpp::bvec decoded;
        peer.decode(received, decoded);
        for (int i = 0; i < DATA_BITS; ++i)
        {
            errors += data[i] == decoded[i] ? 0 : 1;
        }
    }
    return errors / frames / DATA_BITS;
}

double
FindEbN0Db(const std::vector<double>& ebn0sDb, const std::vector<double>& bers, double level)
{
    size_t i = 1;
    while (i + 1 < bers.size() && bers[i] > level)
    {
        ++i;
    }
    return ebn0sDb[i - 1] + (ebn0sDb[i] - ebn0sDb[i - 1]) * std::log(bers[i - 1] / level) /
                                std::log(bers[i - 1] / bers[i]);
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, [](Program& program) {
        int frames = 600;
        program.Add("frames", "words of 1000 bits at each point", frames, 100, 1e7);
        program.Parse("turbo-cross-check", "Compares the turbo decoder with IT++'s.");
        TurboCode code(DATA_BITS);
        Random random(program.GetSeed());
        const std::vector ebn0sDb{1.0, 1.4, 1.8};
        std::vector<double> ours;
        std::vector<double> peers;
        for (const double ebn0Db : ebn0sDb)
        {
            ours.push_back(MeasureOurs(code, FromDb(ebn0Db) / 2, frames, random));
            peers.push_back(MeasurePeer(code, FromDb(ebn0Db) / 2, frames, random));
        }
        Report report(program, {"ber", "ours_ebn0_db", "itpp_ebn0_db"});
        bool agrees = true;
        for (const double level : {1e-2, 1e-3})
        {
            const double oursDb = FindEbN0Db(ebn0sDb, ours, level);
            const double peerDb = FindEbN0Db(ebn0sDb, peers, level);
            report.AddRow({level, oursDb, peerDb});
            agrees = agrees && std::abs(oursDb - peerDb) <= 0.2;
        }
        report.Finish();
        Require(agrees, "the decoders differ by more than 0.2 dB");
    });
}
