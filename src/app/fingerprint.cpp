#include "src/app/fingerprint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/app/settings.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

constexpr const char* kProblem = "problem";

bool is_option(const std::string& key) { return key.starts_with("--"); }

std::string describe(const JobFingerprint& fingerprint, const std::string& key) {
  const auto found = fingerprint.find(key);
  if (found == fingerprint.end()) return printable(fmt::format("no {}", key));
  if (key == kProblem) return printable(fmt::format("the {} problem", found->second));
  return printable(is_option(key) ? fmt::format("{} {}", key, found->second)
                                  : fmt::format("a {}", key));
}

}  // namespace

JobFingerprint fingerprint_of(const ProblemSpec& problem, const LoadedInput& loaded,
                              const Options& options, const Settings& settings, const Table* plan) {
  JobFingerprint fingerprint{{kProblem, problem.name}};
  for (const auto& [part, digest] : loaded.digests())
    fingerprint[part] = fmt::format("{:016x}", digest);
  if (plan != nullptr) fingerprint["starting plan"] = fmt::format("{:016x}", plan->digest());

  const std::vector<OptionSpec> others{
      {"column", "", "", true}, {"decimal", "", ""}, {"totals", "", "", true}, {"runs", "", ""}};
  for (const OptionSpec& spec :
       joined({problem.options, problem.search_options, engine_options(), others})) {
    const auto given = options.all(spec.name);
    if (given.empty() || std::ranges::count(problem.documents, spec.name) != 0) continue;
    fingerprint[fmt::format("--{}", spec.name)] =
        fmt::to_string(fmt::join(spec.repeatable ? given : given.last(1), ", "));
  }
  // The keys below are the same whether their default is given or not.
  const std::string& method = problem.methods[options.choice("method", problem.methods)];
  if (settings.fills && fills_by_default(options, method)) fingerprint.erase("--population");
  fingerprint["--method"] = method;
  fingerprint["--seed"] = fmt::to_string(settings.seed);
  fingerprint["--islands"] = fmt::to_string(settings.islands);
  return fingerprint;
}

std::optional<std::string> difference(const JobFingerprint& theirs, const JobFingerprint& ours) {
  std::vector<std::string> keys{kProblem};
  for (const JobFingerprint* fingerprint : {&theirs, &ours}) {
    for (const auto& entry : *fingerprint) keys.push_back(entry.first);
  }
  for (const std::string& key : keys) {
    const bool in_both = theirs.contains(key) && ours.contains(key);
    if (in_both && theirs.at(key) == ours.at(key)) continue;
    if (in_both && key != kProblem && !is_option(key)) return fmt::format("another {}", key);
    return fmt::format("{}, and this run has {}", describe(theirs, key), describe(ours, key));
  }
  return std::nullopt;
}

}  // namespace fabevo
