#include "emulator/simt.hpp"

#include <array>
#include <boost/context/detail/fcontext.hpp>
#include <memory>
#include <numeric>
#include <random>
#include <vector>

dim3 threadIdx, blockIdx, blockDim, gridDim;

// The linker's names for the ends of the section that holds every __shared__ variable.
extern "C" char __start_emulated_shared[];  // NOLINT(bugprone-reserved-identifier)
extern "C" char __stop_emulated_shared[];   // NOLINT(bugprone-reserved-identifier)

namespace emulator {
namespace {

// Bare contexts, since the threads of a kernel that faults are dropped without being unwound.
namespace context = boost::context::detail;

constexpr unsigned warp_size = 32;
// No multiple of the page size, so that the tops of the stacks fall into different cache sets.
constexpr std::size_t stack_bytes = 32 * 1024 + 320;

enum class State : std::uint8_t { in_warp_operation, at_barrier, finished, faulted };

struct Fiber {
  context::fcontext_t context = nullptr;
  dim3 index;
  unsigned lane = 0;
  State state = State::finished;
};

/// One lane's access. Those of a warp with equal `site` and `turn` make one request.
struct Access {
  const void* site;
  unsigned turn;
  std::uintptr_t sector;
  std::uint32_t bytes;

  auto operator<=>(const Access&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Scheduler {
  const Grid* grid = nullptr;
  Fiber* current = nullptr;
  context::fcontext_t context = nullptr;
  std::array<Fiber, 1024> fibers;
  std::unique_ptr<char[]> stacks{new char[1024 * stack_bytes]};
  /// Lanes read the words of the last warp operation while earlier lanes write those of the next.
  std::array<std::array<std::uint64_t, warp_size>, 2> words{};
  unsigned round = 0;
  std::vector<Access> accesses;
  std::map<const void*, unsigned> turns;
  std::mt19937 random{1};
} scheduler;

void suspend(State state) {
  scheduler.current->state = state;
  scheduler.context = context::jump_fcontext(scheduler.context, nullptr).fctx;
}

void enter(context::transfer_t from) {
  scheduler.context = from.fctx;
  scheduler.grid->thread();
  suspend(State::finished);
}

std::vector<unsigned> in_order(unsigned count) {
  std::vector<unsigned> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  if (scheduler.grid->order == Order::backward) {
    std::ranges::reverse(indices);
  } else if (scheduler.grid->order == Order::shuffled) {
    std::ranges::shuffle(indices, scheduler.random);
  }
  return indices;
}

dim3 coordinates(unsigned index, dim3 extent) {
  return {index % extent.x, index / extent.x % extent.y, index / extent.x / extent.y};
}

void count_sectors() {
  std::vector<Access>& accesses = scheduler.accesses;
  std::sort(accesses.begin(), accesses.end());
  for (std::size_t i = 0; i < accesses.size();) {
    const Access first = accesses[i];
    std::uint32_t used = 0;
    for (; i < accesses.size() && accesses[i].site == first.site &&
           accesses[i].turn == first.turn && accesses[i].sector == first.sector;
         ++i) {
      used |= accesses[i].bytes;
    }
    ++scheduler.grid->sectors->touched;
    scheduler.grid->sectors->bytes_used += std::popcount(used);
  }
  accesses.clear();
}

/// Runs a warp until all its lanes are at a barrier or finished, and says which in `reached`.
cudaError_t run_warp(Fiber* warp, const std::vector<unsigned>& lanes, State& reached) {
  const bool counting = scheduler.grid->sectors != nullptr;
  do {
    ++scheduler.round;
    for (const unsigned lane : lanes) {
      Fiber& fiber = warp[lane];
      scheduler.current = &fiber;
      threadIdx = fiber.index;
      fiber.context = context::jump_fcontext(fiber.context, nullptr).fctx;
      if (fiber.state == State::faulted) {
        return cudaErrorIllegalAddress;
      }
      if (fiber.state != warp[lanes[0]].state) {
        return cudaErrorLaunchFailure;
      }
      if (counting) {
        scheduler.turns.clear();
      }
    }
    if (counting) {
      count_sectors();
    }
    reached = warp->state;
  } while (reached == State::in_warp_operation);
  return cudaSuccess;
}

cudaError_t run_block() {
  const unsigned threads = blockDim.x * blockDim.y * blockDim.z;
  for (unsigned index = 0; index < threads; ++index) {
    scheduler.fibers[index] = {
        context::make_fcontext(&scheduler.stacks[index * stack_bytes] + stack_bytes, stack_bytes,
                               enter),
        coordinates(index, blockDim), index % warp_size};
  }
  std::fill(+__start_emulated_shared, +__stop_emulated_shared, '\x01');
  const std::vector<unsigned> lanes = in_order(warp_size);
  for (unsigned finished = 0; finished < threads;) {
    if (finished > 0) {
      return cudaErrorLaunchFailure;  // Some wait at a barrier that others never reach.
    }
    for (const unsigned warp : in_order(threads / warp_size)) {
      State reached{};
      if (const cudaError_t error = run_warp(&scheduler.fibers[warp * warp_size], lanes, reached)) {
        return error;
      }
      finished += reached == State::finished ? warp_size : 0;
    }
  }
  return cudaSuccess;
}

}  // namespace

cudaError_t run(const Grid& grid) {
  scheduler.grid = &grid;
  scheduler.accesses.clear();
  gridDim = grid.config.gridDim;
  blockDim = grid.config.blockDim;
  for (const unsigned block : in_order(gridDim.x * gridDim.y * gridDim.z)) {
    blockIdx = coordinates(block, gridDim);
    if (const cudaError_t error = run_block()) {
      return error;
    }
  }
  return cudaSuccess;
}

[[gnu::noinline]] void* access(const void* address, std::size_t bytes) {
  const Grid& grid = *scheduler.grid;
  void* place = grid.heap.translate_word(grid.device, address, bytes);
  if (place == nullptr) {
    suspend(State::faulted);
  }
  if (grid.sectors != nullptr) {
    const void* site = __builtin_return_address(0);
    const auto number = reinterpret_cast<std::uintptr_t>(address);
    scheduler.accesses.push_back(
        {site, scheduler.turns[site]++, number / 32, ((1U << bytes) - 1) << number % 32});
  }
  return place;
}

const std::uint64_t* exchange(unsigned mask, std::uint64_t word) {
  auto& words = scheduler.words[scheduler.round % 2];
  words[scheduler.current->lane] = word;
  suspend(mask == ~0U ? State::in_warp_operation : State::faulted);
  return words.data();
}

}  // namespace emulator

void __syncthreads() {
  emulator::suspend(emulator::State::at_barrier);
}  // NOLINT(bugprone-reserved-identifier)
