#include "runtime/monitor.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

#include "algebra/flint_integer.hpp"
#include "escalier/errors.hpp"
#include "kernels/support/thread_count.hpp"
#include "modular/primes.hpp"

namespace escalier::runtime {
namespace {

constexpr unsigned most_threads = 1024;
constexpr unsigned most_precision = 1 << 24;

std::size_t resident_bytes() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

Monitor::Monitor(const Options& options, std::function<void()> also_poll)
    : options_(options),
      also_poll_(std::move(also_poll)),
      initial_memory_(options.memory_limit ? resident_bytes() : 0) {
  algebra::free_flint_caches_with_thread();
  if (options.threads > most_threads) {
    throw InputError(fmt::format("the number of threads must be at most {}", most_threads));
  }
  if (options.precision < 1 || options.precision > most_precision) {
    throw InputError(fmt::format("the precision must be from 1 to {} bits", most_precision));
  }
  for (const int device : options.devices) {
    if (device < 0 || std::ranges::count(options.devices, device) > 1) {
      throw InputError(fmt::format("the devices option: {} is negative or given twice", device));
    }
  }
  for (const std::uint32_t prime : options.primes) {
    if (prime >> 31 != 0 || !modular::is_prime(prime)) {
      throw InputError(fmt::format("the primes option: {} is not a prime below 2^31", prime));
    }
  }
}

kernels::Workers Monitor::workers() {
  const unsigned threads = kernels::grantable_threads(
      options_.threads > 0 ? options_.threads : std::min(most_threads, kernels::default_threads()));
  return kernels::Workers(
      threads, [this] { poll(); }, [this](double bytes) { admit(bytes); });
}

void Monitor::admit(double bytes) const {
  constexpr double least_bytes = 1 << 20;  // Polling sees smaller ones soon enough.
  if (options_.memory_limit && bytes > least_bytes &&
      static_cast<double>(resident_bytes()) + bytes >
          static_cast<double>(initial_memory_) + static_cast<double>(*options_.memory_limit)) {
    throw LimitError(
        fmt::format("the memory limit would be passed: one operation needs an estimated {:.0f} MB",
                    bytes / (1 << 20)));
  }
}

double Monitor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Monitor::poll() {
  constexpr double memory_check_interval = 0.005;
  algebra::free_flint_caches_with_thread();  // Every thread polls before it works.
  if (options_.cancel != nullptr && options_.cancel->load(std::memory_order_relaxed)) {
    throw Cancelled("the computation was cancelled");
  }
  if (also_poll_) {
    also_poll_();
  }
  if (!options_.time_limit && !options_.memory_limit) {
    return;
  }
  const double now = seconds();
  if (options_.time_limit && now > *options_.time_limit) {
    throw LimitError("the time limit was reached");
  }
  if (options_.memory_limit && now >= next_memory_check_.load(std::memory_order_relaxed)) {
    next_memory_check_ = now + memory_check_interval;
    if (const std::size_t resident = resident_bytes();
        resident > initial_memory_ && resident - initial_memory_ > *options_.memory_limit) {
      memory_exceeded_ = true;
    }
  }
  if (memory_exceeded_.load(std::memory_order_relaxed)) {
    throw LimitError("the memory limit was reached");
  }
}

}  // namespace escalier::runtime
