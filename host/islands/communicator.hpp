// The processes that work on one job.
#pragma once

#include <string>
#include <vector>

#include "host/support/serialization.hpp"

namespace fabevo {

/// A letter to, or from, each rank.
using Mail = std::vector<std::string>;

/// All that fabevo needs of MPI.
class Ranks {
 public:
  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  [[nodiscard]] virtual u32 count() const = 0;
  [[nodiscard]] virtual u32 rank() const = 0;
  [[nodiscard]] virtual u32 rank_on_node() const = 0;

  /// Returns once every rank has called it.
  virtual Mail exchange(const Mail& mail) = 0;
};

/// Why a rank gave up. With no text, it did not.
struct Complaint {
  std::string text;
  bool about_input = false;
};

/// Keeps the ranks in step, so that none waits for one that will not come.
///
/// Every rank runs the whole job. Each exchange has a topic, and leaving is an exchange too. If the
/// topics ever differ, all ranks see it and the crew breaks up: rank 0 goes on alone, or throws
/// another's complaint as an InputError or a BackendError, and the others throw Interrupted.
class Crew {
 public:
  /// With null, a crew of one. `ranks` must outlive this.
  explicit Crew(Ranks* ranks = nullptr) : ranks_(ranks), together_(ranks != nullptr) {}

  [[nodiscard]] u32 size() const { return together_ ? ranks_->count() : 1; }
  [[nodiscard]] u32 rank() const { return ranks_ != nullptr ? ranks_->rank() : 0; }
  [[nodiscard]] u32 rank_on_node() const { return ranks_ != nullptr ? ranks_->rank_on_node() : 0; }
  [[nodiscard]] bool leads() const { return rank() == 0; }

  /// Sends letters[r] to rank r, and returns what each rank sent here.
  template <class Letter>
  std::vector<Letter> trade(u64 topic, std::vector<Letter> letters) {
    if (!together_) return letters;
    Mail mail;
    for (const Letter& letter : letters) mail.push_back(pack(topic, letter));
    letters.clear();
    for (const std::string_view letter : exchange(topic, mail))
      letters.push_back(unpack<Letter>(letter.substr(sizeof topic)));
    return letters;
  }

  /// Sends one letter to all.
  template <class Letter>
  std::vector<Letter> share(u64 topic, const Letter& letter) {
    return trade(topic, std::vector<Letter>(size(), letter));
  }

  /// Every rank must end with this, whatever has happened.
  void leave(const Complaint& complaint = {});

 private:
  Mail exchange(u64 topic, const Mail& mail);

  Ranks* ranks_;
  bool together_;
};

}  // namespace fabevo
