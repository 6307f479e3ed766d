// Eight solves at once, on values that the threads share. It is run under ThreadSanitizer.

#include <escalier/escalier.hpp>
#include <future>
#include <iostream>

int main() {
  using namespace escalier;
  const Ring ring({"a", "b", "c", "d", "e"});
  const Ideal cyclic(ring, {"a+b+c+d+e", "ab+bc+cd+de+ea", "abc+bcd+cde+dea+eab",
                            "abcd+bcde+cdea+deab+eabc", "abcde-1"});
  const Plan plan(Ideal(Ring({"x", "y"}, "101"), {"x^2 + y", "x*y + 1"}));

  const auto is_right = [&](std::uint64_t seed) {
    const Options options{.threads = seed < 4 ? 1U : 2U, .seed = seed, .prove = seed % 2 == 0};
    return groebner_basis(cyclic, options).size() == 20 &&
           solve(cyclic, Domain::complex, options).points.size() == 70 &&
           solve(cyclic, Domain::real, options).points.size() == 10 &&
           members(cyclic, {cyclic[0] * cyclic[1]}, options)[0] &&
           plan.apply(std::vector<std::int64_t>{2, 6, 1, 5}, options)[0].basis[0].to_string() ==
               "y^2 + 32*x";
  };
  std::vector<std::future<bool>> answers;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    answers.push_back(std::async(std::launch::async, is_right, seed));
  }
  int right = 0;
  for (std::future<bool>& answer : answers) {
    right += answer.get() ? 1 : 0;
  }
  std::cout << right << " of 8 concurrent solves are right\n";
  return right == 8 ? 0 : 1;
}
