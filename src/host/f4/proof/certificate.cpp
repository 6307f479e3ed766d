#include "f4/proof/certificate.hpp"

#include <deque>
#include <map>
#include <mutex>

#include "f4/core/matrix_builder.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/lane_solver.hpp"
#include "modular/chinese_remainders.hpp"
#include "modular/denominator_search.hpp"
#include "modular/integer_list.hpp"
#include "modular/ntl_integers.hpp"
#include "modular/primes.hpp"

namespace escalier::f4 {
namespace {

using algebra::Integer;
using kernels::Residue;
using kernels::RowIndex;
using modular::bit_length;

/// The polynomials of a claim with their denominators cleared, and their images at primes.
class IntegerRows {
 public:
  struct Row {
    Integer lead;
    std::size_t bits = 0;  ///< Of its largest coefficient.
  };
  struct Image {
    kernels::Modulus modulus;
    kernels::Store store;                ///< Made monic.
    std::vector<Residue> lead_inverses;  ///< By polynomial.
  };

  IntegerRows(const algebra::MonomialOrder& order, modular::PrimeStream primes)
      : pool(order, 1), primes_(std::move(primes)) {}

  /// Keeps the table's shared supports, on which the speed of the kernels rests.
  std::vector<PolynomialId> add(const algebra::PolynomialTable& table) {
    std::vector<PolynomialId> ids;
    std::map<std::size_t, PolynomialId> longest;
    std::vector<std::size_t> order(table.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t index) { return table.entries[index].length; });
    for (const std::size_t index : order) {
      const auto& entry = table.entries[index];
      if (sgn(entry.leading_coefficient) == 0) {
        continue;
      }
      const auto [host, is_new] = longest.try_emplace(entry.support + entry.length, pool.size());
      std::vector<algebra::Monomial> terms{{table.lead(index).begin(), table.lead(index).end()}};
      for (const algebra::MonomialIndex monomial :
           table.support(entry).first(is_new ? entry.length : 0)) {
        terms.emplace_back(table.monomials[monomial].begin(), table.monomials[monomial].end());
      }
      ids.push_back(pool.add(terms, tails_.size()));
      if (!is_new) {
        Support& support =
            pool.supports[pool.tails.back().support = pool.tails[host->second].support];
        support.shared = true;
        pool.tails.back().start = static_cast<std::uint32_t>(support.length - entry.length);
      }
      add_coefficients(entry);
    }
    return ids;
  }

  /// Absent if the prime divides a leading coefficient.
  [[nodiscard]] std::optional<Image> image_at(Residue prime) const {
    const algebra::PrimeField field(prime);
    Image image{field, tails_.residues(field), {}};
    for (PolynomialId id = 0; id < rows.size(); ++id) {
      const Residue scale =
          image.lead_inverses.emplace_back(field.inverse(field.from_integer(rows[id].lead)));
      if (scale == 0) {
        return std::nullopt;
      }
      const std::uint64_t first = pool.tails[id].coefficients;
      for (std::uint64_t i = first; i < first + pool.tail_length(id); ++i) {
        image.store[i] = field.multiply(scale, image.store[i]);
      }
    }
    return image;
  }

  /// One of an endless list. Threads may ask at once.
  const Image& image(std::size_t index) {
    const std::lock_guard lock(mutex_);
    while (images_.size() <= index) {
      if (std::optional<Image> next = image_at(primes_.fresh())) {
        images_.push_back(std::move(*next));
      }
    }
    return images_[index];
  }

  PolynomialPool pool;
  std::vector<Row> rows;

 private:
  void add_coefficients(const algebra::PolynomialTable::Entry& entry) {
    const Integer common = entry.common_denominator();
    const auto cleared = [&](const algebra::Rational& value) -> Integer {
      return value.get_num() * (common / value.get_den());
    };
    Row row{cleared(entry.leading_coefficient)};
    row.bits = bit_length(row.lead);
    std::visit(
        [&](const auto& tail) {
          for (std::size_t i = 0; i < entry.length; ++i) {
            const Integer value = cleared(tail[i]);
            tails_.push_back(value);
            row.bits = std::max(row.bits, bit_length(value));
          }
        },
        entry.tail);
    rows.push_back(std::move(row));
  }

