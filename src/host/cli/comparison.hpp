#pragma once

#include <string>

#include "cli/arguments.hpp"

namespace escalier::cli {

struct Comparison {
  std::string report;  ///< A table, or JSON.
  bool agreed = true;
  bool has_failure = false;  ///< Of a back end that is available and was not cut off.
};

/// Runs the problem on each back end in a child process, whose memory can be measured and which can
/// be cut off. The caller must not have started threads or CUDA.
Comparison compare_backends(const Problem& problem, const Arguments& arguments);

}  // namespace escalier::cli
