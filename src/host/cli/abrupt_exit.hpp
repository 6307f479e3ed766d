#pragma once

#include <optional>
#include <string>

namespace escalier::cli {

enum ExitCode : int {
  answered = 0,
  failed = 1,

  limit_reached = 3,

  check_failed = 5,
  signalled = 128,
};

/// Makes signals, the time limit, and a failed allocation inside GMP, FLINT, NTL or OpenMP end the
/// process at once, with a message and the right exit code, wherever it is: in a long
/// multiplication or a blocked read too.
class AbruptExits {
 public:
  explicit AbruptExits(std::optional<double> time_limit);
  AbruptExits(const AbruptExits&) = delete;
  AbruptExits& operator=(const AbruptExits&) = delete;
  ~AbruptExits();
};

/// A file to remove on such an exit. There is room for four.
void remove_on_abrupt_exit(const std::string& path);

}  // namespace escalier::cli
