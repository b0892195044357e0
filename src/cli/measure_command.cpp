#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "src/app/output_folder.hpp"
#include "src/app/own_files.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/status_line.hpp"
#include "src/io/files.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"
#include "src/warehouse/measure_job.hpp"

namespace fabevo::cli {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> input_files(const CommandLine& line) {
  std::vector<fs::path> inputs{line.operand};
  for (const char* option : {"hierarchies", "queries"}) {
    if (const auto file = line.options.text(option)) inputs.emplace_back(*file);
  }
  return inputs;
}

/// Returns the tables to write: all but hierarchies that are in their place already.
std::vector<std::string> prepare(const OutputFolder& out, const fs::path& folder,
                                 std::vector<std::string> tables, const CommandLine& line) {
  const fs::path hierarchies = folder / "hierarchies.csv";
  std::error_code ignored;
  if (fs::equivalent(hierarchies, line.options.text("hierarchies").value_or(""), ignored)) {
    std::erase(tables, "hierarchies");
  } else if (std::ranges::count(tables, "hierarchies") == 0 && fs::exists(hierarchies, ignored)) {
    throw InputError(
        fmt::format("{} would be read with views that were counted without it; give it with "
                    "--hierarchies, or move it",
                    hierarchies.string()));
  }
  for (const std::string& table : tables) out.require_free(table + ".csv");
  return tables;
}

}  // namespace

ExitCode measure_command(Arguments arguments, const Console& console) {
  const CommandHelp help{
      "fabevo measure",
      "FACTS",
      "Counts the rows of the views of a cube, and writes an INPUT for fabevo lattice.\nFACTS is "
      "a CSV file, plain or gzipped, or a URL: postgresql://user@host/database.",
      "postgresql:///shop --table sales --queries log.sql --out cube",
      {{"Input", warehouse::MeasureJob::options()},
       {"Output", {{"out", "DIR", "where the tables go (required)"}, force_option()}}}};
  const auto line = parse(help, arguments, console.out);
  if (!line) return kSuccess;
  if (line->operand.empty())
    throw InputError(fmt::format("give the FACTS, as in: {} {}", help.command, help.example));
  const std::optional<fs::path> folder = line->options.text("out");
  if (!folder) throw InputError("say where the tables go with --out DIR");

  StatusLine status(console);
  for (const std::string& warning : line->warnings) status.warn(warning);
  warehouse::MeasureJob job(
      line->operand, line->options, [&](const std::string& message) { status.warn(message); },
      StopToken(std::nullopt, console.interrupt));
  OutputFolder out(*folder, "measure", line->options.has("force"), input_files(*line));
  const std::vector<std::string> wanted = prepare(out, *folder, job.tables(), *line);
  Report report = job.run([&](const warehouse::CountingProgress& progress) {
    status.show(
        counted(progress.facts, "row") +
        (progress.scans > 1 ? fmt::format(", scan {} of {}", progress.scan, progress.scans) : ""));
  });
  status.wipe();

  for (const ResultTable& table : std::exchange(report.tables, {})) {
    if (std::ranges::count(wanted, table.name()) != 0) out.add(table);
  }
  out.commit([&](const std::string& message) { status.warn(message); });
  report.summary.emplace_back("Next", fmt::format("fabevo lattice {} --budget {}", folder->string(),
                                                  job.suggested_budget()));
  write_text(report, console.out);
  return kSuccess;
}

}  // namespace fabevo::cli
