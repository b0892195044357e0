#include "host/support/digest.hpp"

#include <array>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace fabevo {

u64 digest(std::string_view bytes, u64 seed) {
  // On short input XXH3 only adds its seed in, so that 'a' under one seed can meet 'b' under the
  // next. Hashing twice keeps the seeds apart.
  const std::array<u64, 2> both{XXH3_64bits(bytes.data(), bytes.size()), seed};
  return XXH3_64bits(both.data(), sizeof both);
}

}  // namespace fabevo
