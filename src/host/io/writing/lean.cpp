// A certificate as theorems for Lean 4.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "algebra/multivariate.hpp"
#include "io/text/text.hpp"
#include "io/writing/certificates.hpp"
#include "io/writing/lean_library.hpp"
#include "io/writing/sections.hpp"

namespace escalier::io {
namespace {

using algebra::Deduction;
using algebra::Integer;
using algebra::Polynomial;

/// Only a letter with digits after it is sure to be no keyword. No name holds a guillemet.
std::string lean_name(const std::string& name) {
  const bool is_plain = std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
                        (name[0] & 0x80) == 0 &&
                        name.find_first_not_of("0123456789_", 1) == std::string::npos;
  return is_plain ? name : "«" + name + "»";
}

std::string lean_expression(const Polynomial& polynomial, const Texts& names,
                            bool types_exponents = false) {
  std::string text;
  for (const algebra::Term& term : polynomial) {
    Texts factors;
    if (const algebra::Rational size = abs(term.coefficient); size != 1 || term.monomial.empty()) {
      // Without parentheses, a sign would belong to the numerator.
      const bool is_bare = size.get_den() == 1 || !text.empty() || sgn(term.coefficient) > 0;
      factors.push_back(is_bare ? size.get_str() : "(" + size.get_str() + ")");
    }
    for (const algebra::Power& power : term.monomial) {
      factors.push_back(
          names[power.variable] +
          (power.exponent > 1
               ? fmt::format(fmt::runtime(types_exponents ? "^({}:Nat)" : "^{}"), power.exponent)
               : ""));
    }
    const bool is_negative = sgn(term.coefficient) < 0;
    text += text.empty() ? (is_negative ? "-" : "") : (is_negative ? " - " : " + ");
    text += fmt::format("{}", fmt::join(factors, "*"));
  }
  return text.empty() ? "0" : text;
}

/// The `Expr` of the library that denotes `lean_expression` of the polynomial, as Lean parses that.
std::string lean_tree(const Polynomial& polynomial) {
  std::string operators;
  std::string operands;
  for (const algebra::Term& term : polynomial) {
    const Integer top = abs(term.coefficient.get_num());
    Texts factors;
    if (term.coefficient.get_den() != 1) {
      factors.push_back(
          fmt::format("(.frac {} {})", top.get_str(), term.coefficient.get_den().get_str()));
    } else if (top != 1 || term.monomial.empty()) {
      factors.push_back(fmt::format("(.num {})", top.get_str()));
    }
    for (const auto& [variable, exponent] : term.monomial) {
      factors.push_back(exponent > 1 ? fmt::format("(.power {} {})", variable, exponent)
                                     : fmt::format("(.var {})", variable));
    }
    const bool is_first = operands.empty();
    const bool is_negative = sgn(term.coefficient) < 0;
    std::string tree = is_first && is_negative ? "(.neg " + factors[0] + ")" : factors[0];
    for (const std::string& factor : std::span(factors).subspan(1)) {
      tree = fmt::format("(.mul {} {})", tree, factor);
    }
    operators.insert(0, is_first ? "" : is_negative ? "(.sub " : "(.add ");
    operands += is_first ? tree : " " + tree + ")";
  }
  return polynomial.empty() ? "(.num 0)" : operators + operands;
}

/// A `Poly` of the library. The scale must leave integers.
std::string lean_terms(const Polynomial& polynomial, const algebra::Rational& scale) {
  std::map<Integer, Integer, std::greater<>> terms;
  for (const algebra::Term& term : polynomial) {
    Integer code;
    for (const algebra::Power& power : term.monomial) {
      code += Integer(power.exponent) << (32UL * power.variable);
    }
    terms[code] = algebra::Rational(term.coefficient * scale).get_num();
  }
  std::string text = "(";
  for (const auto& [code, coefficient] : terms) {
    text +=
        fmt::format("{} (nat_lit {}) (nat_lit 0x{}) <| ", sgn(coefficient) < 0 ? "minus" : "plus",
                    Integer(abs(coefficient)).get_str(), code.get_str(16));
  }
  return text + ".nil)";
}

/// Writes one deduction: its lines as integer polynomials, and then its theorems. Only those
/// are in Lean's notation, which is slow to elaborate.
class LeanWriter {
 public:
  LeanWriter(const CertifiedAnswer& answer, bool is_converse, const Sink& sink)
      : answer_(answer),
        deduction_(is_converse ? answer.certificate.converse.value() : answer.certificate.forward),
        flat_(answer.flat[is_converse ? 1 : 0]),
        title_(is_converse ? "converse" : "target"),
        sink_(sink) {
    for (const std::string& name : answer.ring.variables) {
      names_.push_back(lean_name(name));
    }
    space_ = fresh(is_converse ? "Converse" : "Forward");
  }

