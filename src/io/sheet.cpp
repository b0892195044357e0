#include "src/io/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "host/support/digest.hpp"
#include "src/io/text.hpp"

namespace fabevo {

void Sheet::add_cell(std::string_view text, CellKind kind) {
  text_ += trim(text);
  if (text_.size() + kinds_.size() > kMaxTableBytes) {
    throw InputError(fmt::format("{} holds more than {} GiB", source_, kMaxTableBytes >> 30));
  }
  cell_begin_.push_back(static_cast<u32>(text_.size()));
  kinds_.push_back(kind);
}

void Sheet::end_row(u32 number) {
  const auto fields = static_cast<u32>(kinds_.size() - row_begin_.back());
  while (kinds_.size() > row_begin_.back() && cell_begin_[kinds_.size() - 1] == text_.size()) {
    cell_begin_.pop_back();
    kinds_.pop_back();
  }
  if (kinds_.size() == row_begin_.back()) return;
  row_begin_.push_back(static_cast<u32>(kinds_.size()));
  numbers_.push_back(number);
  fields_.push_back(fields);
}

u64 Sheet::digest() const {
  // Checkpoints hold this hash, and those of format version 1 have numbers without their padding.
  if (std::ranges::count(kinds_, CellKind::kPaddedNumber) != 0) {
    Sheet unpadded(source_, delimiter_);
    for (u32 row = 0; row < rows(); ++row) {
      for (u32 column = 0; column < width(row); ++column) {
        const bool padded = kind(row, column) == CellKind::kPaddedNumber;
        unpadded.add_cell(padded ? without_leading_zeros(cell(row, column)) : cell(row, column));
      }
      unpadded.end_row(number(row));
    }
    return unpadded.digest();
  }
  return digest_of({fabevo::digest(text_), fabevo::digest(std::span(cell_begin_)),
                    fabevo::digest(std::span(row_begin_))});
}

}  // namespace fabevo
