#include "src/app/output_paths.hpp"

#include "host/milp/mps.hpp"
#include "src/io/files.hpp"
#include "src/report/writers.hpp"

namespace fabevo {

std::vector<OptionSpec> file_options(const ProblemSpec& problem) {
  std::vector<OptionSpec> specs{
      {"out", "DIR", "write every result table there as CSV"},
      {"report", "FILE.html", "write a page with the answer and its plots"}};
  if (problem.is_linear)
    specs.push_back({"export-model", "FILE.mps", "write the problem for any LP or MILP solver"});
  return specs;
}

OutputPaths::OutputPaths(const ProblemSpec& problem, const Options& options)
    : folder_(options.text("out")),
      page_(options.text("report")),
      model_(options.text("export-model")) {
  for (const std::string& option : problem.documents) {
    if (const auto path = options.text(option)) documents_[option] = *path;
  }
}

void OutputPaths::prepare(const ProblemSpec& problem, const LoadedInput& loaded) const {
  if (folder_) make_folder(*folder_);
  if (page_) require_writable(*page_, loaded.files());
  if (model_) require_writable(*model_, loaded.files());
  for (const auto& [option, path] : documents_) require_writable(path, loaded.files());
  if (!folder_) return;
  require_writable(*folder_ / "summary.csv", loaded.files());
  for (const std::string& table : problem.result_tables) {
    require_writable(*folder_ / (table + ".csv"), loaded.files());
  }
}

void OutputPaths::export_model(const ProblemSpec& problem, const Instance& instance) const {
  if (!model_) return;
  const milp::LinearModel model = instance.linear_model();
  OutputFiles files;
  files.add(*model_, [&](std::ostream& file) { milp::write_mps(model, problem.name, file); });
  files.commit();
}

void OutputPaths::write(const Report& report) const {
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
