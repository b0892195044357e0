#pragma once

#include "host/solve/solve_context.hpp"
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

  void show(const Progress& progress);
  void show(const std::string& line);
  void warn(const std::string& message);
  void wipe();

 private:
  [[nodiscard]] bool is_due() const;

  const Console& console_;
  Stopwatch since_shown_;
  bool showing_ = false;
};

}  // namespace fabevo::cli
