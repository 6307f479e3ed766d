#include "tally.hpp"

#include <cmath>

namespace escalier::bench {
namespace {

using namespace kernels;
using offload::band_rows;
using offload::block_pivots;
using offload::tile_columns;
using offload::tile_lanes;

// What the model assumes.
constexpr double share_of_peak = 0.5;
constexpr double launch_seconds = 5e-6;
constexpr double wait_seconds = 20e-6;
constexpr double bus_bytes_a_second = 20e9;
constexpr double inversion_seconds = 100e-6;
constexpr double pivot_block_seconds = 50e-6;

double pieces_of(double count, double each) { return std::ceil(count / each); }
double padded(double count, double each) { return pieces_of(count, each) * each; }

}  // namespace

void Launch::add_product(double depth, double columns, double lanes, double wanted,
                         bool on_tensor_cores) {
  const double tiles = pieces_of(columns, tile_columns) * pieces_of(lanes, tile_lanes);
  const double steps = pieces_of(depth, offload::step_rows);
  const double in_fragments = offload::step_rows * steps * padded(columns, 16) * padded(lanes, 16);
  blocks += tiles;
  useful += wanted;
  well_filled += on_tensor_cores && 2 * wanted >= in_fragments ? wanted : 0;
  byte_products += on_tensor_cores ? 16 * in_fragments : 0;
  // A warp stages a step in about 200 instructions, and a thread finishes in about 600.
  instructions +=
      tiles * (steps * 32 * 200 + 256 * 600 +
               (on_tensor_cores ? 0 : 2 * steps * offload::step_rows * tile_columns * tile_lanes));
  // Nothing is taken to stay in a cache, but for the operands that the tiles of one product share.
  bytes += 4 * depth * (columns + lanes) + 16 * columns * lanes;
}

void Tally::add_latency(double wait) {
  seconds_of_latency += wait;
  for (double& total : seconds) {
    total += wait;
  }
}

void Tally::add(const Launch& launch, double primes) {
  const double blocks = launch.blocks * primes;
  if (blocks == 0) {
    return;
  }
  ++launches;
  useful += launch.useful * primes;
  well_filled += launch.well_filled * primes;
  in_large_launches += blocks >= 108 ? launch.useful * primes : 0;
  add_latency(launch_seconds + launch.serial_seconds * pieces_of(blocks, 4 * 108));
  for (std::size_t i = 0; i < devices.size(); ++i) {
    const DeviceRates& device = devices[i];
    const double at_peak = std::max({launch.byte_products / device.byte_products,
                                     launch.instructions / device.integer_instructions,
                                     launch.bytes / device.memory_bytes});
    seconds[i] += primes * at_peak / share_of_peak / std::min(1.0, blocks / device.multiprocessors);
  }
}

void Tally::add_copy(double values) {
  add({.blocks = pieces_of(values, 1024), .bytes = 12 * values});
}

void Tally::add_transfer(double bytes) {
  bus_bytes += bytes;
  add_latency(wait_seconds);
  for (double& total : seconds) {
    total += bytes / bus_bytes_a_second;
  }
}

void Tally::add_product(double rows, double inner, double width, double primes) {
  Launch launch;
  launch.add_product(inner, width, rows, rows * inner * width, true);
  add(launch, primes);
}

void Tally::add_inversion(const offload::Layout& layout, double primes) {
  add({.blocks = 1.0 * layout.blocks(),
       .bytes = 4.0 * block_pivots * layout.pivots,
       .serial_seconds = inversion_seconds},
      primes);
}

void Tally::add_pass(const Matrix& matrix, const offload::Layout& layout, double lanes,
                     double primes) {
  const auto add_pieces = [&](std::uint64_t first, std::uint64_t count, bool is_shallow) {
    Launch launch;
    for (const offload::Piece& piece : std::span(layout.pieces).subspan(first, count)) {
      double entries = 0;
      for (const Row& row : std::span(matrix.rows).subspan(piece.first_row, piece.rows)) {
        entries += piece.columns - (piece.back - std::min(piece.back, row.length));
      }
      launch.add_product(piece.rows, piece.columns, lanes, entries * lanes, !is_shallow);
    }
    add(launch, primes);
  };
  add_copy(primes * lanes * (layout.pivots + matrix.result_columns));  // Clears the sums.
  add_copy(primes * lanes * static_cast<double>(layout.sources.size()));
  layout.for_each_launch(add_pieces, [&](std::uint32_t, std::uint32_t pivots) {
    Launch block;
    block.add_product(pivots, pivots, lanes, 0, true);
    add(block, primes);
  });
  add_copy(primes * lanes * matrix.result_columns);
}

void Tally::add_bands(double pivots, double in_each, double rows, double width, double primes,
                      bool searching) {
  for (std::size_t band = 0; static_cast<double>(band) < pieces_of(pivots, in_each); ++band) {
    if (searching) {
      add_copy(rows * 1024);
      add_transfer(8 * band_rows);
    }
    add({.blocks = 1, .serial_seconds = pivot_block_seconds}, primes);
    add_copy(primes * rows * band_rows);
    add_copy(primes * width * band_rows);
    Launch update;
    update.add_product(
        band_rows, width, rows,
        std::min(in_each, pivots - static_cast<double>(band) * in_each) * rows * width, true);
    add(update, primes);
  }
}

void Tally::close_chain(const Matrix& matrix, double launches_before, double useful_before) {
  columns += matrix.columns();
  in_short_chains +=
      32 * (launches - launches_before) <= matrix.columns() ? useful - useful_before : 0;
}

void Tally::add_matrix(const Matrix& matrix, const offload::Layout& layout, Residue prime,
                       Seed seed, std::uint32_t rank) {
  const Tally before = *this;
  add_inversion(layout, 1);
  std::uint32_t drawn = 0;
  span_sources(matrix, prime, matrix.goal == Goal::echelon ? seed : std::nullopt,
               offload::batch_sizes(matrix), [&](const Combinations& batch) {
                 const std::uint32_t known = std::min(drawn, rank);
                 drawn += batch.count;
                 add_pass(matrix, layout, batch.count, 1);
                 if (matrix.goal == Goal::echelon) {
                   add_copy(1.0 * batch.count * matrix.result_columns);
                   if (known > 0) {
                     add_product(batch.count, known, matrix.result_columns, 1);
                   }
                   // Random combinations fill their bands. Sources often depend on their
                   // neighbours. One more band finds that nothing is left.
                   add_bands(std::min(drawn, rank) - known + 1,
                             batch.random ? band_rows : band_rows / 4, drawn, matrix.result_columns,
                             1, true);
                 }
                 return std::min(drawn, rank);
               });
  close_chain(matrix, before.launches, before.useful);
}

void Tally::add_replay(const MatrixStep& step, const offload::Layout& layout, double primes) {
  const Tally before = *this;
  const auto rows = static_cast<double>(step.matrix.sources.size());
  add_inversion(layout, primes);
  add_pass(step.matrix, layout, rows, primes);
  if (step.matrix.goal == Goal::echelon) {
    add_bands(rows, band_rows, rows, step.matrix.result_columns, primes, false);
  }
  add_copy(primes * static_cast<double>(step.outputs.entries()));
  close_chain(step.matrix, before.launches, before.useful);
}

}  // namespace escalier::bench
