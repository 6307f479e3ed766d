#pragma once

#include <atomic>
#include <chrono>

#include "escalier/options.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::runtime {

/// Watches one call's limits and its cancellation. The options must outlive it.
class Monitor {
 public:
  /// Throws InputError for options that are out of range.
  explicit Monitor(const Options& options, std::function<void()> also_poll = {});

  /// Threads whose `poll` throws LimitError or Cancelled. They must not outlive the monitor.
  [[nodiscard]] kernels::Workers workers();
  [[nodiscard]] double seconds() const;

 private:
  void poll();
  void admit(double bytes) const;

  const Options& options_;
  std::function<void()> also_poll_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::size_t initial_memory_ = 0;
  std::atomic<double> next_memory_check_ = 0;
  std::atomic<bool> memory_exceeded_ = false;
};

}  // namespace escalier::runtime
