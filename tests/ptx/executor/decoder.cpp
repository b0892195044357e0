#include "tests/ptx/executor/decoder.hpp"

#include <algorithm>

#include "tests/ptx/executor/fault.hpp"

namespace fabevo::ptx {

const Operand& Decoder::operand(std::size_t index) const {
  if (index >= operands()) unknown();
  return statement_.operands[index];
}

bool Decoder::take(std::string_view modifier) {
  const auto found = std::ranges::find(modifiers_, modifier);
  if (found == modifiers_.end()) return false;
  modifiers_.erase(found);
  return true;
}

u32 Decoder::take_any(std::initializer_list<std::string_view> choices) {
  for (u32 place = 0; const std::string_view choice : choices) {
    if (take(choice)) return place;
    ++place;
  }
  return kNone;
}

u32 Decoder::take_one(std::initializer_list<std::string_view> choices) {
  const u32 place = take_any(choices);
  if (place == kNone) unknown();
  return place;
}

Type Decoder::take_type() {
  if (take("pred")) return {'p', 1};
  const auto is_type = [](const std::string& word) {
    return word.size() > 1 && word.find_first_of("busf") == 0 &&
           word.find_first_not_of("0123456789", 1) == std::string::npos;
  };
  const auto found = std::ranges::find_if(modifiers_, is_type);
  if (found == modifiers_.end()) unknown();
  const Type type{found->front(), static_cast<u32>(std::stoi(found->substr(1)))};
  modifiers_.erase(found);
  return type;
}

void Decoder::push(std::size_t index, std::size_t count) {
  const Operand& given = operand(index);
  if (given.negated) out.flip = kAllLanes;
  const std::size_t slots = std::max(count, given.names.size());
  if (out.slots + slots > out.slot.size() || (count != 0 && slots != count)) unknown();
  for (std::size_t i = 0; i < slots; ++i) {
    out.slot[out.slots++] = slot_of_(i < given.names.size() ? given.names[i] : "_");
  }
}

void Decoder::emit(Handler handler, std::size_t count) {
  if (operands() != count) unknown();
  for (std::size_t index = 0; index < count; ++index) {
    if (operand(index).offset != 0) unknown();
    push(index, 1);
  }
  out.run = handler;
}

void Decoder::finish() const {
  if (!modifiers_.empty()) unknown();
}

void Decoder::unknown() const { fault("unknown instruction: {}", statement_.text); }

}  // namespace fabevo::ptx
