// For tests of users' models.
#pragma once

#include <cstdlib>

#include "fabevo/fabevo.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {

/// Sets an environment variable for as long as it lives.
// NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs then.
class Variable {
 public:
  Variable(const char* name, const std::string& value) : name_(name) {
    if (const char* before = std::getenv(name)) before_ = before;
    setenv(name, value.c_str(), 1);
  }
  Variable(const Variable&) = delete;
  Variable& operator=(const Variable&) = delete;
  ~Variable() { before_ ? setenv(name_, before_->c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  std::optional<std::string> before_;
};
// NOLINTEND(concurrency-mt-unsafe)

/// Each test has a cache of its own.
class WithModels : public testing::Test {
 protected:
  /// Compiles the struct M.
  Problem compile(const std::string& text, const Encoding& encoding,
                  const MemberValues& members = {}, const Parameters& parameters = {}) {
    return Problem::compile(folder.write("m.hpp", text), "M", encoding, members, parameters);
  }

  static std::string example(const std::string& name) {
    return bundled("../examples/models/" + name);
  }

  Folder folder;
  Variable cache{"XDG_CACHE_HOME", folder.path("cache")};
};

template <class Exception = InputError>
auto throws(const std::string& phrase) {
  return testing::ThrowsMessage<Exception>(testing::HasSubstr(phrase));
}

}  // namespace fabevo::test
