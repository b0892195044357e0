// Lists the members of a user's struct. C++20 cannot do that by itself, so the generated source
// tries FABEVO_TRY_MEMBER on every word of the model.
#pragma once

#include "kernels/problems/custom/cpu_interface.hpp"
#include "kernels/problems/custom/model.hpp"

/// Adds `name` to `layout` if it is a member of `Model` that takes a number or an array.
#define FABEVO_TRY_MEMBER(name)                   \
  if constexpr (requires { &FabevoModel::name; }) \
    ::fabevo::custom::add_member<FabevoModel, &FabevoModel::name>(layout, #name);

namespace fabevo::custom {

/// The type of number that a member takes, or void.
template <class Member>
struct NumberIn {
  using Type = std::conditional_t<std::is_const_v<Member>, void, Member>;
};

template <class T>
struct NumberIn<Array<T>> {
  using Type = std::remove_const_t<T>;
};

/// Reading a member that has no initializer is no constant expression.
template <class Model, auto kMember>
constexpr bool reads_default() {
  Model model;
  [[maybe_unused]] const auto value = model.*kMember + 0;
  return true;
}

template <class Number>
constexpr NumberKind kind_of() {
  if (std::is_same_v<Number, bool>) return NumberKind::kBool;
  if (std::is_floating_point_v<Number>) return NumberKind::kReal;
  return std::is_signed_v<Number> ? NumberKind::kSigned : NumberKind::kUnsigned;
}

template <class Model, auto kMember>
void add_member(ModelLayout& layout, const char* name) {
  if constexpr (std::is_member_object_pointer_v<decltype(kMember)>) {
    Model model{};
    using Member = std::remove_reference_t<decltype(model.*kMember)>;
    using Number = typename NumberIn<Member>::Type;
    if constexpr (std::is_arithmetic_v<Number>) {
      static_assert(sizeof(Number) <= sizeof(u64), "a GPU has no long double");
      constexpr bool kIsArray = !std::is_arithmetic_v<Member>;
      bool has_default = false;
      if constexpr (!kIsArray)
        has_default = requires { typename std::bool_constant<reads_default<Model, kMember>()>; };
      const auto offset = reinterpret_cast<const std::byte*>(&(model.*kMember)) -
                          reinterpret_cast<const std::byte*>(&model);
      layout.members[layout.member_count++] = {
          name, static_cast<u32>(offset), kind_of<Number>(), sizeof(Number), kIsArray, has_default};
    }
  }
}

}  // namespace fabevo::custom
