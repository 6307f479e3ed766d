#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/tasks.hpp"

namespace escalier::test {
namespace {

/// Graphs over a line, a plane or an irreducible polynomial's roots: primes by construction.
Ideal random_prime(const Ring& ring, Dice& dice) {
  const auto graph = [&](const char* name, const Texts& others) {
    return Polynomial(ring, name) - Polynomial(ring, random_polynomial(others, 2, 2, dice));
  };
  switch (dice.below(4)) {
    case 0:
      return {ring, {graph("y", {"x", "z"})}};
    case 1:
      return {ring, {graph("x", {"z"}), graph("y", {"z"})}};
    case 2:
      return {ring, {graph("z", {"x"}), graph("y", {"x"})}};
    default:
      // It has no root over Q, nor modulo 2, 5 or 32003.
      return {ring, {Polynomial(ring, "z^2 + z + 1"), graph("x", {"z"}), graph("y", {"z"})}};
  }
}

Ideal product_of(const Ideal& a, const Ideal& b) {
  Polynomials products;
  for (const Polynomial& f : a) {
    for (const Polynomial& g : b) {
      products.push_back(f * g);
    }
  }
  return groebner_basis({a.ring(), products});
}

TEST(Components, AreThePiecesThatAnIdealWasMadeOf) {
  for (unsigned seed = 0; seed < rounds(24); ++seed) {
    Dice dice(seed);
    const Ring ring({"x", "y", "z"}, Texts{"Q", "2", "5", "32003"}[seed % 4]);
    std::vector<Ideal> pieces;
    Ideal ideal(ring, {"1"});
    for (int count = dice.between(2, 3); count > 0; --count) {
      const Ideal prime = groebner_basis(random_prime(ring, dice));
      ideal = product_of(ideal, dice.chance(0.3) ? product_of(prime, prime) : prime);
      const auto holds = [](const Ideal& large, const Ideal& small) {
        return std::ranges::count(members(large, small.generators()), false) == 0;
      };
      if (std::ranges::none_of(pieces, [&](const Ideal& old) { return holds(prime, old); })) {
        std::erase_if(pieces, [&](const Ideal& old) { return holds(old, prime); });
        pieces.push_back(prime);
      }
    }
    Report report;
    const Options options{.seed = seed, .prove = seed % 3 == 0, .report = &report};
    const std::vector<Component> components = decompose(ideal, options);
    EXPECT_TRUE(report.proved || !options.prove);
    std::vector<Ideal> found;
    Ideal common(ring, {"1"});
    for (const Component& component : components) {
      found.push_back(component.prime);
      common = intersect(common, component.prime);
      EXPECT_EQ(component.dimension, describe(component.prime).dimension);
    }
    EXPECT_TRUE(std::ranges::is_permutation(found, pieces)) << seed;
    EXPECT_TRUE(radical(ideal, options) == common) << seed;
    EXPECT_TRUE(decompose(ideal, {.seed = seed + 100}) == components) << seed;
  }
}

TEST(Components, AreFoundWhereTheFibreIsInseparable) {
  // Modulo 2, (x + y)^2 lies in the ideal, though both generators are irreducible.
  const Ring ring({"x", "y", "t"}, "2");
  EXPECT_TRUE(
      equal(radical(Ideal(ring, {"x^2 - t", "y^2 - t"})), Ideal(ring, {"x + y", "y^2 + t"})));
}

std::vector<Solution> samples_of(const Ring& ring, const Texts& statements) {
  return solve(Constraints::parse(ring, statements), {.domain = Domain::real, .samples = true})
      .samples.value();
}

TEST(Samples, MeetEveryOneOfSeveralCirclesAndPoints) {
  const Ring ring{"x", "y"};
  for (unsigned seed = 0; seed < rounds(4); ++seed) {
    Dice dice(seed);
    // The centres are 10 apart. A squared radius may be zero, or negative.
    std::vector<std::array<int, 3>> circles;
    std::string product = "1";
    for (int i = 0; i < 3; ++i) {
      const auto [x, y, square] = circles.emplace_back(
          std::array{10 * i, dice.between(0, 5), i == 0 ? 4 : dice.among({-1, 0, 2, 9})});
      product += fmt::format("*((x - {})^2 + (y - {})^2 - ({}))", x, y, square);
    }
    const std::vector<Solution> samples = samples_of(ring, {product});
    std::size_t placed = 0;
    for (const std::array<int, 3>& circle : circles) {
      const auto count = std::ranges::count_if(samples, [&](const Solution& sample) {
        const std::complex<double> offset(sample.point[0].approximation.real() - circle[0],
                                          sample.point[1].approximation.real() - circle[1]);
        return std::abs(std::norm(offset) - circle[2]) < 1e-9;
      });
      EXPECT_EQ(count > 0, circle[2] >= 0) << product;
      placed += count;
    }
    EXPECT_EQ(placed, samples.size());
  }
}

TEST(Samples, MeetBothSheetsOfAHyperboloidAndAStickOfSingularPoints) {
  const Ring ring{"x", "y", "z"};
  const auto height = [](const Solution& sample) { return sample.point[2].approximation.real(); };
  const std::vector<Solution> sheets = samples_of(ring, {"z^2 = 1 + x^2 + y^2"});
  EXPECT_GE(height(std::ranges::max(sheets, {}, height)), 1);
  EXPECT_LE(height(std::ranges::min(sheets, {}, height)), -1);
  const std::vector<Solution> stick = samples_of(ring, {"(x - 1)^2 + (y - 2)^2"});
  ASSERT_FALSE(stick.empty());
  EXPECT_EQ(stick[0].point[1].exact, "2");
  EXPECT_TRUE(samples_of(ring, {"x^2 + y^2 + z^4 + 1"}).empty());
}

TEST(Signs, AreDecidedExactly) {
  const Ring ring{"x", "y"};
  const auto count = [&](const std::string& relation) {
    return solve(Constraints::parse(ring, {"x^2 = 2", "y^2 = 8", relation})).points.size();
  };
  EXPECT_EQ(count("2*x > y"), 1);
  EXPECT_EQ(count("2*x >= y"), 3);
  EXPECT_EQ(count("2*x > y - 10^-60"), 3);
  EXPECT_EQ(count("2*x != y"), 2);
  EXPECT_EQ(count("0/(2*x - y)"), 2);
  EXPECT_EQ(solve(Constraints::parse(ring, {"x*y = 1", "x > 0"})).dimension, 1);
}

TEST(Isolated, PointsAreListedBesideALine) {
  const Ring ring{"x", "y"};
  const SolutionSet found =
      solve(Constraints::parse(ring, {"x*(x - 3)", "x*(y - 4)"}), {.isolated = true});
  EXPECT_EQ(found.dimension, 1);
  ASSERT_EQ(found.isolated.value().size(), 1);
  EXPECT_EQ(found.isolated.value()[0].point[1].exact, "4");
}

TEST(Multiplicities, AreFoundAtPointsThatNoFormMakesCyclic) {
  // The quotient by the k-th power of a point's ideal in the plane has dimension k (k + 1) / 2.
  const Ring ring{"x", "y"};
  for (const std::vector<int>& powers : {std::vector{1, 1, 6}, {1, 6, 6}, {1, 5, 6}, {2, 7}}) {
    Ideal ideal(ring, {"1"});
    std::vector<std::size_t> expected;
    for (const int power : powers) {
      const std::size_t place = expected.size();
      for (int i = 0; i < power; ++i) {
        ideal = product_of(ideal, Ideal(ring, {fmt::format("x - {}", place),
                                               fmt::format("y - {}", place * place)}));
      }
      expected.push_back(power * (power + 1) / 2);
    }
    std::vector<std::size_t> found;
    for (const Solution& solution : solve(ideal).points) {
      found.push_back(solution.multiplicity);
    }
    EXPECT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace escalier::test
