#pragma once

#include <dlfcn.h>

#include <memory>
#include <string>

#include "fabevo/error.hpp"

namespace fabevo::jit {

/// A library that is opened while the program runs. Copies share it.
class SharedLibrary {
 public:
  /// Throws BackendError with the loader's reason.
  explicit SharedLibrary(const std::string& path) {
    void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) throw BackendError(dlerror());  // NOLINT(concurrency-mt-unsafe)
    handle_.reset(handle, dlclose);
  }

  /// The result keeps the library open. Throws BackendError if there is none.
  template <class T>
  [[nodiscard]] std::shared_ptr<T> variable(const char* name) const {
    return {handle_, static_cast<T*>(address_of(name))};
  }

  /// The result is valid while the library is open.
  template <class Function>
  [[nodiscard]] Function* function(const char* name) const {
    return reinterpret_cast<Function*>(address_of(name));
  }

 private:
  [[nodiscard]] void* address_of(const char* name) const {
    void* address = dlsym(handle_.get(), name);
    if (address == nullptr) throw BackendError(std::string("a library has no symbol ") + name);
    return address;
  }

  std::shared_ptr<void> handle_;
};

}  // namespace fabevo::jit
