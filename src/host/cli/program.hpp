#pragma once

#include "escalier/options.hpp"

namespace escalier::cli {

/// Where this process stands among others that run the same command.
struct Placement {
  Cluster* cluster = nullptr;
  unsigned rank_on_node = 0;
  bool allows_threads = true;  ///< False under an MPI that takes only processes of one thread.
};

/// The whole command line. Returns the exit code. Only the first rank reads, prints and writes.
int run_program(int count, const char* const* words, const Placement& placement = {});

}  // namespace escalier::cli
