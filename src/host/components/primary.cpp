#include "components/primary.hpp"

#include <deque>

#include "components/decomposer.hpp"
#include "components/generic_fibre.hpp"
#include "components/random_fibre.hpp"

namespace escalier::components {
namespace {

using algebra::Integer;

/// An associated prime, and its component so far.
struct Associated {
  Piece prime;
  bool is_embedded = false;
  /// Whether no component so far lies inside the prime: it is minimal, and not yet used.
  bool is_untouched = false;
  std::uint64_t power = 0;  ///< Zero until the prime's dimension is reached.
  std::vector<bool> is_free;
  Integer gain;  ///< The degree that it seems to take from what is missing.
  Piece primary;
};

class PrimaryDecomposer {
 public:
  PrimaryDecomposer(Toolkit& tools, Polynomials generators, Variable invertible)
      : tools_(tools), generators_(std::move(generators)), whole_(tools.piece(generators_)) {
    if (invertible > 0 && whole_.growth.dimension >= 0) {
      std::vector<bool> is_free(tools.variables - invertible, false);
      is_free.resize(tools.variables, true);
      whole_ = contraction(tools, whole_, is_free);
    }
    if (invertible > 0 || whole_.basis.size() <= generators_.size()) {
      generators_ = whole_.basis;
    }
  }

  std::vector<PrimaryPiece> run() {
    for (Piece& prime : decompose(tools_, generators_, Depth::primes, 0)) {
      primes_.push_back({std::move(prime), false, true});
    }
    const algebra::HilbertNumerator wanted = numerator_of(leads_of(whole_.basis));
    for (algebra::Growth missing = whole_.growth; missing.dimension >= 0;) {
      const std::vector<Associated*> open = primes_of_dimension(missing.dimension);
      choose_powers(open, missing.degree);
      for (Associated* own : open) {
        own->primary = component_of(*own);
      }
      if (missing.dimension == 0 && exact_gain(open) == missing.degree) {
        break;
      }
      intersect_with(open);
      algebra::HilbertNumerator difference = wanted;
      algebra::add_shifted(difference, numerator_of(leads_of(reached_)), 0, -1);
      missing = algebra::growth_of(difference, tools_.variables);
    }
    std::vector<PrimaryPiece> pieces;
    for (Associated& own : primes_) {
      pieces.push_back({std::move(own.primary), std::move(own.prime), own.is_embedded});
    }
    return pieces;
  }

 private:
  static std::vector<algebra::Monomial> leads_of(const Polynomials& basis) {
    std::vector<algebra::Monomial> leads;
    for (const Polynomial& element : basis) {
      leads.push_back(element[0].monomial);
    }
    return leads;
  }

  [[nodiscard]] algebra::HilbertNumerator numerator_of(std::vector<algebra::Monomial> leads) const {
    return algebra::hilbert_numerator(std::move(leads), tools_.solver.context().workers);
  }

  /// Some at which the components so far are not enough, by increasing degree.
  std::vector<Associated*> primes_of_dimension(std::int64_t dimension) {
    std::vector<Associated*> open;
    for (Associated& own : primes_) {
      if (own.power == 0 && own.prime.growth.dimension == dimension) {
        open.push_back(&own);
      }
    }
    for (Piece& prime : open.empty() ? primes_of_a_quotient(dimension) : std::vector<Piece>()) {
      auto own = std::ranges::find(primes_, prime, &Associated::prime);
      if (own == primes_.end()) {
        own = primes_.insert(own, {std::move(prime), true});
      }
      if (own->prime.growth.dimension == dimension) {
        open.push_back(&*own);
      }
    }
    std::ranges::stable_sort(open, {},
                             [](const Associated* own) { return own->prime.growth.degree; });
    return open;
  }

  /// The leads of I : g lie in the quotient of the leads, so its dimension is no less.
  std::vector<Piece> primes_of_a_quotient(std::int64_t dimension) {
    if (dimension == 0 && is_homogeneous()) {
      Polynomials origin;
      for (Variable variable = tools_.variables; variable-- > 0;) {
        origin.push_back(algebra::variable_alone(variable));
      }
      return {{std::move(origin), {0, 1}}};
    }
    const std::vector<algebra::Monomial> leads = leads_of(whole_.basis);
    const auto has_dimension = [&](const Polynomial& element) {
      return algebra::growth_of(numerator_of(algebra::colon(leads, element[0].monomial)),
                                tools_.variables)
                 .dimension == dimension;
    };
    const auto chosen = std::ranges::find_if(further_, has_dimension);
    return decompose(tools_, tools_.quotient(generators_, further_.at(chosen - further_.begin())),
                     Depth::primes, 0);
  }

