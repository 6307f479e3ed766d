#include "f4/symbols/algebraic.hpp"

#include <NTL/lzz_pXFactoring.h>

#include "escalier/errors.hpp"
#include "f4/symbols/sampler.hpp"
#include "f4/trace/replayed_source.hpp"

namespace escalier::f4 {
namespace {

using algebra::Monomial;
using algebra::PolynomialTable;

/// Gives each term of the tails a place for every element of that basis.
PolynomialTable spread(const PolynomialTable& shape, const std::vector<Monomial>& basis,
                       Variable variables) {
  const std::size_t degree = basis.size();
  if (shape.monomials.size() * degree >= kernels::none) {
    throw LimitError("the result passed the size limit of 2^32 monomials");
  }
  PolynomialTable flat;
  for (std::size_t index = 0; index < shape.monomials.size(); ++index) {
    for (const Monomial& factor : basis) {
      Monomial monomial(shape.monomials[index].begin(), shape.monomials[index].end());
      for (const algebra::Power& power : factor) {
        monomial.push_back({variables + power.variable, power.exponent});
      }
      flat.monomials.push_back(monomial);
    }
  }
  for (const algebra::MonomialIndex monomial : shape.supports) {
    algebra::MonomialIndex* places = flat.supports.extend(degree);
    std::iota(places, places + degree, monomial * degree);
  }
  for (const PolynomialTable::Entry& entry : shape.entries) {
    flat.entries.push_back({1, static_cast<algebra::MonomialIndex>((entry.lead + 1) * degree - 1),
                            entry.support * degree, entry.length * degree});
  }
  return flat;
}

/// This takes in every field of degree 6, whose groups have at most 720 elements.
constexpr std::size_t most_rarity = 1500;

/// The field modulo a prime at which it splits completely.
struct Splitting {
  std::vector<Place> places;
  std::vector<Residue> interpolation;  ///< [element of the basis][place]
};

/// Absent unless the polynomial has as many roots as its degree.
std::optional<std::vector<Residue>> distinct_roots(const algebra::Polynomial& minimal) {
  const algebra::PrimeField field(static_cast<Residue>(NTL::zz_p::modulus()));
  NTL::zz_pX image;
  for (const algebra::Term& term : minimal) {
    if (field.from_integer(term.coefficient.get_den()) == 0) {
      return std::nullopt;
    }
    NTL::SetCoeff(image, static_cast<long>(algebra::degree(term.monomial)),
                  static_cast<long>(field.from_rational(term.coefficient)));
  }
  if ((NTL::PowerXMod(field.prime, NTL::zz_pXModulus(image)) !=
       NTL::zz_pX(NTL::INIT_MONO, 1) % image) != 0) {
    return std::nullopt;
  }
  std::vector<Residue> roots;
  for (const NTL::zz_p& root : NTL::FindRoots(image)) {
    roots.push_back(static_cast<Residue>(NTL::rep(root)));
  }
  std::ranges::sort(roots);
  return roots;
}

std::optional<Splitting> split(const algebra::CoefficientRing& field,
                               const std::vector<Monomial>& basis, Residue prime) {
  if (std::ranges::any_of(field.radicands(), [&](const algebra::Integer& radicand) {
        return mpz_kronecker_ui(radicand.get_mpz_t(), prime) != 1;
      })) {
    return std::nullopt;
  }
  const NTL::RandomStreamPush callers_stream;
  const NTL::zz_pPush modulo(prime);
  const kernels::Modulus modulus(prime);
  Splitting found{std::vector<Place>(basis.size(), {prime, {}}),
                  std::vector<Residue>(basis.size() * basis.size(), 1)};
  std::size_t period = 1;
  for (Variable generator = 0; generator < field.generators(); ++generator) {
    const std::optional<std::vector<Residue>> roots = distinct_roots(field.relations()[generator]);
    if (!roots) {
      return std::nullopt;
    }
    const std::vector<Residue> inverse = modular::inverse_vandermonde(*roots, modulus);
    for (std::size_t place = 0; place < basis.size(); ++place) {
      const std::size_t root = place / period % roots->size();
      found.places[place].point.push_back((*roots)[root]);
      for (std::size_t element = 0; element < basis.size(); ++element) {
        Residue& entry = found.interpolation[element * basis.size() + place];
        entry = modulus.multiply(
            entry, inverse[algebra::exponent_of(basis[element], generator) * roots->size() + root]);
      }
    }
    period *= roots->size();
  }
  return found;
}

class SplitSource final : public modular::ImageSource {
 public:
  /// One prime in `rarity` splits.
  SplitSource(Sampler& sampler, const SymbolicInput& input, const algebra::CoefficientRing& field,
              const std::vector<Monomial>& basis, std::size_t rarity)
      : sampler_(sampler), input_(input), field_(field), basis_(basis), rarity_(rarity) {}

