// Plans that need no linear program. Each period makes what it ships, routed by the kernels' rule.
#pragma once

#include "host/problems/capacity/horizon.hpp"

namespace fabevo::capacity {

/// In each period, ships every product as far from its min towards its max as fits. The schedule
/// may break limits, since it builds nothing ahead.
Schedule just_in_time(const Horizon& horizon);

}  // namespace fabevo::capacity
