// The whole public interface.
#pragma once

#include "fabevo/error.hpp"
#include "fabevo/evaluator.hpp"
#include "fabevo/minimize.hpp"
#include "fabevo/problem.hpp"
