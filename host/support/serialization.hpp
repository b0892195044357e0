// Values as bytes, for checkpoints and for letters between ranks.
//
// A number is its little-endian bytes, a list or a map is its length in 8 bytes and then its items,
// and a struct is the fields that its `transfer(archive, value)` lists, in that order.
#pragma once

#include <bit>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "fabevo/error.hpp"
#include "kernels/common/portable.hpp"

namespace fabevo {

static_assert(std::endian::native == std::endian::little);

template <class T>
concept Plain = std::is_arithmetic_v<T>;

/// Lets one `transfer` serve both for packing a const value and for unpacking into another.
template <class T, class Struct>
concept Either = std::same_as<std::remove_const_t<T>, Struct>;

class Packer {
 public:
  void operator()(const auto&... values) { (put(values), ...); }

  [[nodiscard]] std::string take() { return std::move(bytes_); }

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (Plain<T>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::ranges::sized_range<T>) {
      put(u64{value.size()});
      for (const auto& item : value) put(item);
    } else if constexpr (requires { value.second; }) {
      (*this)(value.first, value.second);
    } else {
      transfer(*this, value);
    }
  }

  std::string bytes_;
};

/// Throws InputError if the bytes end too soon.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : bytes_(bytes) {}

  void operator()(auto&... values) { (get(values), ...); }

 private:
  void require(u64 bytes) const {
    if (bytes > bytes_.size()) throw InputError("it ends too soon");
  }

  u64 length() {
    u64 count = 0;
    get(count);
    require(count);
    return count;
  }

  template <class Key, class Mapped>
  void get(std::map<Key, Mapped>& map) {
    for (u64 left = length(); left > 0; --left) {
      Key key{};
      get(key);
      get(map[key]);
    }
  }

  template <class T>
  void get(T& value) {
    if constexpr (Plain<T>) {
      require(sizeof value);
      std::memcpy(&value, bytes_.data(), sizeof value);
      bytes_.remove_prefix(sizeof value);
    } else if constexpr (std::ranges::sized_range<T>) {
      value.resize(length());
      for (auto& item : value) get(item);
    } else {
      transfer(*this, value);
    }
  }

  std::string_view bytes_;
};

std::string pack(const auto&... values) {
  Packer packer;
  packer(values...);
  return packer.take();
}

template <class T>
T unpack(std::string_view bytes) {
  T value{};
  Unpacker unpacker(bytes);
  unpacker(value);
  return value;
}

}  // namespace fabevo
