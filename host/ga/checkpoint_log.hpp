#pragma once

#include <functional>
#include <utility>

#include "host/ga/search_record.hpp"

namespace fabevo {

/// The searches of a job, in the order in which they began. A resumed job does again all that lies
/// between them, which is deterministic, and takes each search up where its record ends.
class CheckpointLog {
 public:
  using Save = std::function<void(const std::vector<SearchRecord>&)>;

  CheckpointLog(std::vector<SearchRecord> records, double seconds_between_saves, Save save)
      : records_(std::move(records)), interval_(seconds_between_saves), save_(std::move(save)) {}

  /// The record in the place of the next search, whatever its signature, or null.
  [[nodiscard]] const SearchRecord* peek() const {
    return begun_ < records_.size() ? &records_[begun_] : nullptr;
  }

  /// Turns to the next search, and returns its record, or null if it has none. One of another
  /// signature counts as none: only under a time limit can a job take another course.
  const SearchRecord* next_search(u64 signature) {
    const std::size_t place = begun_++;
    const bool known = place < records_.size() && records_[place].signature == signature;
    return known ? &records_[place] : nullptr;
  }

  /// Replaces the record of the search in hand, and drops any after it.
  void record(SearchRecord latest) {
    records_.resize(begun_);
    records_.back() = std::move(latest);
    changed_ = true;
  }

  [[nodiscard]] bool is_due() const { return since_save_.seconds() >= interval_; }

  /// Does nothing if the records are saved already.
  void save() {
    if (!std::exchange(changed_, false)) return;
    save_(records_);
    since_save_ = {};
  }

 private:
  std::vector<SearchRecord> records_;
  double interval_;
  Save save_;
  std::size_t begun_ = 0;
  bool changed_ = records_.empty();
  Stopwatch since_save_;
};

}  // namespace fabevo
