#pragma once

#include "fabevo/model.hpp"
#include "kernels/problems/custom/problem.hpp"

namespace fabevo::custom {

/// Fills in the problem's `model` and `arrays`, and returns a digest of the values. Throws
/// InputError for a member with no value, a value with no member, and one that does not fit.
u64 set_members(const ModelLayout& layout, const MemberValues& values, Problem& problem);

}  // namespace fabevo::custom
