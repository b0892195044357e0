#pragma once

#include <stdexcept>

namespace fabevo {

/// The base of every exception that fabevo throws on purpose.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The back end that was asked for is missing, or has failed.
class BackendError : public Error {
 public:
  using Error::Error;
};

/// The user stopped a run before it had any result.
class Interrupted : public Error {
 public:
  using Error::Error;
};

}  // namespace fabevo
