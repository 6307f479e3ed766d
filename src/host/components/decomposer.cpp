#include "components/decomposer.hpp"

#include <map>

#include "components/generic_fibre.hpp"

namespace escalier::components {
namespace {

struct Part {
  Piece piece;
  /// Components on which one of these vanishes belong to another part.
  Polynomials nonzero;
  /// The fewest generators that it is known to have.
  std::size_t generators = 0;
  /// If there are any, so do the components on which these variables are not free.
  std::vector<bool> is_free;
  /// How many choices of free variables have failed.
  std::size_t failures = 0;
};

class Decomposer {
 public:
  Decomposer(Toolkit& tools, Depth depth, Variable invertible)
      : tools_(tools), depth_(depth), first_invertible_(tools.variables - invertible) {}

  std::vector<Piece> run(const Polynomials& generators) {
    // Products among the generators are plain to see, but may be gone from the basis.
    for (const Polynomial& generator : generators) {
      if (generator.size() <= 10 * most_terms && total_degree(generator) > 1) {
        if (Factors factors = tools_.factors(generator); !factors.is_irreducible()) {
          products_.push_back(std::move(factors.distinct));
        }
      }
    }
    add(generators, {.generators = generators.size()});
    while (!waiting_.empty()) {
      Part part = std::move(waiting_.extract(std::prev(waiting_.end())).mapped());
      if (!is_needless(part) && !split_by_factors(part)) {
        examine(std::move(part));
      }
    }
    return std::move(found_);
  }

 private:
  /// Longer elements seldom factor, and take long to show it.
  static constexpr std::size_t most_terms = 400;
  static constexpr std::size_t unknown = kernels::none;

  void add(Polynomials generators, Part part) {
    part.piece = tools_.piece(std::move(generators));
    add(std::move(part));
  }

  void add(Part part) {
    const std::int64_t dimension = part.piece.growth.dimension;
    if (dimension < std::count(part.is_free.begin(), part.is_free.end(), true)) {
      return;
    }
    part.generators = std::min(part.generators, part.piece.basis.size());
    for (auto [other, end] = waiting_.equal_range(dimension); other != end; ++other) {
      if (other->second.piece == part.piece && other->second.is_free == part.is_free) {
        std::erase_if(other->second.nonzero, [&](const Polynomial& own) {
          return std::ranges::count(part.nonzero, own) == 0;
        });
        return;
      }
    }
    waiting_.emplace(dimension, std::move(part));
  }

  [[nodiscard]] bool is_invertible(const Polynomial& polynomial) const {
    return total_degree(polynomial, first_invertible_) == 0;
  }

  [[nodiscard]] bool is_needless(const Part& part) const {
    const Polynomials& basis = part.piece.basis;
    return std::ranges::any_of(basis,
                               [&](const Polynomial& element) { return is_invertible(element); }) ||
           std::ranges::any_of(part.nonzero,
                               [&](const Polynomial& own) {
                                 return tools_.contains(basis, {&own, 1});
                               }) ||
           std::ranges::any_of(
               found_, [&](const Piece& known) { return tools_.contains(basis, known.basis); });
  }

  bool split_by_factors(const Part& part) {
    if (depth_ == Depth::all_but_points && part.piece.growth.dimension == 0) {
      return false;
    }
    std::vector<const Polynomial*> candidates;
    for (const Polynomial& element : part.piece.basis) {
      candidates.insert(candidates.end(),
                        element.size() <= most_terms || part.piece.basis.size() == 1 ? 1 : 0,
                        &element);
    }
    std::ranges::stable_sort(candidates, {},
                             [](const Polynomial* element) { return element->size(); });
    for (const Polynomial* element : candidates) {
      if (const Factors factors = tools_.factors(*element); !factors.is_irreducible()) {
        split(part, factors.distinct);
        return true;
      }
    }
    for (const Polynomials& factors : products_) {
      if (std::ranges::none_of(factors, [&](const Polynomial& factor) {
            return tools_.contains(part.piece.basis, {&factor, 1});
          })) {
        split(part, factors);
        return true;
      }
    }
    return false;
  }

