#pragma once

#include <functional>
#include <span>
#include <utility>

#include "host/ga/search_record.hpp"

namespace fabevo {

/// The checkpoint of a job: a record of each of its searches, in the order in which they began. A
/// resumed job repeats the deterministic work between them, and continues each search from its
/// record.
class CheckpointLog {
 public:
  using Save = std::function<void(const std::vector<SearchRecord>&)>;

  CheckpointLog(std::vector<SearchRecord> records, double seconds_between_saves, Save save)
      : records_(std::move(records)), interval_(seconds_between_saves), save_(std::move(save)) {}

  /// The records of the searches that have not begun, in order.
  [[nodiscard]] std::span<const SearchRecord> pending() const {
    return std::span(records_).subspan(std::min(begun_, records_.size()));
  }

  /// Moves on to the next search, and returns its record, or null if it has none. A record with
  /// another signature counts as none: a time limit can change which searches a job runs.
  const SearchRecord* next_search(u64 signature) {
    const std::size_t place = begun_++;
    const bool known = place < records_.size() && records_[place].signature == signature;
    return known ? &records_[place] : nullptr;
  }

  /// Moves on to a phase that the job may have gained since it was saved, and returns its record,
  /// which is empty at first. Returns null, and stays, if the job had gone on without that phase.
  const SearchRecord* next_optional_phase(u64 signature) {
    if (records_.size() <= begun_) records_.resize(begun_ + 1, {signature});
    return records_[begun_].signature == signature ? &records_[begun_++] : nullptr;
  }

  /// Replaces the record of the search in hand, and drops any after it.
  void record(SearchRecord latest) {
    records_.resize(begun_);
    records_.back() = std::move(latest);
    changed_ = true;
  }

  [[nodiscard]] bool is_due() const { return since_save_.seconds() >= interval_; }

  /// Writes the records, unless they are saved already.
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
