#pragma once

#include <optional>

#include "src/app/options.hpp"
#include "src/cli/console.hpp"

namespace fabevo::cli {

/// A command's options and the text of its --help.
struct CommandHelp {
  std::string command;  ///< As in "fabevo lattice".
  std::string operand;  ///< What the one plain argument is called. Empty if there is none.
  std::string purpose;
  std::string example;
  std::vector<std::pair<std::string, std::vector<OptionSpec>>> groups;
};

/// A parsed command line.
struct CommandLine {
  std::string operand;
  Options options;
  std::vector<std::string> warnings;
};

/// Returns nothing once it has answered --help. Throws InputError on an unknown option.
std::optional<CommandLine> parse(const CommandHelp& help, Arguments arguments, std::ostream& out);

}  // namespace fabevo::cli
