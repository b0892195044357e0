// Runs the program as a user would, on files in a folder of the test's own.
#pragma once

#include <gmock/gmock.h>

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace fabevo::test {

using Args = std::vector<std::string>;

/// An entry of `seconds.phases`.
struct Phase {
  std::string name;
  double seconds;
  double backend;
  std::uint64_t calls;
  double warps;
  std::optional<double> objective;
  std::optional<double> bound;
};

struct Outcome {
  int code;
  std::string out;
  std::string err;

  // These read standard output as JSON. A `pointer` is as in "/metrics/rows".
  [[nodiscard]] double number(const std::string& pointer) const;
  [[nodiscard]] std::string text(const std::string& pointer) const;
  [[nodiscard]] std::string json(const std::string& pointer) const;
  [[nodiscard]] Args texts(const std::string& table, const std::string& column) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& table,
                                            const std::string& column) const;
  [[nodiscard]] std::vector<Phase> phases() const;
  [[nodiscard]] Args phase_names() const;
  /// All that must not depend on where or when a job ran.
  [[nodiscard]] std::string answer() const;
  [[nodiscard]] double objective() const { return number("/objective"); }
  [[nodiscard]] std::string status() const { return text("/status"); }
};

Outcome run(const Args& arguments, const std::atomic<bool>* interrupt = nullptr);

/// Adds `--format json`, and expects exit code 0.
Outcome solve(Args arguments);

/// Expects the exit code, and each of `phrases` on standard error.
void expect_refusal(const Args& arguments, const Args& phrases, int code = 2);

Args operator+(Args words, const Args& more);

/// The path of something in data/.
std::string bundled(const std::string& name);

/// The path of something in tests/fixtures/.
std::string fixture(const std::string& name);

class Folder {
 public:
  Folder();
  /// With these (name, contents) files in it.
  Folder(std::initializer_list<std::pair<std::string, std::string>> files);
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] std::string path(const std::string& name = "") const { return path_ / name; }
  [[nodiscard]] std::string read(const std::string& name) const;
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& contents);

 private:
  std::filesystem::path path_;
};

/// The name of each problem in the program's list.
Args problem_names();

/// A problem's ProblemSpec::test_sample, generated into a folder.
class SampleJob {
 public:
  explicit SampleJob(const std::string& problem);

  /// The problem, the folder and the options.
  [[nodiscard]] const Args& job() const { return job_; }

 private:
  Folder folder_;
  Args job_;
};

}  // namespace fabevo::test
