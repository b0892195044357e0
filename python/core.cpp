// The C++ library as fabevo._core. Whatever may take long runs without the GIL.
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "fabevo/fabevo.hpp"
#include "src/problems/registry.hpp"

namespace fabevo {
namespace {

namespace py = pybind11;

using Unlocked = py::call_guard<py::gil_scoped_release>;
using Genes = py::array_t<i64, py::array::c_style>;
using Bytes = py::array_t<std::uint8_t, py::array::c_style>;
using Flag = std::atomic<bool>;

template <class Gene>
std::span<const Gene> values_of(const py::array_t<Gene, py::array::c_style>& genes) {
  return {genes.data(), static_cast<std::size_t>(genes.size())};
}

void add_errors(py::module_& module) {
  const py::handle base = py::register_exception<Error>(module, "Error");
  py::register_exception<InputError>(module, "InputError",
                                     py::make_tuple(base, py::handle(PyExc_ValueError)));
  py::register_exception<BackendError>(module, "BackendError", base);
}

void add_problem(py::module_& module) {
  py::class_<Flag>(module, "Flag")
      .def(py::init([] { return std::make_unique<Flag>(false); }))
      .def("set", [](Flag& flag) { flag = true; });
  py::class_<DataTable>(module, "Table")
      .def(py::init<std::vector<std::string>, std::vector<std::vector<Value>>>());
  py::class_<Progress>(module, "Progress")
      .def_readonly("generation", &Progress::generation)
      .def_readonly("seconds", &Progress::seconds)
      .def_readonly("objective", &Progress::objective)
      .def_readonly("bound", &Progress::bound)
      .def_readonly("seconds_left", &Progress::seconds_left)
      .def_readonly("phase", &Progress::phase);
  py::class_<Result>(module, "Result")
      .def("json", &Result::json, Unlocked())
      .def("warnings", &Result::warnings);
  py::class_<Problem>(module, "Problem")
      .def(py::init(
          [](const std::string& kind, const std::string& input, const Parameters& parameters) {
            const py::gil_scoped_release unlocked;
            return Problem::load(kind, input, parameters);
          }))
      .def("warnings", &Problem::warnings)
      .def("solve", [](const Problem& problem, const std::function<void(Progress)>& on_progress,
                       const Flag& interrupt) {
        const py::gil_scoped_release unlocked;
        return problem.solve({}, {on_progress, &interrupt});
      });
  module.def("first_table",
             [](const std::string& kind) { return require_problem(kind).tables.front().name; });
}

/// Runs `score` without the GIL, and returns its objectives and its violations as two arrays.
py::tuple scores_of(const std::function<std::vector<Fitness>()>& score) {
  std::vector<Fitness> fitness;
  {
    const py::gil_scoped_release unlocked;
    fitness = score();
  }
  py::array_t<double> objective(std::ssize(fitness));
  py::array_t<double> violation(std::ssize(fitness));
  std::ranges::transform(fitness, objective.mutable_data(), &Fitness::objective);
  std::ranges::transform(fitness, violation.mutable_data(), &Fitness::violation);
  return py::make_tuple(objective, violation);
}

void add_evaluator(py::module_& module) {
  py::class_<GeneRange>(module, "GeneRange")
      .def_readonly("lowest", &GeneRange::lowest)
      .def_readonly("highest", &GeneRange::highest)
      .def_readonly("name", &GeneRange::name);
  py::class_<PopulationEvaluator>(module, "Evaluator")
      .def(py::init([](const Problem& problem) {
        const py::gil_scoped_release unlocked;
        return PopulationEvaluator(problem);
      }))
      .def("genes", &PopulationEvaluator::genes, py::return_value_policy::copy)
      .def("maximized", &PopulationEvaluator::maximized)
      .def("backend", &PopulationEvaluator::backend, Unlocked())
      .def("take_warnings", &PopulationEvaluator::take_warnings, Unlocked())
      .def("evaluate",
           [](PopulationEvaluator& evaluator, const Genes& genomes, const Flag& interrupt) {
             return scores_of([&] { return evaluator.evaluate(values_of(genomes), &interrupt); });
           })
      .def("evaluate_bytes",
           [](PopulationEvaluator& evaluator, const Bytes& genomes, const Flag& interrupt) {
             return scores_of(
                 [&] { return evaluator.evaluate_bytes(values_of(genomes), &interrupt); });
           })
      .def("evaluate_packed",
           [](PopulationEvaluator& evaluator, const Bytes& genomes, const Flag& interrupt) {
             return scores_of([&] {
               return evaluator.evaluate_packed(std::as_bytes(values_of(genomes)), &interrupt);
             });
           })
      .def("improve",
           [](PopulationEvaluator& evaluator, Genes& genomes, u64 seed, std::optional<u32> trials,
              const Flag& interrupt) {
             const std::span genes(genomes.mutable_data(),
                                   static_cast<std::size_t>(genomes.size()));
             return scores_of([&] { return evaluator.improve(genes, {seed, trials}, &interrupt); });
           })
      .def("plan", [](const PopulationEvaluator& evaluator, const Genes& genome) {
        const py::gil_scoped_release unlocked;
        return evaluator.plan(values_of(genome));
      });
}

}  // namespace
}  // namespace fabevo

PYBIND11_MODULE(_core, module) {
  fabevo::add_errors(module);
  fabevo::add_problem(module);
  fabevo::add_evaluator(module);
}
