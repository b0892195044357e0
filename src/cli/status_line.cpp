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
  if (!console_.err_is_terminal || (progress.phase == phase_ && !is_due())) return;
  std::string line = phase_ = progress.phase;
  if (progress.generation > 0) line += fmt::format(", generation {}", progress.generation);
  if (const auto& best = progress.objective) {
    line += ", best " + readable(*best);
    if (progress.bound && *best != 0)
      line += ", gap " + percent(std::abs((*best - *progress.bound) / *best));
  }
  if (progress.seconds_left)
    line += fmt::format(", {:.0f} s left", std::ceil(*progress.seconds_left));
  // A line that wraps could not be wiped.
  constexpr std::size_t kMaxColumns = 79;
  draw(line.substr(0, kMaxColumns));
}

void StatusLine::show(const std::string& line) {
  if (is_due()) draw(line);
}

void StatusLine::draw(const std::string& line) {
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
