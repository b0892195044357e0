#include "src/problems/capacity/sentences.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

/// The names in a headline, and in a line of the summary. The tables have the rest.
constexpr std::size_t kNamesInDecision = 3;
constexpr std::size_t kNamesInSummary = 6;

/// A name with the periods that it is about, if there are several to choose from.
std::string with_periods(const Findings& found, const std::string& name,
                         std::span<const u32> periods) {
  if (found.schedule().size() == 1) return isolated(name);
  if (periods.size() == found.schedule().size()) return isolated(name) + " throughout";
  return isolated(name) + " in " + found.describe(periods);
}

std::string describe_short(const Findings& found) {
  if (found.shortages.empty()) return "nothing";
  const bool has_periods = found.schedule().size() > 1;
  std::vector<std::string> phrases;
  for (const Shortage& own : found.shortages)
    phrases.push_back(with_periods(found, found.product_name(own.place), own.periods));
  return fmt::format("{} of {}: {}", readable(Cell(phrases.size())),
                     counted(found.horizon.products(), "product"),
                     has_periods ? first_few(phrases, kNamesInDecision, "; ")
                                 : first_few(phrases, kNamesInSummary));
}

std::string describe_bottlenecks(const Findings& found) {
  if (!found.bottlenecks.empty()) return name_bottlenecks(found, kNamesInSummary);
  return found.result.optimal && found.shortages.empty()
             ? "none: demand is the limit"
             : "none: no full machine type holds back a product";
}

/// What one more machine adds, of the types that add most. It is empty if none adds anything.
std::string describe_gains(const Findings& found) {
  std::vector<std::string> phrases;
  for (const Bottleneck& own : found.bottlenecks) {
    if (!own.gain || *own.gain <= 0 || phrases.size() == kNamesInDecision) continue;
    phrases.push_back(fmt::format("{} adds {}", isolated(found.model.machines[own.machine]),
                                  readable(*own.gain, kDigitsForDetail)));
  }
  if (phrases.empty()) return "";
  return fmt::format("one more {}; --buy max finds the cheapest machines that ship all",
                     fmt::join(phrases, ", "));
}

std::string describe_fits(const Findings& found) {
  const std::vector<FitShares>& fits = found.result.fits;
  const auto worst = std::ranges::min_element(fits, {}, &FitShares::fresh);
  return fmt::format("in {} of fresh weeks ({} of the {} planned for){}", percent(worst->fresh),
                     percent(worst->sampled), readable(Cell(found.model.sampling.count)),
                     fits.size() > 1 ? ", in the worst period, " +
                                           isolated(found.scenario.label(worst - fits.begin()))
                                     : "");
}

const char* subject_of(const Findings& found) {
  const std::optional<Plan>& least = found.result.least;
  return least && least->quantity == found.schedule().front().made.quantity ? "the minimum demand"
                                                                            : "the plan";
}

std::string describe(const Findings& found, const Violation& violation, const std::string& lack) {
  const std::string amount = readable(violation.amount);
  if (violation.kind == Violation::kHoursShort) {
    const std::string machine = quote(found.model.machines[violation.index]);
    return found.model.keeps_stock ? fmt::format("machine {} is {} hours short", machine, amount)
                                   : fmt::format("{} leaves machine {} {} hours short",
                                                 subject_of(found), machine, amount);
  }
  const std::string name = quote(found.product_name(violation.index));
  const bool can_be_made =
      found.horizon.periods[violation.period].demands[violation.index].can_be_made;
  const std::string cause = can_be_made ? lack : ", and no machine can do one of its operations";
  switch (violation.kind) {
    case Violation::kUnderMin:
      return fmt::format("{} is {} under its {}{}", name, amount,
                         found.model.buy == Shipping::kMax ? "max" : "min", cause);
    case Violation::kOverMax:
      return fmt::format("{} is {} over its max", name, amount);
    case Violation::kNegativeStock:
      return fmt::format("{} more of {} have been shipped than there were", amount, name);
    case Violation::kUnderMinStock:
      return fmt::format("{} is {} under its min_stock{}", name, amount, cause);
    case Violation::kOverMaxStock:
      return fmt::format("{} is {} over its max_stock", name, amount);
    case Violation::kForbiddenBacklog:
      return fmt::format("{} more of {} are owed than may be late", amount, name);
    default:
      return fmt::format("{} of {} are made, but no machine can do one of its operations", amount,
                         name);
  }
}

}  // namespace

