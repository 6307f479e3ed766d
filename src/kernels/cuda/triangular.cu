// The sparse triangular phase, left-looking: a column's sum is pulled from the multipliers of the
// rows above it, so sums stay in registers and nothing is atomic.
//
// For each span of columns, `sum_far_strips` first spreads over the whole device whatever depends
// only on earlier spans, which is most of a large matrix. In `walk_span`, a block then owns one
// panel and follows the dependency chain through the span, with one barrier for each part.

#include "kernels/cuda/packs.cuh"
#include "kernels/cuda/triangular.hpp"

namespace escalier::kernels::cuda {
namespace {

[[maybe_unused]] constexpr unsigned tile_threads = tile_parts * warp_lanes;

struct Sweep {
  Packs packs;
  Values store;
  Values results;
  Combinations combinations;
  const uint4* strips;  ///< The span's.
  std::uint64_t first_strip;
  const std::uint64_t* bounds;
  const uint4* heads;
  const std::uint64_t* row_ends;
  const RowIndex* sources;
  std::uint32_t source_count;
  std::uint32_t rows;
  Residue* scratch;  ///< [pack][panel]: the rows' multipliers, then one span's far sums; by lane.
  std::size_t panel_size;
  unsigned first_part;
  unsigned end_part;
};

/// This lane's place in its panel's scratch memory. The panel is blockIdx.y.
__device__ Residue* own_scratch(const Sweep& sweep) {
  return sweep.scratch + (std::size_t{blockIdx.z} * gridDim.y + blockIdx.y) * sweep.panel_size +
         threadIdx.x;
}

/// One lane's sums in the columns of one part. The lanes of a warp call every function together.
template <unsigned width>
class PartSums {
 public:
  /// Takes the part's far strips, or else its near ones.
  __device__ PartSums(const Sweep& sweep, unsigned part, bool far)
      : sweep_(sweep),
        fold_(own_modulus(sweep.packs).fold),

        multipliers_(own_scratch(sweep)) {
    const std::uint64_t* bounds = sweep.bounds + 2 * std::size_t{part} + (far ? 0 : 1);
    next_ = static_cast<unsigned>(__ldg(bounds) - sweep.first_strip);
    end_ = static_cast<unsigned>(__ldg(bounds + 1) - sweep.first_strip);
    fetch();
  }

  /// Adds the strips up to this stage.
  __device__ void add_strips(unsigned stage) {
    while (next_ < end_) {
      const unsigned shape = __shfl_sync(whole_warp, held_.z, next_);
      if (shape >> 24 > stage) {
        break;
      }
      const RowIndex first = __shfl_sync(whole_warp, held_.x, next_);
      const unsigned back = __shfl_sync(whole_warp, held_.y, next_);
      const unsigned rows = shape & 0xff;
      const std::uint64_t start =
          threadIdx.x < rows ? __ldg(sweep_.row_ends + first + threadIdx.x) - back : 0;
      for (unsigned row = 0; row < rows; ++row) {
        add_row(__ldcg(multipliers_ + std::size_t{first + row} * warp_lanes),
                __shfl_sync(whole_warp, start, row), shape >> 8);
      }
      if (++next_ % warp_lanes == 0) {
        fetch();
      }
    }
  }

  __device__ void save_far_sums(unsigned part) const {
    const Modulus modulus = own_modulus(sweep_.packs);
#pragma unroll
    for (unsigned c = 0; c < part_columns; ++c) {
      __stcg(far_sums(part) + c * warp_lanes, modulus.reduce(sums_[c]));
    }
  }

  __device__ void load_far_sums(unsigned part) {
#pragma unroll
    for (unsigned c = 0; c < part_columns; ++c) {
      sums_[c] = __ldcg(far_sums(part) + c * warp_lanes);
    }
  }

