#include <fmt/format.h>

#include "fabevo/error.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/io/files.hpp"
#include "src/problems/registry.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"
#include "src/warehouse/example.hpp"

namespace fabevo::cli {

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
                              {"seed", "N", "seed of the random numbers (default: 1)"}}}}},
                          arguments.subspan(1), console.out);
  if (!line) return kSuccess;
  const std::optional<std::filesystem::path> folder = line->options.text("out");
  if (!folder) throw InputError("say where the tables go with --out DIR");

  const std::vector<ResultTable> tables = generator->tables(line->options);
  make_folder(*folder);
  OutputFiles files;
  std::string written;
  for (const ResultTable& table : tables) {
    const std::filesystem::path path = *folder / (table.name() + ".csv");
    require_writable(path);
    add_csv(files, *folder, table);
    written += fmt::format("{}: {}\n", path.string(), counted(table.rows(), "row"));
  }
  files.commit();
  console.out << written;
  return kSuccess;
}

}  // namespace fabevo::cli
