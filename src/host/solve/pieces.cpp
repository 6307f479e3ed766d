#include "solve/pieces.hpp"

#include <NTL/lzz_pXFactoring.h>

#include "modular/primes.hpp"
#include "solve/ntl_scope.hpp"

namespace escalier::solving {
namespace {

using kernels::Residue;
using NTL::zz_pX;

zz_pX modulo_prime(const IntegerPolynomial& polynomial) {
  zz_pX image;
  for (long power = polynomial.degree(); power >= 0; --power) {
    NTL::SetCoeff(image, power,
                  static_cast<long>(fmpz_fdiv_ui(polynomial[power], NTL::zz_p::modulus())));
  }
  return image;
}

/// The product of the linear factors of a monic polynomial.
zz_pX linear_part(const zz_pX& polynomial) {
  return NTL::GCD(polynomial, NTL::PowerXMod(NTL::zz_p::modulus(), NTL::zz_pXModulus(polynomial)) -
                                  zz_pX(NTL::INIT_MONO, 1));
}

/// A coordinate on the roots of a piece.
struct Coordinate {
  const IntegerPolynomial& roots;
  const IntegerPolynomial& numerator;
  const IntegerPolynomial& denominator;

  /// Its minimal polynomial at NTL's modulus; absent if that is unlucky.
  [[nodiscard]] std::optional<zz_pX> eliminant() const {
    zz_pX image = modulo_prime(roots);
    zz_pX scale;
    if (NTL::deg(image) != roots.degree()) {
      return std::nullopt;
    }
    NTL::MakeMonic(image);
    const NTL::zz_pXModulus ring(image);
    if (NTL::InvModStatus(scale, modulo_prime(denominator) % ring, image) != 0) {
      return std::nullopt;
    }
    return NTL::MinPolyMod(NTL::MulMod(modulo_prime(numerator) % ring, scale, ring), ring);
  }

  /// The factor of the piece on which it has this value.
  [[nodiscard]] IntegerPolynomial where(const Rational& value) const {
    return roots.gcd(numerator * value.get_den() + denominator * Integer(-value.get_num()));
  }
};

/// Lifts a coordinate's minimal polynomial, unless some prime shows first that it has no rational
/// root.
class EliminantSource final : public modular::ImageSource {
 public:
  struct NoRoots : std::exception {};

  explicit EliminantSource(const Coordinate& coordinate) : coordinate_(coordinate) {}

  bool admits(Residue /*prime*/) override { return true; }
  void compute(std::optional<Residue> learning, std::optional<Residue> fresh) override {
    batch_ = {learning.value(), fresh.value()};
  }
  modular::Learned learned() override {
    degree_.reset();
    kernels::Buffer<Residue> first = image(batch_[0]).value_or(kernels::Buffer<Residue>());
    degree_ = first.size();
    return {{first.size()}, std::move(first)};
  }
  kernels::Image independent() override { return image(batch_[1]); }
  std::size_t batch_size() override { return 2; }
  void start(std::span<const Residue> primes) override {
    batch_.assign(primes.begin(), primes.end());
  }
  std::vector<kernels::Image> finish() override {
    std::vector<kernels::Image> images;
    for (const Residue prime : batch_) {
      images.push_back(image(prime));
    }
    return images;
  }

 private:
  [[nodiscard]] kernels::Image image(Residue prime) const {
    const NtlScope scope(prime);
    const std::optional<zz_pX> eliminant = coordinate_.eliminant();
    if (eliminant && NTL::deg(linear_part(*eliminant)) == 0) {
      throw NoRoots();
    }
    if (!eliminant || (degree_ && NTL::deg(*eliminant) != static_cast<long>(*degree_))) {
      return std::nullopt;
    }
    kernels::Buffer<Residue> residues;
    residues.append(residues_of(*eliminant, NTL::deg(*eliminant)));
    return residues;
  }