  void write() const {
    if (deduction_.claims.empty()) {
      return;
    }
    sink_(fmt::format(
        "\nnamespace {}\nopen Escalier\nattribute [local instance] Ring.intCast\nvariable {}\n\n",
        space_, ring_binders("R")));
    write_inputs();
    for (std::size_t line = given(); line < given() + deduction_.steps.size(); ++line) {
      write_step(line);
    }
    for (const Deduction::Claim& claim : deduction_.claims) {
      write_claim(claim);
    }
    sink_(fmt::format("end {}\n", space_));
    for (auto first = deduction_.claims.begin(); first != deduction_.claims.end();) {
      const auto last = std::find_if(first, deduction_.claims.end(), [&](const auto& claim) {
        return claim.target != first->target;
      });
      write_theorem({first, last});
      first = last;
    }
  }

 private:
  [[nodiscard]] std::size_t given() const { return deduction_.polynomials.size(); }
  [[nodiscard]] const std::vector<algebra::Polynomials>& nonzero() const {
    return answer_.certificate.nonzero;
  }
  [[nodiscard]] Integer scale(std::size_t line) const {
    return algebra::common_denominator(deduction_.line(line));
  }
  [[nodiscard]] std::size_t index_of(const Deduction::Claim& claim) const {
    return &claim - deduction_.claims.data();
  }

  /// No name of the problem holds a prime.
  [[nodiscard]] std::string fresh(const std::string& name) const {
    return name + (std::ranges::count(answer_.ring.variables, name) > 0 ? "'" : "");
  }
  [[nodiscard]] std::string hypothesis(std::size_t line) const {
    return fresh(fmt::format("h{}", line));
  }
  [[nodiscard]] std::string condition(std::size_t list) const {
    return fresh(fmt::format("n{}", list));
  }

  [[nodiscard]] std::string ring_binders(const std::string& type) const {
    const algebra::CoefficientRing& ring = answer_.ring.coefficients;
    return ring.is_prime_field() ? fmt::format("{{{0} : Type _}} [Field {0}] [IsCharP {0} {1}]",
                                               type, ring.characteristic().get_str())
                                 : fmt::format("{{{0} : Type _}} [CommRing {0}]", type);
  }

  /// The proof that a line is a multiple of an expression.
  [[nodiscard]] std::string identity(std::size_t line, std::string_view tree) const {
    return fmt::format("(identity xs {} line{} {} {} size (by decide +kernel))", names_.size(),
                       line, scale(line).get_str(), tree);
  }

  void write_line(std::size_t line) const {
    sink_(fmt::format("noncomputable def line{} : Poly := {}\n", line,
                      lean_terms(deduction_.line(line), scale(line))));
  }

  void write_inputs() const {
    std::string fields;
    std::string binders;
    std::string proofs;
    for (std::size_t line = 0; line < given(); ++line) {
      write_line(line);
      const std::string tree = lean_tree(deduction_.line(line));
      fields += fmt::format("  holds{0} : Holds xs line{0}\n", line);
      binders += fmt::format("\n    (h{0} : denote xs {1} = 0)", line, tree);
      proofs +=
          fmt::format(",\n    start size {} h{} (by decide +kernel)", identity(line, tree), line);
    }
    sink_(fmt::format(
        "\nstructure Given (xs : List R) : Prop where\n  size : xs.length = {0}\n{1}\n"
        "theorem given (xs : List R) (size : xs.length = {0}){2} : Given xs :=\n  ⟨size{3}⟩\n\n",
        names_.size(), fields, binders, proofs));
  }

