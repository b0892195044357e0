#include "src/app/output_paths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

#include "host/milp/mps.hpp"
#include "src/app/output_folder.hpp"
#include "src/app/own_files.hpp"
#include "src/io/text.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSolveCommand = "solve";

/// Throws InputError if the name promises a type of file other than the one that will be written.
void require_type(const char* option, const fs::path& path, std::string_view own,
                  const char* what) {
  constexpr std::array<std::string_view, 14> kTypes{".csv", ".doc", ".docx", ".html", ".json",
                                                    ".lp",  ".ods", ".pdf",  ".png",  ".pptx",
                                                    ".tsv", ".xls", ".xlsm", ".xlsx"};
  const std::string extension = lower(path.extension().string());
  if (extension != own && std::ranges::count(kTypes, extension) != 0)
    throw InputError(fmt::format("--{} writes {}, and not a {} file", option, what, extension));
}

std::string text_of(const std::function<void(std::ostream&)>& write) {
  std::ostringstream text;
  text.exceptions(std::ios::badbit);  // A stream would keep quiet about a lack of memory.
  write(text);
  return std::move(text).str();
}

}  // namespace

std::vector<OptionSpec> file_options(const ProblemSpec& problem) {
  std::vector<OptionSpec> specs{
      {"out", "DIR", "write every result table there as CSV; or, as FILE.xlsx, in one workbook"},
      {"report", "FILE.html", "write a page with the answer and its plots"}};
  if (problem.is_linear)
    specs.push_back({"export-model", "FILE.mps", "write the problem for any LP or MILP solver"});
  specs.push_back(force_option());
  return specs;
}

bool names_workbook(const fs::path& out) {
  std::error_code ignored;
  if (fs::is_directory(out, ignored)) return false;
  require_type("out", out, ".xlsx", "a folder of CSV files or an .xlsx workbook");
  if (lower(out.extension().string()) != ".xlsx") return false;
  if (!kHasXlsxWriter) {
    throw InputError(
        "this build of fabevo was made without libxlsxwriter, and cannot write workbooks; give "
        "--out a folder, or install libxlsxwriter-dev and build again");
  }
  return true;
}

void require_free_for_document(const fs::path& file, bool force, std::span<const fs::path> inputs) {
  require_writable(file, inputs);
  if (!force && !is_own_document(file) && !looks_like_own_document(file))
    require_no_foreign_file(file);
}

OutputPaths::OutputPaths(const ProblemSpec& problem, const Options& options, Warn warn)
    : problem_(problem),
      warn_(std::move(warn)),
      force_(options.has("force")),
      page_(options.text("report")),
      model_(options.text("export-model")),
      checkpoint_(options.text("checkpoint")) {
  if (const auto out = options.text("out")) (names_workbook(*out) ? workbook_ : folder_) = *out;
  if (page_) require_type("report", *page_, ".html", "an HTML page, which a browser can print");
  if (model_) require_type("export-model", *model_, ".mps", "an MPS file");
  for (const std::string& option : problem.documents) {
    if (const auto path = options.text(option)) documents_[option] = *path;
  }
  plan_ = options.text(options.has("evaluate") ? "evaluate" : "start-from");
  std::error_code ignored;
  if (plan_ && fs::is_directory(*plan_, ignored))
    *plan_ /= fmt::format("{}.csv", problem.plan_for(options).name);
}

std::vector<fs::path> OutputPaths::single_files() const {
  std::vector<fs::path> files;
  for (const auto& file : {workbook_, page_, model_}) {
    if (file) files.push_back(*file);
  }
  for (const auto& [option, path] : documents_) files.push_back(path);
  return files;
}

/// A result that nobody has edited may be improved in place.
bool OutputPaths::replaces_own_plan(const fs::path& plan) const {
  std::error_code ignored;
  if (folder_) return OutputFolder(*folder_, kSolveCommand, false).owns(plan);
  return workbook_ && fs::equivalent(*workbook_, plan, ignored) && is_own_document(plan);
}

void OutputPaths::prepare(const LoadedInput& loaded) {
  inputs_ = loaded.files();
  if (plan_ && !replaces_own_plan(*plan_)) inputs_.push_back(*plan_);
  std::vector<fs::path> all = single_files();
  if (workbook_ && workbook_->has_parent_path()) make_folder(workbook_->parent_path());
  if (folder_) {
    const OutputFolder folder(*folder_, kSolveCommand, force_, inputs_);
    std::vector<std::string> tables = problem_.result_tables;
    tables.emplace_back("summary");
    for (const std::string& table : tables) {
      folder.require_free(table + ".csv");
      all.push_back(*folder_ / (table + ".csv"));
    }
  }
  for (const fs::path& file : single_files()) require_free_for_document(file, force_, inputs_);
  if (checkpoint_) all.push_back(*checkpoint_);
  std::set<fs::path> seen;
  for (const fs::path& file : all) {
    std::error_code ignored;
    if (!fs::is_other(file, ignored) &&
        !seen.insert(fs::weakly_canonical(fs::absolute(file), ignored)).second)
      throw InputError(fmt::format("cannot write {}: two options name it", file.string()));
  }
}

/// What passed prepare() and is not fabevo's has no checksum, or was edited during the search.
void OutputPaths::keep_if_edited(const fs::path& file) const {
  if (force_ || start_of_file(file, 1).empty() || is_own_document(file)) return;
  warn_(fmt::format("{} may have been edited, so it was kept as {}", file.string(),
                    keep_copy(file).string()));
}

void OutputPaths::add_document(const fs::path& file, std::string_view text,
                               const CommentMarks& marks, OutputFiles& files) const {
  files.add(file, [&](std::ostream& out) { write_with_checksum(text, marks, out); });
  keep_if_edited(file);
}

void OutputPaths::export_model(const Instance& instance) const {
  if (!model_) return;
  const milp::LinearModel model = instance.linear_model();
  OutputFiles files;
  add_document(*model_,
               text_of([&](std::ostream& out) { milp::write_mps(model, problem_.name, out); }),
               kMpsComment, files);
  files.commit();
  if (const double divisor = milp::cost_divisor(model); divisor != 1) {
    warn_(fmt::format("the costs in {} are divided by {:g}, since solvers take 1e20 for infinity",
                      model_->string(), divisor));
  }
}

void OutputPaths::write(const Report& report) const {
  const auto add_single_files = [&](OutputFiles& files) {
    if (workbook_) {
      files.add(*workbook_, [&](std::ostream& file) { write_workbook(report, file); });
      keep_if_edited(*workbook_);
    }
    if (page_) {
      add_document(*page_, text_of([&](std::ostream& out) { write_html(report, out); }),
                   kHtmlComment, files);
    }
    for (const auto& [option, script] : report.documents)
      add_document(documents_.at(option), script, kSqlComment, files);
  };
  if (!folder_) {
    OutputFiles files;
    add_single_files(files);
    return files.commit();
  }
  OutputFolder folder(*folder_, kSolveCommand, force_, inputs_);
  folder.add(summary_table(report));
  for (const ResultTable& table : report.tables) folder.add(table);
  add_single_files(folder.files());
  folder.commit(warn_);
}

}  // namespace fabevo
