#include <escalier/escalier.hpp>
#include <iostream>

int main() {
  const escalier::Ring ring({"x", "y"});
  const escalier::Ideal ideal(ring, {"x^2 - y", "x*y - 1"});
  for (const escalier::Polynomial& element : escalier::groebner_basis(ideal)) {
    std::cout << element << '\n';
  }
}
