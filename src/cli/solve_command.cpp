#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/app/job.hpp"
#include "src/app/output_paths.hpp"
#include "src/app/tuning.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/status_line.hpp"
#include "src/io/text.hpp"
#include "src/report/writers.hpp"

namespace fabevo::cli {
namespace {

enum class Format : std::uint8_t { kText, kJson, kCsv };

void print(const Report& report, Format format, std::ostream& out) {
  if (format == Format::kText) write_text(report, out);
  if (format == Format::kJson) write_json(report, out);
  if (format == Format::kCsv && !report.tables.empty()) write_csv(report.tables.front(), out);
}

ExitCode conclude(const Report& report, const Console& console) {
  if (report.interrupted) {
    console.err << "fabevo: interrupted; this is the best plan so far\n";
    return kInterrupted;
  }
  if (!report.stats.failure.empty()) {
    console.err << "fabevo: " << report.stats.failure << "; this is the best plan so far\n";
    return kBackendFailed;
  }
  for (const std::string& violation : report.violations) {
    console.err << "fabevo: infeasible: " << printable(violation) << '\n';
  }
  return report.status == Status::kInfeasible ? kNoFeasiblePlan : kSuccess;
}

}  // namespace

ExitCode solve_command(const ProblemSpec& problem, Arguments arguments, const Console& console) {
  const std::string first_table(problem.tables.front().name);
  const OptionSpec format_option{
      "format", "NAME", "format of standard output: text, json, or csv for the plan table alone"};
  const OptionSpec dry_run_option{
      "dry-run", "",
      "say how the tables were understood, with any warnings, and solve and write nothing"};
  const CommandHelp help{
      "fabevo " + problem.name,
      "INPUT",
      fmt::format("Finds {}.\nINPUT is a folder of <table>.csv files, a workbook "
                  "with such sheets,\nor the {} table as one file.",
                  problem.purpose, first_table),
      problem.example,
      {{"Problem", problem.options},
       {"Input", input_options(problem)},
       {"Search", search_options(problem)},
       {"Output", joined({{format_option, dry_run_option}, file_options(problem)})}}};
  const auto line = parse(help, arguments, console.out);
  if (!line) return kSuccess;
  if (asks_for_tuning_list(line->options)) {
    write_tuning_list(problem.tuning, console.out);
    return kSuccess;
  }
  if (line->operand.empty() && !line->options.has(first_table)) {
    throw InputError(fmt::format("give the INPUT, as in: {} {}", help.command, problem.example));
  }

  const Options& options = line->options;
  const auto format = options.choice<Format>("format", {"text", "json", "csv"});
  StatusLine status(console);
  const auto show = [&](const Progress& progress) { status.show(progress); };
  const Observer observer{
      [&](const std::string& message) { status.warn(message); },
      [&](const std::string& message) { console.err << "fabevo: " << message << '\n'; },
      {show, console.interrupt},
      show};
  Communicator alone;
  Communicator& comm = console.comm != nullptr ? *console.comm : alone;
  Job job(problem, options, observer, comm);
  for (const std::string& warning : line->warnings) job.warn()(warning);
  OutputPaths outputs(problem, options, job.warn());
  const LoadedInput loaded(problem, line->operand, options, observer.warn);
  if (options.has("dry-run")) {
    const Report reading = job.read_only(loaded);
    format == Format::kJson ? write_reading_as_json(reading, console.out)
                            : write_reading(reading, console.out);
    return kSuccess;
  }
  return_freed_memory();  // Reading the tables takes more than the model does.
  if (comm.is_root()) {
    outputs.prepare(loaded);
    outputs.export_model(loaded.instance());
  }
  const Report report = job.run(loaded);
  if (!comm.is_root()) return kSuccess;
  status.wipe();
  // Standard output comes first: if a file then fails, the plan is not lost.
  print(report, format, console.out);
  outputs.write(report);
  return conclude(report, console);
}

}  // namespace fabevo::cli
