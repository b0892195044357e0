#include "tests/ptx/executor/syntax.hpp"

#include <fatbinary_section.h>

#include <algorithm>
#include <cstring>

#include "tests/ptx/executor/fault.hpp"

namespace fabevo::ptx {
namespace {

bool is_word_char(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || std::strchr("_$%.", c) != nullptr;
}

std::vector<std::string_view> tokenize(std::string_view text) {
  std::vector<std::string_view> tokens;
  while (!text.empty()) {
    std::size_t size = 1;
    if (text.starts_with("//")) {
      size = text.find('\n');
    } else if (text.starts_with("/*")) {
      size = text.find("*/") + 2;
    } else if (std::isspace(static_cast<unsigned char>(text.front())) == 0) {
      if (text.front() == '"') size = text.find('"', 1) + 1;
      while (is_word_char(text.front()) && size < text.size()) {
        if (text.substr(size).starts_with("::")) size += 2;
        if (!is_word_char(text[size])) break;
        ++size;
      }
      tokens.push_back(text.substr(0, size));
    }
    text.remove_prefix(std::min(size, text.size()));
  }
  return tokens;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(tokenize(text)) {}

  ModuleSource module() {
    ModuleSource source;
    while (at_ < tokens_.size()) {
      if (take(".version") || take(".address_size")) {
        next();
      } else if (take(".target")) {
        source.architecture = std::stoi(next().substr(std::strlen("sm_")));
      } else if (take(".entry")) {
        const std::string name = next();
        source.kernels[name] = kernel();
      } else if (take(".func")) {
        skip_function();
      } else if (!take(".visible") && !take(".weak") && !take(".extern")) {
        source.variables.push_back(variable());
        expect(";");
      }
    }
    return source;
  }

 private:
  [[nodiscard]] std::string_view peek(std::size_t ahead = 0) const {
    return at_ + ahead < tokens_.size() ? tokens_[at_ + ahead] : std::string_view();
  }

  std::string next() {
    if (at_ == tokens_.size()) fault("the PTX ends too soon");
    return std::string(tokens_[at_++]);
  }

  bool take(std::string_view token) {
    if (peek() != token) return false;
    ++at_;
    return true;
  }

  void expect(std::string_view token) {
    if (!take(token))
      fault("expected '{}' in the PTX, found '{} {} {}'", token, peek(), peek(1), peek(2));
  }

  std::string signed_word() { return take("-") ? "-" + next() : next(); }

  u64 number() {
    const std::string word = signed_word();
    const auto value = parse_literal(word);
    if (!value) fault("expected a number in the PTX, found '{}'", word);
    return *value;
  }

  /// A kernel that calls the function is stopped at the `call`.
  void skip_function() {
    for (int depth = 0;;) {
      const std::string token = next();
      if (token == "{") ++depth;
      if (token == "}") --depth;
      if ((token == "}" || token == ";") && depth == 0) return;
    }
  }

  Variable variable() {
    Variable made;
    made.space = next();
    u32 element = 0;
    while (peek().starts_with('.')) {
      const std::string word = next();
      if (word == ".align") {
        made.alignment = static_cast<u32>(number());
      } else if (word.find_first_of("0123456789") == 2) {
        element = static_cast<u32>(std::stoi(word.substr(2))) / 8;
      } else if (!word.starts_with(".ptr") && word != ".global") {
        fault("unknown PTX directive {} {}", made.space, word);
      }
    }
    made.name = next();
    made.bytes = element;
    made.alignment = std::max(made.alignment, element);
    if (take("[")) {
      made.bytes *= peek() == "]" ? 0 : static_cast<u32>(number());
      expect("]");
    }
    if (take("=")) read_initializer(element, made.initial);
    return made;
  }

  void read_initializer(u32 element, std::vector<std::byte>& bytes) {
    const bool list = take("{");
    do {
      const u64 value = number();
      for (u32 i = 0; i < element; ++i) bytes.push_back(static_cast<std::byte>(value >> (8 * i)));
    } while (list && take(","));
    if (list) expect("}");
  }

  KernelSource kernel() {
    KernelSource source;
    expect("(");
    while (!take(")")) {
      source.parameters.push_back(variable());
      take(",");
    }
    while (!take("{")) {
      const std::string directive = next();
      u32 product = static_cast<u32>(number());
      while (take(",")) product *= static_cast<u32>(number());
      if (directive == ".maxntid" || directive == ".reqntid") source.max_threads = product;
    }
    body(source, kNone);
    return source;
  }

  void body(KernelSource& source, u32 parent) {
    const auto scope = static_cast<u32>(source.scopes.size());
    source.scopes.emplace_back().parent = parent;
    while (!take("}")) {
      if (take("{")) {
        body(source, scope);
      } else if (peek(1) == ":") {
        source.scopes[scope].labels[next()] = static_cast<u32>(source.statements.size());
        expect(":");
      } else {
        if (peek().starts_with(".reg")) {
          registers(source.scopes[scope]);
        } else if (take(".pragma")) {
          next();
        } else if (peek().starts_with('.')) {
          source.variables.push_back(variable());
        } else if (peek() != ";") {
          source.statements.push_back(statement(scope));
        }
        expect(";");
      }
    }
  }

  void registers(Scope& scope) {
    while (peek().starts_with('.')) next();
    do {
      u32& count = scope.registers[next()];
      if (take("<")) {
        count = static_cast<u32>(number());
        expect(">");
      }
    } while (take(","));
  }

  Statement statement(u32 scope) {
    const char* begin = peek().data();
    Statement made;
    made.scope = scope;
    if (take("@")) made.guard = operand();
    std::string word = next();
    for (std::size_t dot = 0; (dot = word.rfind('.')) != std::string::npos; word.resize(dot)) {
      made.modifiers.insert(made.modifiers.begin(), word.substr(dot + 1));
    }
    made.opcode = word;
    while (peek() != ";") {
      made.operands.push_back(operand());
      take(",");
    }
    made.text.assign(begin, peek().data());
    return made;
  }

  Operand operand() {
    Operand made;
    made.negated = take("!");
    const bool address = take("[");
    const bool list = take("{");
    do {
      made.names.push_back(signed_word());
    } while (take(list ? "," : "|"));
    if (take("+")) made.offset = static_cast<i64>(number());
    if (address || list) expect(address ? "]" : "}");
    return made;
  }

  std::vector<std::string_view> tokens_;
  std::size_t at_ = 0;
};

template <class T>
T read_at(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

}  // namespace

ModuleSource parse_module(std::string_view text) { return Parser(text).module(); }

std::optional<u64> parse_literal(const std::string& text) {
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  if (text.size() == sign || std::isdigit(static_cast<unsigned char>(text[sign])) == 0) return {};
  const bool is_float =
      text.size() > 2 && text[0] == '0' && std::strchr("fFdD", text[1]) != nullptr;
  const char* digits = text.c_str() + (is_float ? 2 : 0);
  char* end = nullptr;
  const u64 bits = std::strtoull(digits, &end, is_float ? 16 : 0);
  return *end == '\0' || *end == 'U' ? std::optional(bits) : std::nullopt;
}

std::string_view ptx_in_fat_binary(const void* wrapper, std::optional<u32> architecture) {
  // A header (magic, version, its own size, the size of the rest), then entries that each have a
  // header (kind, version, its own size, the payload's size, ..., the architecture) and a payload.
  constexpr std::uint16_t kPtxKind = 1;
  const auto* binary =
      reinterpret_cast<const char*>(static_cast<const __fatBinC_Wrapper_t*>(wrapper)->data);
  const char* entry = binary + read_at<std::uint16_t>(binary + 6);
  const char* end = entry + read_at<u64>(binary + 8);
  std::map<u32, std::string_view> texts;
  while (entry < end) {
    const std::string_view payload(entry + read_at<u32>(entry + 4), read_at<u64>(entry + 8));
    const u32 its_architecture = read_at<u32>(entry + 28);
    if (read_at<std::uint16_t>(entry) == kPtxKind &&
        its_architecture == architecture.value_or(its_architecture)) {
      texts[its_architecture] = payload.substr(0, payload.find('\0'));
    }
    entry = payload.end();
  }
  if (texts.empty() || texts.begin()->second.find(".version") == std::string_view::npos) {
    fault("no plain PTX in this program: build for that virtual architecture, with --no-compress");
  }
  return texts.begin()->second;
}

}  // namespace fabevo::ptx