  bool admits(Residue prime) override {
    std::optional<Splitting> found = split(field_, basis_, prime);
    if (!found || !std::ranges::all_of(found->places, [&](const Place& place) {
          return input_.instance_at(place).has_value();
        })) {
      return false;
    }
    splittings_[prime] = std::move(*found);
    return true;
  }

  void compute(std::optional<Residue> learning, std::optional<Residue> fresh) override {
    first_ = learning.value();
    fresh_ = fresh.value();
    sampler_.learn(splittings_.at(first_).places[0], false);
  }
  modular::Learned learned() override {
    modular::Learned found;
    for (const PolynomialTable::Entry& entry : sampler_.shape().entries) {
      found.lengths.push_back(entry.length * basis_.size());
    }
    const kernels::Image image = joined(first_, sampler_.replay(splittings_.at(first_).places));
    is_sound_ = image.has_value();
    found.image = image.value_or(kernels::Buffer<Residue>(
        std::accumulate(found.lengths.begin(), found.lengths.end(), std::size_t{0}), 0));
    return found;
  }
  /// The value at one place enters every coordinate, so one full run checks them all.
  kernels::Image independent() override {
    const std::vector<Place>& places = splittings_.at(fresh_).places;
    std::vector<kernels::Image> images = sampler_.replay(places);
    images[0] = sampler_.independent(places[0]);
    return is_sound_ ? joined(fresh_, images) : std::nullopt;
  }

  std::size_t batch_size() override {
    return rarity_ * std::max<std::size_t>(1, sampler_.batch_size() / basis_.size());
  }
  void start(std::span<const Residue> primes) override {
    batch_.assign(primes.begin(), primes.end());
  }
  std::vector<kernels::Image> finish() override {
    std::vector<Place> places;
    for (const Residue prime : batch_) {
      std::ranges::copy(splittings_.at(prime).places, std::back_inserter(places));
    }
    const std::vector<kernels::Image> found = sampler_.replay(places);
    std::vector<kernels::Image> images;
    for (const Residue prime : batch_) {
      images.push_back(
          joined(prime, std::span(found).subspan(images.size() * basis_.size(), basis_.size())));
      splittings_.erase(prime);
    }
    return images;
  }

 private:
  [[nodiscard]] kernels::Image joined(Residue prime, std::span<const kernels::Image> images) const {
    std::vector<const Residue*> values;
    std::size_t terms = 0;
    for (const kernels::Image& image : images) {
      if (!image) {
        return std::nullopt;
      }
      values.push_back(image->data());
      terms = image->size();
    }
    const kernels::Modulus modulus(prime);
    const std::vector<Residue>& interpolation = splittings_.at(prime).interpolation;
    kernels::Buffer<Residue> coordinates;
    for (std::size_t term = 0; term < terms; ++term) {
      for (std::size_t element = 0; element < values.size(); ++element) {
        std::uint64_t sum = 0;
        for (std::size_t place = 0; place < values.size(); ++place) {
          sum = modulus.accumulate(sum, interpolation[element * values.size() + place],
                                   values[place][term]);
        }
        coordinates.push_back(modulus.reduce(sum));
      }
    }
    return coordinates;
  }

