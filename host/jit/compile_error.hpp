#pragma once

#include "fabevo/error.hpp"

namespace fabevo::jit {

/// A compiler or a linker has refused a source. what() is all that it printed.
class CompileError : public Error {
 public:
  using Error::Error;
};

}  // namespace fabevo::jit
