#include "src/app/own_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "host/support/digest.hpp"
#include "src/io/files.hpp"
#include "src/io/xlsx/workbook.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

/// The tables of the releases that kept no list of digests. This never grows.
constexpr std::array<std::string_view, 27> kUnlistedTables{
    "solve summary name,value",
    "solve views view,rows,views_served,frequency_served,built_from",
    "solve relations view,relation,built_from",
    "solve queries query,calls,view,relation,sql,reason",
    "solve operations part,operation,machine,minutes,slots",
    "solve machines machine,load,minutes,idle,slots,slots_available",
    "solve left_out part,batch,blocked_by",
    "solve products product,quantity,min,max",
    "solve machines machine,hours,load,utilization_at_min,utilization,shadow_price",
    "solve bottlenecks machine,count,shadow_price,one_more_adds",
    "solve flows product,operation,machine,quantity,hours",
    "solve scenarios status,output,bound,fit_share_fresh",
    "solve products product,group",
    "solve comparison plan,groups,atr,sse,str,cv",
    "solve groups group,tools,oee,sse,products",
    "solve tradeoff plan,groups,atr,sse,str,cv",
    "solve tradeoff_products plan,product,group",
    "solve pairs a,b,similarity",
    "solve exchange order,similarity,lots_taken,lots",
    "solve differences order,workstation,score,similarity_lost",
    "solve orders order,batch",
    "solve batches batch,similarity,orders",
    "measure views view,rows,frequency,exact",
    "measure base rows",
    "measure hierarchies level,rolls_up_to",
    "measure queries query,calls,needs",
    "measure skipped query,calls,reason"};

constexpr std::size_t kTellingBytes = 4096;

constexpr std::string_view kChecksumLabel = "fabevo checksum ";

std::string checksum_of(std::string_view first_line, std::string_view rest) {
  return fmt::format("{}{:016x}", kChecksumLabel, digest(rest, digest(first_line)));
}

/// Takes off the first line, with its end.
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n') + 1);
  text.remove_prefix(line.size());
  return line;
}

std::string comment_of(std::string_view checksum, const CommentMarks& marks) {
  return fmt::format("{}{}{}\n", marks.open, checksum, marks.close);
}

bool has_right_checksum(std::string_view text) {
  const std::string_view first = take_line(text);
  const std::string_view second = take_line(text);
  const std::string checksum = checksum_of(first, text);
  return std::ranges::any_of(
      std::array{kHtmlComment, kMpsComment, kSqlComment},
      [&](const auto& marks) { return second == comment_of(checksum, marks); });
}

bool has_unlisted_header(const std::filesystem::path& file, std::string_view command) {
  const std::string start = start_of_file(file, kTellingBytes);
  std::string_view header = std::string_view(start).substr(0, start.find('\n'));
  if (header.starts_with("scenario,")) header.remove_prefix(header.find(',') + 1);
  return std::ranges::count(kUnlistedTables,
                            fmt::format("{} {} {}", command, file.stem().string(), header)) != 0;
}

}  // namespace

OptionSpec force_option() {
  return {"force", "", "replace files that fabevo did not write, but never an input"};
}

void write_with_checksum(std::string_view text, const CommentMarks& marks, std::ostream& out) {
  const std::string_view first = take_line(text);
  out << first << comment_of(checksum_of(first, text), marks) << text;
}

bool is_own_document(const std::filesystem::path& file) {
  const std::string start = start_of_file(file, kTellingBytes);
  try {
    if (start.starts_with("PK"))
      return Workbook(read_file(file), file.string()).sole_author() == kWorkbookAuthor;
    return start.find(kChecksumLabel) != std::string::npos && has_right_checksum(read_file(file));
  } catch (const InputError&) {
    return false;
  }
}

bool looks_like_own_document(const std::filesystem::path& file) {
  const std::string start = start_of_file(file, kTellingBytes);
  const auto has = [&](std::string_view first, std::string_view later) {
    return start.starts_with(first) && start.find(later) != std::string::npos;
  };
  return start.find(kChecksumLabel) == std::string::npos &&
         (has("<!DOCTYPE html>\n", "<title>fabevo ") || has("NAME ", " FREE\nROWS\n N cost\n") ||
          has("-- Views of ", ", chosen by fabevo."));
}

std::filesystem::path keep_copy(const std::filesystem::path& file) {
  std::error_code error;
  std::filesystem::path copy = file.string() + ".bak";
  for (int number = 2; std::filesystem::exists(copy, error); ++number)
    copy = fmt::format("{}.{}.bak", file.string(), number);
  OutputFiles files;
  files.add(copy, [&](std::ostream& out) {
    std::ifstream in(file, std::ios::binary);
    if (in) std::copy(std::istreambuf_iterator<char>(in), {}, std::ostream_iterator<char>(out));
    if (!in) out.setstate(std::ios::failbit);
  });
  files.commit();
  return copy;
}

bool looks_like_own_table(const std::filesystem::path& file, std::string_view command) {
  const auto folder = file.parent_path();
  const bool has_witness =
      command == "solve"
          ? start_of_file(folder / "summary.csv", kTellingBytes).starts_with("name,value\nproblem,")
          : has_unlisted_header(folder / "views.csv", command);
  return has_witness && file.extension() == ".csv" && has_unlisted_header(file, command);
}

void require_no_foreign_file(const std::filesystem::path& path) {
  std::error_code not_regular;
  if (std::filesystem::file_size(path, not_regular) == 0 || not_regular) return;
  throw InputError(
      fmt::format("cannot write {}: it is there already, and is not as this command left it; "
                  "choose another place, or give --force to replace it",
                  path.string()));
}

}  // namespace fabevo
