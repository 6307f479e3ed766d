#include "components/primary.hpp"

#include <deque>

#include "components/decomposer.hpp"
#include "components/generic_fibre.hpp"

namespace escalier::components {
namespace {

using algebra::Integer;

/// An associated prime, and its component so far.
struct Associated {
  Piece prime;
  bool is_embedded = false;
  std::uint64_t power = 0;  ///< Zero until the prime's dimension is reached.
  Piece thickened;          ///< The ideal and that power of each generator of the prime.
  Integer gain;             ///< The degree that it takes from what is missing.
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
      primes_.push_back({std::move(prime)});
    }
    const algebra::HilbertNumerator wanted = numerator_of(leads_of(whole_.basis));
    for (algebra::Growth missing = whole_.growth; missing.dimension >= 0;) {
      const std::vector<Associated*> open = primes_of_dimension(missing.dimension);
      const bool is_last = thicken(open, missing.degree) && missing.dimension == 0;
      for (Associated* own : open) {
        own->primary =
            own->power == 1 || missing.dimension == 0
                ? own->thickened
                : contraction(tools_, own->thickened, free_variables(tools_, own->thickened));
      }
      if (is_last) {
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
    const std::vector<algebra::Monomial> leads = leads_of(whole_.basis);
    const auto has_dimension = [&](const Polynomial& element) {
      return algebra::growth_of(numerator_of(algebra::colon(leads, element[0].monomial)),
                                tools_.variables)
                 .dimension == dimension;
    };
    const auto chosen = std::ranges::find_if(further_, has_dimension);
    if (dimension == 0 && is_homogeneous()) {
      Polynomials origin;
      for (Variable variable = tools_.variables; variable-- > 0;) {
        origin.push_back(algebra::variable_alone(variable));
      }
      return {{std::move(origin), {0, 1}}};
    }
    return decompose(tools_, tools_.quotient(generators_, further_.at(chosen - further_.begin())),
                     Depth::primes, 0);
  }

  [[nodiscard]] bool is_homogeneous() const {
    return !algebra::first_inhomogeneous(algebra::Weights(tools_.variables, 1), whole_.basis);
  }

  /// The same prime with the next power.
  [[nodiscard]] Associated deeper(const Associated& own) const {
    Associated next{own.prime, own.is_embedded,
                    own.power + std::max<std::uint64_t>(1, own.power / 2)};
    if (next.power == 1) {
      next.thickened = own.prime;
      next.gain = own.is_embedded ? 0 : own.prime.growth.degree;
      return next;
    }
    Polynomials generators = generators_;
    for (const Polynomial& element : own.prime.basis) {
      generators.push_back(tools_.power(element, next.power));
    }
    next.thickened = tools_.piece(std::move(generators));
    next.gain = next.thickened.growth.degree;
    if (own.is_embedded) {
      generators = next.thickened.basis;
      generators.insert(generators.end(), further_.begin(), further_.end());
      next.gain -= ideal::growth(tools_.solver, {tools_.order, std::move(generators)}).degree;
    }
    return next;
  }

  /// Whether the gains make up the missing degree. A gain that stalls is final for a minimal prime,
  /// by Nakayama's lemma. An embedded prime may turn up again.
  bool thicken(const std::vector<Associated*>& open, Integer missing) const {
    for (Associated* own : open) {
      for (own->gain = 0; own->gain == 0;) {
        *own = deeper(*own);
      }
      missing -= own->gain;
    }
    for (Associated* own : open) {
      while (missing >= own->prime.growth.degree) {
        Associated next = deeper(*own);
        if (next.gain == own->gain) {
          break;
        }
        missing -= next.gain - own->gain;
        *own = std::move(next);
      }
    }
    return missing == 0;
  }

  void intersect_with(const std::vector<Associated*>& open) {
    std::vector<Polynomials> parts;
    for (const Associated* own : open) {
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
