#include "fabevo/problem.hpp"

#include "src/api/contents.hpp"
#include "src/api/internals.hpp"
#include "src/api/parameters.hpp"
#include "src/app/job.hpp"
#include "src/app/output_paths.hpp"
#include "src/io/files.hpp"
#include "src/problems/custom/spec.hpp"
#include "src/problems/registry.hpp"

namespace fabevo {
namespace {

std::vector<std::string> table_options(const ProblemSpec& spec) {
  std::vector<std::string> names{"evaluate", "start-from"};
  for (const TableSpec& table : spec.tables) names.emplace_back(table.name);
  return names;
}

Warn appending_to(std::vector<std::string>& list) {
  return [&list](const std::string& message) { list.push_back(message); };
}

}  // namespace

Problem Problem::load(std::string_view kind, const std::filesystem::path& input,
                      const Parameters& parameters) {
  const ProblemSpec& found = require_problem(kind);
  Options options = to_options(
      parameters, found.name,
      joined({found.options, input_options(found), search_options(found), file_options(found)}),
      table_options(found));
  LoadedInput loaded(found, input, options);
  return Problem(
      std::make_shared<Contents>(Contents{found, std::move(options), std::move(loaded)}));
}

Problem Problem::build(std::string_view kind, const Parameters& parameters) {
  return load(kind, {}, parameters);
}

Problem Problem::compile(const std::filesystem::path& file, std::string_view name,
                         const Encoding& encoding, const MemberValues& members,
                         const Parameters& parameters) {
  return ProblemInternals::compile(source_of(file), read_file(file), name, encoding, members,
                                   parameters);
}

Problem ProblemInternals::compile(std::string file, std::string text, std::string_view name,
                                  const Encoding& encoding, const MemberValues& members,
                                  Parameters parameters) {
  const ProblemSpec& spec = custom::spec();
  // A flag that is false leaves no trace in the options, and this one is true by default.
  if (std::ranges::count(parameters, "exact", &Parameters::value_type::first) == 0)
    parameters.emplace_back("exact", true);
  Options options = to_options(
      parameters, "a model",
      joined({{{"exact", "", ""}}, search_options(spec), file_options(spec)}), table_options(spec));
  LoadedInput loaded = custom::as_input(custom::compile_model(
      {std::move(file), std::move(text), std::string(name), {}, options.has("exact")}, encoding,
      members));
  return Problem(std::make_shared<Problem::Contents>(
      Problem::Contents{spec, std::move(options), std::move(loaded)}));
}

const std::map<std::string, u64>& ProblemInternals::digests(const Problem& problem) {
  return problem.contents_->loaded.digests();
}

Result Problem::solve(const Parameters& parameters, const Callbacks& callbacks) const {
  const auto& [spec, defaults, loaded] = *contents_;
  const Options options =
      to_options(parameters, "solve", joined({search_options(spec), file_options(spec)}),
                 table_options(spec))
          .over(defaults);
  std::vector<std::string> warnings;
  Communicator alone;
  Job job(spec, options, {appending_to(warnings), {}, callbacks}, alone);
  OutputPaths outputs(spec, options, job.warn());
  outputs.prepare(loaded);
  outputs.export_model(loaded.instance());
  Report report = job.run(loaded);
  if (!report.stats.failure.empty())
    warnings.push_back(report.stats.failure + "; this is the best plan so far");
  try {
    outputs.write(report);
  } catch (const OutputError& error) {
    warnings.emplace_back(error.what());
  }
  return Result({std::move(report), std::move(warnings)});
}

const std::vector<std::string>& Problem::warnings() const { return contents_->loaded.warnings(); }

}  // namespace fabevo