  modular::IntegerList tails_;
  modular::PrimeStream primes_;
  std::deque<Image> images_;
  std::mutex mutex_;
};

/// Tells whether an integer that is given by its residues is below M / 2^bits in magnitude, from
/// the first words of its quotient by M. That is the sum of residue * weight / prime, modulo 1.
class SmallnessTest {
 public:
  SmallnessTest(std::span<const kernels::Modulus> moduli, std::span<const Residue> weights,
                std::size_t bits)
      : primes_(moduli.size()),
        bits_(bits + 2),
        // Truncating costs each summand less than 2^31 in the last word.
        words_((bits_ + 31 + std::bit_width(primes_) + 63) / 64),
        fractions_(words_ * primes_) {
    for (std::size_t j = 0; j < primes_; ++j) {
      kernels::Uint128 rest = weights[j];
      for (std::size_t word = words_; word-- > 0; rest = (rest << 64) % moduli[j].prime) {
        fractions_[word * primes_ + j] = static_cast<std::uint64_t>((rest << 64) / moduli[j].prime);
      }
    }
  }

  [[nodiscard]] bool passes(const Residue* residues) const {
    kernels::Uint128 sum = 0;
    std::uint64_t any = 0;
    std::uint64_t any_missing = 0;
    for (std::size_t word = 0; word < words_; ++word, sum >>= 64) {
      for (std::size_t j = 0; j < primes_; ++j) {
        sum += kernels::Uint128{fractions_[word * primes_ + j]} * residues[j];
      }
      if (const std::size_t above = 64 * (words_ - 1 - word); above < bits_) {
        const std::uint64_t mask = ~std::uint64_t{0}
                                   << (64 - std::min<std::size_t>(64, bits_ - above));
        any |= static_cast<std::uint64_t>(sum) & mask;
        any_missing |= ~static_cast<std::uint64_t>(sum) & mask;
      }
    }
    return any == 0 || any_missing == 0;
  }

 private:
  std::size_t primes_;
  std::size_t bits_;
  std::size_t words_;
  std::vector<std::uint64_t> fractions_;  ///< [word][prime], the least significant first.
};

/// One thread's share of the sources. The denominator carries over from block to block.
class BlockCertifier {
 public:
  struct Job {
    IntegerRows& rows;
    const MatrixBuilder& builder;
    const kernels::Matrix& matrix;
    const kernels::Schedule& schedule;
    kernels::Combinations block;
    const Context& context;
  };

  /// Matrices share few factors: kept for all of cyclic 7, the denominator grows three times as
  /// long.
  void start_matrix() {
    denominator_ = 1;
    slack_ = least_slack;
  }

  bool certify(const Job& job) {
    constexpr std::size_t prime_bits = 28;
    moduli_.clear();
    for (std::size_t wanted = 0;;) {
      wanted = std::max(wanted, (bit_length(denominator_) + slack_) / prime_bits + 1);
      while (moduli_.size() < wanted) {
        if (!add_prime(job)) {
          return false;
        }
      }
      const modular::ChineseRemainders remainders(moduli_);
      const std::optional<Integer> large = first_large_multiplier(job, remainders);
      if (!large) {
        return true;
      }
      const std::optional<Integer> factor = modular::missing_factor(*large, remainders.product());
      if (factor > 1) {
        denominator_ *= *factor;
      } else {
        slack_ += factor ? prime_bits : 0;
        wanted += 1 + wanted / 4;
      }
    }
  }

 private:
  /// Returns false if a source does not vanish at this prime.
  bool add_prime(const Job& job) {
    const IntegerRows::Image& image = job.rows.image(moduli_.size());
    results_.resize(std::size_t{job.block.count} * job.matrix.result_columns);
    solver_.solve({job.matrix,
                   &job.schedule,
                   image.store.data(),
                   {&image.modulus, 1},
                   job.block,
                   results_.data(),
                   job.matrix.result_columns},
                  job.context.simd, job.context.workers.with_threads(1));
    multipliers_.resize(std::max(multipliers_.size(), moduli_.size() + 1));
    solver_.swap_multipliers(multipliers_[moduli_.size()]);
    moduli_.push_back(image.modulus);
    return std::ranges::all_of(results_, [](Residue value) { return value == 0; });
  }

