#include <gmock/gmock.h>

#include "support/tasks.hpp"

namespace escalier::test {
namespace {

/// By linkage: for a complete intersection F of the same dimension inside it, F : (F : Q) is Q
/// without its embedded components.
bool is_unmixed(const Ideal& ideal, std::int64_t dimension, Dice& dice) {
  const Ring& ring = ideal.ring();
  for (;;) {
    Polynomials members;
    while (std::ssize(members) + dimension < std::ssize(ring.variables())) {
      Polynomial sum(ring, "0");
      for (const Polynomial& generator : ideal) {
        sum = sum + generator * Polynomial(ring, random_polynomial(ring.variables(), 1, 1, dice));
      }
      members.push_back(sum);
    }
    if (const Ideal link(ring, members); describe(link).dimension == dimension) {
      return quotient(link, quotient(link, ideal)) == ideal;
    }
  }
}

Ideal common_part(const std::vector<PrimaryComponent>& components, const Ring& ring,
                  const PrimaryComponent* dropped = nullptr) {
  Ideal common(ring, {"1"});
  for (const PrimaryComponent& component : components) {
    common = &component == dropped ? common : intersect(common, component.basis);
  }
  return common;
}

/// Returns how many components are embedded.
std::size_t expect_decomposition(const Ideal& ideal, const Options& options, Dice& dice) {
  const std::vector<PrimaryComponent> components = primary(ideal, options);
  EXPECT_TRUE(equal(common_part(components, ideal.ring()), ideal));
  std::vector<Ideal> isolated;
  for (const PrimaryComponent& component : components) {
    const std::vector<Component> primes = decompose(component.basis);
    EXPECT_TRUE(primes.size() == 1 && primes[0].prime == component.prime);
    EXPECT_TRUE(component.dimension == 0 || is_unmixed(component.basis, component.dimension, dice));
    EXPECT_FALSE(equal(common_part(components, ideal.ring(), &component), ideal));
    EXPECT_EQ(component.degree, describe(component.basis).degree);
    isolated.insert(isolated.end(), component.embedded ? 0 : 1, component.prime);
  }
  EXPECT_TRUE(std::ranges::equal(isolated, decompose(ideal), {}, {}, &Component::prime));
  return components.size() - isolated.size();
}

TEST(Primary, ComponentsArePrimaryAndNeededAndGiveTheIdeal) {
  std::size_t embedded = 0;
  for (unsigned seed = 0; seed < rounds(24, 6); ++seed) {
    Dice dice(seed);
    const Ring ring({"x", "y", "z"}, Texts{"Q", "2", "3", "32003"}[seed % 4]);
    Texts factors{"x", "y", "z", random_polynomial(ring.variables(), 2, 2, dice), "x + y - z"};
    Texts generators(dice.between(2, 3), "1");
    for (std::string& generator : generators) {
      for (int count = dice.between(2, 3); count > 0; --count) {
        generator += "*(" + factors[dice.below(factors.size())] + ")";
      }
    }
    SCOPED_TRACE(json_list(generators));
    Report report;
    const Options options{
        .seed = seed, .check = seed % 5 == 0, .prove = seed % 3 == 0, .report = &report};
    embedded += expect_decomposition(Ideal(ring, generators), options, dice);
    EXPECT_TRUE(report.proved || !options.prove);
  }
  EXPECT_GT(embedded, 2U);
}

TEST(Primary, TakesEveryKindOfFieldAndOrder) {
  Dice dice(1);
  const Ring plane({"x", "y"}, "Q", "lex");
  // Each is a curve or two with an embedded point, or one such for each root.
  const std::vector<std::tuple<Ring, std::string, std::size_t>> cases{
      {plane, "x^2 - 2*y^2 - 1", 0},
      {plane.with_square_roots({"2"}), "x^2 - 2*y^2", 1},
      {Ring({"x", "y"}, "2").with_root_of("t", "t^2 + t + 1"), "x^2 + x*y + y^2", 1},
      {Ring({"x", "y"}, "Q", "grevlex", {"a"}), "a*x^2 - y", 1},
      {Ring({"x", "y"}, "3", "grevlex", {"a"}), "x^3 - a*y^3", 1}};
  for (const auto& [ring, curve, embedded] : cases) {
    const Ideal ideal(ring, Texts{"(" + curve + ")*x^2", "(" + curve + ")*y"});
    EXPECT_EQ(expect_decomposition(ideal, {}, dice), embedded) << curve;
  }
}

TEST(Primary, DropsWhatLiesOverSpecialParameters) {
  const Ring ring({"x", "y"}, "Q", "grevlex", {"a"});
  const std::vector<PrimaryComponent> components = primary(Ideal(ring, {"x^2", "(a - 1)*x"}));
  ASSERT_EQ(components.size(), 1U);
  EXPECT_EQ(components[0].basis, Ideal(ring, {"x"}));
}

TEST(Primary, ReachesHighPowersAndTheTrivialIdeals) {
  Dice dice(2);
  const Ring ring{"x", "y"};
  EXPECT_EQ(expect_decomposition(Ideal(ring, {"x^90*(x - 1)", "x^40*y^70"}), {}, dice), 1U);
  EXPECT_TRUE(primary(Ideal(ring, {"x", "x - 1"})).empty());
  const std::vector<PrimaryComponent> whole = primary(Ideal(ring, {"0"}));
  ASSERT_EQ(whole.size(), 1U);
  EXPECT_EQ(whole[0].dimension, 2);
  EXPECT_THROW(primary(Ideal(Ring({"x"}, "Z"), {"4*x"})), InputError);
}

}  // namespace
}  // namespace escalier::test
