#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmpxx.h>

#include "msolve/printing.hpp"

namespace escalier::msolve {
namespace {

/// Of a decimal or a fraction, exactly.
mpq_class number_in(const Ring& line, const std::string& text) {
  const std::vector<Term> terms = Polynomial(line, text).terms();
  return terms.empty() ? mpq_class(0) : mpq_class(terms[0].coefficient);
}

std::size_t bits_of(const mpz_class& number) { return mpz_sizeinbase(number.get_mpz_t(), 2); }

/// The greatest multiple of 2^-bits that is not above the number.
mpq_class rounded_down(const mpq_class& number, std::size_t bits) {
  mpz_class scaled = number.get_num() << bits;
  mpz_fdiv_q(scaled.get_mpz_t(), scaled.get_mpz_t(), number.get_den_mpz_t());
  return mpq_class(scaled) >> bits;
}

std::string dyadic_text(const mpq_class& number) {
  return number.get_den() == 1
             ? number.get_str()
             : fmt::format("{} / 2^{}", number.get_num().get_str(), bits_of(number.get_den()) - 1);
}

std::string interval_text(const Ring& line, const Coordinate& coordinate, std::size_t least_bits) {
  constexpr std::size_t guard_bits = 16;  // So that boxes which were apart stay so.
  const mpq_class radius = number_in(line, coordinate.radius);
  const mpq_class centre = number_in(line, coordinate.exact.value_or(coordinate.re));
  const mpq_class width = coordinate.exact ? mpq_class(0) : radius;
  // A decimal that is exact but not dyadic has no radius to go by.
  const std::size_t bits =
      guard_bits + std::max({bits_of(radius.get_den()), bits_of(centre.get_den()), least_bits});
  return fmt::format("[{}, {}]", dyadic_text(rounded_down(centre - width, bits)),
                     dyadic_text(-rounded_down(-centre - width, bits)));
}

}  // namespace

std::string boxes_text(const std::vector<Solution>& points, std::size_t precision) {
  const Ring line{"_"};
  std::vector<std::string> boxes;
  for (const Solution& solution : points) {
    std::vector<std::string> intervals;
    for (const Coordinate& coordinate : solution.point) {
      intervals.push_back(interval_text(line, coordinate, precision));
    }
    boxes.push_back(fmt::format("[{}]", fmt::join(intervals, ", ")));
  }
  return fmt::format("[1,\n[{}]\n]", fmt::join(boxes, ", "));
}

}  // namespace escalier::msolve
