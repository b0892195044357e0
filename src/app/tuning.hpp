// --tune, which sets the values of kernels/common/tuning.hpp by name.
#pragma once

#include <ostream>

#include "kernels/backends/backend.hpp"
#include "kernels/common/tuning.hpp"
#include "src/app/options.hpp"

namespace fabevo {

/// --tune, which every problem takes.
OptionSpec tuning_option();

/// Gives each value what --tune says, or else its default, and lists the values that it was asked
/// for. Throws InputError for a name that is given twice, and for a number out of its range.
class TuningReader final : public TuningSource {
 public:
  explicit TuningReader(const Options& options);

  double read(const TuningValue& value) override;

  /// Once all of a problem's values are read: throws InputError for a name that is not among them,
  /// and warns of one that an earlier release had.
  void check_names(const Warn& warn) const;

  [[nodiscard]] const std::vector<TuningValue>& values() const { return values_; }

 private:
  std::map<std::string, std::string, std::less<>> given_;
  std::vector<TuningValue> values_;
};

/// A problem's Tuning, with each value from `source`.
template <class Tuning>
Tuning tuning_from(TuningSource& source) {
  // Brace elision passes the Tuner to the first member, even if that is in a base class.
  return {Tuner(source)};  // NOLINT(clang-diagnostic-missing-braces)
}

/// A problem's Tuning, with --tune applied.
template <class Tuning>
Tuning read_tuning(const Options& options) {
  TuningReader reader(options);
  return tuning_from<Tuning>(reader);
}

/// The values of a problem's Tuning, in the order of their declarations.
template <class Tuning>
std::vector<TuningValue> tuning_values() {
  TuningReader reader({});
  tuning_from<Tuning>(reader);
  return reader.values();
}

/// Checks all that --tune was given against a problem's values, whether or not a job uses them.
void check_tuning(const Options& options, std::span<const TuningValue> values, const Warn& warn);

/// Whether --tune list was given.
bool asks_for_tuning_list(const Options& options);

/// Writes a table with a line for each value.
void write_tuning_list(std::span<const TuningValue> values, std::ostream& out);

}  // namespace fabevo