  void split(const Part& part, const Polynomials& factors) {
    Polynomials nonzero = part.nonzero;
    for (const Polynomial& factor : factors) {
      if (!is_invertible(factor) && std::ranges::count(nonzero, factor) == 0) {
        Polynomials generators = part.piece.basis;
        generators.push_back(factor);
        add(std::move(generators), {{}, nonzero, part.generators + 1, part.is_free});
        nonzero.push_back(factor);
      }
    }
  }

  /// The choices after the first go round all subsets of that size.
  [[nodiscard]] std::vector<bool> choose_free(const Part& part) const {
    std::vector<bool> is_free =
        part.is_free.empty() ? free_variables(tools_, part.piece) : part.is_free;
    for (std::size_t count = 0; count < part.failures; ++count) {
      std::prev_permutation(is_free.begin(), is_free.end());
    }
    return is_free;
  }

  void examine(Part part) {
    const Piece& piece = part.piece;
    const std::int64_t dimension = piece.growth.dimension;
    const auto nonlinear = std::ranges::count_if(
        piece.basis, [](const Polynomial& element) { return total_degree(element) > 1; });
    const bool is_complete_intersection =
        std::cmp_equal(part.generators, tools_.variables - dimension);
    if (nonlinear == 0 || (dimension == 0 && depth_ == Depth::all_but_points) ||
        (nonlinear == 1 && piece.basis.back().size() <= most_terms) || piece.basis.size() == 1 ||
        (dimension > 0 && is_complete_intersection && part.failures == 0 &&
         is_prime_by_slices(tools_, piece))) {
      return found_.push_back(piece);
    }
    const std::optional<GenericFibre> fibre = generic_fibre(tools_, piece, choose_free(part));
    if (!fibre || fibre->standard.empty()) {
      // Variables that were named as free cannot leave a fibre of positive dimension.
      ++part.failures;
      return part.is_free.empty() ? add(std::move(part)) : void();
    }
    Piece saturated = piece;
    for (const Polynomial& pole : fibre->poles) {
      saturated = tools_.saturated(saturated.basis, pole);
    }
    if (part.is_free.empty()) {
      add_the_rest(part, saturated);
    }
    Part inner{std::move(saturated), part.nonzero, unknown, fibre->is_free};
    if (inner.piece != piece && (is_needless(inner) || split_by_factors(inner))) {
      return;
    }
    Verdict verdict = split_fibre(tools_, inner.piece, *fibre);
    if (verdict.is_prime) {
      found_.push_back(inner.piece);
    } else if (verdict.parts.empty()) {
      add({std::move(inner.piece), part.nonzero, inner.generators, {}, part.failures + 1});
    }
    for (Polynomials& generators : verdict.parts) {
      add(std::move(generators), {{}, part.nonzero, inner.generators, fibre->is_free});
    }
  }

  /// Every other component has an element of the saturated ideal that does not vanish on it.
  void add_the_rest(const Part& part, const Piece& saturated) {
    Polynomials nonzero = part.nonzero;
    for (Piece rest = part.piece; const Polynomial& element : saturated.basis) {
      if (!tools_.contains(rest.basis, {&element, 1})) {
        nonzero.push_back(element);
        add({tools_.saturated(rest.basis, element), nonzero, unknown});
        nonzero.pop_back();
        rest.basis.push_back(element);
        rest = tools_.piece(std::move(rest.basis));
      }
    }
  }

  Toolkit& tools_;
  Depth depth_;
  Variable first_invertible_;
  std::vector<Polynomials> products_;
  std::multimap<std::int64_t, Part> waiting_;
  std::vector<Piece> found_;
};

}  // namespace

std::vector<Piece> decompose(Toolkit& tools, const Polynomials& generators, Depth depth,
                             Variable invertible) {
  return Decomposer(tools, depth, invertible).run(tools.solver.prepared(tools.order, generators));
}

}  // namespace escalier::components
