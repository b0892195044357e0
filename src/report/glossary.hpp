#pragma once

#include <string_view>
#include <vector>

namespace fabevo {

/// An abbreviation or a term of art, in plain words.
struct GlossaryEntry {
  std::string_view term;
  std::string_view meaning;
};

/// The entries whose terms occur in the text as words, in any case.
std::vector<GlossaryEntry> terms_in(std::string_view text);

}  // namespace fabevo
