#include "src/app/fingerprint.hpp"

#include <fmt/format.h>

#include "src/app/settings.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

constexpr const char* kProblem = "problem";

bool is_option(const std::string& key) { return key.starts_with("--"); }

std::string describe(const Identity& identity, const std::string& key) {
  const auto found = identity.find(key);
  if (found == identity.end()) return printable(fmt::format("no {}", key));
  if (key == kProblem) return printable(fmt::format("the {} problem", found->second));
  return printable(is_option(key) ? fmt::format("{} {}", key, found->second)
                                  : fmt::format("a {}", key));
}

}  // namespace

Identity identity_of(const ProblemKind& kind, const Study& study, const Options& options,
                     const Settings& settings, const Table* plan) {
  Identity identity{{kProblem, kind.name}};
  for (const auto& [table, digest] : study.digests())
    identity[table + " table"] = fmt::format("{:016x}", digest);
  if (plan != nullptr) identity["starting plan"] = fmt::format("{:016x}", plan->digest());

  const std::vector<OptionSpec> others{
      {"column", "", "", true}, {"decimal", "", ""}, {"runs", "", ""}};
  for (const OptionSpec& spec : joined({kind.options, engine_options(), others})) {
    const auto given = options.all(spec.name);
    if (given.empty() || std::ranges::count(kind.documents, spec.name) != 0) continue;
    identity[fmt::format("--{}", spec.name)] =
        fmt::to_string(fmt::join(spec.repeatable ? given : given.last(1), ", "));
  }
  // These are the same whether the default is given or not.
  if (settings.fills && fills_by_default(options, settings.method)) identity.erase("--population");
  identity["--method"] = settings.method;
  identity["--seed"] = fmt::to_string(settings.seed);
  identity["--islands"] = fmt::to_string(settings.islands);
  return identity;
}

std::optional<std::string> difference(const Identity& theirs, const Identity& ours) {
  std::vector<std::string> keys{kProblem};
  for (const Identity* identity : {&theirs, &ours}) {
    for (const auto& entry : *identity) keys.push_back(entry.first);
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
