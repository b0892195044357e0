#pragma once

#include "fabevo/progress.hpp"
#include "kernels/common/stop_token.hpp"
#include "src/cli/console.hpp"

namespace fabevo::cli {

/// Standard error during long work: warnings, and on a terminal one line of progress, which is
/// rewritten in place and wiped at the end.
class StatusLine {
 public:
  explicit StatusLine(const Console& console) : console_(console) {}
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { wipe(); }

  /// Shows the phase and how far it has come. A new phase shows at once, since it may be long and
  /// have nothing more to say.
  void show(const Progress& progress);
  void show(const std::string& line);
  void warn(const std::string& message);
  void wipe();

 private:
  [[nodiscard]] bool is_due() const;
  void draw(const std::string& line);

  const Console& console_;
  Stopwatch since_shown_;
  std::string phase_;  // The last one that was shown.
  bool showing_ = false;
};

}  // namespace fabevo::cli
