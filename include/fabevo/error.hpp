#pragma once

#include <stdexcept>

#include "fabevo/export.hpp"

namespace fabevo {

/// The base of every exception that fabevo throws on purpose.
class FABEVO_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A table, an option or a genome is wrong. The message names the place and the cause.
class FABEVO_API InputError : public Error {
 public:
  using Error::Error;
};

/// The back end that was asked for is missing, or has failed.
class FABEVO_API BackendError : public Error {
 public:
  using Error::Error;
};

/// A result could not be written.
class FABEVO_API OutputError : public Error {
 public:
  using Error::Error;
};

/// The user stopped a run before it had any result.
class FABEVO_API Interrupted : public Error {
 public:
  using Error::Error;
};

}  // namespace fabevo
