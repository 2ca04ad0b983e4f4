// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/value-checks-impl.h"
#include "../../model/wifi/mode/mode-link-impl.h"
#include "tgax-layout-impl.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/mobility-building-info.h"
#include "ns3/object-factory.h"
#include "ns3/string.h"
#include "ns3/tgn-propagation-loss-model.h"

namespace ns3::codedofdm
{

struct TgaxLayout::Kind
{
    std::string name;
    double roomM;
    uint32_t roomsAFloor; ///< in two rows
    uint32_t floors;
    uint32_t cellsASide; ///< a room has this many squared, each with an access point
    double stationHeightM;
    const char* tgnModel; ///< which has the same breakpoint
    double wallDb;
    uint32_t channels;
};

namespace
{

// IEEE 802.11-14/0980r16, scenarios 1 and 2.
const std::array<TgaxLayout::Kind, 2> LAYOUTS{{{"residential", 10, 20, 5, 1, 1.5, "tgn-b", 5, 3},
                                               {"enterprise", 20, 8, 1, 2, 1, "tgn-d", 7, 4}}};
constexpr double FLOOR_HEIGHT_M = 3;
constexpr double SHADOWING_DB = 5;
constexpr uint32_t MOST_STATIONS = 2048;

/** Each kind of draw has its own, and none is a stream that a script assigns. */
uint64_t
GetLayoutKey(int64_t draw)
{
    return GetRunKey(INT64_MIN + draw);
}

/** What TGax adds to TGn's loss over the distance. */
class WallLoss : public PropagationLossModel
{
  public:
    WallLoss(const Ptr<Building>& building, double wallDb)
        : m_building(building),
          m_wallDb(wallDb),
          m_key(GetLayoutKey(1))
    {
    }

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        const Vector from = a->GetPosition();
        const Vector to = b->GetPosition();
        const Building& building = *m_building;
        Require(building.IsInside(from) && building.IsInside(to),
                "TgaxScenarioHelper: a node has left the building");
        const int walls = std::abs(building.GetRoomX(from) - building.GetRoomX(to)) +
                          std::abs(building.GetRoomY(from) - building.GetRoomY(to));
        const double floors = std::abs(building.GetFloor(from) - building.GetFloor(to));
        const uint32_t first = a->GetObject<Node>()->GetId();
        const uint32_t second = b->GetObject<Node>()->GetId();
        // A distance counts as one metre at least.
        return txPowerDbm + 2 * ToDb(std::clamp(CalculateDistance(from, to), 0.01, 1.0)) -
               m_wallDb * walls - 18.3 * std::pow(floors, (floors + 2) / (floors + 1) - 0.46) -
               SHADOWING_DB *
                   Random(m_key, std::min(first, second), std::max(first, second)).GetNormal();
    }

    int64_t DoAssignStreams(int64_t /* stream */) override
    {
        return 0;
    }

    Ptr<Building> m_building;
    double m_wallDb;
    uint64_t m_key;
};

void
AddNode(NodeContainer& nodes, const Vector& place)
{
    const auto mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(place);
    mobility->AggregateObject(CreateObject<MobilityBuildingInfo>());
    nodes.Create(1);
    nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
}

} // namespace

std::vector<std::string>
TgaxLayout::GetNames()
{
    return ListNames(LAYOUTS);
}

TgaxLayout::TgaxLayout(const std::string& name, uint32_t rooms, uint32_t stationCount)
    : kind(FindByName(LAYOUTS, name, "layout")),
      stationsARoom(stationCount),
      usualChannels(kind.channels)
{
    RequireInRange("rooms", rooms, 1, kind.roomsAFloor * kind.floors);
    RequireInRange("stations", stationCount, 1, MOST_STATIONS / rooms, " in each of these rooms");
    const auto columns =
        static_cast<uint16_t>(DivideRoundingUp(std::min(rooms, kind.roomsAFloor), 2));
    const auto rows = static_cast<uint16_t>(std::min(rooms, 2U));
    const auto floors = static_cast<uint16_t>(DivideRoundingUp(rooms, kind.roomsAFloor));
    building = CreateObject<Building>();
    building->SetBoundaries(
        {0, columns * kind.roomM, 0, rows * kind.roomM, 0, floors * FLOOR_HEIGHT_M});
    building->SetNRoomsX(columns);
    building->SetNRoomsY(rows);
    building->SetNFloors(floors);

    const uint32_t cells = kind.cellsASide * kind.cellsASide;
    const double cellM = kind.roomM / kind.cellsASide;
    Random random(GetLayoutKey(2));
    const auto getPlace = [&](uint32_t cell, double x, double y, double z) {
        const auto [floor, room] =
            std::div(static_cast<int>(cell / cells), static_cast<int>(kind.roomsAFloor));
        const auto [column, row] = std::div(room, 2);
        const auto [up, across] =
            std::div(static_cast<int>(cell % cells), static_cast<int>(kind.cellsASide));
        return Vector(column * kind.roomM + (across + x) * cellM,
                      row * kind.roomM + (up + y) * cellM,
                      floor * FLOOR_HEIGHT_M + z);
    };
    const auto drawPlace = [&](uint32_t cell) {
        const double x = random.GetUniform();
        return getPlace(cell, x, random.GetUniform(), kind.stationHeightM);
    };
    // An office's access points hang from the ceiling, and a flat's stands anywhere.
    for (uint32_t cell = 0; cell < rooms * cells; ++cell)
    {
        AddNode(accessPoints,
                cells > 1 ? getPlace(cell, 0.5, 0.5, FLOOR_HEIGHT_M) : drawPlace(cell));
    }
    for (uint32_t i = 0; i < rooms * stationCount; ++i)
    {
        const uint32_t cell =
            served.emplace_back(i / stationCount * cells + i % stationCount % cells);
        Vector place = drawPlace(cell);
        while (CalculateDistance(
                   place,
                   accessPoints.Get(cell)->GetObject<MobilityModel>()->GetPosition()) < 1)
        {
            place = drawPlace(cell);
        }
        AddNode(stations, place);
    }
}

Ptr<PropagationLossModel>
TgaxLayout::MakeLoss() const
{
    const auto loss =
        CreateObjectWithAttributes<TgnPropagationLossModel>("Model",
                                                            StringValue(kind.tgnModel),
                                                            "Shadowing",
                                                            BooleanValue(false));
    loss->SetNext(CreateObject<WallLoss>(building, kind.wallDb));
    return loss;
}

std::vector<size_t>
TgaxLayout::ChooseChannels(size_t count) const
{
    Random random(GetLayoutKey(3));
    std::vector<size_t> channels;
    for (size_t i = 0; i < accessPoints.GetN(); ++i)
    {
        channels.push_back(kind.cellsASide > 1 ? i % count
                                               : random.GetIndex(static_cast<uint32_t>(count)));
    }
    return channels;
}

} // namespace ns3::codedofdm
