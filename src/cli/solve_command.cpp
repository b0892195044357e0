#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/destinations.hpp"
#include "src/cli/status_line.hpp"
#include "src/io/text.hpp"
#include "src/job.hpp"

namespace fabevo::cli {
namespace {

ExitCode conclude(const Report& report, const Console& console) {
  if (console.interrupt != nullptr && *console.interrupt) {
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
  const Usage usage{"fabevo " + kind.name,
                    "INPUT",
                    fmt::format("Finds {}.\nINPUT is a folder of <table>.csv files, a workbook "
                                "with such sheets,\nor the {} table as one file.",
                                kind.purpose, first_table),
                    kind.example,
                    {{"Problem", kind.options},
                     {"Input", input_options(kind)},
                     {"Search", search_options(kind)},
                     {"Output", output_options(kind)}}};
  const auto line = parse(usage, arguments, console.out);
  if (!line) return kSuccess;
  if (line->operand.empty() && !line->options.has(first_table)) {
    throw InputError(fmt::format("give the INPUT, as in: {} {}", usage.command, kind.example));
  }

  const Destinations destinations(kind, line->options);
  StatusLine status(console);
  Job job(kind, line->operand, line->options,
          {[&](const std::string& message) { status.warn(message); },
           [&](const Progress& progress) { status.show(progress); }, console.interrupt});
  destinations.prepare(kind, job.input());
  destinations.export_model(kind, job.instance());
  const Report report = job.run();
  status.wipe();
  destinations.write(report, console.out);
  return conclude(report, console);
}

}  // namespace fabevo::cli
