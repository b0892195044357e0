#include "host/problems/custom/source.hpp"
#include "kernels/problems/custom/cpu_interface.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

namespace fabevo::custom {
namespace {

/// The words that cannot be the name of a member.
constexpr std::string_view kKeywords =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
    "char32_t class compl concept const consteval constexpr constinit const_cast continue co_await "
    "co_return co_yield decltype default defined delete do double dynamic_cast else enum explicit "
    "export extern false float for friend goto if inline int long mutable namespace new noexcept "
    "not not_eq nullptr operator or or_eq private protected public register reinterpret_cast "
    "requires return short signed sizeof static static_assert static_cast struct switch template "
    "this thread_local throw true try typedef typeid typename union unsigned using virtual void "
    "volatile wchar_t while xor xor_eq";

/// The functions of the math library that need not be rounded correctly.
constexpr std::string_view kInexactFunctions =
    "acos acosh asin asinh atan atan2 atanh cbrt cos cosh erf erfc exp exp10 exp2 expm1 hypot j0 "
    "j1 "
    "jn lgamma log log10 log1p log2 pow sin sincos sinh tan tanh tgamma y0 y1 yn";

bool is_in_identifier(char c) {
  return c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

std::set<std::string> identifiers_in(std::string_view text) {
  std::set<std::string> found;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* end = std::find_if_not(at, text.end(), is_in_identifier);
    if (end != at && *at > '9') found.emplace(at, end);
    at = std::find_if(end, text.end(), is_in_identifier);
  }
  return found;
}

/// A header of ours, the model, and its traits as FabevoTraits.
std::string unit_with(const char* header, const ModelSource& source) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  std::string_view text = source.text;
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  return fmt::format(
      "#include \"kernels/problems/custom/{}\"\n"
      "#line 1 \"{}\"\n{}\n\n"
      "#line 1 \"after-the-end\"\n"
      "using FabevoStruct = {};\n"
      "using FabevoTraits =\n"
      "    fabevo::custom::ModelTraits<FabevoStruct, fabevo::custom::EncodingKind{{{}}}>;\n"
      "static_assert(sizeof(FabevoTraits) != 0);\n",
      header, kModelFile, text, source.name, static_cast<int>(source.encoding));
}

std::string export_of(std::string_view build) {
  return fmt::format(
      "extern \"C\" [[gnu::visibility(\"default\")]] const fabevo::custom::CpuFunctions\n"
      "    fabevo_cpu_functions = fabevo::custom::{}::kFunctions;\n",
      build);
}

/// A fused multiply-add or an unsigned char would give other bits than a GPU does.
std::vector<std::string> cpu_flags(std::initializer_list<std::string> more) {
  std::vector<std::string> flags{
      "-std=c++20",      "-ffp-contract=off",   "-fsigned-char",       "-fno-math-errno",
      "-fno-exceptions", "-fvisibility=hidden", "-Werror=return-type", "-fdiagnostics-color=never"};
  flags.insert(flags.end(), more);
  return flags;
}

/// What follows `mark` on its line, or nothing if the text has no such mark.
std::optional<std::string> after(std::string_view mark, const std::string& text) {
  const std::size_t at = text.find(mark);
  if (at == std::string::npos) return std::nullopt;
  return text.substr(at + mark.size(), text.find('\n', at) - at - mark.size());
}

/// The place that a line of a compiler's output begins with, if that is in the model. GCC and Clang
/// write "file:3:", and NVRTC "file(3):".
std::optional<std::string> place_in_model(const ModelSource& source, const std::string& line) {
  if (!line.starts_with(kModelFile)) return std::nullopt;
  const std::string rest = line.substr(std::strlen(kModelFile) + 1);
  const std::string number = rest.substr(0, rest.find_first_not_of("0123456789"));
  return number.empty() ? std::nullopt : std::optional(source.file + ":" + number);
}

/// GCC puts the message of an assertion after a colon, and Clang after the condition.
std::string assertion_message(const std::string& error) {
  for (const std::string_view start : {"it needs ", "it has ", "it must ", "its ", "a GPU "}) {
    if (const std::size_t at = error.find(start); at != std::string::npos)
      return error.substr(at, error.find('"', at) - at);
  }
  return error;
}

}  // namespace

