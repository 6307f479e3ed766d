#include "kernels/cpu/lane_solver.hpp"

#include <atomic>
#include <thread>

namespace escalier::kernels::cpu {
namespace {

/// How many tiles of a panel are finished.
struct alignas(64) Front {
  std::atomic<std::size_t> tiles = 0;
};

/// Takes panels through their tiles, on any number of threads.
class Wavefront {
 public:
  /// Tiles differ in work, so a thread that would wait for another opens a further one instead.
  static constexpr std::size_t most_open = 3;

  Wavefront(std::span<const Panel> panels, const Schedule& schedule, const LaneKernels& kernels)
      : panels_(panels), schedule_(schedule), kernels_(kernels), fronts_(panels.size()) {}

  /// `sums` has room for the tiles that one thread has open, and is zero before and after.
  void work(std::span<Buffer<std::uint64_t>> sums, const Workers& workers) try {
    std::vector<OpenTile> open;
    std::vector<std::uint64_t*> spare;
    for (Buffer<std::uint64_t>& buffer : sums) {
      spare.push_back(buffer.data());
    }
    while (!abandoned_ && (!open.empty() || next_ < tasks())) {
      const auto ready = std::ranges::find_if(open, [](const OpenTile& tile) {
        return tile.added == tile.index ||
               tile.front->tiles.load(std::memory_order_acquire) > tile.added;
      });
      if (ready != open.end()) {
        if (advance(*ready)) {
          spare.push_back(ready->tile.sums);
          open.erase(ready);
        }
      } else if (spare.empty() || next_ >= tasks()) {
        std::this_thread::yield();
      } else if (const std::size_t task = next_++; task < tasks()) {
        workers.poll();
        open.push_back(open_tile(task, spare.back()));
        spare.pop_back();
      }
    }
  } catch (...) {
    abandoned_ = true;  // The others would wait for this thread's tiles.
    throw;
  }

 private:
  struct OpenTile {
    const Panel* panel;
    Front* front;
    Tile tile;
    std::size_t index;
    std::size_t added = 0;  ///< The earlier tiles whose rows are in the sums.
  };

  [[nodiscard]] std::size_t tasks() const { return schedule_.tiles() * panels_.size(); }
  [[nodiscard]] Column start_of(std::size_t tile) const {
    return static_cast<Column>(
        std::min<std::size_t>(panels_[0].matrix->columns(), tile * schedule_.tile_columns()));
  }

  OpenTile open_tile(std::size_t task, std::uint64_t* sums) {
    const std::size_t index = task / panels_.size();
    const std::size_t panel = task % panels_.size();
    return {&panels_[panel], &fronts_[panel], {sums, start_of(index), start_of(index + 1)}, index};
  }

  /// Adds, of every strip, the rows that lead in the tiles finished since the last time. If that
  /// is all of them, it finishes this one and returns true.
  bool advance(OpenTile& open) const {
    const std::size_t finished = open.front->tiles.load(std::memory_order_acquire);
    if (finished > open.added) {
      kernels_.add_strips(*open.panel, open.tile, schedule_.strips(open.index),
                          {start_of(open.added), start_of(finished)});
      open.added = finished;
    }
    if (finished < open.index) {
      return false;
    }
    kernels_.finish_tile(*open.panel, open.tile, schedule_.heads(open.index));
    open.front->tiles.store(open.index + 1, std::memory_order_release);
    return true;
  }

  std::span<const Panel> panels_;
  const Schedule& schedule_;
  const LaneKernels& kernels_;
  std::vector<Front> fronts_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> abandoned_ = false;
};

}  // namespace

Panel LaneSolver::start_panel(const Job& job, const Combinations& combinations, PanelMemory& memory,
                              const Workers& workers) {
  const Matrix& matrix = job.matrix;
  const std::size_t primes = job.pack.size();
  const auto lanes = static_cast<std::uint32_t>(round_up_to_lanes(combinations.count * primes));
  memory.multipliers.clear();
  memory.multipliers.resize(matrix.rows.size() * lanes);
  memory.live.assign(matrix.rows.size(), 0);
  const auto awaken = [&](RowIndex row) {
    memory.live[row] = 1;
    return &memory.multipliers[std::size_t{row} * lanes];
  };
  if (combinations.random) {
    workers.for_ranges(
        matrix.sources.size(), 256, [&](std::size_t begin, std::size_t end, unsigned) {
          for (const RowIndex row : std::span(matrix.sources).subspan(begin, end - begin)) {
            Residue* weights = awaken(row);
            for (std::uint32_t lane = 0; lane < lanes; ++lane) {
              weights[lane] = combinations.weight(lane, row, job.pack[0].prime);
            }
          }
        });
  } else {
    for (std::uint32_t i = 0; i < combinations.count; ++i) {
      Residue* weights = awaken(matrix.sources[combinations.first + i]);
      std::fill_n(weights, lanes, 0);
      std::fill_n(weights + i * primes, primes, 1);
    }
  }
  Residue* results =
      job.results + (combinations.first - job.combinations.first) * job.result_stride;
  return {&matrix,
          job.store,
          job.pack,
          lanes,
          memory.multipliers.data(),
          memory.live.data(),
          results,
          job.result_stride,
          combinations.count};
}

void LaneSolver::solve(const Job& job, const SimdTarget& target, const Workers& workers) {
  const LaneKernels& kernels = target.kernels(job.pack);
  const Schedule& schedule = job.schedule;
  const auto panel_rows = static_cast<std::uint32_t>(panel_lanes / job.pack.size());
  const std::size_t tile_size = std::min(job.matrix.columns(), schedule.tile_columns());
  panels_.resize(workers.threads());
  const std::size_t open_tiles = workers.threads() == 1 ? 1 : Wavefront::most_open;
  sums_.resize(workers.threads() * open_tiles);

  for (Buffer<std::uint64_t>& sums : sums_) {
    sums.assign(tile_size * panel_lanes, 0);
  }
  for (std::uint32_t done = 0; done < job.combinations.count;) {
    std::vector<Panel> panels;
    while (done < job.combinations.count && panels.size() < workers.threads()) {
      Combinations part = job.combinations;
      part.first += done;
      part.count = std::min(panel_rows, part.count - done);
      panels.push_back(start_panel(job, part, panels_[panels.size()], workers));
      done += part.count;
    }
    Wavefront wavefront(panels, schedule, kernels);
    workers.for_each(workers.threads(), [&](std::size_t, unsigned worker) {
      wavefront.work(std::span(sums_).subspan(worker * open_tiles, open_tiles), workers);
    });
  }
}

}  // namespace escalier::kernels::cpu
