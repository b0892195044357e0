#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::warehouse {

/// The facts `maintenance` and `spare_parts`, as data/warehouse/schema.sql has them.
Generator example();

}  // namespace fabevo::warehouse
