#include "kernels/cpu/lane_solver.hpp"

#include <atomic>
#include <thread>

namespace escalier::kernels::cpu {
namespace {

/// How many tiles of a panel are finished.
struct alignas(64) Front {
  std::atomic<std::size_t> tiles = 0;
};

/// Adds the strips of a tile while earlier tiles are still under way, and returns once they are
/// all finished. It neither throws nor allocates, since other threads wait for it.
void add_strips_behind(const Front& front, const LaneKernels& kernels, const Panel& panel,
                       const Tile& tile, const Schedule& schedule) {
  const std::size_t index = tile.begin / schedule.tile_columns();
  const std::span<const Strip> strips = schedule.strips(index);
  // Each sweep adds, of every strip, the rows that lead in the tiles finished since the last.
  for (std::size_t added = 0; added < index;) {
    const std::size_t finished = front.tiles.load(std::memory_order_acquire);
    if (finished == added) {
      std::this_thread::yield();
      continue;
    }
    if (added == 0 && finished == index) {
      kernels.add_strips(panel, tile, strips, {0, none});
    } else {
      kernels.add_strips(panel, tile, strips,
                         {static_cast<Column>(added * schedule.tile_columns()),
                          static_cast<Column>(finished * schedule.tile_columns())});
    }
    added = finished;
  }
}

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
  sums_.resize(workers.threads());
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
    std::vector<Front> fronts(panels.size());
    workers.for_each(schedule.tiles() * panels.size(), [&](std::size_t task, unsigned worker) {
      const std::size_t index = task / panels.size();
      const Panel& panel = panels[task % panels.size()];
      Front& front = fronts[task % panels.size()];
      const std::size_t begin = index * schedule.tile_columns();
      const Tile tile{
          sums_[worker].data(), static_cast<Column>(begin),
          static_cast<Column>(std::min<std::size_t>(job.matrix.columns(), begin + tile_size))};
      add_strips_behind(front, kernels, panel, tile, schedule);
      kernels.finish_tile(panel, tile, schedule.heads(index));
      front.tiles.store(index + 1, std::memory_order_release);
    });
  }
}

}  // namespace escalier::kernels::cpu