  void write_step(std::size_t line) const {
    const algebra::Combination& sum = deduction_.steps[line - given()].sum;
    const Integer own = scale(line);
    std::vector<algebra::Rational> ratios;
    Integer common = 1;
    for (const auto& [earlier, factor] : sum) {
      ratios.emplace_back(own, scale(earlier)).canonicalize();
      for (const algebra::Term& term : factor) {
        common = lcm(common, algebra::Rational(term.coefficient * ratios.back()).get_den());
      }
    }
    write_line(line);
    sink_(
        fmt::format("theorem Given.holds{0} {{xs : List R}} (h : Given xs) : Holds xs line{0} :=\n "
                    " step h.size {1} (\n",
                    line, common.get_str()));
    for (std::size_t i = 0; i < sum.size(); ++i) {
      sink_(fmt::format("    .cons {} h.holds{} <|\n",
                        lean_terms(sum[i].factor, ratios[i] * common), sum[i].line));
    }
    sink_("    .nil) (by decide +kernel)\n");
  }

  /// The power that the claim's line is.
  [[nodiscard]] std::string claimed(const Deduction::Claim& claim) const {
    Texts factors{lean_expression(deduction_.targets[claim.target], names_)};
    for (std::size_t list = 0; list < nonzero().size(); ++list) {
      factors.push_back(lean_expression(nonzero()[list][claim.choice[list]], names_));
    }
    const std::string product =
        factors.size() == 1 ? factors[0] : fmt::format("({})", fmt::join(factors, ") * ("));
    return claim.power == 1 ? product : fmt::format("({})^{}", product, claim.power);
  }

  void write_claim(const Deduction::Claim& claim) const {
    Texts products{lean_tree(deduction_.targets[claim.target])};
    std::string binders;
    for (std::size_t list = 0; list < nonzero().size(); ++list) {
      const std::string tree = lean_tree(nonzero()[list][claim.choice[list]]);
      binders += fmt::format("\n    (n{} : denote xs {} ≠ 0)", list, tree);
      products.push_back(fmt::format("(.mul {} {})", products.back(), tree));
    }
    std::string proof = fmt::format(
        "finish h.holds{} {} (by decide +kernel)", claim.line,
        identity(claim.line, claim.power == 1
                                 ? products.back()
                                 : fmt::format("(.pow {} {})", products.back(), claim.power)));
    if (claim.power > 1) {
      proof = fmt::format("root (a := denote xs {}) {} ({})", products.back(), claim.power, proof);
    }
    for (std::size_t list = nonzero().size(); list-- > 0;) {
      proof = fmt::format("drop (a := denote xs {}) n{} ({})", products[list], list, proof);
    }
    sink_(
        fmt::format("theorem claim{} {{xs : List R}} (h : Given xs){} :\n    denote xs {} = 0 :=\n"
                    "  have size := h.size\n  {}\n",
                    index_of(claim), binders, products[0], proof));
  }

  /// Takes the lists of conditions apart, from this one on. The claims come by increasing choice.
  [[nodiscard]] std::string by_cases(std::span<const Deduction::Claim> claims, std::size_t list,
                                     const std::string& arguments) const {
    if (list == nonzero().size()) {
      return fmt::format("denoted% {}.claim{}{}", space_, index_of(claims[0]), arguments);
    }
    const std::size_t members = nonzero()[list].size();
    const std::size_t share = claims.size() / members;
    const std::string name = condition(list);
    std::string proof;
    for (std::size_t member = members; member-- > 0;) {
      std::string own = by_cases(claims.subspan(member * share, share), list + 1,
                                 fmt::format("{} (denoted% {})", arguments, name));
      proof = proof.empty()
                  ? std::move(own)
                  : fmt::format("{0}.elim (fun {0} => {1}) (fun {0} => {2})", name, own, proof);
    }
    return proof;
  }

