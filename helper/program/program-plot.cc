// SPDX-License-Identifier: GPL-2.0-only

#include "program-plot.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/file-access.h"
#include "ns3/plain-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <sys/wait.h>

namespace ns3::codedofdm
{
namespace
{

// Okabe and Ito's palette for colour-blind readers, and a brown; the yellow, faint on white, comes
// last.
constexpr std::array COLOURS{"#0072B2",
                             "#D55E00",
                             "#009E73",
                             "#CC79A7",
                             "#E69F00",
                             "#56B4E9",
                             "#777777",
                             "#8C510A",
                             "#F0E442"};
constexpr std::array MARKERS{7, 5, 9, 13, 11, 6, 4, 8, 12, 2, 1};
constexpr size_t TITLE_WIDTH = 72; // what fits the page

/** A gnuplot string in which nothing is run or expanded: no backtick or @ reaches the script. */
std::string
Quote(const std::string& text)
{
    std::vector<std::string> lines;
    for (const auto line : Split(text, '\n'))
    {
        auto escaped = ReplaceAll(ReplaceAll(MakePrintable(line), "\\", "\\\\"), "\"", "\\\"");
        lines.push_back(ReplaceAll(ReplaceAll(escaped, "`", "\\140"), "@", "\\100"));
    }
    return '"' + Join(lines, "\\n") + '"';
}

std::string
SetTitles(const std::string& title, const std::string& xLabel, const std::string& yLabel)
{
    return Format("set title {} noenhanced\nset xlabel {} noenhanced\n"
                  "set ylabel {} noenhanced\n",
                  Quote(WrapLines(title, TITLE_WIDTH)),
                  Quote(xLabel),
                  Quote(yLabel));
}

bool
CanShow(const PlotAxis& axis, double value)
{
    return std::isfinite(value) && (!axis.logarithmic || value > 0);
}

/** \param values those that the axis can show */
std::string
SetAxis(char name, const PlotAxis& axis, const std::vector<double>& values)
{
    auto min = axis.min;
    auto max = axis.max;
    const double lowest = values.empty() ? 1 : *std::min_element(values.begin(), values.end());
    const double highest = values.empty() ? 1 : *std::max_element(values.begin(), values.end());
    const double from = min.value_or(std::min(lowest, max.value_or(lowest)));
    const double to = max.value_or(std::max(highest, from));
    if (values.empty() || from >= to) // gnuplot cannot scale an axis to one value, or to none
    {
        min = min.value_or(axis.logarithmic ? from / 10 : from - 1);
        max = max.value_or(axis.logarithmic ? to * 10 : to + 1);
    }
    auto commands =
        Format("set {}range [{}:{}]\n", name, min ? Concat(*min) : "*", max ? Concat(*max) : "*");
    if (axis.logarithmic)
    {
        commands += Concat("set logscale ", name, "\n");
        commands += from < 0.01 || to > 1e4 ? Concat("set format ", name, " \"10^{%T}\"\n") : "";
    }
    return commands;
}

std::string
GetStyle(const PlotSeries& series, size_t group)
{
    const size_t lineColours = COLOURS.size() - 1;
    const auto colour = Concat(" linecolor rgb \"", COLOURS[group % lineColours], "\"");
    const auto marker =
        Concat(" pointtype ", MARKERS[group % MARKERS.size()], " pointsize 0.7*markerScale");
    // Once the colours run out, dots and dashes tell the lines apart.
    const size_t dashes = group < lineColours ? 1 : 4 + group / lineColours % 2;
    const std::map<LineStyle, std::string> styles{
        {LineStyle::LINE_AND_MARKERS, "linespoints linewidth 1.6" + marker + colour},
        {LineStyle::LINE, Concat("lines linewidth 1.6 dashtype ", dashes, colour)},
        {LineStyle::DASHED, "lines linewidth 1.6 dashtype 2" + colour},
        {LineStyle::MARKERS, "points" + marker + colour},
        {LineStyle::REFERENCE,
         "linespoints linewidth 7 pointtype 7 pointsize 0.5*markerScale linecolor rgb "
         "\"#c8c8c8\""}};
    return styles.at(series.style);
}

std::string
SetTicks(char axis, const std::vector<std::string>& labels)
{
    std::vector<std::string> ticks;
    for (size_t i = 0; i < labels.size(); ++i)
    {
        ticks.push_back(
            Concat(Quote(ReplaceAll(labels[i], "%", "%%")), " ", i)); // a tick is a format
    }
    return Format("set {}range [-0.5:{}]\nset {}tics scale 0 noenhanced ({})\n",
                  axis,
                  static_cast<double>(labels.size()) - 0.5,
                  axis,
                  Join(ticks));
}

/**
 * The picture that the commands draw; unset without gnuplot. It comes through a pipe, because
 * gnuplot does not notice when it fails to write a file.
 */
std::optional<std::string>
RunGnuplot(const std::string& commands, const std::string& name)
{
    constexpr int NOT_FOUND = 127;
    const OpenFile script(std::tmpfile(), std::fclose);
    const OpenFile log(std::tmpfile(), std::fclose);
    const bool isReady = script && log && WriteAll(fileno(script.get()), commands);
    Require(isReady, name, ": cannot be drawn: a temporary file: ", GetSystemError());
    std::rewind(script.get());
    // The shell sees none of the user's text.
    const std::string command = Format("gnuplot --default-settings /dev/fd/{} 2>/dev/fd/{}",
                                       fileno(script.get()),
                                       fileno(log.get()));
    OpenFile output(popen(command.c_str(), "r"), pclose);
    Require(output != nullptr, "cannot run gnuplot: ", GetSystemError());
    std::string picture = ReadFileBytes(output.get(), name);
    const int status = pclose(output.release());
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND)
    {
        return std::nullopt;
    }
    std::rewind(log.get());
    Require(status == 0, name, ": gnuplot failed: ", Trim(ReadFileBytes(log.get(), name)));
    return picture;
}

} // namespace

