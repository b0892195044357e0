#pragma once

#include <string_view>

namespace fabevo {

/// The names that --tune took in some release, and that some problem no longer has. Commands and
/// checkpoints may still give them.
inline constexpr std::string_view kRetiredTuningNames =
    "alternatives_per_doubling best_move_share best_move_views box_radius branching_work "
    "core_ratio crossover_rate depth_bits dive_allowance dive_fix_value dive_noise dive_rounds "
    "dive_share dives dual_averaging dual_step dual_step_decay duals_share end_share "
    "exact_warm_up_stagnation extra_swap_candidates few_items few_items_generations "
    "final_descent_divisor first_sweeps_max first_sweeps_min first_sweeps_total flips_min "
    "flips_total free_candidates generations_max generations_min generations_total "
    "gpu_pricing_views greedy_share "
    "hopeless_ratio initial_redraw integer_box_radius integer_polish_generations "
    "items_in_a_second items_per_distance items_per_first_sweep iterations_per_item "
    "lengthen_divisor linear_share machines_per_task max_alternatives max_branching_operations "
    "max_crossover_share max_dive_stagnation max_exact_groups max_exact_operations max_exchanged "
    "max_items max_middle_searches max_multiplier_share max_open_nodes max_operations_per_machine "
    "max_penalty_spread max_redrawn max_rounds max_stagnation max_surplus max_tabu_steps "
    "max_threshold max_tool_price max_untimed_items min_distance min_multiplier_share "
    "min_probability "
    "min_threshold min_trials mutated_products mutation_rate polish_generations pool_per_item "
    "pool_per_operation population_max population_min population_total pricing_work "
    "primal_averaging primal_step proof_share quick_proof_share recentre_divisor "
    "recombine_iterations recombine_share recombined_per_item relaxation_share rounds_min "
    "rounds_total start_share steepness steps_per_sample sure_ratio tie_divisor "
    "tie_generations_max tie_generations_min tie_generations_total time_share "
    "tool_generations_max tool_generations_min tool_generations_total uniform_share volume_share "
    "volume_weight warm_up_generations warm_up_generations_max warm_up_generations_min "
    "warm_up_generations_total warm_up_share warm_up_stagnation";

}  // namespace fabevo
