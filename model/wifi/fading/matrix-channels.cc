// SPDX-License-Identifier: GPL-2.0-only

#include "../../channel/trace/tap-grid-impl.h"
#include "../mode/mode-link-impl.h"
#include "../ns3-releases-spectrum-impl.h"
#include "given-channels-impl.h"

#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"
#include "ns3/uniform-planar-array.h"

namespace ns3::codedofdm
{
namespace
{

using ChannelMatrix = MatrixBasedChannelModel::ChannelMatrix;

struct Cluster
{
    TapShares shares;
    double shift;               ///< its Doppler, over the largest
    std::vector<Complex> gains; ///< for each antenna of the first node, for each of the other
};

/** The speed towards a direction, whose angles are in degrees. */
double
GetSpeedAlong(const Vector& velocity, double azimuthDeg, double zenithDeg)
{
    const double azimuth = azimuthDeg * PI / 180;
    const double zenith = zenithDeg * PI / 180;
    return std::sin(zenith) * (std::cos(azimuth) * velocity.x + std::sin(azimuth) * velocity.y) +
           std::cos(zenith) * velocity.z;
}

/** Asks an ns-3 channel model for each pair's clusters, between lines of isotropic antennas. */
class MatrixChannels
{
  public:
    explicit MatrixChannels(const Ptr<MatrixBasedChannelModel>& model)
        : m_model(model)
    {
        PointerValue condition;
        Require(!model->GetAttributeFailSafe("ChannelConditionModel", condition) ||
                    PeekPointer(condition.GetObject()) != nullptr,
                "the channel model has no ChannelConditionModel; set that attribute");
    }

    std::shared_ptr<const GivenPaths> operator()(const PairQuestion& pair)
    {
        // A frame is asked about as it leaves and as it arrives. The model may move on in between.
        Answer& answer = m_answers[{pair.ids, pair.isReversed, pair.centreHz}];
        if (answer.paths && answer.timeS == pair.timeS)
        {
            return answer.paths;
        }
        Require(pair.places[0]->GetObject<Node>() && pair.places[1]->GetObject<Node>(),
                "a MatrixBasedChannelModel needs each MobilityModel to belong to a node");
        const std::array arrays{GetArray(pair, 0), GetArray(pair, 1)};
        const auto matrix =
            m_model->GetChannel(pair.places[0], pair.places[1], arrays[0], arrays[1]);
        const double speed =
            pair.places[0]->GetVelocity().GetLength() + pair.places[1]->GetVelocity().GetLength();
        if (matrix != answer.matrix || speed > 0 || answer.paths->dopplerHz > 0)
        {
            answer.matrix = matrix;
            answer.paths = Convert(pair, *matrix, speed);
        }
        answer.timeS = pair.timeS;
        return answer.paths;
    }

  private:
    struct Answer
    {
        double timeS{0};
        Ptr<const ChannelMatrix> matrix;
        std::shared_ptr<const GivenPaths> paths;
    };

    Ptr<const PhasedArrayModel> GetArray(const PairQuestion& pair, size_t end)
    {
        auto& array = m_arrays[{pair.ids[end], pair.antennas[end]}];
        if (!array)
        {
            array =
                CreateObjectWithAttributes<UniformPlanarArray>("NumRows",
                                                               UintegerValue(1),
                                                               "NumColumns",
                                                               UintegerValue(pair.antennas[end]));
        }
        return array;
    }

