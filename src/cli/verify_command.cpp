#include <fmt/core.h>

#include <algorithm>

#include "src/app/output_folder.hpp"
#include "src/app/own_files.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/status_line.hpp"
#include "src/report/writers.hpp"
#include "src/warehouse/verification.hpp"

namespace fabevo::cli {

ExitCode verify_command(Arguments arguments, const Console& console) {
  constexpr double kDefaultTimeoutSeconds = 60;
  constexpr double kMaxTimeoutSeconds = 2e6;  // PostgreSQL counts milliseconds in 31 bits.
  const CommandHelp help{
      "fabevo verify",
      "URL PLAN",
      "Runs each query of a plan on the facts and on its view, and compares the rows.\nPLAN is "
      "what fabevo lattice --sql wrote with --out.\nNothing in the database changes.",
      "postgresql:///shop plan",
      {{"Comparison",
        {{"timeout", "SECONDS", "the most that one query may take (default: 60)"},
         {"out", "DIR", "write the results as verified.csv"},
         {"without-slower", "DIR", "write the plan without the rewrites that are slower"},
         force_option()}}}};
  std::vector<std::string> rest(arguments.begin(), arguments.end());
  const auto found = std::ranges::find_if(rest, warehouse::is_database_url);
  const std::string url = found != rest.end() ? *found : "";
  if (found != rest.end()) rest.erase(found);
  const auto line = parse(help, rest, console.out);
  if (!line) return kSuccess;
  if (url.empty() || line->operand.empty()) {
    throw InputError(fmt::format("give a postgresql:// URL and the PLAN, as in: {} {}",
                                 help.command, help.example));
  }

  StatusLine status(console);
  const Warn warn = [&](const std::string& message) { status.warn(message); };
  std::ranges::for_each(line->warnings, warn);
  const double timeout =
      line->options.number("timeout", {0.001, kMaxTimeoutSeconds}).value_or(kDefaultTimeoutSeconds);
  ReadOptions reading;
  reading.warn = warn;
  Input input({}, {}, {}, reading);
  const Table queries =
      input.read_plan(std::filesystem::path(line->operand), warehouse::rewritten_queries_table());
  std::optional<OutputFolder> out;
  if (const auto folder = line->options.text("out")) {
    out.emplace(*folder, "verify", line->options.has("force"), input.files())
        .require_free("verified.csv");
  }
  std::optional<OutputFolder> new_plan;
  if (const auto folder = line->options.text("without-slower")) {
    if (folder == line->options.text("out"))
      throw InputError("--without-slower and --out need a folder each");
    new_plan.emplace(*folder, "verify", line->options.has("force"), input.files());
    for (const char* name : {"views.csv", "queries.csv"}) new_plan->require_free(name);
  }

  const auto database = warehouse::connect(url, StopToken(std::nullopt, console.interrupt));
  const Report report = warehouse::verify(*database, queries, timeout, [&](u32 row) {
    status.show(fmt::format("query {} of {}", row + 1, queries.rows()));
  });
  status.wipe();
  if (out) {
    out->add(report.tables.front());
    out->commit(warn);
  }
  if (new_plan) {
    for (const ResultTable& table : std::span(report.tables).subspan(1)) new_plan->add(table);
    new_plan->commit(warn);
  }
  write_text(report, console.out);
  return report.status == Status::kInfeasible ? kNotVerified : kSuccess;
}

}  // namespace fabevo::cli
