#include <escalier/escalier.hpp>

#include <cmath>
#include <iostream>

int main() {
  using namespace escalier;
  const Ring plane{"x", "y"};
  for (const PrimaryComponent& part : primary(Ideal(plane, {"x^2", "x*y"}))) {
    std::cout << part.prime.size() << ' ' << part.dimension << ' ' << part.embedded << '\n';
  }
  const MilnorNumbers numbers = milnor(Polynomial(plane, "x^5 + y^5 + x^2*y^2"));
  std::cout << numbers.milnor.value() << ' ' << numbers.tjurina.value() << '\n';
  std::cout << describe(Ideal(Ring({"x", "y"}, "Q", "negdegrevlex"), {"x - x^2", "y^3"})).degree << '\n';

  const Constraints ray = Constraints::parse(plane, {"x*y = 1", "x >= 1"});
  const Extrema extrema = optimize({Polynomial(plane, "x"), Polynomial(plane, "1")}, ray);
  std::cout << extrema.has_minimum.value() << ' ' << extrema.has_maximum.value() << '\n';
  for (const Verdict& verdict : prove_real(ray, {Constraints::parse(plane, {"0 < y <= 1"}),
                                                 Constraints::parse(plane, {"y < 1"})})) {
    std::cout << verdict.holds << ' ' << verdict.counterexample.has_value() << '\n';
  }

  const Toric cubic = toric(Ring{"a", "b", "c", "d"}, {{3, 2, 1, 0}, {0, 1, 2, 3}});
  const modules::Resolution resolution = modules::resolve(modules::Submodule::of(cubic.ideal));
  std::cout << cubic.moves.size() << ' ' << resolution.betti.at({2, 3}) << '\n';

  const Family roots(Ring({"x"}, "Q", "grevlex", {"a"}), {"x^2 - a"});
  const std::vector<double> values{49};
  std::cout << roots.degree() << ' ' << std::lround(std::abs(roots.solve(values).at(0, 0, 0))) << '\n';
}
