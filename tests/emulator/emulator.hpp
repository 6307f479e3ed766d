#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

/// Runs CUDA code on the processor, as unforgivingly as it can.
///
/// Device memory lies at addresses that the host cannot touch, starts poisoned, and is checked on
/// every access. Work on a stream is put off until something waits for it, and a kernel's fault is
/// reported only then. The default stream is refused. Threads are fibers: a warp runs as far as it
/// can before the next starts, so a missing barrier shows in one order or another.
namespace emulator {

enum class Order : std::uint8_t { forward, backward, shuffled };

struct Machine {
  int driver = 12000;
  int devices = 2;
  int multiprocessors = 2;
  std::size_t memory = std::size_t{1} << 30;  ///< For each device.
  Order order = Order::shuffled;              ///< Of blocks, of warps and of lanes.
  bool counts_sectors = false;
  std::uint64_t failing_allocation = 0;  ///< The number of one that fails; 0 for none.
  std::uint64_t sound_downloads = -1;    ///< After this many into pinned memory, they arrive wrong.
};

/// Loads and stores by warps: the 32-byte sectors that each touched, and the bytes that it used.
struct Sectors {
  std::uint64_t touched = 0;
  std::uint64_t bytes_used = 0;
};

struct Counters {
  std::uint64_t runtime_starts = 0;
  std::uint64_t allocations = 0;
  std::uint64_t bytes_uploaded = 0;
  std::uint64_t bytes_downloaded = 0;
  std::map<int, std::uint64_t> launches;   ///< By device.
  std::map<std::string, Sectors> sectors;  ///< By the type of the kernel.
};

/// Changes the machine, and clears the counters and any fault.
void reset(const Machine& machine = {});
/// Returns the counters and clears them.
Counters take_counters();
/// Device and pinned allocations, streams and events.
std::size_t live_resources();

}  // namespace emulator
