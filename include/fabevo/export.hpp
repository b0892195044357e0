#pragma once

/// Marks what the shared library offers. All else in it is hidden.
#define FABEVO_API __attribute__((visibility("default")))
