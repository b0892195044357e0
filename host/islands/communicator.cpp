#include "host/islands/communicator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fabevo {
namespace {

constexpr u64 kFinishTag = ~u64{0};

}  // namespace

void Communicator::finish(const RankError& error) {
  if (std::exchange(together_, false)) {
    transport_->exchange(
        Messages(transport_->count(), to_bytes(kFinishTag, error.text, error.about_input)));
  }
}

Messages Communicator::exchange(u64 tag, const Messages& outgoing) {
  Messages received = transport_->exchange(outgoing);
  together_ = std::ranges::all_of(
      received, [&](const std::string& message) { return from_bytes<u64>(message) == tag; });
  if (together_) return received;
  if (!is_root()) throw Interrupted("rank 0 no longer needs this rank");
  for (std::size_t sender = 1; sender < received.size(); ++sender) {
    if (from_bytes<u64>(received[sender]) != kFinishTag) continue;
    RankError error;
    BinaryReader(std::string_view(received[sender]).substr(sizeof kFinishTag))(error.text,
                                                                               error.about_input);
    if (error.text.empty()) continue;
    const std::string message = fmt::format("rank {}: {}", sender, error.text);
    if (error.about_input) throw InputError(message);
    throw BackendError(message);
  }
  received.resize(1);
  return received;
}

}  // namespace fabevo
