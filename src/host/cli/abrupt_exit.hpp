#pragma once

#include <optional>
#include <string>

namespace escalier::cli {

enum ExitCode : int {
  answered = 0,
  failed = 1,
  bad_input = 2,
  limit_reached = 3,
  no_backend = 4,
  check_failed = 5,
  signalled = 128,
};

/// Makes signals, the time limit, and a failed allocation inside GMP end the process at once, with
/// a message and the right exit code, wherever it is: in a long multiplication or a blocked read
/// too.
void arm_abrupt_exits(std::optional<double> time_limit);

/// A file to remove on such an exit. There is room for two.
void remove_on_abrupt_exit(const std::string& path);

}  // namespace escalier::cli
