// Learn once, apply many times: the systems a*x^2 + b*y, c*x*y + d modulo 101.

#include <escalier/escalier.hpp>
#include <iostream>

int main() {
  const escalier::Ring ring({"x", "y"}, "101");
  const escalier::Plan plan(escalier::Ideal(ring, {"x^2 + y", "x*y + 1"}));
  const std::vector<std::int64_t> instances{1, -1, 1, -1, 2, 6, 1, 5, 1, 0, 1, -1};
  for (const escalier::Plan::Outcome& outcome : plan.apply(instances)) {
    std::cout << outcome.basis[0] << (outcome.recomputed ? " (recomputed)\n" : "\n");
  }
}