  Sampler& sampler_;
  const SymbolicInput& input_;
  const algebra::CoefficientRing& field_;
  const std::vector<Monomial>& basis_;
  std::size_t rarity_;
  std::map<Residue, Splitting> splittings_;
  Residue first_ = 0;
  Residue fresh_ = 0;
  bool is_sound_ = false;
  std::vector<Residue> batch_;
};

}  // namespace

PolynomialTable over_extension_field(const Computation& computation, const SymbolicInput& input,
                                     const algebra::CoefficientRing& field,
                                     const Context& context) {
  const auto numbering = algebra::FiniteField::of(field);
  algebra::Polynomials encoded = input.outline();
  for (std::size_t i = 0; i < encoded.size(); ++i) {
    for (std::size_t term = 0; term < encoded[i].size(); ++term) {
      encoded[i][term].coefficient = numbering.encoded(input.coefficients()[i][term]);
    }
  }
  const PolynomialTable found = follow(computation, encoded, numbering, context);
  PolynomialTable flat = spread(found, field.monomial_basis(), computation.variables);
  context.workers.for_each(found.size(), [&](std::size_t index, unsigned) {
    const auto& elements = std::get<modular::FractionVector>(found.entries[index].tail);
    if (algebra::fits_a_word(numbering.place_value(numbering.degree()))) {
      const auto prime = static_cast<kernels::Residue>(numbering.characteristic.get_ui());
      auto& digits =
          flat.entries[index].tail.emplace<PolynomialTable::Residues>(flat.entries[index].length);
      mpz_t view;
      for (std::size_t i = elements.size(), place = digits.size(); i-- > 0;) {
        auto rest = static_cast<kernels::Residue>(mpz_get_ui(elements.numerator(i, view)));
        for (std::size_t power = 0; power < numbering.degree(); ++power, rest /= prime) {
          digits[--place] = rest % prime;
        }
      }
      return;
    }
    auto& tail = flat.entries[index].tail.emplace<modular::FractionVector>();
    const modular::FractionVector::Denominator one = tail.add_denominator(1);
    for (std::size_t i = 0; i < elements.size(); ++i) {
      const std::vector<algebra::Integer> digits = numbering.digits(elements[i].get_num());
      std::for_each(digits.rbegin(), digits.rend(),
                    [&](const algebra::Integer& digit) { tail.push_back(digit, one); });
    }
  });
  return flat;
}

std::optional<kernels::Instance> instance_at_a_root(const SymbolicInput& input,
                                                    const algebra::CoefficientRing& field,
                                                    const Context& context) {
  const std::vector<Monomial> basis = field.monomial_basis();
  modular::PrimeStream primes = context.primes();
  std::optional<kernels::Instance> instance;
  for (std::size_t tried = 0; !instance && tried < 3 * most_rarity; ++tried) {
    context.workers.poll();
    if (const std::optional<Splitting> found = split(field, basis, primes.fresh())) {
      instance = input.instance_at(found->places[0]);
    }
  }
  return instance;
}

std::optional<PolynomialTable> over_number_field(const Computation& computation,
                                                 const SymbolicInput& input,
                                                 const algebra::CoefficientRing& field,
                                                 const Context& context) try {
  constexpr std::size_t sample = 4;
  const std::vector<Monomial> basis = field.monomial_basis();
  modular::PrimeStream primes({}, 0);
  std::size_t tried = 0;
  for (std::size_t found = 0; found < sample;
       found += split(field, basis, primes.fresh()) ? 1 : 0) {
    context.workers.poll();
    if (++tried > most_rarity * (found + 3)) {
      return std::nullopt;
    }
  }
  Sampler sampler(computation, input, context);
  SplitSource source(sampler, input, field, basis, tried / sample);
  std::vector<modular::FractionVector> tails =
      lift_metered(source,
                   {.seed = kernels::random_word(context.seed, input.hash()),
                    .first_primes = context.first_primes,
                    .workers = context.workers,
                    .times = context.times,
                    .report = context.on_lifting,
                    .faults = context.faults},
                   context, [&] { return basis.size() * sampler.work(); });
  PolynomialTable flat = spread(sampler.shape(), basis, computation.variables);
  for (std::size_t index = 0; index < tails.size(); ++index) {
    flat.entries[index].tail = std::move(tails[index]);
  }
  return flat;
} catch (const modular::OutOfPrimes&) {
  return std::nullopt;
}

}  // namespace escalier::f4