  /// With all strips in, turns each sum into its reducer's multiplier or into a result.
  __device__ void finish(unsigned part) {
    const Modulus modulus = own_modulus(sweep_.packs);
    const unsigned combination = (blockIdx.y * warp_lanes + threadIdx.x) / width;
    held_ = __ldg(sweep_.heads + std::size_t{part} * part_columns + threadIdx.x % part_columns);
#pragma unroll
    for (unsigned c = 0; c < part_columns; ++c) {
      const RowIndex reducer = __shfl_sync(whole_warp, held_.x, c);
      const unsigned detail = __shfl_sync(whole_warp, held_.y, c);
      const Residue value = modulus.reduce(sums_[c]);
      if (reducer != none) {
        const Residue multiplier = modulus.negate(value);
        __stcg(multipliers_ + std::size_t{reducer} * warp_lanes, multiplier);
        add_row(multiplier, __shfl_sync(whole_warp, std::uint64_t{held_.w} << 32 | held_.z, c),
                detail);
      } else if (detail != none && combination < sweep_.combinations.count) {
        __stcg(own_row(sweep_.results, combination) + std::size_t{detail} * width +
                   threadIdx.x % width,
               value);
      }
    }
  }

 private:
  /// Each lane holds one of the next 32 strips, so that they arrive in one coalesced load.
  __device__ void fetch() {
    const unsigned strip = next_ / warp_lanes * warp_lanes + threadIdx.x;
    if (next_ <= strip && strip < end_) {
      held_ = __ldg(sweep_.strips + strip);
    }
  }

  /// `masks` has the row's columns in its low byte, and in the next a leading 1 if there is one.
  __device__ void add_row(Residue multiplier, std::uint64_t position, unsigned masks) {
    const Residue* values = own_row(sweep_.store) + position * width + threadIdx.x % width;
#pragma unroll
    for (unsigned c = 0; c < part_columns; ++c) {
      const Residue value = (masks >> c & 1) != 0
                                ? __ldg(values + __popc(masks & ((1U << c) - 1)) * width)
                                : masks >> (8 + c) & 1;
      sums_[c] += std::uint64_t{multiplier} * value;
    }
    if (++unfolded_ == sweep_.packs.budget) {
      unfolded_ = 0;
#pragma unroll
      for (std::uint64_t& sum : sums_) {
        const auto high = static_cast<std::uint32_t>(sum >> 32);
        sum = std::uint64_t{min(high, high - fold_)} << 32 | static_cast<std::uint32_t>(sum);
      }
    }
  }

  [[nodiscard]] __device__ Residue* far_sums(unsigned part) const {
    return multipliers_ +
           (std::size_t{sweep_.rows} + (part - sweep_.first_part) * part_columns) * warp_lanes;
  }

  const Sweep& sweep_;
  std::uint32_t fold_;

