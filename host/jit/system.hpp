// What compiling needs of the operating system. A failure throws BackendError.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace fabevo::jit {

/// The value of an environment variable, unless it is unset or empty.
std::optional<std::string> environment_variable(const char* name);

/// The contents of a file, or nothing if it cannot be read.
std::optional<std::string> contents_of(const std::filesystem::path& file);

void write_contents(const std::filesystem::path& file, std::string_view contents);

/// A new folder that only the user can open. It is removed with all that is in it.
class ScratchFolder {
 public:
  explicit ScratchFolder(const std::filesystem::path& parent);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// The program of this name, by PATH unless the name has a slash.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// Runs a program, with no shell and in the C locale, and waits for it. Its output and its errors
/// go to `log`. Returns false if it is known to have failed.
bool run_program(std::vector<std::string> words, const std::filesystem::path& log);

}  // namespace fabevo::jit
