#include "tests/support/program.hpp"

#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "src/cli/program.hpp"
#include "src/io/files.hpp"
#include "src/problems/registry.hpp"

namespace fabevo::test {
namespace {

nlohmann::json at(const std::string& document, const std::string& pointer) {
  return nlohmann::json::parse(document).at(nlohmann::json::json_pointer(pointer));
}

template <class T>
std::vector<T> column_of(const std::string& document, const std::string& table,
                         const std::string& column) {
  std::vector<T> values;
  for (const auto& row : at(document, "/plan/" + table)) values.push_back(row.at(column).get<T>());
  return values;
}

}  // namespace

double Outcome::number(const std::string& pointer) const { return at(out, pointer).get<double>(); }
std::string Outcome::text(const std::string& pointer) const {
  return at(out, pointer).get<std::string>();
}
std::string Outcome::json(const std::string& pointer) const { return at(out, pointer).dump(); }

Args Outcome::texts(const std::string& table, const std::string& column) const {
  return column_of<std::string>(out, table, column);
}

std::vector<double> Outcome::numbers(const std::string& table, const std::string& column) const {
  return column_of<double>(out, table, column);
}

std::vector<Phase> Outcome::phases() const {
  const auto number_or_null = [](const nlohmann::json& value) {
    return value.is_null() ? std::nullopt : std::optional(value.get<double>());
  };
  std::vector<Phase> list;
  for (const auto& entry : at(out, "/seconds/phases")) {
    list.push_back({entry.at("name"), entry.at("seconds"), entry.at("backend"), entry.at("calls"),
                    entry.at("warps"), number_or_null(entry.at("objective")),
                    number_or_null(entry.at("bound"))});
  }
  return list;
}

Args Outcome::phase_names() const {
  Args names;
  for (const Phase& phase : phases()) names.push_back(phase.name);
  return names;
}

std::string Outcome::answer() const {
  nlohmann::json result = nlohmann::json::parse(out);
  result.erase("backend");
  result.erase("seconds");
  result.erase("inputs");
  result.erase("warnings");
  return result.dump();
}

Outcome run(const Args& arguments, const std::atomic<bool>* interrupt) {
  std::ostringstream out;
  std::ostringstream err;
  const int code = cli::run_program(arguments, {out, err, false, interrupt});
  return {code, out.str(), err.str()};
}

Outcome solve(Args arguments) {
  Outcome outcome = run(std::move(arguments) + Args{"--format", "json"});
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  return outcome;
}

void expect_refusal(const Args& arguments, const Args& phrases, int code) {
  const Outcome outcome = run(arguments);
  EXPECT_EQ(outcome.code, code) << testing::PrintToString(arguments) << '\n' << outcome.err;
  for (const std::string& phrase : phrases) EXPECT_THAT(outcome.err, testing::HasSubstr(phrase));
}

Args operator+(Args words, const Args& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

std::string bundled(const std::string& name) { return std::string(FABEVO_DATA_DIR) + "/" + name; }

std::string fixture(const std::string& name) { return bundled("../tests/fixtures/" + name); }

Folder::Folder() {
  std::string pattern = std::filesystem::temp_directory_path() / "fabevo-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

Folder::Folder(std::initializer_list<std::pair<std::string, std::string>> files) : Folder() {
  for (const auto& [name, contents] : files) write(name, contents);
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::read(const std::string& name) const { return read_file(path_ / name); }

std::string Folder::write(const std::string& name, const std::string& contents) {
  std::ofstream(path_ / name, std::ios::binary) << contents;
  return path(name);
}

Args problem_names() {
  Args names;
  for (const ProblemSpec& problem : problem_specs()) names.push_back(problem.name);
  return names;
}

SampleJob::SampleJob(const std::string& problem) {
  const Sample& sample = require_problem(problem).test_sample;
  const Outcome made = run(Args{"generate", problem, "--out", folder_.path()} + sample.size);
  EXPECT_EQ(made.code, 0) << made.err;
  job_ = Args{problem, folder_.path()} + sample.options;
}

}  // namespace fabevo::test
