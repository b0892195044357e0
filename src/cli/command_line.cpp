#include "src/cli/command_line.hpp"

#define CXXOPTS_NO_REGEX
#include <fmt/core.h>

#include <cxxopts.hpp>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo::cli {
namespace {

using Specs = std::map<std::string, const OptionSpec*>;

cxxopts::Options make_parser(const CommandHelp& help, Specs& specs) {
  constexpr std::size_t kHelpWidth = 80;
  cxxopts::Options parser(help.command, help.purpose + "\n");
  parser.custom_help(help.operand.empty() ? "[options]" : help.operand + " [options]");
  parser.set_width(kHelpWidth).allow_unrecognised_options();
  parser.add_options()("h,help", "show this");
  for (const auto& [group, options] : help.groups) {
    for (const OptionSpec& spec : options) {
      specs[spec.name] = &spec;
      if (spec.value.empty()) {
        parser.add_options(group)(spec.name, spec.help);
      } else {
        const std::string text = spec.help + (spec.repeatable ? "; repeatable" : "");
        parser.add_options(group)(spec.name, text, cxxopts::value<std::string>(), spec.value);
      }
    }
  }
  return parser;
}

void take_operand(const CommandHelp& help, const Specs& specs, const std::string& word,
                  CommandLine& line) {
  if (word.size() > 1 && word.front() == '-') {
    std::vector<std::string> known;
    for (const auto& spec : specs) known.push_back("--" + spec.first);
    const std::string name = word.substr(0, word.find('='));
    throw InputError(
        fmt::format("{} has no option {}{}", help.command, quote(name), suggestion(name, known)));
  }
  if (help.operand.empty() || !line.operand.empty()) {
    throw InputError(fmt::format("{} did not expect {}; see --help", help.command, quote(word)));
  }
  line.operand = word;
}

/// A later setting overrides an earlier one, as scripts expect. But whoever names two tables,
/// plans, orders or scenarios wants both.
void check_repeat(const OptionSpec& spec, const std::string& value, CommandLine& line) {
  const auto earlier = line.options.all(spec.name);
  if (spec.repeatable || spec.value.empty() || earlier.empty() || earlier.back() == value) return;
  const std::string twice = fmt::format("--{} was given twice, as {} and {}", spec.name,
                                        quote(earlier.back()), quote(value));
  const bool is_output = spec.name == "checkpoint" || spec.name == "sql";
  if ((spec.value == "FILE" && !is_output) || spec.value == "PLAN" || spec.value == "ORDER" ||
      spec.value == "SCENARIO")
    throw InputError(twice + ", and takes only one");
  line.warnings.push_back(twice + "; the last holds");
}

}  // namespace

std::optional<CommandLine> parse(const CommandHelp& help, Arguments arguments, std::ostream& out) {
  Specs specs;
  cxxopts::Options parser = make_parser(help, specs);
  std::vector<const char*> words{help.command.c_str()};
  for (const std::string& argument : arguments) words.push_back(argument.c_str());
  try {
    const cxxopts::ParseResult result = parser.parse(static_cast<int>(words.size()), words.data());
    if (result.count("help") != 0) {
      std::vector<std::string> groups;
      for (const auto& group : help.groups) groups.push_back(group.first);
      out << parser.help(groups) << "\nExample:\n  " << help.command << ' ' << help.example << '\n';
      return std::nullopt;
    }
    CommandLine line;
    for (const std::string& word : result.unmatched()) take_operand(help, specs, word, line);
    for (const cxxopts::KeyValue& given : result.arguments()) {
      const OptionSpec& spec = *specs.at(given.key());
      if (spec.value.empty() && !given.as<bool>()) continue;
      check_repeat(spec, given.value(), line);
      line.options.add(spec.name, given.value());
    }
    return line;
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {  // cxxopts renames its own types between versions.
    throw InputError(fmt::format("{}: {}", help.command, printable(error.what())));
  }
}

}  // namespace fabevo::cli
