#include <fmt/format.h>

#include "host/error.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/io/files.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo::cli {

ExitCode generate_command(Arguments arguments, const Console& console) {
  const ProblemKind* kind = arguments.empty() ? nullptr : find_problem(arguments.front());
  if (kind == nullptr) {
    std::vector<std::string> names;
    for (const ProblemKind& known : problem_kinds()) names.push_back(known.name);
    const std::string usage =
        fmt::format("fabevo generate {} --out DIR [options]", fmt::join(names, "|"));
    if (arguments.empty() || (arguments[0] != "--help" && arguments[0] != "-h")) {
      throw InputError("name a problem: " + usage);
    }
    console.out << "Usage:\n  " << usage << "\n\nAdd --help after the problem for its options.\n";
    return kSuccess;
  }

  const auto line = parse({"fabevo generate " + kind->name,
                           "",
                           "Writes a made-up INPUT. The same options always give the same files.",
                           "--seed 7 --out example",
                           {{"Size", kind->generate_options},
                            {"Output",
                             {{"out", "DIR", "where the tables go (required)"},
                              {"seed", "N", "of the random numbers (default: 1)"}}}}},
                          arguments.subspan(1), console.out);
  if (!line) return kSuccess;
  const std::optional<std::filesystem::path> folder = line->options.text("out");
  if (!folder) throw InputError("say where the tables go with --out DIR");

  const std::vector<ResultTable> tables = kind->generate(line->options);
  make_folder(*folder);
  OutputFiles files;
  std::string written;
  for (const ResultTable& table : tables) {
    const std::filesystem::path path = *folder / (table.name() + ".csv");
    require_writable(path);
    files.add(path, [&](std::ostream& file) { write_csv(table, file); });
    written += fmt::format("{}: {}\n", path.string(), counted(table.rows(), "row"));
  }
  files.commit();
  console.out << written;
  return kSuccess;
}

}  // namespace fabevo::cli
