#include "host/problems/capacity/purchase_record.hpp"

#include <cstring>

#include "host/support/digest.hpp"

namespace fabevo::capacity {
namespace {

constexpr std::size_t kWordsPerNumber = sizeof(double) / sizeof(Word);

Genome words_of(std::span<const double> numbers) {
  Genome words(numbers.size() * kWordsPerNumber);
  if (!words.empty()) std::memcpy(words.data(), numbers.data(), numbers.size_bytes());
  return words;
}

std::vector<double> numbers_of(const Genome& words) {
  std::vector<double> numbers(words.size() / kWordsPerNumber);
  if (!numbers.empty()) std::memcpy(numbers.data(), words.data(), numbers.size() * sizeof(double));
  return numbers;
}

}  // namespace

u64 purchase_signature() { return digest(std::string_view("capacity purchases")); }

// A cut is stored as a factor for each machine type, and then its lower limit.
void store(const Bought& bought, const milp::LinearModel& master, SearchRecord& record) {
  record.progress.best.genome = words_of(bought);
  for (std::size_t row = 0; row < master.rows().size(); ++row) {
    std::vector<double> numbers(master.columns().size());
    for (const auto [type, factor] : master.terms(row)) numbers[type] = factor;
    numbers.push_back(master.rows()[row].lower);
    record.progress.elite_archive[static_cast<i64>(row)].genome = words_of(numbers);
  }
}

Bought stored_purchase(const SearchRecord& record) {
  return numbers_of(record.progress.best.genome);
}

void add_stored_cuts(const SearchRecord& record, milp::LinearModel& master) {
  for (const auto& [row, cut] : record.progress.elite_archive) {
    const std::vector<double> numbers = numbers_of(cut.genome);
    if (numbers.size() != master.columns().size() + 1) continue;
    std::vector<milp::Term> terms;
    for (int type = 0; type < std::ssize(master.columns()); ++type) {
      if (numbers[type] != 0) terms.push_back({type, numbers[type]});
    }
    master.add_row(numbers.back(), milp::kInfinity, terms);
  }
}

}  // namespace fabevo::capacity
