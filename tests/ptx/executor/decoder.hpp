// What the files of instructions use to turn a statement into an Instruction.
#pragma once

#include <functional>

#include "tests/ptx/executor/kernel.hpp"

namespace fabevo::ptx {

struct Type {
  char kind;  ///< 'b', 'u', 's', 'f', or 'p' for a predicate.
  u32 bits;
};

class Decoder {
 public:
  using Resolve = std::function<u32(const std::string& name)>;

  Decoder(const Statement& statement, Resolve slot_of, Resolve label_of)
      : statement_(statement),
        modifiers_(statement.modifiers),
        slot_of_(std::move(slot_of)),
        label_of_(std::move(label_of)) {}

  Instruction out;

  [[nodiscard]] const std::string& opcode() const { return statement_.opcode; }
  [[nodiscard]] const Operand& operand(std::size_t index) const;
  [[nodiscard]] std::size_t operands() const { return statement_.operands.size(); }
  [[nodiscard]] u32 label(std::size_t index) const { return label_of_(operand(index).names[0]); }

  /// Uses up a modifier, if it is there.
  bool take(std::string_view modifier);
  /// Uses up one of the modifiers and returns its place, or kNone.
  u32 take_any(std::initializer_list<std::string_view> choices);
  /// As take_any, but one must be there.
  u32 take_one(std::initializer_list<std::string_view> choices);
  /// Uses up the first modifier that is a type.
  Type take_type();

  /// Appends the slots of one operand, padded to `count` with a slot that nothing reads.
  void push(std::size_t index, std::size_t count = 0);
  /// Appends all the operands, of which there must be `count`, and sets the handler.
  void emit(Handler handler, std::size_t count);

  /// Stops unless every modifier was used.
  void finish() const;
  [[noreturn]] void unknown() const;

  /// Each calls `pick.operator()<T>()` for the C++ type that stands for `type`.
  template <class Pick>
  [[nodiscard]] Handler for_integer(Type type, Pick pick) const {
    if (type.kind == 'f' || type.kind == 'p') unknown();
    const bool is_signed = type.kind == 's';
    if (type.bits == 16) {
      return is_signed ? pick.template operator()<std::int16_t>()
                       : pick.template operator()<std::uint16_t>();
    }
    if (type.bits == 32) {
      return is_signed ? pick.template operator()<std::int32_t>() : pick.template operator()<u32>();
    }
    if (type.bits != 64) unknown();
    return is_signed ? pick.template operator()<i64>() : pick.template operator()<u64>();
  }

  template <class Pick>
  [[nodiscard]] Handler for_float(Type type, Pick pick) const {
    if (type.kind != 'f' || type.bits < 32) unknown();
    return type.bits == 32 ? pick.template operator()<float>() : pick.template operator()<double>();
  }

  template <class Pick>
  [[nodiscard]] Handler for_number(Type type, Pick pick) const {
    return type.kind == 'f' ? for_float(type, pick) : for_integer(type, pick);
  }

  /// As for_integer, with bytes too.
  template <class Pick>
  [[nodiscard]] Handler for_stored(Type type, Pick pick) const {
    if (type.bits != 8) return for_integer({type.kind == 'f' ? 'b' : type.kind, type.bits}, pick);
    return type.kind == 's' ? pick.template operator()<std::int8_t>()
                            : pick.template operator()<std::uint8_t>();
  }

 private:
  const Statement& statement_;
  std::vector<std::string> modifiers_;
  Resolve slot_of_;
  Resolve label_of_;
};

using Rules = std::map<std::string, void (*)(Decoder&)>;

Rules arithmetic_rules();
Rules bit_rules();
Rules move_rules();
Rules memory_rules();
Rules control_rules();

}  // namespace fabevo::ptx
