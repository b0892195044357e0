#pragma once

#include "fabevo/error.hpp"

namespace fabevo {

/// No plan meets the constraints. The message names the constraint, and by how much it fails.
class InfeasibleError : public Error {
 public:
  using Error::Error;
};

}  // namespace fabevo
