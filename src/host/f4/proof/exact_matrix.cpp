#include "f4/proof/exact_matrix.hpp"

#include "f4/proof/smallness.hpp"
#include "kernels/cpu/lane_solver.hpp"
#include "modular/chinese_remainders.hpp"
#include "modular/denominator_search.hpp"
#include "modular/ntl_integers.hpp"

namespace escalier::f4 {
namespace {

using algebra::Integer;
using kernels::Residue;
using kernels::RowIndex;
using kernels::cpu::LaneSolver;

/// Takes the sources a block at a time. The threads share its primes, and then its rows, so they
/// need no more memory than one thread does. The denominator carries over to the next block.
class BlockCertifier {
 public:
  BlockCertifier(const kernels::Matrix& matrix, const MatrixBuilder& builder, IntegerRows& rows,
                 const Context& context)
      : matrix_(matrix),
        builder_(builder),
        rows_(rows),
        context_(context),
        workers_(context.workers.only_if(matrix.entries() > 5000)),
        schedule_(matrix, kernels::cpu::tile_columns, workers_),
        threads_(workers_.threads()) {
    // A multiplier's denominator is mostly that of the rows before it, so in this order the common
    // one grows by small factors, which take few primes to find.
    by_lead_.assign(matrix.sources.begin(), matrix.sources.end());
    std::ranges::copy_if(matrix.reducer_of, std::back_inserter(by_lead_),
                         [](RowIndex row) { return row != kernels::none; });
    for (const RowIndex row : by_lead_) {
      most_bits_ = std::max(most_bits_, spare_bits(row));
      polynomials_.push_back(builder.polynomial(row));
    }
    std::ranges::sort(polynomials_);
    polynomials_.erase(std::unique(polynomials_.begin(), polynomials_.end()), polynomials_.end());
  }

  bool certify(kernels::Combinations block) {
    constexpr std::size_t prime_bits = 28;
    block_ = block;
    moduli_.clear();
    for (std::size_t wanted = 0, first = 0;;) {
      wanted = std::max(wanted, (modular::bit_length(denominator_) + slack_) / prime_bits + 1);
      if (wanted > moduli_.size() && !reduce_at_primes(wanted)) {
        return false;
      }
      // The rows before the last failure are likely to pass, so they come last.
      const std::optional<Large> large = first_large_multiplier(first);
      if (!large) {
        return true;
      }
      first = large->place;
      const Integer& product = remainders_.value().product();
      std::optional<Integer> factor = modular::missing_factor(large->value, product);
      // No prime in use divides a denominator. A multiple of most of them would suggest the others.
      if (factor && gcd(*factor, product) != 1) {
        factor.reset();
      }
      if (factor > 1) {
        denominator_ *= *factor;
      } else {
        slack_ += factor ? prime_bits : 0;
        wanted += 1 + (factor ? 0 : wanted / 4);
      }
    }
  }

 private:
  struct Large {
    std::size_t place;  ///< In `by_lead_`.
    Integer value;
  };
  struct ThreadMemory {
    LaneSolver solver;
    kernels::Buffer<Residue> results;
    std::vector<Residue> scaled;
  };

  /// A product of Y_r and a coefficient must stay below M over the number of rows.
  [[nodiscard]] std::size_t spare_bits(RowIndex row) const {
    return rows_.bits(builder_.polynomial(row)) + std::bit_width(matrix_.rows.size());
  }

  /// Returns false if a source does not vanish at one of the new primes.
  bool reduce_at_primes(std::size_t count) {
    rows_.draw_primes(count);
    multipliers_.resize(std::max(multipliers_.size(), count));
    constexpr std::size_t pack = DigitTiles::primes;
    images_.resize((workers_.threads() + pack - 1) / pack * pack, {rows_.prime(0).modulus, {}});
    std::atomic<bool> vanish = true;
    while (vanish && moduli_.size() < count) {
      const std::size_t known = moduli_.size();
      const std::span wave = std::span(images_).first(std::min(images_.size(), count - known));
      rows_.make_images(known, polynomials_, wave);
      const kernels::Workers team = workers_.with_threads(workers_.threads() / wave.size());
      workers_.for_each(wave.size(), [&](std::size_t index, unsigned worker) {
        ThreadMemory& own = threads_[worker];
        own.results.resize(std::size_t{block_.count} * matrix_.result_columns);
        own.solver.solve({matrix_,
                          &schedule_,
                          wave[index].store.data(),
                          {&wave[index].modulus, 1},
                          block_,
                          own.results.data(),
                          matrix_.result_columns},
                         context_.simd, team);
        own.solver.swap_multipliers(multipliers_[known + index]);
        if (std::ranges::count(own.results, 0) != std::ssize(own.results)) {
          vanish = false;
        }
      });
      for (const IntegerRows::Image& image : wave) {
        moduli_.push_back(image.modulus);
      }
    }
    if (!vanish) {
      return false;
    }
    if (!remainders_ || remainders_->moduli().size() != count) {
      remainders_.emplace(moduli_);
      test_.emplace(moduli_, most_bits_, context_.simd.multiply_digits);
    }
    return true;
  }

