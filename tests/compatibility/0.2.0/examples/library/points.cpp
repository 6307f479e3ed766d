// What version 0.2 added to the C++ interface.

#include <escalier/escalier.hpp>
#include <iostream>

int main() {
  using namespace escalier;
  const Ring ring({"x", "y"});
  const Ideal ideal(ring, {"x^2*(x - 3)", "x^2*(y - 4)"});
  std::cout << (equal(radical(ideal), Ideal(ring, {"x*(x - 3)", "x*(y - 4)"})) ? "radical"
                                                                               : "other")
            << '\n';
  for (const Component& component : decompose(ideal)) {
    std::cout << component.dimension << ' ' << component.degree << ' ' << *component.prime.begin()
              << '\n';
  }

  const SolutionSet line =
      solve(Constraints{ideal}, {.domain = Domain::real, .isolated = true, .samples = true});
  std::cout << line.isolated.value().size() << " isolated, "
            << (line.samples.value().size() > 1 ? "sampled" : "lost") << '\n';
  const Constraints circle = Constraints::parse(ring, {"x^2 + y^2 = 25", "y = 12/x", "0 < y < x"});
  std::cout << solve(circle).points.at(0).point[0].exact.value() << '\n';
  std::cout << (counterexample(ideal, {}, Polynomial(ring, "x")).has_value() ? "false" : "true")
            << '\n';
  std::cout << lowest_eliminant(Ideal(ring, {"x^2 - y", "x^2 - 2"}), {"x"}).value() << '\n';

  const Ring field = Ring({"x"}, "2").with_root_of("t", "t^2 + t + 1");
  std::cout << field.generators().at(0) << ' ' << Polynomial(field.with_variables({"z"}), "t^3*z")
            << '\n';
  std::cout << Polynomial(ring.with_square_roots({"2", "-1"}), "(I*sqrt(2))^2") << '\n';

  const Problem problem = Problem::parse("x - y, x + y", {.format = "plain"});
  std::cout << problem.warnings().size() << ' ' << *problem.ideal().begin() << ' '
            << *problem.run().ideal().begin() << '\n';
  return task_summaries().empty() ? 1 : 0;
}
