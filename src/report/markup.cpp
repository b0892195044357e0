#include "src/report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/io/text.hpp"
#include "src/io/unicode.hpp"
#include "src/report/axis.hpp"
#include "src/report/format.hpp"

namespace fabevo {
namespace {

constexpr double kWidth = 760;
constexpr double kLetter = 6.6;  // The width of a typical letter.

constexpr std::size_t kWidestLabel = 40;

std::string shortened(const std::string& label) {
  return isolated(display_width(label) <= kWidestLabel
                      ? label
                      : fmt::format("{}…", prefix_of_width(label, kWidestLabel - 1)));
}

double room_for(const std::vector<std::string>& labels) {
  std::size_t longest = 0;
  for (const std::string& label : labels)
    longest = std::max(longest, std::min(display_width(label), kWidestLabel));
  return 14 + (kLetter * 1.1 * static_cast<double>(longest));
}

/// The least and the greatest of all that it has been shown.
struct Extent {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;

  void cover(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
};

class Drawing {
 public:
  explicit Drawing(const Chart& chart) : chart_(chart), width_(chart.small ? kWidth / 2 : kWidth) {}

  std::string draw() {
    if (chart_.kind == Chart::kLines) draw_lines();
    if (chart_.kind == Chart::kBars) draw_bars();
    if (chart_.kind == Chart::kHeatMap) draw_heat_map();
    return fmt::format(R"(<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="{}">{}</svg>)",
                       width_, height_, escaped(chart_.title), body_);
  }

 private:
  template <class... Arguments>
  void add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    fmt::format_to(std::back_inserter(body_), format, std::forward<Arguments>(arguments)...);
  }

  void text(double x, double y, const char* anchor, const std::string& words) {
    add(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y + 4, anchor,
        escaped(words));
  }

  void rule(const char* style, double x1, double y1, double x2, double y2) {
    add(R"(<path class="{}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)", style, x1, y1, x2, y2);
  }

  [[nodiscard]] static double x_of(const Series& series, std::size_t i) {
    return series.x.empty() ? static_cast<double>(i) : series.x[i];
  }

  void draw_lines() {
    height_ = chart_.small ? 190 : 270;
    Extent across;
    Extent up;
    if (chart_.from_zero) up.cover(0);
    for (const Series& series : chart_.series) {
      for (std::size_t i = 0; i < series.y.size(); ++i) {
        across.cover(x_of(series, i));
        up.cover(series.y[i]);
      }
    }
    Axis x(across.least, across.most, chart_.small ? 4 : 7, chart_.logarithmic);
    Axis y(up.least, up.most, chart_.small ? 4 : 5, chart_.logarithmic);
    std::vector<std::string> labels;
    for (const Axis::Tick& tick : y.ticks()) labels.push_back(tick.label);
    const double left = room_for(labels);
    const double right = width_ - 30;
    const double bottom = height_ - (chart_.x_title.empty() ? 22 : 38);
    x.place(left, right);
    const double top = chart_.bands.empty() ? 26 : 44;
    y.place(bottom, top);
    draw_bands(x, top, bottom);
    text(0, 8, "start", chart_.y_title);
    text((left + right) / 2, height_ - 8, "middle", chart_.x_title);
    for (const Axis::Tick& tick : y.ticks()) {
      rule("grid", left, y.at(tick.value), right, y.at(tick.value));
      text(left - 7, y.at(tick.value), "end", tick.label);
    }
    if (chart_.labels.empty()) {
      for (const Axis::Tick& tick : x.ticks())
        text(x.at(tick.value), bottom + 13, "middle", tick.label);
    } else {
      // The labels fill the axis from end to end.
      x.place(left, left + ((right - left) * x.ticks().back().value / std::max(across.most, 1.0)));
      draw_labels(x, (right - left) / std::max(across.most, 1.0), bottom + 13);
    }
    for (std::size_t s = 0; s < chart_.series.size(); ++s) draw_series(s, x, y);
  }

  /// Writes the first label, the last, and as many between them as have room.
  void draw_labels(const Axis& x, double pitch, double y) {
    const std::size_t last = chart_.labels.size() - 1;
    const double room = room_for(chart_.labels);
    // A long label at either end would stick out if it were centred, so it takes more room.
    const bool are_long = room > 60;
    const auto every = static_cast<std::size_t>(std::ceil((are_long ? 1.5 : 1) * room / pitch));
    for (std::size_t i = 0; i <= last; ++i) {
      if (i != 0 && i != last && (i % every != 0 || last - i < every)) continue;
      const char* at_end = i == 0 ? "start" : "end";
      text(x.at(static_cast<double>(i)), y, are_long && (i == 0 || i == last) ? at_end : "middle",
           shortened(chart_.labels[i]));
    }
  }

  /// Shades the bands in turn, and names those that have room. Each has its name as a tooltip.
  void draw_bands(const Axis& x, double top, double bottom) {
    constexpr double kHeading = 20;
    bool is_dark = true;
    for (const Band& band : chart_.bands) {
      const double left = x.at(band.from);
      const double width = x.at(band.to) - left;
      if (width < 1) continue;
      add(R"(<rect class="band" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" opacity="{}"><title>{}</title></rect>)",
          left, top - kHeading, width, bottom - top + kHeading, is_dark ? 0.14 : 0.05,
          escaped(band.name));
      is_dark = !is_dark;
      if (width >= kLetter * static_cast<double>(display_width(band.name)))
        text(left + (width / 2), top - (kHeading / 2), "middle", band.name);
    }
  }

