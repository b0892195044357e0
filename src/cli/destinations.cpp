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

Destinations::Destinations(const Options& options)
    : format_(options.choice<Format>("format", {"text", "json", "csv"})),
      folder_(options.text("out")),
      page_(options.text("report")),
      model_(options.text("export-model")) {}

void Destinations::prepare(const ProblemKind& kind, const Input& input) const {
  if (folder_) make_folder(*folder_);
  if (page_) require_writable(*page_, input.files());
  if (model_) require_writable(*model_, input.files());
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
  const auto add_table = [&](const std::filesystem::path& folder, const ResultTable& table) {
    files.add(folder / (table.name() + ".csv"),
              [&](std::ostream& file) { write_csv(table, file); });
  };
  if (folder_) {
    add_table(*folder_, summary_table(report));
    for (const ResultTable& table : report.tables) add_table(*folder_, table);
  }
  if (page_) files.add(*page_, [&](std::ostream& file) { write_html(report, file); });
  files.commit();
}

}  // namespace fabevo::cli
