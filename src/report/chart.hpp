// What to plot. How it looks is up to the writer.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fabevo {

class ResultTable;

/// One curve, or one set of bars or points.
struct Series {
  /// How a series is drawn.
  enum Style : std::uint8_t {
    kPlain,
    kSteps,  ///< Each value holds until the next.
    kLimit,  ///< What the other series are measured against.
    kPoints,
  };

  std::string name;
  Style style = kPlain;
  std::vector<double> y{};
  std::vector<double> x{};  ///< If empty, the values go with the chart's labels.
};

/// A named stretch of a line chart's horizontal axis.
struct Band {
  std::string name;
  double from;
  double to;
};

/// One plot of a report.
struct Chart {
  /// The type of plot.
  enum Kind : std::uint8_t {
    kLines,
    kBars,
    kHeatMap,  ///< A series for each label, with values from 0 to 1.
  };

  Kind kind;
  std::string title;
  std::string x_title{};
  std::string y_title{};
  std::vector<std::string> labels{};
  std::vector<Series> series{};
  bool small = false;        ///< Whether it is one of many small charts.
  bool logarithmic = false;  ///< Whether both axes are logarithmic.
  bool from_zero = false;
  std::string note{};
  std::vector<Band> bands{};

  /// A bar for each row of a table and each of the `values` columns, and a mark at the `limit`
  /// column if there is one. Of many rows, it shows those whose last bar is greatest.
  static Chart bars(std::string title, std::string unit, const ResultTable& table,
                    const std::string& label, const std::vector<std::string>& values,
                    const std::string& limit = {});
};

}  // namespace fabevo
