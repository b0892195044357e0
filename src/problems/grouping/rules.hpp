// The rules on which products may share a group.
#pragma once

#include "host/problems/grouping/model.hpp"
#include "src/io/table/name_index.hpp"

namespace fabevo::grouping {

/// Adds the rows of a table of product, other and rule to the limits.
void read_rules(const Table& table, const NameIndex& products, partition::GroupLimits& limits);

/// Each set of rules that no plan can obey, in words.
std::vector<std::string> contradictions(const Model& model);

/// Each rule that a plan breaks, and each group that is too large, in words.
std::vector<std::string> broken_rules(const Model& model, const Genome& plan);

}  // namespace fabevo::grouping
