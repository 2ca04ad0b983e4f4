// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRAM_PLOT_H
#define CODED_OFDM_PROGRAM_PLOT_H

#include <optional>
#include <string>
#include <vector>

// Plots through gnuplot. Titles and labels are plain UTF-8 text, with no markup.
namespace ns3::codedofdm
{

struct PlotPoint
{
    double x;
    double y;
    std::optional<double> low{}; ///< of y's interval
    std::optional<double> high{};
};

enum class LineStyle
{
    LINE_AND_MARKERS,
    LINE,
    DASHED,
    MARKERS,
    REFERENCE, ///< broad and pale, for a curve that another may lie on
};

struct PlotSeries
{
    std::string label;
    std::vector<PlotPoint> points{}; ///< a point that the axes cannot show leaves a gap
    LineStyle style{LineStyle::LINE_AND_MARKERS};
    /** Series of one group share a colour and a marker. By default each has its own. */
    std::optional<size_t> group{};
};

struct PlotAxis
{
    std::string label;
    bool logarithmic{false};
    std::optional<double> min{};
    std::optional<double> max{};
};

/** Curves, with the key below them. */
struct LinePlot
{
    std::string title;
    PlotAxis x;
    PlotAxis y;
    std::vector<PlotSeries> series{};
};

/** A grid of cells, coloured by category. */
struct MapPlot
{
    struct Tile
    {
        size_t column;
        size_t row;   ///< from the bottom
        double value; ///< the index of its category
        std::string text{};
    };

    std::string title;
    std::string xLabel;
    std::string yLabel;
    std::vector<std::string> columns{};
    std::vector<std::string> rows{};
    std::vector<Tile> tiles{};
    std::vector<std::string> categories{};
};

/** gnuplot commands that draw the plot, data included, on any terminal. */
std::string GetGnuplotCommands(const LinePlot& plot);
std::string GetGnuplotCommands(const MapPlot& plot);

/**
 * Writes NAME.gp, and from it NAME.png and NAME.pdf. Without gnuplot it warns and leaves the
 * script. Each file appears whole or not at all.
 * \param name of letters, digits, dots, hyphens and underscores
 */
void SavePlot(const std::string& folder, const std::string& name, const std::string& commands);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROGRAM_PLOT_H
