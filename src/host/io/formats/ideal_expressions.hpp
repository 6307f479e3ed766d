#pragma once

#include "io/formats/script_scope.hpp"

namespace escalier::io {

/// The functions of all the languages that compute a basis of their first argument.
inline constexpr std::string_view basis_functions =
    "std groebner slimgb sba modStd stdfglm stdhilb gb groebnerBasis GroebnerBasis Groebner "
    "groebner_basis";
/// Those that give other generators of the same ideal, or the same ones in another container.
inline constexpr std::string_view generator_functions =
    "interred trim mingens gens generators entries flatten toList matrix Basis Generators list "
    "Sequence interreduced_basis";
inline constexpr std::string_view ideal_functions = "ideal Ideal jacob";

/// Evaluates what makes ideals without computing: lists of polynomials, the sums, products and
/// powers of ideals, the derivatives of a polynomial, and the calls above, which stand for their
/// argument. All else is an InputError with its place.
class IdealExpressions {
 public:
  explicit IdealExpressions(Scope& scope) : scope_(scope), source_(scope.source()) {}

  /// Whether the text mentions an ideal, a list, or a function that makes one.
  [[nodiscard]] bool is_collection(std::string_view text) const;
  /// Whether its value is an ideal, even if that cannot be evaluated.
  [[nodiscard]] bool is_ideal(std::string_view text) const;

  ScriptValue value(std::string_view text, std::size_t depth = 0);
  /// The ideal that these polynomials, lists and ideals generate. `place` is for a fault.
  ScriptValue ideal_of(std::string_view place, const Pieces& items, std::size_t depth = 0);

 private:
  ScriptValue called(std::string_view text, const Call& call, std::size_t depth);
  /// Singular's `jacob`.
  ScriptValue derivatives(std::string_view text, const Call& call);
  void require_harmless(const Call& call) const;
  ScriptValue sum(const Pieces& summands, std::size_t depth);
  ScriptValue product(const Pieces& factors, std::size_t depth);
  ScriptValue power(std::string_view base, std::string_view exponent, std::size_t depth);
  /// Of an ideal or a polynomial, in the present ring.
  algebra::Fractions operand(std::string_view text, std::size_t depth);
  void append(std::string_view text, const ScriptValue& value, algebra::Fractions& list);
  Fraction counted(Fraction member);
  ScriptValue make_ideal(std::string_view place, algebra::Fractions members) const;

  Scope& scope_;
  Source& source_;
  std::size_t copied_terms_ = 0;
  /// The last call of a basis function: a statement needs it as a request and again as a value.
  std::pair<std::string_view, ScriptValue> last_basis_;
};

}  // namespace escalier::io
