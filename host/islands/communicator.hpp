// Collective communication among the MPI ranks that work on one job.
#pragma once

#include <string>
#include <vector>

#include "host/support/serialization.hpp"

namespace fabevo {

/// One message for each rank, in the order of the ranks.
using Messages = std::vector<std::string>;

/// The one collective call that fabevo needs of MPI, so that tests can use threads for ranks.
class Transport {
 public:
  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  [[nodiscard]] virtual u32 count() const = 0;
  [[nodiscard]] virtual u32 rank() const = 0;
  [[nodiscard]] virtual u32 rank_on_node() const = 0;

  /// All-to-all: sends outgoing[r] to rank r. Returns once every rank has called it.
  virtual Messages exchange(const Messages& outgoing) = 0;
};

/// Why a rank gave up. Its text is empty if the rank did not.
struct RankError {
  std::string text;
  bool about_input = false;
};

/// Typed collectives, which keep the ranks in step so that none waits for one that will not come.
///
/// Every rank runs the whole job. Each collective has a tag, and finish() is a collective too. If
/// the tags ever differ, all ranks see it and part ways: rank 0 goes on alone, or throws another
/// rank's error as an InputError or a BackendError, and the others throw Interrupted.
class Communicator {
 public:
  /// A null `transport` makes a communicator of one rank. Otherwise it must outlive this.
  explicit Communicator(Transport* transport = nullptr)
      : transport_(transport), together_(transport != nullptr) {}

  [[nodiscard]] u32 size() const { return together_ ? transport_->count() : 1; }
  [[nodiscard]] u32 rank() const { return transport_ != nullptr ? transport_->rank() : 0; }
  [[nodiscard]] u32 rank_on_node() const {
    return transport_ != nullptr ? transport_->rank_on_node() : 0;
  }
  [[nodiscard]] bool is_root() const { return rank() == 0; }

  /// Sends messages[r] to rank r, and returns what each rank sent here.
  template <class Message>
  std::vector<Message> all_to_all(u64 tag, std::vector<Message> messages) {
    if (!together_) return messages;
    Messages outgoing;
    for (const Message& message : messages) outgoing.push_back(to_bytes(tag, message));
    messages.clear();
    for (const std::string_view message : exchange(tag, outgoing))
      messages.push_back(from_bytes<Message>(message.substr(sizeof tag)));
    return messages;
  }

  /// Sends one message to every rank, and returns the message of each.
  template <class Message>
  std::vector<Message> all_gather(u64 tag, const Message& message) {
    return all_to_all(tag, std::vector<Message>(size(), message));
  }

  /// The last collective, which every rank must call, whatever has happened.
  void finish(const RankError& error = {});

 private:
  Messages exchange(u64 tag, const Messages& outgoing);

  Transport* transport_;
  bool together_;
};

}  // namespace fabevo
