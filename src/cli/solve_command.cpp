#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "src/app/job.hpp"
#include "src/app/output_paths.hpp"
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
  if (!report.effort.failure.empty()) {
    console.err << "fabevo: " << report.effort.failure << "; this is the best plan so far\n";
    return kBackendFailed;
  }
  for (const std::string& violation : report.violations) {
    console.err << "fabevo: infeasible: " << printable(violation) << '\n';
  }
  return report.status == Status::kInfeasible ? kNoFeasiblePlan : kSuccess;
}

}  // namespace

ExitCode solve_command(const ProblemKind& kind, Arguments arguments, const Console& console) {
  const std::string first_table(kind.tables.front().name);
  const OptionSpec format_option{"format", "NAME",
                                 "of standard output: text, json, or csv for the plan table alone"};
  const Usage usage{"fabevo " + kind.name,
                    "INPUT",
                    fmt::format("Finds {}.\nINPUT is a folder of <table>.csv files, a workbook "
                                "with such sheets,\nor the {} table as one file.",
                                kind.purpose, first_table),
                    kind.example,
                    {{"Problem", kind.options},
                     {"Input", input_options(kind)},
                     {"Search", search_options(kind)},
                     {"Output", joined({{format_option}, file_options(kind)})}}};
  const auto line = parse(usage, arguments, console.out);
  if (!line) return kSuccess;
  if (line->operand.empty() && !line->options.has(first_table)) {
    throw InputError(fmt::format("give the INPUT, as in: {} {}", usage.command, kind.example));
  }

  const Options& options = line->options;
  const auto format = options.choice<Format>("format", {"text", "json", "csv"});
  const Destinations destinations(kind, options);
  StatusLine status(console);
  const Observer observer{
      [&](const std::string& message) { status.warn(message); },
      [&](const std::string& message) { console.err << "fabevo: " << message << '\n'; },
      {[&](const Progress& progress) { status.show(progress); }, console.interrupt}};
  Crew alone;
  Crew& crew = console.crew != nullptr ? *console.crew : alone;
  Job job(kind, options, observer, crew);
  const Study study(kind, line->operand, options, observer.warn);
  if (crew.leads()) {
    destinations.prepare(kind, study);
    destinations.export_model(kind, study.instance());
  }
  const Report report = job.run(study);
  if (!crew.leads()) return kSuccess;
  status.wipe();
  // Standard output comes first: if a file then fails, the plan is not lost.
  print(report, format, console.out);
  destinations.write(report);
  return conclude(report, console);
}

}  // namespace fabevo::cli