  /// Y_r is the denominator times the multiplier of row r, over its integer leading coefficient.
  std::optional<Integer> first_large_multiplier(const Job& job,
                                                const modular::ChineseRemainders& remainders) {
    const std::size_t lanes = kernels::cpu::round_up_to_lanes(job.block.count);
    const std::size_t rows = job.matrix.rows.size();
    const std::vector<Residue> common = remainders.weights(denominator_);
    const auto weights_of = [&](PolynomialId id) {
      std::vector<Residue> weights = common;
      for (std::size_t j = 0; j < weights.size(); ++j) {
        weights[j] = moduli_[j].multiply(weights[j], job.rows.image(j).lead_inverses[id]);
      }
      return weights;
    };
    std::map<PolynomialId, SmallnessTest> tests;
    std::vector<Residue> residues(lanes * moduli_.size());
    // The last one that failed is likely to fail again, so the search goes round from there.
    for (std::size_t step = 0; step < rows; ++step) {
      const auto row = static_cast<RowIndex>((suspect_ + step) % rows);
      if (!gather(row, lanes, residues)) {
        continue;
      }
      job.context.workers.poll();
      const PolynomialId id = job.builder.polynomial(row);
      if (!tests.contains(id)) {
        tests.try_emplace(id, moduli_, weights_of(id),
                          job.rows.rows[id].bits + std::bit_width(rows));
      }
      const SmallnessTest& test = tests.at(id);
      for (std::size_t lane = 0; lane < job.block.count; ++lane) {
        if (const std::span own =
                std::span(residues).subspan(lane * moduli_.size(), moduli_.size());
            std::ranges::any_of(own, std::identity()) && !test.passes(own.data())) {
          Integer value;
          modular::ChineseRemainders::Scratch scratch;
          remainders.combine(own, weights_of(id), value, scratch);
          suspect_ = row;
          return value;
        }
      }
    }
    return std::nullopt;
  }

  /// A row's multipliers as [lane][prime]. Returns false if they are all zero.
  bool gather(RowIndex row, std::size_t lanes, std::vector<Residue>& residues) const {
    const auto held = std::span(multipliers_).first(moduli_.size());
    if (std::ranges::none_of(held, [&](const auto& memory) { return memory.live[row] != 0; })) {
      return false;
    }
    for (std::size_t j = 0; j < held.size(); ++j) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        residues[lane * held.size() + j] =
            held[j].live[row] != 0 ? held[j].multipliers[row * lanes + lane] : 0;
      }
    }
    return true;
  }

  static constexpr std::size_t least_slack = 48;

  Integer denominator_ = 1;
  std::size_t slack_ = least_slack;  ///< The bits that the primes need beyond the denominator's.
  std::size_t suspect_ = 0;
  kernels::cpu::LaneSolver solver_;
  kernels::Buffer<Residue> results_;
  std::vector<kernels::Modulus> moduli_;
  std::vector<kernels::cpu::LaneSolver::PanelMemory> multipliers_;  ///< By prime.
};

}  // namespace

bool reduces_to_zero(const ZeroClaim& claim, Residue characteristic, const Context& context) {
  const kernels::Workers& workers = context.workers;
  IntegerRows rows(claim.order, context.primes());
  std::vector<PolynomialId> divisors = rows.pool.by_decreasing_lead(rows.add(claim.divisors));
  const Selection targets{0, {}, rows.add(algebra::PolynomialTable(claim.targets))};
  PairSet pairs(rows.pool, {}, workers);
  pairs.add(claim.s_polynomials ? divisors : std::vector<PolynomialId>(), 0);
  std::ranges::reverse(divisors);

  MatrixBuilder builder(rows.pool, workers);
  std::vector<BlockCertifier> certifiers(workers.threads());
  const std::optional<IntegerRows::Image> only_image =
      characteristic == 0 ? std::nullopt : rows.image_at(characteristic);
  const auto vanishes = [&](const Selection& selection) {
    const kernels::Matrix& matrix =
        builder.build(selection, divisors, kernels::Goal::reduce, unlimited);
    if (only_image) {
      return std::ranges::all_of(
          make_cpu_backend(context.simd)
              ->reduce(matrix, only_image->store, only_image->modulus, {}, workers)
              .rows,
          [](const kernels::SparseRow& row) { return row.columns.empty(); });
    }
    const kernels::Schedule schedule(matrix, kernels::cpu::tile_columns, workers);
    // The multipliers at every prime are held at once, so a tall matrix takes narrow blocks.
    const std::size_t block =
        matrix.rows.size() > 20'000 ? kernels::cpu::lane_unit : kernels::cpu::panel_lanes;
    std::ranges::for_each(certifiers, &BlockCertifier::start_matrix);
    std::atomic<bool> all = true;
    workers.for_ranges(
        matrix.sources.size(), block, [&](std::size_t begin, std::size_t end, unsigned worker) {
          const kernels::Combinations sources{static_cast<std::uint32_t>(begin),
                                              static_cast<std::uint32_t>(end - begin)};
          if (all &&
              !certifiers[worker].certify({rows, builder, matrix, schedule, sources, context})) {
            all = false;
          }
        });
    return all.load();
  };
  bool holds = vanishes(targets);
  while (holds && !pairs.empty()) {
    holds = vanishes(pairs.take_lowest_degree());
  }
  return holds;
}

}  // namespace escalier::f4
