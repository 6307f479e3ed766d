#pragma once

#include <array>

#include "io/reading/problem.hpp"

namespace escalier::io {

/// Some of the kinds of coefficient ring, as bits.
template <algebra::CoefficientRing::Kind... kinds>
inline constexpr unsigned rings_of = (0U | ... | (1U << static_cast<unsigned>(kinds)));

inline constexpr auto normalize_words = std::to_array<Spellings>({"monic", "primitive"});
/// Every task that gives a basis takes this key.
inline constexpr Key<Choice> normalize_key{
    "normalize", "Over Q, primitive gives each element of a basis coprime integer coefficients.",
    nullptr, normalize_words};

inline constexpr auto module_order_words = std::to_array<Spellings>({"top", "pot"});
// Every task that takes a submodule takes these keys. A problem with vectors has a shift for each
// component.
inline constexpr Key<Vectors> vectors_key{
    "vectors", "In place of the polynomials, the generators of a submodule of a free module."};
inline constexpr Key<Degrees> shifts_key{"shifts",
                                         "The degrees of the components; zeros by default."};
inline constexpr Key<Choice> module_order_key{
    "module_order",
    "Term over position, or position over term. The first component is the largest.", nullptr,
    module_order_words};

void check_relations(const Problem& problem);
// With either of these, the polynomials are a family.
inline constexpr Key<Instances> instances_key{
    "instances", "Rows of numbers, one for each parameter, at which to solve."};
inline constexpr Key<algebra::Fractions> relations_key{
    "relations", "Polynomials in the parameters that the instances obey, up to rounding.",
    check_relations};

/// What a task takes.
struct Signature {
  enum class Polynomials : std::uint8_t { needed, optional, refused };
  /// Whether the task takes vectors, and what the key that it needs holds then.
  enum class Modules : std::uint8_t { refused, with_vectors, with_an_ideal, with_either };

  Spellings spellings;
  std::string_view summary;       ///< For `--help`.
  const AnyKey* needs = nullptr;  ///< Besides the polynomials.
  std::array<const AnyKey*, 6> may_take{};
  Polynomials polynomials = Polynomials::needed;
  /// Whether they may have relations other than =, and variables in denominators.
  bool takes_relations = false;
  unsigned rings = ~0U;
  std::string_view why_not;  ///< Why the other rings make no sense.
  /// Whether its result has a `basis`, and so can be read as a problem. The reader then passes over
  /// the result's other keys, which are these.
  bool gives_basis = false;
  std::array<std::string_view, 6> result_keys{};
  Modules modules = Modules::refused;
  bool takes_local_orders = false;

  [[nodiscard]] std::string name() const {
    return std::string(spellings.substr(0, spellings.find(' ')));
  }
  /// The task's keys, starting with the one that it needs.
  [[nodiscard]] std::vector<const AnyKey*> keys() const;
  [[nodiscard]] bool takes(const AnyKey& key) const;
  /// Throws InputError, with the reason, if the task makes no sense there.
  void check_ring(const algebra::CoefficientRing& coefficients) const;
};

using Signatures = std::vector<const Signature*>;

/// Throws InputError, with the nearest name.
const Signature& signature_named(std::string_view word, const Signatures& tasks);

/// Each once, in the order in which the tasks first take them.
std::vector<const AnyKey*> all_keys(const Signatures& tasks);

}  // namespace escalier::io
