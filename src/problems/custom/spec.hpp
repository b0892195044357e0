// A user's model, as a job sees it. It is not in the program's list: a model is code, and so is
// only ever taken from a caller of the library.
#pragma once

#include "host/problems/custom/model.hpp"
#include "src/app/loaded_input.hpp"

namespace fabevo::custom {

const ProblemSpec& spec();

LoadedInput as_input(Model model);

}  // namespace fabevo::custom
