#include "src/app/problem_spec.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/problems/grouping/memetic.hpp"
#include "host/problems/grouping/regrouping/lines.hpp"
#include "host/problems/grouping/regrouping/samples.hpp"
#include "src/app/tuning.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/problems/grouping/columns.hpp"
#include "src/problems/grouping/rules.hpp"
#include "src/problems/grouping/tables.hpp"
#include "src/problems/partition/plan.hpp"

namespace fabevo::grouping {
namespace {

struct Parameter {
  const char* name;
  double Oee::* field;
  Range range;
  const char* help;
};

constexpr Range kShare{0.001, 1};
constexpr std::array<Parameter, 8> kParameters{{
    {"tool-minutes", &Oee::tool_minutes, {0.001, 1e9}, "minutes that one tool has in one period"},
    {"availability", &Oee::availability, kShare, "the share of that time that a tool is up"},
    {"utilization-high", &Oee::utilization_high, kShare,
     "U: the utilization of a group of many products"},
    {"utilization-low", &Oee::utilization_low, kShare, "L: the utilization of a product alone"},
    {"utilization-rate",
     &Oee::utilization_rate,
     {0, 1},
     "r in utilization = U - (U - L) * r^(n-1), for n products"},
    {"mixing", &Oee::mixing, kShare, "the yield of any group of several products"},
    {"yield-penalty", &Oee::yield_penalty, kShare, "the yield kept with each further yield family"},
    {"changeover", &Oee::changeover, {0, 1e9}, "minutes per period for each further setup family"},
}};

Oee read_oee(const Options& options, TimeUnit period_length) {
  Oee oee = options.choice<bool>("oee", {"low", "high"}) ? Oee::high() : Oee();
  if (const i64 minutes = minutes_in(period_length))
    oee.tool_minutes = static_cast<double>(minutes);
  for (const Parameter& parameter : kParameters) {
    oee.*parameter.field =
        options.number(parameter.name, parameter.range).value_or(oee.*parameter.field);
  }
  oee.mixes_families = options.choice<bool>("mixing-between", {"products", "families"});
  if (const auto level = options.number("service-level", {0, 100})) {
    if (*level < 0.5 || *level >= 1)
      options.fail("service-level", "a share from 0.5 up to, but not including, 1");
    oee.safety_factor = normal_quantile(*level);
  }
  if (oee.utilization_low > oee.utilization_high) {
    throw InputError(fmt::format("--utilization-low is {}, which is above --utilization-high, {}",
                                 oee.utilization_low, oee.utilization_high));
  }
  return oee;
}

/// Turns units into minutes, and sets the families. An empty family is one like any other.
void apply_products(const Table& table, const NameIndex& products, Demand& demand) {
  const std::vector<double> minutes = table.numbers("minutes", {0, 1e9}, 1);
  NameIndex listed;
  const std::vector<u32> rows = list_once(table, "product", listed);
  NameIndex yield_families;
  NameIndex setup_families;
  for (u32 product = 0; product < products.size(); ++product) {
    u32 number = listed.find(products[product]);
    if (number == kNone) number = listed.find_code(products[product], table);
    if (number == kNone) {
      table.fail(fmt::format("{} has demand, but no row here{}", quote(products[product]),
                             suggestion(products[product], listed.list())));
    }
    demand.yield_family[product] = yield_families.add(table.text(rows[number], "yield_family"));
    demand.setup_family[product] = setup_families.add(table.text(rows[number], "setup_family"));
    for (u32 t = 0; t < demand.periods; ++t)
      demand.minutes[(std::size_t{product} * demand.periods) + t] *= minutes[rows[number]];
  }
  table.describe(span_of(listed.list(), "product"));
  if (listed.size() > products.size()) {
    table.warn(fmt::format("products that are not in the demand table were left out: {}",
                           listed.size() - products.size()));
  }
}

/// By the formula, such a product still raises the utilization of its group, and can save a tool.
void warn_of_idle_products(const Table& table, const Model& model) {
  std::vector<std::string> idle;
  for (std::size_t product = 0; product < model.products.size(); ++product) {
    const auto own = std::span(model.demand.minutes)
                         .subspan(product * model.demand.periods, model.demand.periods);
    if (std::ranges::max(own) == 0) idle.push_back(model.products[product]);
  }
  if (idle.empty()) return;
  table.warn(
      "these products need no tool time, but still count towards the utilization of their "
      "groups, so delete any that are not made: " +
      some_of(idle));
}

class GroupingInstance final : public Instance {
 public:
  GroupingInstance(Input& input, const Options& options)
      : tuning_(read_tuning<Tuning>(options)), tradeoff_(options.has("tradeoff")) {
    constexpr double kMaxTools = 1e12;
    Table demand = input.table("demand");
    model_.oee = read_oee(options, demand.options().period_length);
    model_.objective = options.choice<Objective>("objective", {"atr", "sse"});
    DemandGrid grid = read_demand(demand, options);
    products_ = std::move(grid.products);
    model_.products = products_.list();
    model_.periods = std::move(grid.periods);
    const std::vector<u32> one_family(products_.size());
    model_.demand = {static_cast<u32>(model_.periods.size()), std::move(grid.units), one_family,
                     one_family};
    if (const auto table = input.find("products")) apply_products(*table, products_, model_.demand);
    warn_of_idle_products(demand, model_);
    if (const auto table = input.find("rules")) read_rules(*table, products_, model_.demand.limits);
    model_.demand.limits.max_size =
        options.count("max-group-size", 1, partition::kMaxItems).value_or(partition::kMaxItems);
    if (const auto table = input.find("current")) lines_ = read_lines(*table, products_);
    if (const auto most = options.count("max-moves", 0, kNone - 1)) {
      if (!lines_) {
        throw InputError(
            "--max-moves needs the table current, with today's group of each product; give "
            "--current FILE");
      }
      lines_->current.max_moves = most;
    }
    if (model_.oee.safety_factor > 0 && model_.demand.periods < 2)
      throw InputError("--service-level needs at least two periods, to tell how demand varies");
    if (compute_metrics(model_, partition::singletons(products_.size())).atr > kMaxTools) {
      throw InputError(
          fmt::format("this demand needs more than {:g} tools; check its units, and --tool-minutes",
                      kMaxTools));
    }
  }

