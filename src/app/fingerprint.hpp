#pragma once

#include "src/app/loaded_input.hpp"

namespace fabevo {

/// All that a job's answer depends on: the problem, a digest of each table, and the settings.
/// Checkpoints store it, so its keys and the form of its values must not change.
using JobFingerprint = std::map<std::string, std::string>;

/// A job's fingerprint. `plan` is the one to start from, or null.
JobFingerprint fingerprint_of(const ProblemSpec& problem, const LoadedInput& loaded,
                              const Options& options, const Settings& settings, const Table* plan);

/// The first difference between two fingerprints, as in "--seed 2, and this run has --seed 1".
std::optional<std::string> difference(const JobFingerprint& theirs, const JobFingerprint& ours);

}  // namespace fabevo
