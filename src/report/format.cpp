#include "src/report/format.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <map>

#include "src/io/text.hpp"

namespace fabevo {
namespace {

std::string with_thousands(std::string text) {
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  for (std::size_t end = std::min(text.find('.'), text.size()); end > first + 3; end -= 3) {
    text.insert(end - 3, 1, ',');
  }
  return text;
}

/// The phases that took a large share of a job's time, if that was long enough to wonder about.
std::string describe_long_phases(const Report& report) {
  constexpr double kNoticeableSeconds = 0.5;
  constexpr double kLargeShare = 0.15;
  if (report.total_seconds < kNoticeableSeconds) return "";
  std::map<std::string, double> by_name;
  for (const PhaseRecord& phase : report.job_phases) by_name[phase.name] += phase.seconds;
  std::multimap<double, std::string, std::greater<>> longest_first;
  for (const auto& [name, seconds] : by_name)
    longest_first.emplace(seconds / report.total_seconds, name);
  std::vector<std::string> parts;
  for (const auto& [share, name] : longest_first) {
    if (share >= kLargeShare || parts.empty())
      parts.push_back(fmt::format("{} {:.0f}%", name, 100 * share));
  }
  return parts.empty() ? "" : fmt::format(" ({})", fmt::join(parts, ", "));
}

}  // namespace

std::string readable(double value, int digits) {
  constexpr double kSmallest = 1e-7;
  constexpr double kLargest = 1e21;
  const double size = std::abs(value);
  if (size == 0) return "0";
  if (size < kSmallest || size >= kLargest) return fmt::format("{:.{}g}", value, digits);
  const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(size))));
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return with_thousands(text);
}

std::string readable(const Cell& cell, int digits) {
  if (const auto* text = cell.text()) return *text;
  if (const auto* yes = std::get_if<bool>(&cell.value())) return *yes ? "yes" : "no";
  if (const auto* count = std::get_if<i64>(&cell.value()))
    return with_thousands(std::to_string(*count));
  const auto number = cell.number();
  return number ? readable(*number, digits) : "";
}

std::string whole(double value) { return readable(std::round(value), 1); }

std::string readable_at_most(double value, double least) {
  constexpr int kMostDigits = 12;
  constexpr double kNoise = 1e-12;
  for (int digits = 1; value > 0 && digits < kMostDigits; ++digits) {
    const double scale = std::pow(10.0, std::max(0.0, digits - 1 - std::floor(std::log10(value))));
    const double lowered = std::floor(value * (1 + kNoise) * scale) / scale;
    if (lowered >= std::min(least, value) * (1 - kNoise)) return readable(lowered, digits);
  }
  return readable(value, kMostDigits);
}

std::string isolated(std::string_view name) {
  return fmt::format("{}{}{}", kIsolate, without_isolates(std::string(name)), kEndIsolate);
}

std::string without_isolates(std::string text) {
  for (const std::string_view mark : {kIsolate, kEndIsolate}) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos;)
      text.erase(at, mark.size());
  }
  return text;
}

std::string percent(double share) {
  if (share > 0.999 && share < 1) return readable(100 * share) + "%";
  return readable(100 * share, std::abs(share) < 0.1 ? 2 : 3) + "%";
}

std::string whole_percent(double share) {
  constexpr double kTolerance = 1e-7;
  const double rounded = std::round(100 * share);
  if (rounded != 100 || std::abs(share - 1) <= kTolerance) return whole(rounded) + "%";
  return share < 1 ? "99%" : "101%";
}

std::string readable_size(double bytes) {
  constexpr std::array kUnits{"B", "kB", "MB", "GB", "TB"};
  constexpr double kStep = 1024;
  std::size_t unit = 0;
  for (; bytes >= kStep && unit + 1 < kUnits.size(); ++unit) bytes /= kStep;
  const double shown = bytes < 100 ? std::floor(bytes * 10) / 10 : std::floor(bytes);
  return fmt::format("{} {}", shown, kUnits.at(unit));
}

std::string counted(std::size_t count, std::string_view noun) {
  const char* ending = noun.ends_with("ch") ? "es" : "s";
  return fmt::format("{} {}{}", readable(Cell(count)), noun, count == 1 ? "" : ending);
}

std::string numbered(std::string_view prefix, std::size_t index) {
  return fmt::format("{}{}", prefix, index + 1);
}

std::string decision_of(const Report& report) {
  if (report.violations.empty()) return report.decision;
  return fmt::format("{}: {}.",
                     report.method == "evaluate" ? "This plan cannot be carried out"
                                                 : "No plan was found that meets every limit",
                     report.violations.front());
}

std::string describe_input(const TableUse& input) {
  std::string text = fmt::format("{}: {}", isolated(input.file), counted(input.rows, "row"));
  if (!input.reading.empty()) text += ", read as " + input.reading;
  if (!input.ignored.empty()) text += "; ignored " + some_of(input.ignored);
  if (!input.defaulted.empty()) text += fmt::format("; no {}", fmt::join(input.defaulted, ", "));
  return text;
}

std::string describe_gap(const Report& report) {
  if (report.status == Status::kOptimal) return "none: the plan is proven optimal";
  if (!report.bound) return "not known: this method gives no bound";
  const std::string limit = fmt::format("no plan is {} {}", report.maximized ? "above" : "below",
                                        readable(*report.bound));
  const auto gap = report.gap();
  return gap ? fmt::format("at most {}: {}", percent(*gap), limit) : limit;
}

std::string describe_search(const Report& report) {
  const SearchStats& stats = report.stats;
  const std::string search = stats.evaluations == 0
                                 ? ""
                                 : fmt::format(", {}, {}", counted(stats.generations, "generation"),
                                               counted(stats.evaluations, "evaluation"));
  return fmt::format("{} on {}, seed {}{}, {:.2f} s{}", report.method, stats.backend, report.seed,
                     search, report.total_seconds, describe_long_phases(report));
}

}  // namespace fabevo
