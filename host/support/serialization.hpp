// Binary serialization, for checkpoints and for messages between ranks.
//
// A number is its little-endian bytes, a list or a map is its length in 8 bytes and then its items,
// and a struct is the fields that its `serialize(archive, value)` lists, in that order.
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
concept Arithmetic = std::is_arithmetic_v<T>;

/// Lets one `serialize` serve both for writing a const value and for reading into another.
template <class T, class Struct>
concept MaybeConst = std::same_as<std::remove_const_t<T>, Struct>;

/// Serializes values into a string.
class BinaryWriter {
 public:
  void operator()(const auto&... values) { (put(values), ...); }

  [[nodiscard]] std::string take() { return std::move(bytes_); }

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (Arithmetic<T>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::ranges::sized_range<T>) {
      put(u64{value.size()});
      for (const auto& item : value) put(item);
    } else if constexpr (requires { value.second; }) {
      (*this)(value.first, value.second);
    } else {
      serialize(*this, value);
    }
  }

  std::string bytes_;
};

/// Deserializes values from bytes. Throws InputError if the bytes end too soon.
class BinaryReader {
 public:
  explicit BinaryReader(std::string_view bytes) : bytes_(bytes) {}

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
    if constexpr (Arithmetic<T>) {
      require(sizeof value);
      std::memcpy(&value, bytes_.data(), sizeof value);
      bytes_.remove_prefix(sizeof value);
    } else if constexpr (std::ranges::sized_range<T>) {
      value.resize(length());
      for (auto& item : value) get(item);
    } else {
      serialize(*this, value);
    }
  }

  std::string_view bytes_;
};

std::string to_bytes(const auto&... values) {
  BinaryWriter writer;
  writer(values...);
  return writer.take();
}

template <class T>
T from_bytes(std::string_view bytes) {
  T value{};
  BinaryReader reader(bytes);
  reader(value);
  return value;
}

}  // namespace fabevo
