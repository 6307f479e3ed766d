#include "solve/points/boxes.hpp"

#include <cmath>
#include <memory>

#include "modular/ntl_integers.hpp"
#include "solve/points/rational_coordinates.hpp"
#include "solve/roots/complex_roots.hpp"
#include "solve/roots/real_roots.hpp"

namespace escalier::solving {
namespace {

using algebra::Box;

long digits_for(long bits) {
  return static_cast<long>(std::ceil(static_cast<double>(bits) * 0.30103));
}

Integer power_of_ten(long digits) {
  Integer scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, digits);
  return scale;
}

Rational rounded(const Rational& value, long digits) {
  const Integer scale = power_of_ten(digits);
  return Rational(algebra::floor_of(value * scale + Rational(1, 2))) / scale;
}

Rational exact_value(const arf_struct* number) {
  algebra::FlintInteger mantissa;
  algebra::FlintInteger exponent;
  arf_get_fmpz_2exp(mantissa.get(), exponent.get(), number);
  const long shift = fmpz_get_si(exponent.get());
  const Rational value = algebra::from_flint(mantissa.get());
  return shift >= 0 ? Rational(value << shift) : Rational(value >> -shift);
}

/// One solution, or one of two conjugates, that can be narrowed at will.
class Enclosure {
 public:
  Enclosure(const Piece& piece, std::optional<Root> root)
      : piece_(&piece), root_(std::move(root)) {}

  [[nodiscard]] bool is_real() const { return !root_ || root_->is_real(); }

  /// `polynomials` are the numerators and then the denominator.
  Solution to(long bits, const std::vector<IntegerPolynomial>& polynomials,
              const kernels::Workers& workers) {
    if (root_ && lost_ == 0) {
      root_->enclosure(root_->enclosure(1L << 59, workers).magnitude() - 24, workers);
      lost_ = root_->conditioning() + 16;
    }
    // Rounding is right if the whole ball rounds alike. A part that lies exactly between two
    // decimals never does, so a ball that is 2^128 times narrower than the last place will do as
    // well.
    for (long margin = 16;;) {
      Solution solution{{}, is_real(), piece_->multiplicity};
      const std::vector<Ball> values = root_ ? coordinates(bits + margin, polynomials, workers)
                                             : std::vector<Ball>(piece_->exact.size());
      long missing = 0;
      bool certain = true;
      for (std::size_t i = 0; i < values.size(); ++i) {
        const std::optional<Rational>& exact = piece_->exact[i];
        const long size = exact ? static_cast<long>(modular::bit_length(exact->get_num()) -
                                                    modular::bit_length(exact->get_den()))
                                : values[i].midpoint().magnitude();
        if (!exact && (acb_is_finite(values[i]) == 0 || acb_contains_zero(values[i]) != 0)) {
          missing = std::max(missing, lost_ / 4 + 32);
          continue;
        }
        // However low the precision, the box must leave zero out: signs are read from it.
        const long places = std::max(bits - std::min(0L, size + 3), 3 - size);
        missing = std::max(missing, exact ? 0 : values[i].spread() + places + margin);
        Box& box = solution.point.emplace_back(Box{0, 0, digits_for(places), exact});
        box.re =
            exact ? rounded(*exact, box.digits) : round_ball(values[i].re(), box.digits, certain);
        box.im = exact ? 0 : round_ball(values[i].im(), box.digits, certain);
      }
      if (missing == 0 && (certain || margin > 128)) {
        return solution;
      }
      lost_ += missing + 8;
      margin *= missing == 0 ? 3 : 1;
    }
  }

 private:
  static Rational round_ball(arb_srcptr ball, long digits, bool& certain) {
    Ball radius;
    arb_get_rad_arb(radius.re(), ball);
    const Rational middle = exact_value(arb_midref(ball));
    const Rational reach = exact_value(arb_midref(radius.re()));
    certain = certain && rounded(middle - reach, digits) == rounded(middle + reach, digits);
    return rounded(middle, digits);
  }

  /// The powers of the root serve every polynomial. Coordinates that are known exactly stay zero.
  std::vector<Ball> coordinates(long bits, const std::vector<IntegerPolynomial>& polynomials,
                                const kernels::Workers& workers) {
    const long precision = bits + lost_;
    const Ball t =
        root_->enclosure(root_->enclosure(1L << 59, workers).magnitude() - precision, workers);
    const long count = polynomials.back().degree() + 1;
    workers.expect_bytes(static_cast<double>(count) * static_cast<double>(precision) / 4);
    const auto clear = [count](acb_ptr vector) { _acb_vec_clear(vector, count); };
    const std::unique_ptr<acb_struct, decltype(clear)> powers(_acb_vec_init(count), clear);
    _acb_vec_set_powers(powers.get(), t, count, precision);
    const auto value_of = [&](const IntegerPolynomial& polynomial) {
      workers.poll();
      Ball value;
      acb_dot_fmpz(value, nullptr, 0, powers.get(), 1, polynomial[0], 1, polynomial.degree() + 1,
                   precision);
      return value;
    };
    const Ball denominator = value_of(polynomials.back());
    std::vector<Ball> values(piece_->exact.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!piece_->exact[i]) {
        acb_div(values[i], value_of(polynomials[i]), denominator, precision);
      }
    }
    return values;
  }