  const Coordinate& coordinate_;
  std::optional<std::size_t> degree_;
  std::vector<Residue> batch_;
};

/// The values with a small numerator and denominator show at a single large prime.
std::vector<Rational> small_candidates(const Coordinate& coordinate) {
  const NtlScope scope((1L << 59) - 55);
  std::vector<Rational> candidates;
  const std::optional<zz_pX> eliminant = coordinate.eliminant();
  const NTL::ZZ bound(1L << 24);
  for (const NTL::zz_p& root :
       NTL::FindRoots(linear_part(eliminant.value_or(zz_pX(NTL::INIT_MONO, 1))))) {
    NTL::ZZ numerator;
    NTL::ZZ denominator;
    if (NTL::ReconstructRational(numerator, denominator, NTL::ZZ(NTL::rep(root)),
                                 NTL::ZZ(NTL::zz_p::modulus()), bound, bound) != 0) {
      candidates.emplace_back(modular::from_ntl(numerator), modular::from_ntl(denominator));
    }
  }
  return candidates;
}

/// The leading coefficient times a rational root is an integer below `bound`. Newton's method takes
/// a simple root modulo a prime to where that shows.
std::optional<Rational> lift_root(const Coefficients& polynomial, Integer root, Integer modulus,
                                  const Integer& bound) {
  while (modulus < bound << 32) {
    modulus *= modulus;
    Integer value = 0;
    Integer slope = 0;
    for (auto coefficient = polynomial.rbegin(); coefficient != polynomial.rend(); ++coefficient) {
      slope = (slope * root + value) % modulus;
      value = (value * root + *coefficient) % modulus;
    }
    mpz_invert(slope.get_mpz_t(), slope.get_mpz_t(), modulus.get_mpz_t());
    root = (root - value * slope) % modulus;
  }
  Integer scaled = (root + modulus) * polynomial.back() % modulus;
  scaled -= 2 * scaled > modulus ? modulus : 0;
  return abs(scaled) <= bound ? std::optional(Rational(Rational(scaled) / polynomial.back()))
                              : std::nullopt;
}

std::vector<Rational> all_candidates(const Coordinate& coordinate, const f4::Context& context) try {
  EliminantSource source(coordinate);
  const modular::FractionVector tail =
      modular::lift(source, {context.seed, {}, context.workers, context.times}).vectors[0];
  const Coefficients eliminant = tail.cleared_monic();
  const Integer bound =
      2 * abs(std::ranges::max(eliminant, {}, [](const Integer& c) -> Integer { return abs(c); }));
  for (modular::PrimeStream primes({}, context.seed);;) {
    const Residue prime = primes.fresh();
    const NtlScope scope(prime);
    zz_pX image = modulo_prime(IntegerPolynomial(eliminant));
    if (NTL::deg(image) + 1 != static_cast<long>(eliminant.size()) ||
        NTL::deg(NTL::GCD(image, NTL::diff(image))) > 0) {
      continue;
    }
    NTL::MakeMonic(image);
    std::vector<Rational> candidates;
    for (const NTL::zz_p& root : NTL::FindRoots(linear_part(image))) {
      context.workers.poll();
      if (const std::optional<Rational> candidate =
              lift_root(eliminant, NTL::rep(root), prime, bound)) {
        candidates.push_back(*candidate);
      }
    }
    return candidates;
  }
} catch (const EliminantSource::NoRoots&) {
  return {};
}

}  // namespace

std::vector<Piece> split_by_rational_coordinates(const Parametrization& parametrization,
                                                 const f4::Context& context) {
  const IntegerPolynomial denominator = IntegerPolynomial(parametrization.polynomial).derivative();
  std::vector<Piece> pieces;
  for (const auto& [factor, multiplicity] : parametrization.factors) {
    pieces.push_back({IntegerPolynomial(factor), multiplicity,
                      std::vector<std::optional<Rational>>(parametrization.numerators.size())});
  }
  for (std::size_t variable = 0; variable < parametrization.numerators.size(); ++variable) {
    const IntegerPolynomial numerator(parametrization.numerators[variable]);
    std::vector<Piece> finer;
    for (Piece& piece : pieces) {
      const Coordinate coordinate{piece.polynomial, numerator, denominator};
      const auto split_off = [&](const std::vector<Rational>& candidates) {
        for (const Rational& value : candidates) {
          context.workers.poll();
          if (IntegerPolynomial factor = coordinate.where(value); factor.degree() > 0) {
            piece.polynomial = piece.polynomial / factor;
            finer.push_back({std::move(factor), piece.multiplicity, piece.exact});
            finer.back().exact[variable] = value;
          }
        }
      };
      split_off(small_candidates(coordinate));
      if (piece.polynomial.degree() > 0) {
        split_off(all_candidates(coordinate, context));
      }
      if (piece.polynomial.degree() > 0) {
        finer.push_back(std::move(piece));
      }
    }
    pieces = std::move(finer);
  }
  return pieces;
}

}  // namespace escalier::solving
