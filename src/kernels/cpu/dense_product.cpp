#include "kernels/cpu/dense_product.hpp"

namespace escalier::kernels::cpu {

void multiply(const ProductStep& step, const Residue* store, Residue* product, Pack pack,
              const SimdTarget& target, const Workers& workers) {
  // So many rows of the right factor are read side by side, which the prefetchers can still follow.
  constexpr std::size_t depth = 32;
  constexpr std::size_t slice = 1024;
  const std::size_t primes = pack.size();
  const std::size_t width = step.columns * primes;

  const LaneKernels kernels =
      target.kernels(pack, static_cast<double>(step.rows * step.inner * width));
  Buffer<Residue> transposed(step.inner * step.rows * primes);
  std::vector<const Residue*> factors(step.inner);
  for (std::size_t k = 0; k < step.inner; ++k) {
    factors[k] = &transposed[k * step.rows * primes];
    for (std::size_t row = 0; row < step.rows; ++row) {
      std::copy_n(store + (step.left + row * step.inner + k) * primes, primes,
                  &transposed[(k * step.rows + row) * primes]);
    }
  }

  // The kernel reads whole vectors too, so rows that end near the factor's end are padded copies.
  const Residue* const right = store + step.right * primes;
  const std::size_t size = step.inner * width;
  const std::size_t last_part = size - std::min<std::size_t>(size, slice + lane_unit);
  Buffer<Residue> padded(size - last_part + lane_unit, 0);
  std::copy(right + last_part, right + size, padded.begin());

  workers.only_if(step.rows * step.inner * width > 1 << 20)
      .for_ranges(width, slice, [&](std::size_t begin, std::size_t end, unsigned) {
        // The kernel writes whole vectors, so it works on a padded copy.
        const std::size_t stride = round_up_to_lanes(end - begin);
        Buffer<Residue> sums(step.rows * stride, 0);
        std::vector<Residue*> targets(step.rows);
        for (std::size_t row = 0; row < step.rows; ++row) {
          targets[row] = &sums[row * stride];
          if (step.addend != ProductStep::nothing) {
            std::copy_n(store + step.addend * primes + row * width + begin, end - begin,
                        targets[row]);
          }
        }
        std::array<const Residue*, depth> rows{};
        for (std::size_t first = 0; first < step.inner; first += depth) {
          const std::size_t count = std::min(depth, step.inner - first);
          for (std::size_t k = 0; k < count; ++k) {
            const std::size_t start = (first + k) * width + begin;
            rows[k] = start + stride <= size ? right + start : &padded[start - last_part];
          }
          kernels.update({pack, targets, std::span(rows).first(count), &factors[first], 0, stride});
        }
        for (std::size_t row = 0; row < step.rows; ++row) {
          std::copy_n(targets[row], end - begin, product + row * width + begin);
        }
      });
}

}  // namespace escalier::kernels::cpu
