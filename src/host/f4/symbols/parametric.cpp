#include "f4/symbols/parametric.hpp"

#include "algebra/factoring.hpp"
#include "algebra/multivariate.hpp"
#include "f4/symbols/numerators.hpp"

namespace escalier::f4 {
namespace {

using algebra::Polynomial;
using algebra::Polynomials;

class Attempt {
 public:
  Attempt(const Computation& computation, const SymbolicInput& input,
          const algebra::CoefficientRing& field, const Context& context)
      : variables_(computation.variables),
        input_(input),
        field_(field),
        context_(context),
        primes_({}, ~context.seed),
        sampler_(computation, input, context),
        scan_(sampler_, next_prime(), field.parameters(), context),
        numerators_(sampler_, found_.conditions, field, context) {}

  Interpolated run() {
    if (!sampler_.learn(random_place(), true)) {
      throw Mishap();
    }
    for (const Polynomials& coefficients : input_.coefficients()) {
      add_factors(coefficients[0]);
    }
    std::size_t results = 0;
    for (const algebra::PolynomialTable::Entry& entry : sampler_.shape().entries) {
      results += entry.length;
    }
    for (std::size_t pivot = results; pivot < results + sampler_.pivots(); ++pivot) {
      if (const LineScan::Form form = scan_.form_of(pivot, 1, true); form.degree > 0) {
        add_factors(numerators_.find(pivot, 1, form, true)[0]);
      }
    }
    const Place fresh = random_place();
    const kernels::Image check = sampler_.independent(fresh);
    if (!check) {
      throw Mishap();
    }
    found_.leads = sampler_.shape().leads();
    for (std::size_t first = 0; const auto& entry : sampler_.shape().entries) {
      found_.tails.push_back(tail_of(entry, first, fresh, check->data() + first));
      first += entry.length;
    }
    context_.evidence->count_primes(numerators_.primes());
    return std::move(found_);
  }

 private:
  Residue next_prime() {
    return field_.characteristic() == 0 ? primes_.fresh()
                                        : static_cast<Residue>(field_.characteristic().get_ui());
  }

  Place random_place() {
    Place place{next_prime(), {}};
    while (place.point.size() < field_.parameters()) {
      place.point.push_back(kernels::random_below(place.prime, context_.seed + 1, drawn_++));
    }
    return place;
  }

  void add_factors(const Polynomial& divisor) {
    if (total_degree(divisor) == 0) {
      return;
    }
    for (Polynomial& factor : algebra::irreducible_factors({divisor}, field_.characteristic(),
                                                           context_.workers, context_.meter)) {
      if (std::ranges::find(found_.conditions, factor) == found_.conditions.end()) {
        scan_.add_factor(factor);
        found_.conditions.push_back(std::move(factor));
      }
    }
  }

  [[nodiscard]] Residue value_of(const Polynomial& polynomial, const Place& place) const {
    const auto image = residues_of(polynomial, field_.parameters(), place.prime);
    if (!image) {
      throw Mishap();
    }
    return value_at(*image, place);
  }

  algebra::Fraction tail_of(const algebra::PolynomialTable::Entry& entry, std::size_t first,
                            const Place& fresh, const Residue* expected) {
    if (entry.length == 0) {
      return {{}, {{{}, 1}}};
    }
    const LineScan::Form form = scan_.form_of(first, entry.length, false);
    const auto ring =
        algebra::Multivariate::make_ring(field_.parameters(), field_.characteristic());
    algebra::Multivariate product(ring, 1);
    for (std::size_t factor = 0; factor < form.exponents.size(); ++factor) {
      for (std::int64_t count = form.exponents[factor]; count < 0; ++count) {
        product = product * algebra::Multivariate(ring, found_.conditions[factor], 0);
      }
    }
    const Residue below = value_of(product.terms(0), fresh);
    algebra::Fraction tail{{}, product.terms(variables_)};
    Polynomials coefficients = numerators_.find(first, entry.length, form, false);
    for (std::size_t i = 0; i < entry.length; ++i) {
      if (value_of(coefficients[i], fresh) !=
          kernels::Modulus(fresh.prime).multiply(expected[i], below)) {
        throw Mishap();
      }
      const algebra::MonomialView monomial =
          sampler_.shape().monomials[sampler_.shape().support(entry)[i]];
      for (algebra::Term& term : algebra::shifted(std::move(coefficients[i]), variables_)) {
        term.monomial.insert(term.monomial.begin(), monomial.begin(), monomial.end());
        tail.numerator.push_back(std::move(term));
      }
    }
    return tail;
  }

  Variable variables_;
  const SymbolicInput& input_;
  const algebra::CoefficientRing& field_;
  const Context& context_;
  modular::PrimeStream primes_;
  std::uint64_t drawn_ = 0;
  Interpolated found_;
  Sampler sampler_;
  LineScan scan_;
  Numerators numerators_;
};

}  // namespace

bool can_interpolate(const algebra::CoefficientRing& field) {
  const algebra::Integer& prime = field.characteristic();
  return prime == 0 || (prime > 1 << 24 && algebra::fits_a_word(prime));
}

Interpolated over_rational_functions(const Computation& computation, const SymbolicInput& input,
                                     const algebra::CoefficientRing& field, Context context) {
  constexpr int most_attempts = 10;
  context.evidence->assume();
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    context.seed = kernels::random_word(context.seed, input.hash());
    try {
      return Attempt(computation, input, field, context).run();
    } catch (const Mishap&) {
      continue;
    }
  }
  throw modular::Disagreement();
}

}  // namespace escalier::f4
