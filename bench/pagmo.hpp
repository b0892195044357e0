#pragma once

#include "bench/subjects.hpp"

namespace fabevo::bench {

/// pagmo's simple genetic algorithm with operators that suit the encoding, on our `cpu` objective,
/// which it calls for one individual at a time. It starts from the instance's initial population.
class PagmoSearch {
 public:
  /// The subject must outlive this.
  PagmoSearch(const Subject& subject, u32 population, unsigned seed);
  PagmoSearch(const PagmoSearch&) = delete;
  PagmoSearch& operator=(const PagmoSearch&) = delete;
  ~PagmoSearch();

  void evolve(unsigned generations);
  [[nodiscard]] Score best() const;

 private:
  struct State;
  struct Problem;

  std::unique_ptr<State> state_;
};

}  // namespace fabevo::bench
