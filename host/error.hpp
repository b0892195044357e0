#pragma once

#include "kernels/common/error.hpp"

namespace fabevo {

/// A table or an option is wrong. The message names the place and the cause.
class InputError : public Error {
 public:
  using Error::Error;
};

/// No plan meets the constraints. The message names the constraint, and by how much it fails.
class InfeasibleError : public Error {
 public:
  using Error::Error;
};

}  // namespace fabevo
