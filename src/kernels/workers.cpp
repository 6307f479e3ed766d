#include "kernels/workers.hpp"

#include <omp.h>

#include <atomic>
#include <exception>
#include <fstream>

namespace escalier::kernels {

void Workers::for_each(std::size_t count,
                       const std::function<void(std::size_t, unsigned)>& task) const {
  if (threads_ == 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) {
      poll();
      task(index, 0);
    }
    return;
  }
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
