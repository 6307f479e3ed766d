#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "escalier/export.h"
#include "escalier/report.hpp"

namespace escalier {

enum class Backend : std::uint8_t { automatic, cuda, cpu, buchberger };

/// Where a computation stands.
struct Progress {
  enum class Event : std::uint8_t { matrix_built, matrix_reduced, plan_checked, primes_added };

  Event event = Event::matrix_built;
  std::uint64_t degree = 0;
  std::size_t pairs = 0;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::uint64_t entries = 0;
  std::size_t new_rows = 0;
  std::size_t primes = 0;
  double share_lifted = 0;
  double seconds = 0;
  std::size_t level = 0;  ///< Of a matrix of a free resolution; otherwise 0.
  bool proving = false;   ///< Whether the last matrix is one of a proof's exact check.
};

/// Processes that all make the same call, share its work, and all get its answer.
/// <escalier/mpi.hpp> has one for MPI.
class ESCALIER_API Cluster {
 public:
  virtual ~Cluster() = default;

  [[nodiscard]] virtual unsigned rank() const = 0;
  [[nodiscard]] virtual unsigned size() const = 0;
  /// Called by every rank, on the thread that made the call: sends outgoing[r] to each rank r, and
  /// returns what each has sent here.
  virtual std::vector<std::string> exchange(std::span<const std::string_view> outgoing) = 0;
  /// Asks the other ranks, without waiting for them, to leave their work for the next exchange.
  virtual void raise_alarm() = 0;
  /// Whether another rank has done that. It is asked often, and does not wait.
  virtual bool hears_alarm() = 0;
};

/// How one call is to run. Only the precision changes the answer. Later releases add members at the
/// end.
struct Options {
  Backend backend = Backend::automatic;
  unsigned threads = 0;  ///< 0: OMP_NUM_THREADS, or the cores that the process may use.
  /// "amx", "avx512-vnni", "avx512", "avx2", "neon" or "portable"; empty for the best.
  std::string simd;
  std::vector<int> devices;  ///< The GPUs that share the work; empty for device 0.
  void* stream = nullptr;    ///< A cudaStream_t of the first of them, to use in place of a new one.
  std::uint64_t seed = 0;
  std::vector<std::uint32_t> primes;  ///< To be used first, in this order.
  bool check = false;                 ///< Recompute with Buchberger's algorithm and compare.
  bool prove = false;                 ///< Prove the answer rather than leave it probable.
  unsigned precision = 64;            ///< Of solutions, in bits.

  std::optional<double> time_limit;           ///< Seconds, from the start of the call.
  std::optional<std::size_t> memory_limit;    ///< Bytes by which the resident size may grow.
  const std::atomic<bool>* cancel = nullptr;  ///< Any thread may set it.
  /// Called on the calling thread. An exception from it ends the call.
  std::function<void(const Progress&)> on_progress;

  std::string checkpoint;  ///< A directory to save progress in and to resume from.
  Cluster* cluster = nullptr;
  Report* report = nullptr;  ///< Overwritten by each call that answers.
  /// A certificate will be written, so `Problem::run` warns of what it will not claim.
  bool certificate = false;
};

/// Sets a member from text, under the name of the command line's flag: ("time-limit", "2.5").
ESCALIER_API void set_option(Options& options, std::string_view name, std::string_view value);

}  // namespace escalier
