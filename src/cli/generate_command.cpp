#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "fabevo/error.hpp"
#include "src/app/output_folder.hpp"
#include "src/app/own_files.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/status_line.hpp"
#include "src/io/files.hpp"
#include "src/problems/registry.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"
#include "src/warehouse/example.hpp"

namespace fabevo::cli {
namespace {

/// Whether a file has just this table in it, so that writing it again loses nothing.
bool holds(const std::filesystem::path& file, const ResultTable& table) {
  if (start_of_file(file, 1).empty()) return false;
  std::ostringstream text;
  write_csv(table, text);
  return start_of_file(file, text.view().size() + 1) == text.view();
}

}  // namespace

ExitCode generate_command(Arguments arguments, const Console& console) {
  std::vector<std::string> names;
  std::optional<Generator> generator;
  const auto offer = [&](const std::string& name, const Generator& offered) {
    names.push_back(name);
    if (!arguments.empty() && arguments.front() == name) generator = offered;
  };
  for (const ProblemSpec& problem : problem_specs()) offer(problem.name, problem.generator);
  offer("warehouse", warehouse::example());
  if (!generator) {
    const std::string help =
        fmt::format("fabevo generate {} --out DIR [options]", fmt::join(names, "|"));
    if (arguments.empty() || (arguments[0] != "--help" && arguments[0] != "-h")) {
      throw InputError("name a problem: " + help);
    }
    console.out << "Usage:\n  " << help << "\n\nAdd --help after the problem for its options.\n";
    return kSuccess;
  }

  const auto line = parse({"fabevo generate " + arguments.front(),
                           "",
                           "Writes made-up tables. The same options always give the same files.",
                           "--seed 7 --out example",
                           {{"Size", generator->options},
                            {"Output",
                             {{"out", "DIR", "where the tables go (required)"},
                              {"seed", "N", "seed of the random numbers (default: 1)"},
                              force_option()}}}},
                          arguments.subspan(1), console.out);
  if (!line) return kSuccess;
  for (const std::string& warning : line->warnings) StatusLine(console).warn(warning);
  const std::optional<std::filesystem::path> folder = line->options.text("out");
  if (!folder) throw InputError("say where the tables go with --out DIR");

  const std::vector<ResultTable> tables = generator->tables(line->options);
  OutputFolder out(*folder, "generate", line->options.has("force"));
  std::string written;
  for (const ResultTable& table : tables) {
    const std::filesystem::path path = *folder / (table.name() + ".csv");
    if (!holds(path, table)) out.require_free(path.filename());
    out.add(table);
    written += fmt::format("{}: {}\n", path.string(), counted(table.rows(), "row"));
  }
  out.commit();
  console.out << written;
  return kSuccess;
}

}  // namespace fabevo::cli
