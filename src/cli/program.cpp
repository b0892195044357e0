#include "src/cli/program.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/mpi_transport.hpp"
#include "src/io/text.hpp"
#include "src/problems/registry.hpp"
#include "src/report/writers.hpp"
#include "src/warehouse/database.hpp"
#include "src/warehouse/passwords.hpp"
#include "src/warehouse/sql/parser.hpp"

namespace fabevo::cli {
namespace {

struct Command {
  std::string name;
  std::string purpose;
  std::function<ExitCode(Arguments, const Console&)> run;
};

std::vector<Command> commands() {
  std::vector<Command> all;
  for (const ProblemSpec& problem : problem_specs()) {
    all.push_back(
        {problem.name, problem.purpose, std::bind_front(solve_command, std::cref(problem))});
  }
  all.push_back(
      {"measure", "a lattice INPUT from a warehouse's facts and queries", measure_command});
  all.push_back(
      {"verify", "whether a plan's views give the rows that the facts do", verify_command});
  all.push_back({"generate", "a seeded instance of a problem, of any size", generate_command});
  all.push_back({"template", "a small working example to fill in, with each column explained",
                 template_command});
  all.push_back({"devices", "the back ends found here, and why one is missing", devices_command});
  all.push_back(
      {"selftest", "every kernel on every back end here, against the reference", selftest_command});
  return all;
}

void write_help(std::ostream& out) {
  out << "fabevo: planning by genetic algorithms on the CPU or the GPU, with bounds.\n\n"
         "Usage:\n  fabevo COMMAND [options]\n\nCommands:\n";
  for (const Command& command : commands())
    out << fmt::format("  {:<11} {}\n", command.name, command.purpose);
  const ProblemSpec& first = problem_specs().front();
  out << fmt::format(
      "\nExample:\n  fabevo {} {}\n\nfabevo COMMAND --help lists a command's options.\n",
      first.name, first.example);
}

void write_version(std::ostream& out) {
  const auto yes_if = [](bool built) { return built ? "yes" : "no"; };
  out << fmt::format(
      "fabevo {}\nback ends: reference, cpu{}\nMPI: {}\nlibpq: {}\nlibpg_query: {}\nlibxlsxwriter: "
      "{}\n",
      FABEVO_VERSION, cuda::kBuilt ? ", cuda" : "", yes_if(kHasMpi), yes_if(warehouse::kHasLibpq),
      yes_if(sql::kHasParser), yes_if(kHasXlsxWriter));
}

ExitCode dispatch(Arguments arguments, const Console& console) {
  if (arguments.empty()) {
    write_help(console.err);
    return kBadInput;
  }
  const std::string& name = arguments.front();
  if (name == "--help" || name == "-h" || name == "help") {
    write_help(console.out);
    return kSuccess;
  }
  if (name == "--version") {
    write_version(console.out);
    return kSuccess;
  }
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == name) return command.run(arguments.subspan(1), console);
    names.push_back(command.name);
  }
  const std::string hint = suggestion(name, names);
  throw InputError(fmt::format("there is no command {}{}", quote(name),
                               hint.empty() ? "; see fabevo --help" : hint));
}

}  // namespace

ExitCode run_program(Arguments arguments, const Console& console) {
  const auto fail = [&](ExitCode code, const char* message) {
    console.err << "fabevo: " << warehouse::without_passwords(message, arguments) << '\n';
    if (console.comm != nullptr) console.comm->finish({message, code == kBadInput});
    return code;
  };
  try {
    const ExitCode code = dispatch(arguments, console);
    if (!console.out.flush()) {
      if (console.pipe_closed != nullptr && *console.pipe_closed) return kClosedPipe;
      return fail(kFailure, "cannot write to standard output");
    }
    if (console.comm != nullptr) console.comm->finish();
    return code;
  } catch (const InputError& error) {
    return fail(kBadInput, error.what());
  } catch (const Interrupted& error) {
    return fail(kInterrupted, error.what());
  } catch (const BackendError& error) {
    return fail(kBackendFailed, error.what());
  } catch (const std::bad_alloc&) {
    return fail(kBadInput,
                "out of memory: the input or the population is too large for this machine");
  } catch (const std::exception& error) {
    return fail(kFailure, error.what());
  }
}

}  // namespace fabevo::cli
