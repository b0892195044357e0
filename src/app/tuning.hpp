#pragma once

#include "host/support/tuning.hpp"
#include "src/app/options.hpp"

namespace fabevo {

/// --tune, which every problem takes.
OptionSpec tuning_option();

/// Sets the fields that --tune names. Throws InputError for an unknown name, listing the known
/// ones, for a name that is given twice, and for a value out of its range.
void apply_tuning(const Options& options, const TuningFields& fields);

/// A problem's default Tuning, with --tune applied.
template <class Tuning>
Tuning read_tuning(const Options& options) {
  Tuning tuning;
  TuningFields fields;
  tuning.list(fields);
  apply_tuning(options, fields);
  return tuning;
}

}  // namespace fabevo
