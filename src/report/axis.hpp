#pragma once

#include <string>
#include <vector>

namespace fabevo {

/// Maps a range of values, widened to round ones, onto a stretch of the page.
class Axis {
 public:
  /// A labelled value on the axis.
  struct Tick {
    double value;
    std::string label;
  };

  /// On a logarithmic axis the values must be above zero.
  Axis(double least, double most, int steps, bool logarithmic = false);

  void place(double from, double to) {
    from_ = from;
    to_ = to;
  }

  [[nodiscard]] double at(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  bool logarithmic_;
  std::vector<Tick> ticks_;
  double from_ = 0;
  double to_ = 1;
};

}  // namespace fabevo
