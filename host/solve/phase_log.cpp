#include "host/solve/phase_log.hpp"

#include <utility>

namespace fabevo {

void PhaseLog::begin(std::string name) {
  if (name == current_.name) return;
  ended_.push_back(current());
  current_.name = std::move(name);
  current_.start = now();
  in_current_ = {};
  before_current_ = meter_.use();
}

void PhaseLog::note_best(std::optional<double> objective, std::optional<double> bound) {
  current_.objective = objective;
  current_.bound = bound;
}

PhaseRecord PhaseLog::current() const {
  PhaseRecord record = current_;
  record.seconds = in_current_.seconds();
  record.backend = meter_.use(before_current_);
  return record;
}

std::vector<PhaseRecord> PhaseLog::phases() const {
  std::vector<PhaseRecord> all = ended_;
  all.push_back(current());
  return all;
}

}  // namespace fabevo
