#include "host/problems/custom/members.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <limits>

#include "fabevo/error.hpp"
#include "host/support/digest.hpp"

namespace fabevo::custom {
namespace {

static_assert(std::endian::native == std::endian::little);

std::string type_name(const MemberLayout& member) {
  if (member.kind == NumberKind::kBool) return "bool";
  if (member.kind == NumberKind::kReal) return member.bytes == sizeof(float) ? "float" : "double";
  return fmt::format("{} integer of {} bits",
                     member.kind == NumberKind::kSigned ? "signed" : "unsigned", 8 * member.bytes);
}

/// The bits of a number in the member's type, or nothing if that cannot hold it. A real type takes
/// the nearest.
template <class Number>
std::optional<u64> bits_for(const MemberLayout& member, Number number) {
  const auto real = static_cast<double>(number);
  if (member.kind == NumberKind::kReal) {
    if (member.bytes == sizeof(double)) return std::bit_cast<u64>(real);
    if (std::isfinite(real) && std::abs(real) > std::numeric_limits<float>::max())
      return std::nullopt;
    return std::bit_cast<u32>(static_cast<float>(real));
  }
  if (real != std::floor(real) || std::abs(real) > 0x1p64) return std::nullopt;
  const auto whole = static_cast<i128>(number);
  const i128 count = member.kind == NumberKind::kBool ? 2 : i128{1} << (8 * member.bytes);
  const i128 least = member.kind == NumberKind::kSigned ? -count / 2 : 0;
  if (whole < least || whole >= least + count) return std::nullopt;
  return static_cast<u64>(whole);
}

std::string index_of(const MemberValue& value, std::size_t i) {
  if (value.shape.size() < 2) return value.shape.empty() ? "" : fmt::format("[{}]", i);
  return fmt::format("({}, {})", i / value.shape[1], i % value.shape[1]);
}

std::vector<std::byte> converted(const MemberLayout& member, const MemberValue& value) {
  if (member.is_array == value.shape.empty()) {
    throw InputError(fmt::format("{} is {}, and was given {}", member.name,
                                 member.is_array ? "an array" : "one number",
                                 member.is_array ? "one number" : "an array"));
  }
  i128 count = 1;
  for (const i64 length : value.shape) {
    count *= length;
    if (length < 0 || std::max<i128>(length, count) > std::numeric_limits<int>::max()) {
      throw InputError(fmt::format("{} must have from 0 to 2^31 - 1 numbers, and its size is {}",
                                   member.name, fmt::join(value.shape, " by ")));
    }
  }
  std::vector<std::byte> bytes(std::max<std::size_t>(count, 1) * member.bytes);
  const auto convert = [&](const auto& numbers) {
    for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) {
      const auto bits = bits_for(member, numbers.at(i));
      if (!bits) {
        throw InputError(fmt::format("{}{} is {}, which its type cannot hold: {}", member.name,
                                     index_of(value, i), numbers[i], type_name(member)));
      }
      std::memcpy(&bytes[i * member.bytes], &*bits, member.bytes);
    }
  };
  std::visit(convert, value.numbers);
  return bytes;
}

void require_each_a_member(std::span<const MemberLayout> members, const MemberValues& values,
                           const std::string& file) {
  std::vector<std::string> names;
  for (const MemberLayout& member : members) names.emplace_back(member.name);
  for (const auto& [name, value] : values) {
    if (std::ranges::count(values, name, &MemberValues::value_type::first) > 1)
      throw InputError(fmt::format("{} was given twice", name));
    if (std::ranges::count(names, name) != 0) continue;
    throw InputError(fmt::format(
        "{}: the struct has no public member '{}' that is a number or a fabevo::Array; it has [{}]",
        file, name, fmt::join(names, ", ")));
  }
}

}  // namespace

u64 set_members(const ModelLayout& layout, const MemberValues& values, Problem& problem) {
  const std::span members(layout.members.data(), layout.member_count);
  require_each_a_member(members, values, problem.file);
  problem.model.assign(layout.defaults.begin(), layout.defaults.begin() + layout.bytes);
  u64 all = 0;
  for (const MemberLayout& member : members) {
    const auto given = std::ranges::find(values, member.name, &MemberValues::value_type::first);
    if (given == values.end()) {
      if (member.has_default) continue;
      throw InputError(fmt::format("{}: the member '{}' was given no {}", problem.file, member.name,
                                   member.is_array ? "array" : "value"));
    }
    const std::vector<i64>& shape = given->second.shape;
    std::vector<std::byte> bytes = converted(member, given->second);
    all = digest({reinterpret_cast<const char*>(bytes.data()), bytes.size()},
                 digest(std::span(shape), digest(member.name, all)));
    if (member.is_array) {
      const bool is_matrix = shape.size() > 1;
      problem.arrays.push_back({member.name, member.offset, static_cast<int>(shape[0]),
                                is_matrix ? static_cast<int>(shape[1]) : 1, is_matrix,
                                std::move(bytes)});
    } else {
      std::ranges::copy(bytes, problem.model.begin() + member.offset);
    }
  }
  return all;
}

}  // namespace fabevo::custom
