#pragma once

#include <functional>

namespace fabevo::sql {

/// Runs `work` on the one thread that may call libpg_query, and waits for it. That library takes a
/// pthread key for each thread that calls it and never frees it, and a process has only 1,024.
/// `work` must not throw.
void on_parser_thread(const std::function<void()>& work);

}  // namespace fabevo::sql
