#include "src/io/table/totals.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <set>
#include <span>

#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {
namespace {

using Words = std::set<std::string, std::less<>>;

// These are folded: in lower case, and without blanks.
const Words& total_words() {
  static const Words kWords{"total",
                            "totals",
                            "grandtotal",
                            "subtotal",
                            "sum",
                            "overallresult",
                            "overalltotal",
                            "summe",
                            "gesamt",
                            "gesamtsumme",
                            "gesamtergebnis",
                            "zwischensumme",
                            "insgesamt",
                            "teilergebnis",
                            "totalgénéral",
                            "totalgeneral",
                            "soustotal",
                            "totaux",
                            "totalgeral",
                            "totale",
                            "totalecomplessivo",
                            "subtotale",
                            "totaal",
                            "eindtotaal",
                            "subtotaal",
                            "totalt",
                            "totalsumma",
                            "yhteensä",
                            "razem",
                            "sumakońcowa",
                            "celkem",
                            "celkovýsoučet",
                            "összesen",
                            "végösszeg",
                            "toplam",
                            "geneltoplam",
                            "итого",
                            "всего",
                            "общийитог",
                            "σύνολο",
                            "合計",
                            "合计",
                            "總計",
                            "总计",
                            "総計",
                            "小計",
                            "小计",
                            "集計",
                            "汇总",
                            "合計値",
                            "합계",
                            "총합계",
                            "소계",
                            "총계",
                            "المجموع",
                            "الإجمالي",
                            "jumlah",
                            "tổng",
                            "tổngcộng",
                            "รวม"};
  return kWords;
}

const Words& doubtful_words() {
  static const Words kWords{"all",      "alle",     "tous",  "todos", "overall", "result",
                            "ergebnis", "résultat", "somme", "suma",  "somma",   "soma",
                            "summa",    "итог",     "全部",  "全体",  "計",      "요약"};
  return kWords;
}

/// How far a suspect total may be from the sum of its rounded terms, as a share of it.
constexpr double kRounding = 0.005;
constexpr double kExact = 1e-12;
/// A line is matched to a run by its sum over this many places, and then checked in all.
constexpr u32 kSampledPlaces = 64;

class SumFinder {
 public:
  explicit SumFinder(const Figures& figures)
      : figures_(figures), keys_(figures.lines), is_sum_(figures.lines) {
    const u32 step = divide_up(std::max(figures.places, 1U), kSampledPlaces);
    for (u32 line = 0; line < figures.lines; ++line) {
      for (u32 place = 0; place < figures.places; place += step)
        keys_[line] += figures.at(line, place);
    }
  }

  std::vector<Sum> find() {
    scan(std::views::iota(0U, figures_.lines));
    scan(std::views::iota(0U, figures_.lines) | std::views::reverse);
    std::ranges::sort(sums_, {}, &Sum::line);
    return std::move(sums_);
  }

 private:
  void scan(auto lines) {
    terms_.clear();
    std::vector<double> running{0};
    std::size_t since_sum = 0;
    for (const u32 line : lines) {
      if (!is_sum_[line] && !terms_.empty() && keys_[line] != 0) {
        const double rest = running.back() - keys_[line];
        const auto nearest = static_cast<std::size_t>(
            std::ranges::lower_bound(running, rest - (kExact * std::abs(running.back()))) -
            running.begin());
        const bool adds_up =
            nearest < terms_.size() && running[nearest] - rest <= kExact * std::abs(running.back());
        if (figures_.is_suspect(line)) {
          for (const std::size_t start : {since_sum, std::size_t{0}, nearest, nearest - 1})
            try_run(line, start, true);
        } else if (adds_up && !figures_.only_suspects) {
          try_run(line, nearest, false);
        }
      }
      if (is_sum_[line]) {
        since_sum = terms_.size();
      } else {
        terms_.push_back(line);
        running.push_back(running.back() + keys_[line]);
      }
    }
  }

