#pragma once

#include <string>

#include "escalier/escalier.h"

namespace escalier::runtime {

/// Throws the exception being handled as one of the public ones, if it came from a lower layer.
[[noreturn]] void rethrow_publicly();

struct Failure {
  escalier_status status;
  std::string message;
};

/// Of the exception being handled.
Failure current_failure();

[[noreturn]] void throw_as(escalier_status status, const std::string& message);

}  // namespace escalier::runtime
