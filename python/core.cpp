// The C++ library as fabevo._core. Whatever may take long runs without the GIL.
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "fabevo/fabevo.hpp"
#include "src/api/internals.hpp"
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
      .def(py::init<std::vector<std::string>, std::vector<std::vector<Value>>>())
      .def(py::pickle(
          [](const DataTable& table) { return py::make_tuple(table.columns, table.rows); },
          [](const py::tuple& state) {
            return DataTable{state[0].cast<std::vector<std::string>>(),
                             state[1].cast<std::vector<std::vector<Value>>>()};
          }));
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
      .def("digests", &ProblemInternals::digests)
      .def("solve", [](const Problem& problem, const Parameters& parameters,
                       const std::function<void(Progress)>& on_progress, const Flag& interrupt) {
        const py::gil_scoped_release unlocked;
        return problem.solve(parameters, {on_progress, &interrupt});
      });
  module.def("table_names", [](const std::string& kind) {
    std::vector<std::string> names;
    for (const TableSpec& table : require_problem(kind).tables) names.emplace_back(table.name);
    return names;
  });
}

template <class Number>
MemberValue member_value(const py::array& given) {
  const py::array_t<Number, py::array::c_style> array(given);
  if (array.ndim() == 0) return *array.data();
  if (array.ndim() == 1) return {array.data(), array.shape(0)};
  return {array.data(), array.shape(0), array.shape(1)};
}

/// `ranges` are for Integers, and `size` for the others.
Encoding encoding_of(const std::string& kind, i64 size, const std::vector<GeneRange>& ranges) {
  if (kind == "Permutation") return Permutation(size);
  if (kind == "Bits") return Bits(size);
  return Integers(ranges);
}

void add_model(py::module_& module) {
  module.def(
      "compile", [](const std::string& file, const std::string& text, const std::string& name,
                    const std::string& encoding, i64 size, const std::vector<GeneRange>& ranges,
                    const std::map<std::string, py::array>& arrays, bool exact) {
        MemberValues members;
        for (const auto& [member, array] : arrays) {
          const char kind = array.dtype().kind();
          const auto whole = kind == 'i' ? member_value<i64> : member_value<u64>;
          members.emplace_back(member, kind == 'f' ? member_value<double>(array) : whole(array));
        }
        const py::gil_scoped_release unlocked;
        return ProblemInternals::compile(file, text, name, encoding_of(encoding, size, ranges),
                                         members, {{"exact", exact}});
      });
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
      .def(py::init<i64, i64, std::string>())
      .def_readonly("lowest", &GeneRange::lowest)
      .def_readonly("highest", &GeneRange::highest)
      .def_readonly("name", &GeneRange::name);
  py::class_<PopulationEvaluator>(module, "Evaluator")
      .def(py::init([](const Problem& problem, const Parameters& parameters) {
        const py::gil_scoped_release unlocked;
        return PopulationEvaluator(problem, parameters);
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
  fabevo::add_model(module);
}
