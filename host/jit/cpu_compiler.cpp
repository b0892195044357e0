#include "host/jit/cpu_compiler.hpp"

#include <fmt/core.h>
#include <sys/utsname.h>

#include <iterator>
#include <sstream>

#include "host/jit/compile_error.hpp"
#include "host/jit/embedded_headers.hpp"
#include "host/support/digest.hpp"

namespace fabevo::jit {
namespace {

using Words = std::vector<std::string>;

/// The program and its first arguments, as in "ccache g++", or nothing if there is none.
Words compiler_command() {
  if (const auto named = environment_variable("CXX")) {
    if (const auto whole = find_program(*named)) return {*whole};
    std::istringstream text(*named);
    Words words(std::istream_iterator<std::string>(text), {});
    const auto program = words.empty() ? std::nullopt : find_program(words.front());
    if (!program) return {};
    words.front() = *program;
    return words;
  }
  for (const char* name : {"c++", "g++", "clang++"}) {
    if (const auto program = find_program(name)) return {*program};
  }
  return {};
}

/// The size and the date of a program tell its versions apart, and are quicker than asking it.
u64 digest_of_compiler(const Words& command) {
  std::error_code ignored;
  const auto written = std::filesystem::last_write_time(command.front(), ignored);
  u64 all = digest_of({std::filesystem::file_size(command.front(), ignored),
                       static_cast<u64>(written.time_since_epoch().count())});
  for (const std::string& word : command) all = digest(word, all);
  return all;
}

/// Machines that share a home folder may have different processors.
std::string machine_name() {
  utsname system{};
  return uname(&system) == 0 ? system.machine : "";
}

Words concatenated(std::initializer_list<Words> lists) {
  Words all;
  for (const Words& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

/// Linking is a step of its own, so that a sanitizer's flag does not bring its library.
std::string build_library(const Words& command, const CpuSource& source,
                          const std::filesystem::path& folder) {
  for (const EmbeddedHeader& header : embedded_headers())
    write_contents(folder / header.path, header.text);
  write_contents(folder / "model.cpp", source.text);
  const auto make = [&](const std::filesystem::path& output, const Words& arguments) {
    const bool ran =
        run_program(concatenated({command, arguments, {"-o", output}}), folder / "log");
    auto made = contents_of(output);
    if (!ran || !made) throw CompileError(contents_of(folder / "log").value_or(""));
    return std::move(*made);
  };
  make(folder / "model.o",
       concatenated({source.flags, {"-fPIC", "-I", folder, "-c", folder / "model.cpp"}}));
  return make(folder / "model.so",
              concatenated({{"-shared", folder / "model.o"}, source.link_flags}));
}

}  // namespace

SharedLibrary compile_for_cpu(const CpuSource& source, const CodeCache& cache) {
  const u64 build = digest_of_build(
      source.text, concatenated({source.flags, source.link_flags, {machine_name()}}));
  const Words command = compiler_command();
  if (command.empty()) {
    if (const auto file = cache.find(build, std::nullopt)) return SharedLibrary(*file);
    const auto named = environment_variable("CXX");
    throw BackendError(
        named
            ? fmt::format("a model needs a C++20 compiler, and CXX names none: it is '{}'", *named)
            : "a model needs a C++20 compiler: install g++ or clang++, or name one in CXX");
  }
  const u64 compiler = digest_of_compiler(command);
  if (const auto file = cache.find(build, compiler)) return SharedLibrary(*file);
  const ScratchFolder scratch(cache.folder());
  return SharedLibrary(
      cache.store(build, compiler, build_library(command, source, scratch.path())));
}

}  // namespace fabevo::jit
