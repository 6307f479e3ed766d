#include "modular/lifting.hpp"

#include <gtest/gtest.h>

#include "algebra/fields.hpp"
#include "modular/chinese_remainders.hpp"
#include "modular/primes.hpp"
#include "support/dice.hpp"

namespace escalier::test {
namespace {

using kernels::Residue;
using Vectors = std::vector<std::vector<mpq_class>>;

/// Known rationals, whose images can be spoilt.
class KnownSource final : public modular::ImageSource {
 public:
  explicit KnownSource(Vectors vectors) : vectors_(std::move(vectors)) {}

  bool admits(Residue prime) override {
    return std::ranges::all_of(vectors_, [&](const auto& vector) {
      return std::ranges::all_of(
          vector, [&](const mpq_class& value) { return value.get_den() % prime != 0; });
    });
  }
  void compute(std::optional<Residue> learning, std::optional<Residue> fresh) override {
    ++plans;
    fresh_ = fresh.value();
    batch_ = {learning.value(), fresh.value()};
  }
  kernels::Image independent() override { return image(fresh_); }
  [[nodiscard]] bool is_still_checking() const override { return replays_ < checked_after; }
  modular::Learned learned() override {
    modular::Learned learned{{}, *planned(batch_[0])};
    for (const auto& vector : vectors_) {
      learned.lengths.push_back(vector.size());
    }
    return learned;
  }

  std::size_t batch_size() override { return 3; }
  void start(std::span<const Residue> primes) override {
    batch_.assign(primes.begin(), primes.end());
  }
  std::vector<kernels::Image> finish() override {
    std::vector<kernels::Image> images;
    for (const Residue prime : batch_) {
      kernels::Image& found = images.emplace_back(planned(prime));
      if (++replays_ == wrong_replay) {
        found->back() = (found->back() + 1) % prime;
      }
      if (replays_ == vanishing_replay) {
        found.reset();
      }
    }
    return images;
  }

  Vectors lift() {
    kernels::PhaseTimes times;
    modular::Evidence evidence;
    Vectors lifted;
    for (const modular::FractionVector& vector :
         modular::lift(*this, {1, {}, kernels::Workers(2), &times}, evidence)) {
      EXPECT_FALSE(evidence.is_proof());
      lifted.emplace_back();
      for (std::size_t i = 0; i < vector.size(); ++i) {
        lifted.back().push_back(vector[i]);
      }
    }
    return lifted;
  }

  unsigned plans = 0;
  unsigned wrong_plans = 0;
  unsigned checked_after = 0;  ///< The replays that the independent run lasts for.

  unsigned wrong_replay = 0;
  unsigned vanishing_replay = 0;

 private:
  [[nodiscard]] kernels::Image image(Residue prime) const {
    kernels::Buffer<Residue> residues;
    for (const auto& vector : vectors_) {
      for (const mpq_class& value : vector) {
        residues.push_back(algebra::PrimeField(prime).from_rational(value));
      }
    }
    return residues;
  }
  /// The replays of a wrong plan all agree with each other.
  [[nodiscard]] kernels::Image planned(Residue prime) const {
    kernels::Image found = image(prime);
    if (plans <= wrong_plans) {
      found->back() = 0;
    }
    return found;
  }

  Vectors vectors_;
  std::vector<Residue> batch_;
  Residue fresh_ = 0;
  unsigned replays_ = 0;
};

Vectors random_rationals(std::uint64_t seed) {
  Dice dice(seed);
  gmp_randclass bits(gmp_randinit_default);
  bits.seed(seed);
  const auto number = [&]() -> mpz_class {
    return 1 + bits.get_z_bits(dice.among({1, 20, 300, 2000}));
  };
  Vectors vectors(1 + dice.below(4));
  for (std::vector<mpq_class>& vector : vectors) {
    const mpz_class shared = number();
    const double sharing = dice.among({0.0, 0.9, 1.0});
    for (unsigned length = dice.among({0, 1, 3, 40}); length > 0; --length) {
      vector.emplace_back(number() * dice.between(-1, 1), dice.chance(sharing) ? shared : number());
      vector.back().canonicalize();
    }
  }
  vectors.back().emplace_back(mpz_class(1) << 400, 3);
  return vectors;
}

TEST(Lifting, RecoversRationalsOfMixedSizes) {
  for (unsigned round = 0; round < rounds(20, 3); ++round) {
    EXPECT_EQ(KnownSource(random_rationals(round)).lift(), random_rationals(round)) << round;
  }
}

TEST(Lifting, ReplaysWhileTheIndependentRunLastsAndStillHeedsIt) {
  for (const unsigned replays : {4U, 1'000'000U}) {
    KnownSource source(random_rationals(0));
    source.checked_after = replays;
    source.wrong_plans = 1;
    EXPECT_EQ(source.lift(), random_rationals(0));
    EXPECT_EQ(source.plans, 2U);
  }
}

TEST(Lifting, IsNotStalledByAWrongResidueOrADroppedPrime) {
  for (unsigned round = 0; round < rounds(10); ++round) {
    KnownSource source(random_rationals(round));
    source.wrong_replay = 2 + round % 5;
    source.vanishing_replay = 8;
    EXPECT_EQ(source.lift(), random_rationals(round)) << round;
    EXPECT_EQ(source.plans, 1U);
  }
}

TEST(Lifting, LearnsAgainWhenTheIndependentRunDisagrees) {
  KnownSource source(random_rationals(0));
  source.wrong_plans = 2;
  EXPECT_EQ(source.lift(), random_rationals(0));
  EXPECT_EQ(source.plans, 3U);
}

TEST(Lifting, GivesUpWhenEveryPlanIsWrong) {
  KnownSource source(random_rationals(0));
  source.wrong_plans = 1000;
  EXPECT_THROW(source.lift(), modular::Disagreement);
}

TEST(Primes, AgreeWithGmp) {
  for (const std::uint32_t start : {0U, 25326000U, 2147481000U, 3215031700U}) {
    for (std::uint32_t number = start; number < start + 3000; ++number) {
      EXPECT_EQ(modular::is_prime(number),
                mpz_probab_prime_p(mpz_class(number).get_mpz_t(), 25) != 0)
          << number;
    }
  }
}

TEST(ChineseRemainders, RecoverSignedIntegers) {
  modular::PrimeStream stream({2, 3}, 0);
  std::vector<kernels::Modulus> moduli;
  for (const std::size_t count : {3, 4, 97, 500}) {
    while (moduli.size() < count) {
      moduli.emplace_back(stream.next());
    }
    const modular::ChineseRemainders remainders(moduli);
    const mpz_class value = -remainders.product() / 23;
    std::vector<Residue> residues;
    residues.reserve(count);
    for (const kernels::Modulus& modulus : moduli) {
      residues.push_back(mpz_fdiv_ui(value.get_mpz_t(), modulus.prime));
    }
    mpz_class found;
    modular::ChineseRemainders::Scratch scratch;
    remainders.combine(residues, remainders.weights(11), found, scratch);
    EXPECT_EQ(found, 11 * value);
  }
}

}  // namespace
}  // namespace escalier::test
