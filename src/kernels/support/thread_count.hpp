#pragma once

#include <filesystem>
#include <optional>

namespace escalier::kernels {

/// The processors' worth of time that the process's control groups allow it, rounded up: the least
/// quota of its own group and those above it, in version 1 or 2. `root` stands for "/".
std::optional<unsigned> processor_quota(const std::filesystem::path& root = "/");

/// How many threads to use if the user has not said: OMP_NUM_THREADS if it is set, and otherwise
/// what OpenMP would take, within the quota.
unsigned default_threads();

/// As many of these as OpenMP's thread limit and nesting settings would grant the calling thread.
unsigned grantable_threads(unsigned wanted);

}  // namespace escalier::kernels
