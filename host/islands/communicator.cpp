#include "host/islands/communicator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fabevo {
namespace {

constexpr u64 kLeaving = ~u64{0};

}  // namespace

void Crew::leave(const Complaint& complaint) {
  if (std::exchange(together_, false))
    ranks_->exchange(Mail(ranks_->count(), pack(kLeaving, complaint.text, complaint.about_input)));
}

Mail Crew::exchange(u64 topic, const Mail& mail) {
  Mail received = ranks_->exchange(mail);
  together_ = std::ranges::all_of(
      received, [&](const std::string& letter) { return unpack<u64>(letter) == topic; });
  if (together_) return received;
  if (!leads()) throw Interrupted("rank 0 no longer needs this rank");
  for (std::size_t sender = 1; sender < received.size(); ++sender) {
    if (unpack<u64>(received[sender]) != kLeaving) continue;
    Complaint complaint;
    Unpacker(std::string_view(received[sender]).substr(sizeof kLeaving))(complaint.text,
                                                                         complaint.about_input);
    if (complaint.text.empty()) continue;
    const std::string message = fmt::format("rank {}: {}", sender, complaint.text);
    if (complaint.about_input) throw InputError(message);
    throw BackendError(message);
  }
  received.resize(1);
  return received;
}

}  // namespace fabevo
