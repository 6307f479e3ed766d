#include "solve/points/rational_coordinates.hpp"

#include "solve/points/coordinate_values.hpp"

namespace escalier::solving {
namespace {

/// Cuts pieces so that one more coordinate is the same rational throughout each, or never rational.
class Splitter {
 public:
  Splitter(std::size_t variable, const IntegerPolynomial& numerator,
           const IntegerPolynomial& denominator, RationalSieve& sieve, const f4::Context& context)
      : variable_(variable),
        numerator_(numerator),
        denominator_(denominator),
        sieve_(sieve),
        context_(context) {}

  void split(Piece piece, std::vector<Piece>& finer) const {
    const Coordinate coordinate{piece.polynomial, numerator_, denominator_};
    const auto split_off = [&](const std::vector<Rational>& values) {
      for (const Rational& value : values) {
        context_.workers.poll();
        if (IntegerPolynomial factor = coordinate.where(value); factor.degree() > 0) {
          piece.polynomial = piece.polynomial / factor;
          finer.push_back(
              {std::move(factor), piece.multiplicity, piece.exact, piece.is_irreducible});
          finer.back().exact[variable_] = value;
        }
      }
    };
    const std::optional<std::vector<Rational>> candidates =
        piece.is_irreducible ? only_candidate(coordinate, context_)
                             : sieve_.small_candidates(coordinate);
    split_off(candidates.value_or(std::vector<Rational>()));
    const bool is_open = candidates && piece.polynomial.degree() > 0 && !piece.is_irreducible;
    if (is_open && !context_.exact) {
      split_off(sieve_.all_candidates(coordinate));
    }
    if (piece.polynomial.degree() <= 0) {
      return;
    }
    if (!context_.exact || !is_open || sieve_.is_never_rational(coordinate)) {
      finer.push_back(std::move(piece));
      return;
    }
    for (IntegerPolynomial& factor :
         piece.polynomial.irreducible_factors(context_.workers, context_.meter)) {
      split({std::move(factor), piece.multiplicity, piece.exact, true}, finer);
    }
  }

 private:
  std::size_t variable_;
  const IntegerPolynomial& numerator_;
  const IntegerPolynomial& denominator_;
  RationalSieve& sieve_;
  const f4::Context& context_;
};

}  // namespace

std::vector<Piece> split_by_rational_coordinates(const Parametrization& parametrization,
                                                 const f4::Context& context) {
  const IntegerPolynomial denominator = IntegerPolynomial(parametrization.polynomial).derivative();
  std::vector<Piece> pieces;
  for (const auto& [factor, multiplicity] : parametrization.factors) {
    pieces.push_back({IntegerPolynomial(factor), multiplicity,
                      std::vector<std::optional<Rational>>(parametrization.numerators.size())});
  }
  RationalSieve sieve(context);
  for (std::size_t variable = 0; variable < parametrization.numerators.size(); ++variable) {
    const IntegerPolynomial numerator(parametrization.numerators[variable]);
    std::vector<Piece> finer;
    for (Piece& piece : pieces) {
      Splitter(variable, numerator, denominator, sieve, context).split(std::move(piece), finer);
    }
    pieces = std::move(finer);
  }
  return pieces;
}

}  // namespace escalier::solving
