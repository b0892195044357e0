#include "src/app/output_paths.hpp"

#include "host/milp/mps.hpp"
#include "src/io/files.hpp"
#include "src/report/writers.hpp"

namespace fabevo {

std::vector<OptionSpec> file_options(const ProblemKind& kind) {
  std::vector<OptionSpec> specs{
      {"out", "DIR", "write every result table there as CSV"},
      {"report", "FILE.html", "write a page with the answer and its plots"}};
  if (kind.is_linear)
    specs.push_back({"export-model", "FILE.mps", "write the problem for any LP or MILP solver"});
  return specs;
}

Destinations::Destinations(const ProblemKind& kind, const Options& options)
    : folder_(options.text("out")),
      page_(options.text("report")),
      model_(options.text("export-model")) {
  for (const std::string& option : kind.documents) {
    if (const auto path = options.text(option)) documents_[option] = *path;
  }
}

void Destinations::prepare(const ProblemKind& kind, const Study& study) const {
  if (folder_) make_folder(*folder_);
  if (page_) require_writable(*page_, study.files());
  if (model_) require_writable(*model_, study.files());
  for (const auto& [option, path] : documents_) require_writable(path, study.files());
  if (!folder_) return;
  require_writable(*folder_ / "summary.csv", study.files());
  for (const std::string& table : kind.result_tables) {
    require_writable(*folder_ / (table + ".csv"), study.files());
  }
}

void Destinations::export_model(const ProblemKind& kind, const Instance& instance) const {
  if (!model_) return;
  const milp::LinearModel model = instance.linear_model();
  OutputFiles files;
  files.add(*model_, [&](std::ostream& file) { milp::write_mps(model, kind.name, file); });
  files.commit();
}

void Destinations::write(const Report& report) const {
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

}  // namespace fabevo