  void draw_series(std::size_t number, const Axis& x, const Axis& y) {
    const Series& series = chart_.series[number];
    const std::string style = series.style == Series::kLimit ? "limit" : numbered("s", number);
    std::string path;
    std::string last;
    for (std::size_t i = 0; i < series.y.size(); ++i) {
      const double across = x.at(x_of(series, i));
      const double up = y.at(series.y[i]);
      if (series.style == Series::kPoints || series.y.size() == 1)
        add(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" r="4"/>)", style, across, up);
      // Points that fall on one spot are drawn once.
      std::string step = series.style == Series::kSteps && i > 0
                             ? fmt::format("H{:.0f}V{:.0f}", across, up)
                             : fmt::format("{}{:.1f} {:.1f}", i > 0 ? 'L' : 'M', across, up);
      if (step != last) path += step;
      last = std::move(step);
    }
    if (series.style != Series::kPoints) add(R"(<path class="{}" d="{}"/>)", style, path);
  }

  void draw_bars() {
    const auto bars =
        static_cast<double>(std::ranges::count(chart_.series, Series::kPlain, &Series::style));
    const double thickness = bars > 1 ? 7 : 12;
    const double pitch = (bars * thickness) + 5;
    const double bottom = 4 + (pitch * static_cast<double>(chart_.labels.size()));
    height_ = bottom + 38;
    Extent extent{0, 0};
    for (const Series& series : chart_.series)
      extent.cover(series.y.empty() ? 0 : std::ranges::max(series.y));
    Axis x(0, extent.most, 6);
    const double left = room_for(chart_.labels);
    x.place(left, width_ - 30);
    for (const Axis::Tick& tick : x.ticks()) {
      rule("grid", x.at(tick.value), 0, x.at(tick.value), bottom);
      text(x.at(tick.value), bottom + 11, "middle", tick.label);
    }
    text((left + width_) / 2, height_ - 8, "middle", chart_.x_title);
    for (std::size_t row = 0; row < chart_.labels.size(); ++row) {
      const double top = 4 + (pitch * static_cast<double>(row));
      text(left - 7, top + (bars * thickness / 2), "end", shortened(chart_.labels[row]));
      for (std::size_t s = 0; s < chart_.series.size(); ++s) {
        const double value = chart_.series[s].y[row];
        if (chart_.series[s].style == Series::kLimit) {
          rule("mark", x.at(value), top - 2, x.at(value), top + pitch - 3);
          continue;
        }
        add(R"(<rect class="s{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{}"><title>{}</title></rect>)",
            s + 1, left, top + (thickness * static_cast<double>(s)), x.at(value) - left, thickness,
            readable(value));
      }
    }
  }

  void draw_heat_map() {
    constexpr int kShades = 20;
    constexpr double kMinLabelPitch = 12;
    const auto count = static_cast<double>(chart_.labels.size());
    const double margin = room_for(chart_.labels);
    const double cell = std::min(40.0, (width_ - margin - 110) / count);
    const auto at = [&](std::size_t i) { return margin + (cell * static_cast<double>(i)); };
    height_ = margin + std::max(cell * count, 124.0) + 6;
    Extent extent;
    for (const Series& series : chart_.series) {
      for (const double value : series.y) extent.cover(value);
    }
    const auto shade = [&](double x, double y, double width, double height, double share) {
      add(R"svg(<rect x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}" fill="hsl(208,65%,{:.0f}%)"/>)svg",
          x, y, width, height, 97 - (72 * share));
    };
    for (std::size_t row = 0; row < chart_.labels.size(); ++row) {
      for (std::size_t column = 0; const double value : chart_.series[row].y) {
        shade(
            at(column++), at(row), cell, cell,
            extent.most > extent.least ? (value - extent.least) / (extent.most - extent.least) : 1);
      }
      if (row % static_cast<std::size_t>(std::ceil(kMinLabelPitch / cell)) != 0) continue;
      text(margin - 6, at(row) + (cell / 2), "end", shortened(chart_.labels[row]));
      add(R"svg(<g transform="rotate(-90)">)svg");
      text(6 - margin, at(row) + (cell / 2), "start", shortened(chart_.labels[row]));
      add("</g>");
    }
    const double key = at(chart_.labels.size()) + 24;
    for (int i = 0; i < kShades; ++i)
      shade(key, margin + (6 * i), 14, 6, 1 - (i / (kShades - 1.0)));
    text(key + 20, margin + 5, "start", readable(extent.most, 3));
    text(key + 20, margin + (6 * kShades) - 5, "start", readable(extent.least, 3));
  }

  const Chart& chart_;
  double width_;
  double height_ = 0;
  std::string body_;
};

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : printable(text)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      safe += c;
    } else {
      safe += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return safe;
}

std::string marked_up(std::string_view text) {
  std::string safe = escaped(text);
  for (const auto& [mark, tag] : {std::pair(kIsolate, "<bdi>"), std::pair(kEndIsolate, "</bdi>")}) {
    for (std::size_t at = 0; (at = safe.find(mark, at)) != std::string::npos;)
      safe.replace(at, mark.size(), tag);
  }
  return safe;
}

std::string svg_of(const Chart& chart) { return Drawing(chart).draw(); }

}  // namespace fabevo
