// What a checkpoint holds of a search for purchases.
#pragma once

#include "host/ga/search_record.hpp"
#include "host/milp/linear_model.hpp"
#include "host/problems/capacity/purchases.hpp"

namespace fabevo::capacity {

/// The signature of such a record. The checkpoint's fingerprint has the input and the options.
u64 purchase_signature();

/// Stores a purchase as the record's best genome, and the rows of the master as its archive.
void store(const Bought& bought, const milp::LinearModel& master, SearchRecord& record);

Bought stored_purchase(const SearchRecord& record);
void add_stored_cuts(const SearchRecord& record, milp::LinearModel& master);

}  // namespace fabevo::capacity