  const Piece* piece_;
  std::optional<Root> root_;
  long lost_ = 0;
};

Solution conjugate(Solution solution) {
  for (Box& box : solution.point) {
    box.im = -box.im;
  }
  return solution;
}

/// Flags the solutions whose boxes meet another's. Those that are not real stand for their
/// conjugates too.
std::vector<std::uint8_t> find_overlaps(std::vector<Solution> solutions,
                                        const std::vector<bool>& is_derived,
                                        const kernels::Workers& workers) {
  struct Rough {
    double re;
    double im;
    double reach;
  };
  std::vector<std::vector<Rough>> rough;
  for (Solution& solution : solutions) {
    for (std::size_t i = 0; i < is_derived.size(); ++i) {
      solution.point[i] = is_derived[i] ? Box() : solution.point[i];
    }
    rough.emplace_back();
    for (const Box& box : solution.point) {
      const double re = box.re.get_d();
      const double im = box.im.get_d();
      rough.back().push_back(
          {re, im, 2 * box.radius().get_d() + 1e-14 * (std::abs(re) + std::abs(im)) + 1e-300});
    }
  }
  const auto meet = [&](std::size_t a, std::size_t b, int sign) {
    const auto may_meet = [&](const Rough& x, const Rough& y) {
      return !(std::abs(x.re - y.re) > x.reach + y.reach ||
               std::abs(x.im - sign * y.im) > x.reach + y.reach);
    };
    return std::ranges::equal(rough[a], rough[b], may_meet) &&
           boxes_meet(solutions[a], solutions[b], sign);
  };
  std::vector<std::uint8_t> overlaps(solutions.size());
  workers.only_if(solutions.size() > 100).for_each(solutions.size(), [&](std::size_t a, unsigned) {
    for (std::size_t b = 0; b < solutions.size(); ++b) {
      overlaps[a] |= (a != b && meet(a, b, 1)) || (!solutions[b].real && meet(a, b, -1)) ? 1 : 0;
    }
  });
  return overlaps;
}

std::vector<Enclosure> enclosures_of(const Piece& piece, Points points,
                                     const kernels::Workers& workers) {
  if (piece.is_rational()) {
    const bool is_whole = std::ranges::all_of(
        piece.exact, [](const auto& value) { return value.value().get_den() == 1; });
    return std::vector(points != Points::integer || is_whole ? 1 : 0,
                       Enclosure(piece, std::nullopt));
  }
  std::vector<Enclosure> enclosures;
  if (points == Points::complex || points == Points::real) {
    for (Root& root :
         (points == Points::real ? real_roots : complex_roots)(piece.polynomial, workers)) {
      enclosures.emplace_back(piece, std::move(root));
    }
  }
  return enclosures;
}

}  // namespace

bool boxes_meet(const Solution& a, const Solution& b, int sign) {
  return std::ranges::equal(a.point, b.point, [&](const Box& x, const Box& y) {
    const Rational reach = x.radius() + y.radius();
    return abs(x.re - y.re) <= reach && abs(x.im - sign * y.im) <= reach;
  });
}

std::vector<Solution> enclose_solutions(const Parametrization& parametrization,
                                        const Request& request, const f4::Context& context) {
  const kernels::Workers workers = context.workers.only_if(parametrization.polynomial.size() > 16);
  const std::vector<Piece> pieces = split_by_rational_coordinates(parametrization, context);
  std::vector<Enclosure> enclosures;
  for (const Piece& piece : pieces) {
    std::ranges::move(enclosures_of(piece, request.points, workers),
                      std::back_inserter(enclosures));
  }
  std::vector<IntegerPolynomial> polynomials(parametrization.numerators.begin(),
                                             parametrization.numerators.end());
  polynomials.push_back(IntegerPolynomial(parametrization.polynomial).derivative());

  std::vector<Solution> solutions(enclosures.size());
  std::vector<std::uint8_t> open(enclosures.size(), 1);
  for (long bits = request.precision; std::ranges::any_of(open, std::identity()); bits *= 2) {
    workers.for_each(enclosures.size(), [&](std::size_t i, unsigned) {
      if (open[i] != 0) {
        solutions[i] = enclosures[i].to(bits, polynomials, workers);
      }
    });
    open = find_overlaps(solutions, request.is_derived, workers);
  }
  for (std::size_t i = 0; i < enclosures.size(); ++i) {
    if (!solutions[i].real) {
      solutions.push_back(conjugate(solutions[i]));
    }
  }
  return solutions;
}

}  // namespace escalier::solving
