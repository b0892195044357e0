// Checksums would stop nearly every change to a ZIP file at the door. So the first byte of the
// input picks a member of a sound workbook, or the whole file, and the rest is spliced into that.
#include "tests/fuzz/exercise.hpp"
#include "tests/support/workbooks.hpp"

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  using namespace fabevo::test;
  constexpr std::size_t kHeader = 4;
  if (size < kHeader) return 0;
  const auto splice = [&](std::string& text) {
    text.replace(((data[1] * 256U) + data[2]) % text.size(), data[3],
                 std::string(data + kHeader, data + size));
  };
  Members members = sample_workbook();
  const std::size_t pick = data[0] % (members.size() + 2);
  if (pick < members.size()) splice(std::next(members.begin(), pick)->second);
  std::string bytes = zipped(members, pick > members.size() ? ZIP_CM_DEFLATE : ZIP_CM_STORE);
  if (pick >= members.size()) splice(bytes);
  exercise_workbook(bytes);
  return 0;
}
