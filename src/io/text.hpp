// Small things to do with UTF-8 text.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fabevo {

/// The text without the blanks at either end, no-break and zero-width ones too.
std::string_view trim(std::string_view text);

/// The trimmed pieces between any of the `separators`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// The text in lower case, with blanks and punctuation left out: "Rolls up to" and "rolls_up_to"
/// fold alike.
std::string fold(std::string_view text);

/// The folded words of a title, which blanks or punctuation set apart.
std::vector<std::string> words_of(std::string_view text);

/// The text with A to Z in lower case, as SQL folds names.
std::string lower(std::string_view text);

/// Whether the text is one or more of the digits 0 to 9.
bool is_digits(std::string_view text);

/// Digits without the zeros in front: "007" gives "7", and "000" gives "0".
std::string_view without_leading_zeros(std::string_view digits);

/// The digits of a whole number as a spreadsheet would keep them: "007" and "7.0" give "7". Nothing
/// for any other text.
std::optional<std::string_view> code_of(std::string_view text);

/// The text for a message: in single quotes, shortened if long, with control characters made
/// visible.
std::string quote(std::string_view text);

/// The first few of the names in quotes, and how many more there are.
std::string some_of(std::span<const std::string> names);

/// The text with control characters made visible, so that a name cannot steer a terminal.
std::string printable(std::string_view text);

/// The one of `names` that `name` is most likely a slip for.
std::optional<std::string> near_match(std::string_view name, std::span<const std::string> names);

/// The one of `names` that is most likely meant for our `name`: a slip for it, a short form, or a
/// longer name with it as a word, as "Yield rate" is for "yield".
std::optional<std::string> likely_alias(std::string_view name, std::span<const std::string> names);

/// "; did you mean 'x'?", or nothing.
std::string suggestion(std::string_view name, std::span<const std::string> names);

}  // namespace fabevo
