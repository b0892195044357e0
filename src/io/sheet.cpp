#include "src/io/sheet.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/support/digest.hpp"
#include "src/io/text.hpp"

namespace fabevo {

void Sheet::add_cell(std::string_view text, bool plain) {
  text_ += trim(text);
  if (text_.size() + plain_.size() > kMaxTableBytes) {
    throw InputError(fmt::format("{} holds more than {} GiB", source_, kMaxTableBytes >> 30));
  }
  cell_begin_.push_back(static_cast<u32>(text_.size()));
  plain_.push_back(plain);
}

void Sheet::end_row(u32 number) {
  while (plain_.size() > row_begin_.back() && cell_begin_[plain_.size() - 1] == text_.size()) {
    cell_begin_.pop_back();
    plain_.pop_back();
  }
  if (plain_.size() == row_begin_.back()) return;
  row_begin_.push_back(static_cast<u32>(plain_.size()));
  numbers_.push_back(number);
}

u64 Sheet::digest() const {
  return digest_of({fabevo::digest(text_), fabevo::digest(std::span(cell_begin_)),
                    fabevo::digest(std::span(row_begin_))});
}

}  // namespace fabevo