    std::shared_ptr<const GivenPaths> Convert(const PairQuestion& pair,
                                              const ChannelMatrix& matrix,
                                              double speed)
    {
        DoubleValue frequency(pair.centreHz);
        m_model->GetAttributeFailSafe("Frequency", frequency);
        RequireThat(std::abs(frequency.Get() / pair.centreHz - 1) < 0.15,
                    "the channel model's Frequency is {} Hz, and the frames are at {} Hz; set that "
                    "attribute",
                    frequency.Get(),
                    pair.centreHz);
        const auto& rays = release::GetRays(*m_model, matrix, pair.places[0], pair.places[1]);
        const size_t count = std::min(release::CountClusters(matrix), rays.m_delay.size());
        const bool isTransposed = matrix.m_nodeIds.first != pair.ids[0];
        const size_t departure = rays.m_nodeIds.first == pair.ids[0] ? 0 : 1;
        const double firstS =
            count > 0 ? *std::min_element(rays.m_delay.data(), rays.m_delay.data() + count) : 0;
        GivenPaths paths{{},
                         pair.antennas,
                         ++m_versions,
                         0,
                         speed * pair.centreHz / SPEED_OF_LIGHT};
        const double cycles = paths.dopplerHz * (pair.timeS - ToSeconds(matrix.m_generatedTime));
        const uint32_t pairs = pair.antennas[0] * pair.antennas[1];
        std::vector<Cluster> clusters;
        for (size_t c = 0; c < count; ++c)
        {
            // 3GPP TR 38.901, eq. 7.5-25 and 7.6-46, without moving scatterers.
            using Model = MatrixBasedChannelModel;
            const double nearing = GetSpeedAlong(pair.places[departure]->GetVelocity(),
                                                 rays.m_angle[Model::AOD_INDEX].at(c),
                                                 rays.m_angle[Model::ZOD_INDEX].at(c)) +
                                   GetSpeedAlong(pair.places[1 - departure]->GetVelocity(),
                                                 rays.m_angle[Model::AOA_INDEX].at(c),
                                                 rays.m_angle[Model::ZOA_INDEX].at(c));
            Cluster cluster{
                TapShares((rays.m_delay[c] - firstS) * PATH_TAPS_A_SAMPLE * pair.sampleRateHz),
                speed > 0 ? nearing / speed : 0,
                {}};
            const Complex turn = Phasor(cluster.shift * cycles - pair.centreHz * rays.m_delay[c]);
            for (uint32_t i = 0; i < pairs; ++i)
            {
                const uint32_t first = i / pair.antennas[1];
                const uint32_t second = i % pair.antennas[1];
                const Complex gain(isTransposed ? release::GetGain(matrix, second, first, c)
                                                : release::GetGain(matrix, first, second, c));
                cluster.gains.push_back(turn * gain);
                paths.level += Power(gain) / static_cast<double>(pairs);
            }
            paths.taps = std::max(paths.taps, cluster.shares.first + cluster.shares.count);
            clusters.push_back(std::move(cluster));
        }
        paths.level = std::max(paths.level, 1e-30);
        paths.addGains =
            [clusters = std::move(clusters),
             scale = static_cast<float>(1 / std::sqrt(paths.level)),
             seconds =
                 pair.antennas[1]](EndPair antenna, double later, Complex* taps, size_t room) {
                for (const Cluster& cluster : clusters)
                {
                    if (cluster.shares.first + cluster.shares.count <= room)
                    {
                        cluster.shares.AddTo(scale * Phasor(cluster.shift * later) *
                                                 cluster.gains[antenna[0] * seconds + antenna[1]],
                                             taps);
                    }
                }
            };
        return std::make_shared<const GivenPaths>(std::move(paths));
    }

    Ptr<MatrixBasedChannelModel> m_model;
    std::map<EndPair, Ptr<const PhasedArrayModel>> m_arrays; ///< by node and number of antennas
    std::map<std::tuple<EndPair, bool, double>, Answer> m_answers;
    uint64_t m_versions{0};
};

} // namespace

GivenChannels
GetMatrixChannels(const Ptr<MatrixBasedChannelModel>& model)
{
    return MatrixChannels(model);
}

std::shared_ptr<const DelayProfile>
GetMatrixProfile(double sampleRateHz, size_t taps)
{
    // It starts as long as a guard interval, and doubles, since each new profile makes new links.
    const double stepS = 1 / (PATH_TAPS_A_SAMPLE * sampleRateHz);
    auto steps = static_cast<size_t>(std::lround(800e-9 / stepS));
    while (steps + 1 < taps)
    {
        steps *= 2;
    }
    RequireThat(taps <= MAX_PATHS,
                "the channel model has an echo {} s behind the first; allowed at this width: {} s",
                static_cast<double>(taps) * stepS,
                MAX_PATHS * stepS);
    steps = std::min(steps, MAX_PATHS - 1);
    return GetGridProfile("matrix", stepS, steps + 1, static_cast<double>(steps) * stepS / 16);
}

} // namespace ns3::codedofdm