void require_self_contained(const ModelSource& source) {
  const std::set<std::string> words = identifiers_in(source.text);
  const bool is_name = !source.name.empty() && std::ranges::all_of(source.name, [](char c) {
    return is_in_identifier(c) || std::string_view(":<>, ").find(c) != std::string_view::npos;
  });
  if (!is_name ||
      !std::ranges::includes(words, identifiers_in(source.name.substr(0, source.name.find('<')))))
    throw InputError(fmt::format("{} has no struct '{}'", source.file, source.name));
  std::istringstream lines(source.text);
  u32 number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    std::erase_if(line, [](char c) { return c == ' ' || c == '\t'; });
    if (line.starts_with("#include\"") || line.starts_with("#include</")) {
      throw InputError(fmt::format("{}:{}: a model is one file, and cannot include another",
                                   source.file, number));
    }
  }
}

jit::CpuSource fast_source(const ModelSource& source) {
  jit::CpuSource unit{unit_with("cpu_build.hpp", source) + export_of("CpuBuild<FabevoTraits>"),
                      cpu_flags({"-O3"})};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) unit.flags.emplace_back("-mavx2");
#endif
  return unit;
}

jit::CpuSource checked_source(const ModelSource& source) {
  jit::CpuSource unit{
      unit_with("checked_build.hpp", source) +
          "template <class FabevoModel>\n"
          "void fabevo_add_members(fabevo::custom::ModelLayout& layout) {\n",
      cpu_flags({"-O1", "-DFABEVO_CHECKED",
                 "-fsanitize=bounds,signed-integer-overflow,integer-divide-by-zero,shift-exponent,"
                 "float-cast-overflow"}),
      {"-Wl,--no-undefined"}};
  const std::set<std::string> keywords = identifiers_in(kKeywords);
  for (const std::string& word : identifiers_in(source.text)) {
    const bool is_reserved = word.size() > 1 && word[0] == '_' && word[1] < 'a';
    if (!keywords.contains(word) && !is_reserved)
      unit.text += fmt::format("#ifndef {0}\n  FABEVO_TRY_MEMBER({0})\n#endif\n", word);
  }
  unit.text += "}\n" + export_of("CheckedBuild<FabevoTraits, fabevo_add_members<FabevoStruct>>");
  if (!source.is_exact) return unit;
  // A call of a function that is wrapped, with no wrapper, does not link.
  for (const std::string& function : identifiers_in(kInexactFunctions)) {
    for (const char* suffix : {"", "f", "l"}) {
      unit.flags.push_back("-fno-builtin-" + function + suffix);
      unit.link_flags.push_back("-Wl,--wrap=" + function + suffix);
    }
  }
  return unit;
}

std::string gpu_source(const ModelSource& source) {
  return unit_with("gpu_build.cuh", source) + "FABEVO_KERNELS_OF(FabevoTraits)\n";
}

std::optional<std::string> first_error(const ModelSource& source, const std::string& output) {
  if (const auto wrapped = after("__wrap_", output)) {
    return fmt::format(
        "{}: it calls {}, which a GPU and a CPU round differently; use fabevo::exp, fabevo::log, "
        "sqrt and plain arithmetic, or set exact to false",
        source.file,
        std::string(wrapped->begin(), std::ranges::find_if_not(*wrapped, is_in_identifier)));
  }
  for (const char* mark : {"undefined reference to ", "undefined symbol: "}) {
    if (const auto symbol = after(mark, output))
      return fmt::format("{}: {} is declared but not defined", source.file, *symbol);
  }
  std::istringstream lines(output);
  std::string place = source.file;  // The last in the model that the compiler has come through.
  for (std::string line; std::getline(lines, line);) {
    place = place_in_model(source, line).value_or(place);
    const auto error = after("error: ", line);
    if (!error) continue;
    const std::string before = line.substr(0, line.find("error: "));
    if (before.find("/custom/") != std::string::npos && error->starts_with("static"))
      return fmt::format("{}: {}: {}", source.file, source.name, assertion_message(*error));
    const bool has_line = std::ranges::adjacent_find(before, [](char a, char b) {
                            return (a == ':' || a == '(') && b >= '0' && b <= '9';
                          }) != before.end();
    return has_line ? std::optional(place + ": " + *error) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace fabevo::custom