  [[nodiscard]] Report solve(std::size_t method, SolveContext& context,
                             const Table* start) const override {
    const auto plan =
        start != nullptr ? std::optional(read_plan(*start, PlanUse::kStart).labels) : std::nullopt;
    if (auto found = contradictions(model_); !found.empty()) {
      Report none;
      none.violations = std::move(found);
      return none;
    }
    const auto own = static_cast<Method>(method);
    return make_report(
        model_, lines_,
        lines_ ? regroup(model_, lines_->current, own, tuning_, context, plan, tradeoff_)
               : Regrouped{grouping::solve(model_, own, tuning_, context, plan, tradeoff_)});
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    const auto [labels, names] = read_plan(plan, PlanUse::kEvaluate);
    return make_report(model_, lines_, {{{labels}}}, names);
  }

  /// The label of each product's group.
  [[nodiscard]] GenomeEncoding encoding() const override {
    if (const auto found = contradictions(model_); !found.empty()) throw InputError(found.front());
    require_memory_for(model_);
    ThreadPool pool;
    const auto problem = std::make_shared<Problem>(
        Problem(model_.demand, model_.oee, pool, {}, tuning_.search).with_goal({model_.objective}));
    GenomeEncoding encoding{
        .genes = uniform_gene_ranges(products_.list(), products_.size() - 1),
        .make_evaluator = factory_for(problem),
        .objective = [problem](const Score& score) { return problem->objective(score); },
        .report =
            [this](Genome plan) {
              plan.resize(products_.size());
              return make_report(model_, lines_, {{{std::move(plan)}}});
            },
        .local_search =
            [this, problem](SolveContext& context) {
              return prepare_local_search(*problem, model_.objective, tuning_, context);
            }};
    if (lines_) count_moves(*problem, lines_->current, pool, encoding);
    return encoding;
  }

 private:
  /// Has the first labels stand for the lines, and ends each genome with the limit on moves.
  void count_moves(const Problem& plain, const Current& current, ThreadPool& pool,
                   GenomeEncoding& encoding) const {
    const Genome today = fewest_moves(current, {}, {StopToken(), Effort::kLimited}).plan;
    const auto problem = std::make_shared<Regrouping>(regrouping_of(plain, current, today, pool));
    encoding.make_evaluator = factory_for(problem);
    encoding.local_search = [this, problem](SolveContext& /*context*/) {
      return LocalSearch::of(problem, regrouping_params(problem->size(), tuning_));
    };
    encoding.extra_words = 1;
    encoding.encode = [limit = current.limit()](std::span<const i64> genes,
                                                std::span<Word> genome) {
      std::ranges::copy(genes, genome.begin());
      genome.back() = limit;
    };
    encoding.decode = [](std::span<const Word> genome, std::span<i64> genes) {
      std::ranges::copy(genome.first(genes.size()), genes.begin());
    };
  }

