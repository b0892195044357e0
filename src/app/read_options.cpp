#include "src/app/read_options.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

auto read_renamings(const Options& options, const char* option, const char* form) {
  std::multimap<std::string, std::string, std::less<>> renamings;
  for (const std::string& text : options.all(option)) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos || equals + 1 == text.size()) {
      throw InputError(fmt::format("--{}: expected {}, found {}", option, form, quote(text)));
    }
    renamings.emplace(trim(text.substr(0, equals)), trim(text.substr(equals + 1)));
  }
  return renamings;
}

}  // namespace

ReadOptions read_options(const Options& options, const Warn& warn) {
  ReadOptions read;
  read.encoding = options.text("encoding");
  if (warn) read.warn = warn;
  if (options.has("decimal"))
    read.decimal_mark = options.choice<DecimalMark>("decimal", {"point", "comma"});
  if (const auto delimiter = options.text("delimiter")) {
    if (*delimiter != "tab" &&
        (delimiter->size() != 1 || delimiter->find_first_of("\" \r\n") == 0)) {
      options.fail("delimiter", "one character, or tab");
    }
    read.delimiter = *delimiter == "tab" ? '\t' : delimiter->front();
  }
  read.period_order =
      options.choice<PeriodOrder>("period-order", {"calendar", "listed", "ascending"});
  if (options.has("period-length")) {
    read.period_length = static_cast<TimeUnit>(
        1 +
        options.choice<int>("period-length", {"shift", "day", "week", "month", "quarter", "year"}));
  }
  if (const auto totals = options.all("totals"); !totals.empty()) {
    read.totals.emplace(totals.begin(), totals.end());
    std::erase(*read.totals, "none");
  }
  read.headers = read_renamings(options, "column", "NAME=HEADER");
  for (const auto& [table, sheet] : read_renamings(options, "sheet", "TABLE=SHEET")) {
    if (read.sheets.emplace(table, sheet).first->second != sheet) {
      throw InputError(fmt::format("--sheet: the table {} can be only one of {} and {}",
                                   quote(table), quote(read.sheets[table]), quote(sheet)));
    }
  }
  return read;
}

}  // namespace fabevo
