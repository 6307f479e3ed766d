#include "kernels/workers.hpp"

#include <omp.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <fstream>

namespace escalier::kernels {

/// Counts the time of the outermost parallel region.
class Workers::Region {
 public:
  explicit Region(Shared& shared) : shared_(shared), is_outermost_(shared.regions++ == 0) {}
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region() {
    --shared_.regions;
    if (is_outermost_) {
      shared_.nanoseconds +=
          (std::chrono::steady_clock::now() - start_) / std::chrono::nanoseconds(1);
    }
  }

 private:
  Shared& shared_;
  bool is_outermost_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

double Workers::parallel_seconds() const {
  return 1e-9 * static_cast<double>(shared_->nanoseconds);
}

// Nested OpenMP regions would need a process-wide setting, so the teams' leaders are plain threads.
void Workers::in_teams(unsigned teams,
                       const std::function<void(unsigned, const Workers&)>& task) const {
  if (threads_ < teams || teams <= 1) {
    for (unsigned team = 0; team < teams; ++team) {
      task(team, *this);
    }
    return;
  }
  const Region region(*shared_);
  std::exception_ptr failure;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      if (!shared_->abandoned.exchange(true)) {
        failure = std::current_exception();
      }
    }
  };
  const auto lead = [&](unsigned team) {
    guarded([&] { task(team, with_threads((threads_ + teams - 1 - team) / teams)); });
  };
  std::vector<std::jthread> others;
  for (unsigned team = 1; team < teams; ++team) {
    guarded([&] { others.emplace_back(lead, team); });
  }
  lead(0);
  others.clear();
  if (failure) {
    shared_->abandoned = false;
    std::rethrow_exception(failure);
  }
}

void Workers::for_each(std::size_t count,
                       const std::function<void(std::size_t, unsigned)>& task) const {
  if (threads_ == 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) {
      poll();
      task(index, 0);
    }
    return;
  }
  const Region region(*shared_);
  std::atomic<std::size_t> next = 0;
  std::atomic<unsigned> joined = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  // The team keeps its size whatever the count: resizing it would end and start threads.
#pragma omp parallel num_threads(threads_)
  {
    const unsigned worker = joined++;
    try {
      while (worker < count && !failed) {
        poll();
        const std::size_t index = next++;
        if (index >= count) {
          break;
        }
        task(index, worker);
      }
    } catch (...) {
      if (!failed.exchange(true)) {
        failure = std::current_exception();
      }
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

unsigned available_cores() {
  long cores = omp_get_num_procs();
  long quota = 0;
  long period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && quota > 0 && period > 0) {
    cores = std::min(cores, (quota + period - 1) / period);
  }
  return static_cast<unsigned>(std::max(1L, cores));
}

}  // namespace escalier::kernels