  [[nodiscard]] partition::NamedPlan read_plan(const Table& plan, PlanUse use) const {
    return partition::read_plan({plan, use}, {"product", "group", "demand"}, products_);
  }

  Tuning tuning_;
  NameIndex products_;
  Model model_;
  std::optional<NamedLines> lines_;
  bool tradeoff_;
};

std::vector<ResultTable> generate_tables(const Options& options) {
  GeneratorParams params;
  params.products = options.count("products", 1, partition::kMaxItems).value_or(params.products);
  params.periods = options.count("periods", 1, kMaxPeriods).value_or(params.periods);
  params.seed = options.seed();
  const Generated made = generate(params);
  std::vector<std::string> columns = made.model.periods;
  columns.insert(columns.begin(), "product");
  std::vector<ResultTable> tables{
      {"demand", columns}, {"products", {"product", "minutes", "yield_family", "setup_family"}}};
  for (u32 product = 0; product < params.products; ++product) {
    const std::string& name = made.model.products[product];
    tables[0].add({name});
    for (u32 t = 0; t < params.periods; ++t)
      tables[0].add({made.units[(std::size_t{product} * params.periods) + t]});
    tables[1].add({name, made.minutes[product],
                   fmt::format("Y{}", made.model.demand.yield_family[product] + 1),
                   fmt::format("S{}", made.model.demand.setup_family[product] + 1)});
  }
  return tables;
}

std::vector<OptionSpec> own_options() {
  std::vector<OptionSpec> specs{
      {"objective", "NAME",
       "atr, the average tool requirement (default; ties go to the lower SSE), or sse, the sum of "
       "squared errors"},
      {"service-level", "P",
       "size each group for its load in this share of the periods, from 0.5 (default: the mean) up "
       "to 1"},
      {"max-group-size", "N", "the most products in a group"},
      {"max-moves", "K",
       "the most products that may leave their groups in the table current (default: no limit)"},
      {"mixing-between", "WHAT",
       "--mixing applies to a group of several products (default), or of several yield families: "
       "families"},
      {"tradeoff", "", "also find the Pareto front of ATR against SSE"},
      {"layout", "LAYOUT",
       "row-per-product or row-per-period: how the demand table lies (default: as its labels "
       "suggest)"},
      {"periods", "FIRST:LAST", "use only these periods of the demand table"},
      period_length_option(),
      period_order_option(),
      {"missing-periods", "RULE",
       "periods that the labels pass over: skip them (default, with a warning), or count them with "
       "zero demand: zero"},
      {"oee", "PRESET",
       "low (default) or high overall equipment effectiveness: the defaults of the options below"}};
  for (const Parameter& parameter : kParameters) {
    const double low = Oee().*parameter.field;
    const double high = Oee::high().*parameter.field;
    specs.push_back({parameter.name, "X",
                     low == high ? fmt::format("{} ({})", parameter.help, low)
                                 : fmt::format("{} ({} or {})", parameter.help, low, high)});
  }
  specs.push_back(tuning_option());
  return specs;
}

}  // namespace

ProblemSpec spec() {
  using enum ColumnSpec::Kind;
  return {.name = "grouping",
          .purpose = "which products should share a tool group",
          .example = "data/grouping-60 --objective atr --time-limit 2",
          .methods = {kMethodNames.begin(), kMethodNames.end()},
          .tables = input_tables(),
          .plan = {"products", {{"product", kText}, {"group", kText}}},
          .result_tables = {"products", "comparison", "groups", "tradeoff", "tradeoff_products",
                            "moves", "savings"},
          .options = own_options(),
          .tuning = tuning_values<Tuning>(),
          .load = load_instance<GroupingInstance>,
          .generator = {{{"products", "N", "products (default: 60)"},
                         {"periods", "N", "periods of demand (default: 69)"}},
                        generate_tables},
          .kernels = all_kernel_samples(),
          .test_sample = {{"--products", "9", "--periods", "5"}},
          .benchmark_sample = {{"--products", "300"}, {"--objective", "sse"}},
          .template_example = template_example()};
}

}  // namespace fabevo::grouping