  [[nodiscard]] bool is_homogeneous() const {
    return !algebra::first_inhomogeneous(algebra::Weights(tools_.variables, 1), whole_.basis);
  }

  static std::uint64_t next_power(std::uint64_t power) {
    return power + std::max<std::uint64_t>(1, power / 2);
  }

  /// The ideal, and this power of each generator of the prime.
  static Polynomials thickened(const Toolkit& tools, Polynomials ideal, const Polynomials& prime,
                               std::uint64_t power) {
    for (const Polynomial& element : prime) {
      ideal.push_back(tools.power(element, power));
    }
    return ideal;
  }

  /// A guess at the degree that this power would take from what is missing.
  [[nodiscard]] Integer gain_of(const Associated& own, std::uint64_t power) const {
    if (power == 1) {
      return own.is_untouched ? own.prime.growth.degree : 0;
    }
    for (;;) {
      RandomFibre fibre(tools_, own.is_free);
      const Piece prime = fibre.tools.piece(fibre.image(own.prime.basis));
      if (prime.growth.dimension != own.prime.growth.dimension) {
        continue;
      }
      Piece thick =
          fibre.tools.piece(thickened(fibre.tools, fibre.image(generators_), prime.basis, power));
      if (!own.is_untouched) {
        std::ranges::move(fibre.image(further_), std::back_inserter(thick.basis));
        thick.growth.degree -= fibre.growth(std::move(thick.basis)).degree;
      }
      return thick.growth.degree / prime.growth.degree * own.prime.growth.degree;
    }
  }

  /// Raises the powers until the gains seem to make up the missing degree, or stall. A prime whose
  /// power is still too low will turn up again.
  void choose_powers(const std::vector<Associated*>& open, Integer missing) const {
    for (Associated* own : open) {
      own->is_free = free_variables(tools_, own->prime);
      for (own->gain = 0; own->gain <= 0;) {
        own->gain = gain_of(*own, own->power = next_power(own->power));
      }
      missing -= own->gain;
    }
    for (Associated* own : open) {
      while (missing >= own->prime.growth.degree) {
        const Integer gain = gain_of(*own, next_power(own->power));
        if (gain <= own->gain) {
          break;
        }
        missing -= gain - std::exchange(own->gain, gain);
        own->power = next_power(own->power);
      }
    }
  }

  [[nodiscard]] Piece component_of(const Associated& own) const {
    if (own.power == 1) {
      return own.prime;
    }
    Piece thick = tools_.piece(thickened(tools_, generators_, own.prime.basis, own.power));
    return thick.growth.dimension == 0 ? thick : contraction(tools_, std::move(thick), own.is_free);
  }

  /// Of components of dimension zero: the degree that they take from what is missing.
  [[nodiscard]] Integer exact_gain(const std::vector<Associated*>& open) const {
    Integer gain;
    for (const Associated* own : open) {
      gain += own->primary.growth.degree;
      if (!own->is_untouched) {
        Polynomials both = own->primary.basis;
        both.insert(both.end(), further_.begin(), further_.end());
        gain -= ideal::growth(tools_.solver, {tools_.order, std::move(both)}).degree;
      }
    }
    return gain;
  }

  void intersect_with(const std::vector<Associated*>& open) {
    std::vector<Polynomials> parts;
    for (Associated* own : open) {
      own->is_untouched = false;
      parts.push_back(own->primary.basis);
    }
    Polynomials joint = tools_.intersection(std::move(parts));
    reached_ = reached_.empty() ? std::move(joint) : tools_.intersection({reached_, joint});
    const std::vector<algebra::Monomial> leads = leads_of(whole_.basis);
    further_.clear();
    std::ranges::copy_if(reached_, std::back_inserter(further_), [&](const Polynomial& element) {
      return std::ranges::count(leads, element[0].monomial) == 0;
    });
  }

  Toolkit& tools_;
  Polynomials generators_;
  Piece whole_;
  std::deque<Associated> primes_;
  Polynomials reached_;  ///< The basis of K, once there is a component.
  Polynomials further_;  ///< Those of its elements that generate it with I.
};

}  // namespace

std::vector<PrimaryPiece> primary_pieces(Toolkit& tools, const Polynomials& generators,
                                         Variable invertible) {
  return PrimaryDecomposer(tools, tools.solver.prepared(tools.order, generators), invertible).run();
}

}  // namespace escalier::components
