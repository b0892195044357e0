// The tables that capacity reads, with the meaning of each column and an example.
#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::capacity {

std::vector<TableSpec> input_tables();
Example template_example();

}  // namespace fabevo::capacity