  void write_for_mathlib(const Deduction::Claim& claim) const {
    if (!flat_) {
      return sink_("-- The cofactors are too long for a linear_combination.\n");
    }
    const std::size_t line = flat_->claims[index_of(claim)].line;
    Texts parts(line < given() ? 1 : 0, hypothesis(line));
    for (const auto& [earlier, factor] :
         line < given() ? algebra::Combination() : flat_->steps[line - given()].sum) {
      parts.push_back(
          fmt::format("({}) * {}", lean_expression(factor, names_), hypothesis(earlier)));
    }
    const bool is_modular = answer_.ring.coefficients.characteristic() != 0;
    sink_(fmt::format("-- For Mathlib, and not run: {} = 0 by\n--   linear_combination {}{}\n",
                      claimed(claim), is_modular ? "(norm := (ring_nf; reduce_mod_char)) " : "",
                      fmt::join(parts, " + ")));
  }

  void write_theorem(std::span<const Deduction::Claim> claims) const {
    const std::string type = fresh("R");
    // Lean's time to find the types of bare exponents grows with the square of their number.
    std::size_t terms = deduction_.targets[claims[0].target].size();
    for (const Polynomial& polynomial : deduction_.polynomials) {
      terms += polynomial.size();
    }
    const auto typed = [&](const Polynomial& polynomial) {
      const std::string text = lean_expression(polynomial, names_, terms > 40);
      return algebra::total_degree(polynomial) > 0 ? text : fmt::format("({} : {})", text, type);
    };
    std::string binders;
    std::string arguments =
        fmt::format(" ({}.given [{}] (by rfl)", space_, fmt::join(names_, ", "));
    for (std::size_t line = 0; line < given(); ++line) {
      binders += fmt::format("\n    ({} : {} = 0)", hypothesis(line), typed(deduction_.line(line)));
      arguments += " (denoted% " + hypothesis(line) + ")";
    }
    for (std::size_t list = 0; list < nonzero().size(); ++list) {
      Texts members;
      for (const Polynomial& member : nonzero()[list]) {
        members.push_back(typed(member) + " ≠ 0");
      }
      binders += fmt::format("\n    ({} : {})", condition(list), fmt::join(members, " ∨ "));
    }
    sink_("\n");
    std::ranges::for_each(claims, [&](const Deduction::Claim& claim) { write_for_mathlib(claim); });
    sink_(fmt::format("theorem {}_{} {} ({} : {}){} :\n    {} = 0 :=\n  {}\n", title_,
                      claims[0].target, ring_binders(type), fmt::join(names_, " "), type, binders,
                      typed(deduction_.targets[claims[0].target]),
                      by_cases(claims, 0, arguments + ")")));
  }

  const CertifiedAnswer& answer_;
  const Deduction& deduction_;
  const std::optional<Deduction>& flat_;
  std::string_view title_;
  const Sink& sink_;
  Texts names_;
  std::string space_;
};

}  // namespace

void write_lean(const CertifiedAnswer& answer, const Sink& sink) {
  const algebra::CoefficientRing& ring = answer.ring.coefficients;
  sink(
      "-- Written by Escalier. The theorems are at the end; all before them is their proof.\n"
      "set_option linter.all false\nset_option linter.unusedSectionVars false\n"
      "set_option maxRecDepth 1000000\nset_option maxHeartbeats 0\nopen Lean.Grind\n\n"
      "namespace Escalier\nattribute [local instance] Ring.intCast\n");
  sink(ring.is_prime_field()
           ? fmt::format("local notation \"char\" => {}\n", ring.characteristic().get_str())
           : "");
  sink(ring.is_prime_field() ? lean_field : lean_ring);
  sink(lean_arithmetic);
  sink("end Escalier\n");
  LeanWriter(answer, false, sink).write();
  if (answer.certificate.converse) {
    LeanWriter(answer, true, sink).write();
  }
}

}  // namespace escalier::io
