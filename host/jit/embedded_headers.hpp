#pragma once

#include <vector>

namespace fabevo::jit {

struct EmbeddedHeader {
  const char* path;  ///< As an #include names it.
  const char* text;
};

/// The headers that users' models are compiled with, as they were when the library was built.
const std::vector<EmbeddedHeader>& embedded_headers();

}  // namespace fabevo::jit
