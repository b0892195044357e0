#include "src/cli/destinations.hpp"

#include "host/milp/mps.hpp"
#include "src/io/files.hpp"
#include "src/report/writers.hpp"

namespace fabevo::cli {

std::vector<OptionSpec> output_options(const ProblemKind& kind) {
  std::vector<OptionSpec> specs{
      {"format", "NAME", "of standard output: text, json, or csv for the plan table alone"},
      {"out", "DIR", "write every result table there as CSV"},
      {"report", "FILE.html", "write a page with the answer and its plots"}};
  if (kind.is_linear)
    specs.push_back({"export-model", "FILE.mps", "write the problem for any LP or MILP solver"});
  return specs;
}

Destinations::Destinations(const ProblemKind& kind, const Options& options)
    : format_(options.choice<Format>("format", {"text", "json", "csv"})),
      folder_(options.text("out")),
      page_(options.text("report")),
      model_(options.text("export-model")) {
  for (const std::string& option : kind.documents) {
    if (const auto path = options.text(option)) documents_[option] = *path;
  }
}

void Destinations::prepare(const ProblemKind& kind, const Input& input) const {
  if (folder_) make_folder(*folder_);
  if (page_) require_writable(*page_, input.files());
  if (model_) require_writable(*model_, input.files());
  for (const auto& [option, path] : documents_) require_writable(path, input.files());
  if (!folder_) return;
  require_writable(*folder_ / "summary.csv", input.files());
  for (const std::string& table : kind.result_tables) {
    require_writable(*folder_ / (table + ".csv"), input.files());
  }
}

void Destinations::export_model(const ProblemKind& kind, const Instance& instance) const {
  if (!model_) return;
  const milp::LinearModel model = instance.linear_model();
  OutputFiles files;
  files.add(*model_, [&](std::ostream& file) { milp::write_mps(model, kind.name, file); });
  files.commit();
}

void Destinations::write(const Report& report, std::ostream& out) const {
  if (format_ == Format::kText) write_text(report, out);
  if (format_ == Format::kJson) write_json(report, out);
  if (format_ == Format::kCsv && !report.tables.empty()) write_csv(report.tables.front(), out);

  OutputFiles files;
  if (folder_) {
    add_csv(files, *folder_, summary_table(report));
    for (const ResultTable& table : report.tables) add_csv(files, *folder_, table);
  }
  if (page_) files.add(*page_, [&](std::ostream& file) { write_html(report, file); });
  for (const auto& document : report.documents)
    files.add(documents_.at(document.first), [&](std::ostream& file) { file << document.second; });
  files.commit();
}

}  // namespace fabevo::cli
