#include "src/cli/status_line.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "src/report/format.hpp"

namespace fabevo::cli {
namespace {

constexpr const char* kWipeLine = "\r\x1B[K";

}  // namespace

bool StatusLine::is_due() const {
  constexpr double kSecondsBetween = 0.1;
  return console_.err_is_terminal && since_shown_.seconds() >= kSecondsBetween;
}

void StatusLine::show(const Progress& progress) {
  if (!is_due()) return;
  std::string line = fmt::format("generation {}", progress.generation);
  if (const auto& best = progress.objective) {
    line += ", best " + readable(*best);
    if (progress.bound && *best != 0)
      line += ", gap " + percent(std::abs((*best - *progress.bound) / *best));
  }
  if (progress.seconds_left)
    line += fmt::format(", {:.0f} s left", std::ceil(*progress.seconds_left));
  show(line);
}

void StatusLine::show(const std::string& line) {
  if (!is_due()) return;
  since_shown_ = {};
  console_.err << kWipeLine << line << std::flush;
  showing_ = true;
}

void StatusLine::warn(const std::string& message) {
  wipe();
  console_.err << "fabevo: warning: " << message << '\n';
}

void StatusLine::wipe() {
  if (std::exchange(showing_, false)) console_.err << kWipeLine << std::flush;
}

}  // namespace fabevo::cli