  void try_run(u32 line, std::size_t start, bool suspect) {
    if (is_sum_[line] || start >= terms_.size()) return;
    const auto run = std::span(terms_).subspan(start);
    // Where every label has the word, as under a scenario called "All", it says nothing.
    if (suspect && figures_.is_suspect(run.front()) && figures_.is_suspect(run.back())) return;
    const auto places = places_that_add_up(line, run, suspect);
    const auto terms = static_cast<u32>(run.size());
    const bool of_all = terms + sums_.size() + 1 == figures_.lines;
    const auto nonzero =
        static_cast<u32>(std::ranges::count_if(run, [&](u32 term) { return keys_[term] != 0; }));
    if (places == 0 || (!suspect && !is_beyond_chance(nonzero, places, of_all))) return;
    is_sum_[line] = true;
    const auto [first, last] = std::minmax(run.front(), run.back());
    sums_.push_back({line, first, last, terms});
  }

  /// Small whole numbers often add up by chance, and more so where any run will do.
  [[nodiscard]] bool is_beyond_chance(u32 terms, u32 places, bool of_all) const {
    constexpr u32 kLeastNumbersAdded = 4;
    if (terms < 2) return false;
    return figures_.has_rates ? of_all && terms * places >= kLeastNumbersAdded
                              : of_all || places > 1;
  }

  /// Zero if some place is neither a sum nor, where that is allowed, blank or an average.
  [[nodiscard]] u32 places_that_add_up(u32 line, std::span<const u32> run, bool suspect) const {
    u32 places = 0;
    for (u32 place = 0; place < figures_.places; ++place) {
      const double value = figures_.at(line, place);
      double sum = 0;
      double least = HUGE_VAL;
      double most = -HUGE_VAL;
      for (const u32 term : run) {
        const double part = figures_.at(term, place);
        sum += part;
        least = std::min(least, part);
        most = std::max(most, part);
      }
      if (std::abs(sum - value) <= (suspect ? kRounding : kExact) * std::abs(value)) {
        places += value != 0 ? 1 : 0;
      } else if (!suspect || !figures_.has_rates ||
                 (value != 0 && (value < least || value > most))) {
        return 0;
      }
    }
    return places;
  }

  const Figures& figures_;
  std::vector<double> keys_;
  std::vector<bool> is_sum_;
  std::vector<u32> terms_;  // The lines so far that are not sums.
  std::vector<Sum> sums_;
};

/// What the first and the last word of a caseless label say.
TotalLabel label_of_phrase(const std::string& text) {
  if (text.find(' ') == std::string::npos) return TotalLabel::kName;
  const std::vector<std::string_view> words = split(text, " ");
  const std::string first = fold(words.front());
  const std::string last = fold(words.back());
  if (total_words().contains(last) || last == "ergebnis" || last == "result")
    return TotalLabel::kLikely;
  const bool possible = total_words().contains(first) || doubtful_words().contains(first) ||
                        doubtful_words().contains(last);
  return possible ? TotalLabel::kPossible : TotalLabel::kName;
}

}  // namespace

TotalLabel total_label(std::string_view label) {
  constexpr std::size_t kLongest = 120;
  // SAP marks totals with stars, and subtotals with stars before the group's name.
  if (label.starts_with("* ") ||
      (!label.empty() && label.find_first_not_of('*') == std::string_view::npos))
    return TotalLabel::kPossible;
  // A plus joins the columns of a view, any of which may be called a total or a result.
  if (label.empty() || label.size() > kLongest || label.find('+') != std::string_view::npos)
    return TotalLabel::kName;
  const std::string text = caseless(label);
  const std::string whole = fold(text);
  if (total_words().contains(whole)) return TotalLabel::kCertain;
  if (doubtful_words().contains(whole)) return TotalLabel::kPossible;
  constexpr std::size_t kTwoIdeographs = 6;
  if (whole.size() > kTwoIdeographs && static_cast<unsigned char>(whole.back()) >= 0x80 &&
      total_words().contains(whole.substr(whole.size() - kTwoIdeographs)))
    return TotalLabel::kLikely;
  return label_of_phrase(text);
}

std::vector<Sum> find_sums(const Figures& figures) { return SumFinder(figures).find(); }

}  // namespace fabevo