  /// Y_r is the denominator times the multiplier of row r, over its integer leading coefficient.
  std::optional<Large> first_large_multiplier(std::size_t first) {
    constexpr std::size_t share = 32;
    const std::vector<Residue> weights = remainders_.value().weights(denominator_);
    std::atomic<std::size_t> failed = by_lead_.size();
    const auto row_at = [&](std::size_t step) {
      return by_lead_[(first + step) % by_lead_.size()];
    };
    const auto search = [&](std::size_t begin, std::size_t end, unsigned worker) {
      for (std::size_t step = begin; step < end && step < failed; ++step) {
        if (large_lane(row_at(step), weights, threads_[worker].scaled)) {
          for (std::size_t seen = failed;
               step < seen && !failed.compare_exchange_weak(seen, step);) {
          }
        }
      }
    };
    // Failures come close together, and then the threads need not be woken.
    const std::size_t near = std::min(share, by_lead_.size());
    search(0, near, 0);
    if (failed == by_lead_.size()) {
      workers_.for_ranges(by_lead_.size() - near, share,
                          [&](std::size_t begin, std::size_t end, unsigned worker) {
                            search(near + begin, near + end, worker);
                          });
    }
    if (failed == by_lead_.size()) {
      return std::nullopt;
    }
    std::vector<Residue>& scaled = threads_[0].scaled;
    const std::size_t lane = large_lane(row_at(failed), weights, scaled).value();
    std::vector<Residue> residues;
    for (std::size_t j = 0; j < moduli_.size(); ++j) {
      residues.push_back(scaled[j * SmallnessTest::lanes + lane]);
    }
    Large large{(first + failed) % by_lead_.size(), {}};
    modular::ChineseRemainders::Scratch scratch;
    remainders_->combine(residues, std::vector<Residue>(residues.size(), 1), large.value, scratch);
    return large;
  }

  /// It is a lane of `scaled`, which gets the y_j of the test.
  std::optional<std::size_t> large_lane(RowIndex row, std::span<const Residue> weights,
                                        std::vector<Residue>& scaled) const {
    const auto held = std::span(multipliers_).first(moduli_.size());
    if (std::ranges::none_of(held, [&](const auto& memory) { return memory.live[row] != 0; })) {
      return std::nullopt;
    }
    const std::size_t lanes = kernels::cpu::round_up_to_lanes(block_.count);
    const PolynomialId id = builder_.polynomial(row);
    constexpr std::size_t width = SmallnessTest::lanes;
    scaled.resize(held.size() * width + 1);
    for (std::size_t first = 0; first < lanes; first += width) {
      for (std::size_t j = 0; j < held.size(); ++j) {
        const std::size_t count = held[j].live[row] != 0 ? std::min(width, lanes - first) : 0;
        const kernels::Modulus& modulus = moduli_[j];
        context_.simd.fourier.scale(
            modulus.prime, {&held[j].multipliers[row * lanes + first], count},
            {modulus.multiply(weights[j], rows_.prime(j).lead_inverses[id]), modulus},
            &scaled[j * width]);
        std::fill_n(&scaled[j * width + count], width - count, 0);
      }
      if (const auto lane = test_.value().large_lane(scaled.data(), spare_bits(row))) {
        return lane;
      }
    }
    return std::nullopt;
  }

  const kernels::Matrix& matrix_;
  const MatrixBuilder& builder_;
  IntegerRows& rows_;
  const Context& context_;
  kernels::Workers workers_;
  kernels::Schedule schedule_;
  std::vector<ThreadMemory> threads_;
  std::vector<RowIndex> by_lead_;
  std::vector<PolynomialId> polynomials_;
  std::size_t most_bits_ = 0;
  std::vector<IntegerRows::Image> images_;  ///< At the primes that are in hand.

  /// Matrices share few factors: kept for all of cyclic 7, it grows three times as long.
  Integer denominator_ = 1;
  std::size_t slack_ = 48;  ///< The bits that the primes need beyond the denominator's.
  kernels::Combinations block_;
  std::vector<kernels::Modulus> moduli_;
  std::optional<modular::ChineseRemainders> remainders_;
  std::optional<SmallnessTest> test_;
  std::vector<LaneSolver::PanelMemory> multipliers_;  ///< By prime.
};

}  // namespace

bool sources_vanish(const kernels::Matrix& matrix, const MatrixBuilder& builder, IntegerRows& rows,
                    const Context& context) {
  BlockCertifier certifier(matrix, builder, rows, context);
  const auto sources = static_cast<std::uint32_t>(matrix.sources.size());
  // The multipliers at every prime are held at once, so a tall matrix takes narrow blocks.
  const std::uint32_t block = kernels::cpu::panel_lanes / (matrix.rows.size() > 10'000 ? 2 : 1);
  bool holds = true;
  std::uint32_t first = 0;
  context.workers.repeat([&] {
    const std::uint32_t count = std::min(block, sources - first);
    holds = count == 0 || certifier.certify({first, count});
    return holds && (first += count) < sources;
  });
  return holds;
}

}  // namespace escalier::f4