  Residue* multipliers_;
  unsigned next_;
  unsigned end_;
  uint4 held_{};
  unsigned unfolded_ = 0;
  std::uint64_t sums_[part_columns] = {};
};

__global__ void __launch_bounds__(tile_threads) weigh_sources(const Sweep sweep) {
  const std::uint32_t source = blockIdx.x * tile_parts + threadIdx.y;
  if (source >= sweep.source_count) {
    return;
  }
  const RowIndex row = __ldg(sweep.sources + source);
  const Combinations& combinations = sweep.combinations;
  const unsigned combination = (blockIdx.y * warp_lanes + threadIdx.x) / sweep.packs.width;
  const Residue weight = combinations.random
                             ? combinations.weight(combination, row, own_modulus(sweep.packs).prime)
                             : static_cast<Residue>(combinations.first + combination == source);
  __stcg(own_scratch(sweep) + std::size_t{row} * warp_lanes, weight);
}

template <unsigned width>
__global__ void __launch_bounds__(tile_threads, 2)
    sum_far_strips(const __grid_constant__ Sweep sweep) {
  const unsigned part = sweep.first_part + blockIdx.x * tile_parts + threadIdx.y;
  if (part < sweep.end_part) {
    PartSums<width> sums(sweep, part, true);
    sums.add_strips(0);
    sums.save_far_sums(part);
  }
}

template <unsigned width>
__global__ void __launch_bounds__(tile_threads, 2) walk_span(const __grid_constant__ Sweep sweep) {
  for (unsigned tile = sweep.first_part; tile < sweep.end_part; tile += tile_parts) {
    // Warps past the last part only keep the barriers company.
    const unsigned part = min(tile + threadIdx.y, sweep.end_part - 1);
    PartSums<width> sums(sweep, part, false);
    if (sweep.first_part > 0) {
      sums.load_far_sums(part);
    }
    for (unsigned stage = 0; stage < tile_parts && tile + stage < sweep.end_part; ++stage) {
      if (stage <= threadIdx.y && tile + threadIdx.y < sweep.end_part) {
        sums.add_strips(stage);
      }
      if (stage == threadIdx.y) {
        sums.finish(tile + stage);
      }
      __syncthreads();  // The next stage reads the multipliers that this one wrote.
    }
  }
}

}  // namespace

DeviceMatrix::DeviceMatrix(const Device& device, const Layout& layout, Array<uint4>* staging)
    : device_(device), layout_(layout), staging_(staging) {
  if (staging == nullptr) {
    strips_.upload(device, layout.strips);
  } else {
    staging->reserve(layout.largest_span());
  }
  bounds_.upload(device, layout.bounds);
  heads_.upload(device, layout.heads);
  row_ends_.upload(device, layout.row_ends);
  sources_.upload(device, layout.sources);
}

std::size_t DeviceMatrix::panel_size(const Layout& layout) {
  const std::size_t far_sums = layout.parts() > span_parts ? span_parts * part_columns : 0;
  return (layout.row_ends.size() + far_sums) * warp_lanes;
}

void DeviceMatrix::solve(const Packs& packs, const Values& store, const Combinations& combinations,
                         const Values& results, const Array<Residue>& scratch) {
  constexpr std::size_t most_panels = 65535;  // A grid's second dimension.
  const dim3 block(warp_lanes, tile_parts);
  const unsigned panel_rows = warp_lanes / packs.width;
  Sweep sweep{packs,
              store,
              results,
              combinations,
              strips_.data(),
              0,
              bounds_.data(),
              heads_.data(),
              row_ends_.data(),
              sources_.data(),
              static_cast<std::uint32_t>(layout_.sources.size()),
              static_cast<std::uint32_t>(layout_.row_ends.size()),
              scratch.data(),
              panel_size(layout_)};
  for (std::uint32_t done = 0; done < combinations.count; done += sweep.combinations.count) {
    const std::size_t room =
        std::min(most_panels, scratch.capacity() / sweep.panel_size / packs.count);
    sweep.combinations.first = combinations.first + done;
    sweep.combinations.count = static_cast<std::uint32_t>(
        std::min<std::size_t>(combinations.count - done, room * panel_rows));
    sweep.results.data = results.data + done * results.row_stride;
    const unsigned panels = blocks_for(sweep.combinations.count, panel_rows);
    device_.launch(weigh_sources, {blocks_for(sweep.source_count, tile_parts), panels, packs.count},
                   block, sweep);
    for (sweep.first_part = 0; sweep.first_part < layout_.parts();
         sweep.first_part = sweep.end_part) {
      sweep.end_part = std::min(layout_.parts(), sweep.first_part + span_parts);
      sweep.first_strip = layout_.bounds[2 * std::size_t{sweep.first_part}];
      if (staging_ != nullptr) {
        staging_->upload(device_, layout_.strips_of_span(sweep.first_part));
      }
      sweep.strips = staging_ != nullptr ? staging_->data() : strips_.data() + sweep.first_strip;
      if (sweep.first_part > 0) {
        device_.launch(
            packs.width == 1 ? sum_far_strips<1> : sum_far_strips<replay_width>,
            {blocks_for(sweep.end_part - sweep.first_part, tile_parts), panels, packs.count}, block,
            sweep);
      }
      device_.launch(packs.width == 1 ? walk_span<1> : walk_span<replay_width>,
                     {1, panels, packs.count}, block, sweep);
    }
  }
}

}  // namespace escalier::kernels::cuda