std::string first_few(std::span<const std::string> phrases, std::size_t most,
                      const char* separator) {
  const std::size_t shown = std::min(phrases.size(), most);
  return fmt::format("{}{}", fmt::join(phrases.first(shown), separator),
                     shown < phrases.size() ? fmt::format("{}and {} more", separator,
                                                          readable(Cell(phrases.size() - shown)))
                                            : "");
}

std::string describe_shipped(const Findings& found) {
  if (whole(found.shipped) == whole(found.demand))
    return fmt::format("all {} units", whole(found.demand));
  return fmt::format("{} of {} units ({})", whole(found.shipped), whole(found.demand),
                     whole_percent(found.demand > 0 ? found.shipped / found.demand : 1));
}

std::string name_bottlenecks(const Findings& found, std::size_t most) {
  std::vector<std::string> names;
  for (const Bottleneck& own : found.bottlenecks)
    names.push_back(isolated(found.model.machines[own.machine]));
  return first_few(names, most);
}

std::string decision_for(const Findings& found) {
  std::string text = fmt::format("Ship {}.", describe_shipped(found));
  if (found.shortages.empty()) return text;
  std::vector<std::string> names;
  for (const Shortage& own : found.shortages)
    names.push_back(isolated(found.product_name(own.place)));
  text +=
      fmt::format(" {} {} {}", first_few(names, kNamesInDecision), names.size() == 1 ? "is" : "are",
                  found.peak_backlog > 0 ? "short or late" : "short");
  if (found.bottlenecks.empty()) return text + ".";
  return fmt::format("{}. The {} {}.", text,
                     found.bottlenecks.size() == 1 ? "limit is" : "limits are",
                     name_bottlenecks(found, kNamesInDecision));
}

std::vector<std::pair<std::string, std::string>> summary_of(const Findings& found) {
  std::vector<std::pair<std::string, std::string>> lines{{"Shipped", describe_shipped(found)}};
  if (!found.shortages.empty()) lines.emplace_back("Short", describe_short(found));
  if (!found.model.buy) lines.emplace_back("Bottlenecks", describe_bottlenecks(found));
  if (const std::string gains = describe_gains(found); !gains.empty())
    lines.emplace_back("To buy", gains);
  if (found.model.keeps_stock) {
    lines.emplace_back(
        "Stock", found.peak_stock > 0
                     ? fmt::format("up to {} units, which cost {} to hold", whole(found.peak_stock),
                                   readable(found.holding_cost))
                     : "none");
  }
  if (found.peak_backlog > 0) {
    lines.emplace_back("Late", fmt::format("up to {} units, which cost {} to owe",
                                           whole(found.peak_backlog), readable(found.late_cost)));
  }
  if (!found.result.fits.empty()) lines.emplace_back("Fits", describe_fits(found));
  return lines;
}

std::vector<std::string> describe_violations(const Findings& found, const std::string& lack) {
  constexpr double kRounding = 1e-9;
  const Model& model = found.model;
  const auto place = [&](std::size_t t) {
    return (model.names_scenarios ? fmt::format("in scenario {}, ", quote(found.scenario.name))
                                  : "") +
           (model.names_periods ? fmt::format("in period {}, ", quote(found.scenario.label(t)))
                                : "");
  };
  std::vector<std::string> sentences;
  for (const Violation& violation : found.violations)
    sentences.push_back(place(violation.period) + describe(found, violation, lack));
  if (model.buy ||
      std::ranges::count(found.violations, Violation::kHoursShort, &Violation::kind) > 0)
    return sentences;
  for (std::size_t t = 0; t < found.result.fits.size(); ++t) {
    const double share = found.result.fits[t].sampled;
    if (share >= model.sampling.confidence - kRounding) continue;
    sentences.push_back(
        fmt::format("{}{} fits in {} of the sampled weeks, and --confidence asks for {}", place(t),
                    subject_of(found), percent(share), percent(model.sampling.confidence)));
  }
  return sentences;
}

}  // namespace fabevo::capacity