std::string
GetGnuplotCommands(const LinePlot& plot)
{
    std::string data;
    std::vector<std::string> curves;
    std::vector<double> xs;
    std::vector<double> ys;
    for (size_t i = 0; i < plot.series.size(); ++i)
    {
        const auto& series = plot.series[i];
        const size_t shownBefore = xs.size();
        bool hasIntervals = false;
        data += Concat("$series", i, " << END\n");
        for (const auto& point : series.points)
        {
            if (!CanShow(plot.x, point.x) || !CanShow(plot.y, point.y))
            {
                data += '\n';
                continue;
            }
            const auto bound = [&](std::optional<double> value) {
                return value && CanShow(plot.y, *value) ? *value : point.y;
            };
            data +=
                Concat(point.x, " ", point.y, " ", bound(point.low), " ", bound(point.high), "\n");
            hasIntervals = hasIntervals || point.low || point.high;
            xs.push_back(point.x);
            ys.push_back(point.y);
        }
        data += "END\n";
        const size_t group = series.group.value_or(i);
        const auto source =
            xs.size() > shownBefore ? Concat("$series", i, " using 1:2") : "keyentry";
        if (hasIntervals && series.style != LineStyle::REFERENCE)
        {
            curves.push_back(Concat(source,
                                    ":3:4 notitle with yerrorbars pointtype -1 linecolor rgb \"",
                                    COLOURS[group % (COLOURS.size() - 1)],
                                    "\""));
        }
        curves.push_back(
            Concat(source, " with ", GetStyle(series, group), " title ", Quote(series.label)));
    }
    if (xs.empty())
    {
        curves.emplace_back("NaN notitle");
    }
    return Concat(data,
                  SetTitles(plot.title, plot.x.label, plot.y.label),
                  SetAxis('x', plot.x, xs),
                  SetAxis('y', plot.y, ys),
                  // A point on the border would hide its interval.
                  plot.x.logarithmic || plot.x.min || plot.x.max
                      ? ""
                      : "set autoscale xfix\nset offsets graph 0.02, graph 0.02, 0, 0\n",
                  "set grid linetype 1 linecolor rgb \"#dddddd\"\nset errorbars 0.6\n"
                  "set pointintervalbox 0.001\n"
                  "set key below Left reverse samplen 2.5 height 0.7 noenhanced\nplot ",
                  Join(curves, ", \\\n     "),
                  "\n");
}

std::string
GetGnuplotCommands(const MapPlot& plot)
{
    Require(!plot.columns.empty() && !plot.rows.empty(), "a map needs a row and a column");
    std::string data;
    std::string texts;
    for (const auto& tile : plot.tiles)
    {
        data += Concat(tile.column, " ", tile.row, " ", tile.value, "\n");
        const auto breaks = std::count(tile.text.begin(), tile.text.end(), '\n');
        texts += Format("set label {} at {},{} center front noenhanced font \",9\" offset 0,{}\n",
                        Quote(tile.text),
                        tile.column,
                        tile.row,
                        0.4 * breaks);
    }
    std::string colours;
    std::string keys;
    for (size_t i = 0; i < plot.categories.size(); ++i)
    {
        colours +=
            Format("set linetype {} linecolor rgb \"{}\"\n", i + 1, COLOURS[i % COLOURS.size()]);
        keys += Format(", \\\n     keyentry with boxes linetype {} title {}",
                       i + 1,
                       Quote(plot.categories[i]));
    }
    return Concat(
        "$tiles << END\n" + data + "END\n",
        texts,
        SetTitles(plot.title, plot.xLabel, plot.yLabel),
        SetTicks('x', plot.columns),
        SetTicks('y', plot.rows),
        colours,
        "set key below Left reverse samplen 2 height 1 noenhanced\n"
        "set style fill solid 0.7 border linecolor rgb \"white\"\n"
        "plot $tiles using 1:2:(0.5):(0.5):($3+1) notitle with boxxyerror linecolor variable",
        keys + "\n");
}

void
SavePlot(const std::string& folder, const std::string& name, const std::string& commands)
{
    Require(!name.empty() && ToLower(name).find_first_not_of(
                                 "abcdefghijklmnopqrstuvwxyz0123456789.-_") == std::string::npos,
            QuoteExcerpt(name),
            " cannot name a plot; allowed: letters, digits, dots, hyphens and underscores");
    const std::string start = "set encoding utf8\nmarkerScale = 0.8\n";
    const std::string pdf = "set terminal pdfcairo enhanced size 6in,4.4in font \"sans,12\"\n";
    const std::string png = "set terminal pngcairo enhanced size 1200,880 font \"sans,12\" "
                            "fontscale 1.4 linewidth 1.6 pointscale 2\n";
    const auto stem = folder + "/" + name;
    WriteFileAtomically(stem + ".gp",
                        Format("# To draw it again: gnuplot {}.gp\n{}set output \"{}.pdf\"\n"
                               "{}set output \"{}.png\"\nreplot\nunset output\n",
                               name,
                               start + pdf,
                               name,
                               commands + png,
                               name));
    for (const auto& [path, terminal] : {std::pair{stem + ".pdf", pdf}, {stem + ".png", png}})
    {
        const auto picture = RunGnuplot(Concat(start, terminal, commands), path);
        if (!picture)
        {
            Warn("gnuplot is not installed, so each plot is left as a script (.gp)");
            return;
        }
        WriteFileAtomically(path, *picture);
    }
}

} // namespace ns3::codedofdm
