#include "tests/fuzz/exercise.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  fabevo::test::exercise_csv({data, size});
  return 0;
}
