#include <gmock/gmock.h>

#include "f4/wide/prime_channels.hpp"
#include "kernels/cpu/lane_kernels.hpp"
#include "support/tasks.hpp"

namespace escalier::test {
namespace {

using Channels = f4::wide::PrimeChannels;
using f4::wide::Limb;

/// The least and the largest of one limb, Goldilocks, and primes of 2, 4 and 9 limbs.
const Texts wide_primes{
    "2147483659",
    "18446744073709551557",
    "18446744069414584321",
    "18446744073709551629",
    "21888242871839275222246405745257275088548364400416034343698204186575808495617",
    mpz_class((mpz_class(1) << 521) - 1).get_str()};

TEST(Channels, GiveSumsBackUpToTheLargestThatIsAllowed) {
  for (const std::string& digits : wide_primes) {
    const mpz_class prime(digits);
    const f4::wide::PrimeField field(prime);
    const Channels channels(field);
    for (const mpz_class& value :
         {mpz_class(0), mpz_class(1), mpz_class(prime / 3), mpz_class(prime - 1)}) {
      for (const std::size_t terms : {std::size_t{1}, Channels::most_terms}) {
        std::vector<Limb> element(field.limbs());
        field.set(element.data(), value);
        std::vector<kernels::Residue> square(channels.size());
        for (std::size_t j = 0; j < channels.size(); ++j) {
          kernels::Residue plain = 0;
          channels.split(j, Channels::Form::plain, element.data(), 1, &plain);
          channels.split(j, Channels::Form::weighted, element.data(), 1, &square[j]);
          square[j] = channels[j].multiply(channels[j].multiply(plain, square[j]), terms);
        }
        std::vector<Limb> sum(field.sum_limbs());
        channels.join(square.data(), 1, sum.data());
        field.take(sum.data(), element.data());
        EXPECT_EQ(field.get(element.data()), value * value * terms % prime) << digits;
      }
    }
  }
}

TEST(WidePrimes, GiveTheImageOfTheBasisOverQOnEveryTarget) {
  const std::vector<kernels::cpu::SimdTarget> targets = kernels::cpu::simd_targets();
  System lex = katsura(sanitized ? 4 : 6);
  lex.order = R"("lex")";
  for (unsigned round = 0;
       System system : {katsura(sanitized ? 5 : 8), cyclic(sanitized ? 5 : 6), lex}) {
    const Texts over_q = system.basis();
    for (const std::string& prime : wide_primes) {
      system.field = prime;
      const Json image = ask(with(system, {}), "divide", {{"targets", over_q}})["remainders"];
      const Options options{.threads = threads_for(round),
                            .simd = std::string(targets[round / 2 % targets.size()].name),
                            .prove = round % 5 == 0};
      EXPECT_EQ(Json(system.basis(options)), image) << prime << ", " << options.simd;
      ++round;
    }
  }
}

TEST(WidePrimes, SolveFindsAPlantedPointByAParametrization) {
  for (const std::string& prime : wide_primes) {
    Dice dice(prime.size());
    System system{{"x", "y", "z"}, {}, prime};
    // Each equation is f = f(5, -7, 11).
    for (const char* const power : {"x^3", "y^3", "z^4"}) {
      const std::string text = power + random_polynomial(system.variables, 2, 6, dice);
      const Json value =
          ask(with(system, {"x - 5", "y + 7", "z - 11"}), "reduce", {{"targets", {text}}});
      system.polynomials.push_back(text + " = " + value["remainders"][0].get<std::string>());
    }
    const Json solved = ask(system, "solve");
    EXPECT_EQ(solved["degree"], "36");
    EXPECT_FALSE(solved["parametrization"].is_null());
    EXPECT_THAT(solved["solutions"].dump(),
                testing::HasSubstr(mpz_class(mpz_class(prime) - 7).get_str()));
  }
}

TEST(BinaryFields, GiveTheBasisThatGeneratorsOverTwoElementsHave) {
  Dice dice(0);
  // Its matrices have more columns than a tile may have.
  System wide = cyclic(sanitized ? 5 : 8);
  wide.field = "2";
  wide.polynomials[1] += " + x1*x3 + x4";
  System small{katsura(6).variables, {}, "2"};
  for (int i = 0; i < 5; ++i) {
    small.polynomials.push_back(random_polynomial(small.variables, 2, 30, dice));
  }
  for (const System& plain : {small, wide}) {
    const Texts expected = plain.basis();
    for (const char* minimal : {"t^3 + t + 1", "t^8 + t^4 + t^3 + t + 1", "t^9 + t^4 + 1"}) {
      // Triangular combinations of the generators have the same ideal.
      System mixed = plain;
      mixed.more = std::string(R"(, "extension": {"t": ")") + minimal + "\"}";
      for (std::size_t i = 1; i < mixed.polynomials.size(); ++i) {
        mixed.polynomials[i] += " + t^" + std::to_string(i) + "*(" + plain.polynomials[i - 1] + ")";
      }
      EXPECT_EQ(mixed.basis({.threads = 2}), expected) << minimal;
    }
  }
}

TEST(BinaryFields, ComputeInBytesWhatTheyDoWithoutVectors) {
  Dice dice(1);
  System system{katsura(sanitized ? 5 : 8).variables, {}, "2"};
  system.more = R"(, "extension": {"t": "t^8 + t^4 + t^3 + t + 1"})";
  while (system.polynomials.size() < system.variables.size()) {
    system.polynomials.push_back(random_polynomial(system.variables, 2, 30, dice) +
                                 " + (t^7 + t)*(" +
                                 random_polynomial(system.variables, 2, 30, dice) + ")");
  }
  const Texts expected = system.basis({.simd = "portable"});
  for (const kernels::cpu::SimdTarget& target : kernels::cpu::simd_targets()) {
    EXPECT_EQ(system.basis({.simd = std::string(target.name)}), expected) << target.name;
  }
}

TEST(WidePrimes, VerifyTellsABasisFromOtherGenerators) {
  System system = katsura(4);
  system.field = "2^64 - 59";
  EXPECT_EQ(ask(system, "verify")["is_basis"], false);
  EXPECT_EQ(ask(with(system, system.basis(on(Backend::buchberger))), "verify")["is_basis"], true);
}

}  // namespace
}  // namespace escalier::test
