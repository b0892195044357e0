#include "host/jit/system.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <memory>
#include <sstream>

#include "fabevo/error.hpp"

namespace fabevo::jit {
namespace {

std::vector<char*> null_terminated(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

[[noreturn]] void fail_to(const std::string& action, int error) {
  throw BackendError(fmt::format("cannot {}: {}", action, std::generic_category().message(error)));
}

}  // namespace

std::optional<std::string> environment_variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): we set none.
  return value != nullptr && *value != 0 ? std::optional<std::string>(value) : std::nullopt;
}

std::optional<std::string> contents_of(const std::filesystem::path& file) {
  const std::ifstream in(file, std::ios::binary);
  std::ostringstream contents;
  if (!in) return std::nullopt;
  contents << in.rdbuf();
  return std::move(contents).str();
}

void write_contents(const std::filesystem::path& file, std::string_view contents) {
  std::error_code ignored;
  std::filesystem::create_directories(file.parent_path(), ignored);
  std::ofstream out(file, std::ios::binary);
  out << contents;
  out.close();
  if (!out) fail_to("write " + file.string(), errno);
}

ScratchFolder::ScratchFolder(const std::filesystem::path& parent) {
  std::string name = parent / "fabevo-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) fail_to("make a folder in " + parent.string(), errno);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::optional<std::filesystem::path> find_program(const std::string& name) {
  const auto runs = [](const std::filesystem::path& file) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(file, ignored) && access(file.c_str(), X_OK) == 0;
  };
  if (name.find('/') != std::string::npos)
    return runs(name) ? std::optional<std::filesystem::path>(name) : std::nullopt;
  std::istringstream folders(environment_variable("PATH").value_or(""));
  for (std::string folder; std::getline(folders, folder, ':');) {
    auto file = std::filesystem::path(folder) / name;
    if (!folder.empty() && runs(file)) return file;
  }
  return std::nullopt;
}

bool run_program(std::vector<std::string> words, const std::filesystem::path& log) {
  std::vector<std::string> variables{"LC_ALL=C"};
  for (char* const* variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("LC_ALL=")) variables.emplace_back(*variable);
  }
  const auto check = [&](int error) {
    if (error != 0) fail_to("run " + words.front(), error);
  };
  posix_spawn_file_actions_t actions;
  check(posix_spawn_file_actions_init(&actions));
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  check(posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0));
  check(posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(),
                                         O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR));
  check(posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO));
  pid_t child = 0;
  check(posix_spawn(&child, words.front().c_str(), &actions, nullptr, null_terminated(words).data(),
                    null_terminated(variables).data()));
  // A process that ignores SIGCHLD waits, but is not told the status.
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status == 0;
}

}  // namespace fabevo::jit
