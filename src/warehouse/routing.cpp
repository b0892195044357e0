#include "src/warehouse/routing.hpp"

#include <algorithm>

#include "src/warehouse/access_paths.hpp"

namespace fabevo::warehouse {
namespace {

/// The relation with these levels that has the fewest rows, and of those the narrowest; or kNone.
u32 smallest_with(std::span<const Relation> relations, std::span<const u32> levels) {
  const auto size = [&](u32 i) {
    return std::pair(relations[i].rows, relations[i].contents.levels.size());
  };
  u32 best = kNone;
  for (u32 i = 0; i < relations.size(); ++i) {
    if (std::ranges::includes(relations[i].contents.levels, levels) &&
        (best == kNone || size(i) < size(best)))
      best = i;
  }
  return best;
}

class Router {
 public:
  Router(const sql::Star& star, const Workload& workload, std::vector<Relation> chosen, u64 facts,
         sql::Dialect dialect)
      : star_(star),
        workload_(workload),
        chosen_(std::move(chosen)),
        facts_(facts),
        may_index_(dialect == sql::Dialect::kPostgresql) {
    for (const AnalyzedQuery& analyzed : workload)
      routing_.routes.push_back({kNone, analyzed.obstacle});
  }

  /// A query that stays on the facts changes its view's measures and indexes, and a view that is
  /// left out changes routes. So the steps repeat until nothing changes.
  Routing route() {
    lay_out();
    while (keep_slow_queries_on_facts() || leave_out_idle_views()) lay_out();
    for (Route& route : routing_.routes) {
      if (route.reason) route.relation = kNone;
      if (route.relation == kNone && !route.reason)
        route.reason.emplace("no chosen view has its columns");
    }
    return std::move(routing_);
  }

 private:
  void lay_out() {
    std::vector<Relation>& relations = routing_.relations;
    relations = chosen_;
    std::vector<std::vector<const AnalyzedQuery*>> readers(relations.size());
    for (std::size_t i = 0; i < workload_.size(); ++i) {
      const sql::Query* query = workload_[i].usable();
      Route& route = routing_.routes[i];
      if (query == nullptr) continue;
      route.relation = smallest_with(relations, star_.places_of(query->needs().columns));
      if (route.relation != kNone && !route.reason)
        readers[route.relation].push_back(&workload_[i]);
    }
    for (std::size_t i = relations.size(); i-- > 0;) {
      Relation& relation = relations[i];
      add_measures_and_indexes(star_, std::move(readers[i]), relation.rows, may_index_,
                               relation.contents);
      relation.source = smallest_with(std::span(relations).first(i), relation.contents.levels);
      if (relation.source == kNone) continue;
      relations[relation.source].contents.measures.insert(relation.contents.measures.begin(),
                                                          relation.contents.measures.end());
    }
  }

  bool keep_slow_queries_on_facts() {
    bool changed = false;
    for (std::size_t i = 0; i < workload_.size(); ++i) {
      Route& route = routing_.routes[i];
      if (route.relation == kNone || route.reason) continue;
      const Relation& relation = routing_.relations[route.relation];
      route.reason = why_not_worthwhile(
          estimate_reads(star_, *workload_[i].usable(), relation.contents, relation.rows),
          workload_[i].entry, relation.is_required ? std::nullopt : std::optional(facts_));
      changed |= route.reason.has_value();
    }
    return changed;
  }

  /// Leaves out each view whose queries all stay on the facts, or whose source is nearly as small.
  /// A view that no query of the workload asks for was chosen for others, and stays.
  bool leave_out_idle_views() {
    const std::vector<Relation>& relations = routing_.relations;
    std::vector<u32> asked(relations.size());
    std::vector<u32> read(relations.size());
    for (const auto& [relation, reason] : routing_.routes) {
      if (relation == kNone) continue;
      ++asked[relation];
      read[relation] += reason ? 0 : 1;
    }
    for (u32 i = 0; i < relations.size(); ++i) {
      const u32 source = relations[i].source;
      const bool is_near_source =
          source != kNone && static_cast<double>(relations[i].rows) >
                                 kMaxShareLeft * static_cast<double>(relations[source].rows);
      if (relations[i].is_required || asked[i] == 0 || (read[i] > 0 && !is_near_source)) continue;
      chosen_.erase(chosen_.begin() + i);
      return true;
    }
    return false;
  }

  const sql::Star& star_;
  const Workload& workload_;
  std::vector<Relation> chosen_;
  u64 facts_;
  bool may_index_;
  Routing routing_;
};

}  // namespace

Routing route_queries(const sql::Star& star, const Workload& workload, std::vector<Relation> chosen,
                      u64 facts, sql::Dialect dialect) {
  return Router(star, workload, std::move(chosen), facts, dialect).route();
}

}  // namespace fabevo::warehouse
