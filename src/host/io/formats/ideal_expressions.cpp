#include "io/formats/ideal_expressions.hpp"

#include <fmt/format.h>

namespace escalier::io {
namespace {

using algebra::Fractions;
using ValueKind = ScriptValue::Kind;

/// What is in the brackets of `[f, g]`, `{f, g}` or `(f, g)`.
std::optional<Pieces> items_of(std::string_view text, const Language& language) {
  const std::optional<std::string_view> inside = enclosed(text, language.is_typed ? "(" : "([{");
  Pieces items = split_outside(inside.value_or(""), ",");
  return inside && (text[0] != '(' || items.size() > 1) ? std::optional(std::move(items))
                                                        : std::nullopt;
}

}  // namespace

bool IdealExpressions::is_collection(std::string_view text) const {
  const auto is_one = [&](std::string_view word) {
    const ScriptValue* value = scope_.find(word);
    return value != nullptr ? value->kind == ValueKind::ideal || value->kind == ValueKind::list
           : scope_.is_bound(word)
               ? scope_.is_ring(word) && scope_.language().has_methods
               : is_among(word, ideal_functions) || is_among(word, basis_functions) ||
                     is_among(word, generator_functions);
  };
  return items_of(text, scope_.language()) || std::ranges::any_of(code_words(text), is_one);
}

bool IdealExpressions::is_ideal(std::string_view text) const {
  return std::ranges::any_of(split_outside(text, "+*^"), [&](std::string_view part) {
    const ScriptValue* value = scope_.find(part);
    const std::optional<Call> call = call_in(part, scope_.language());
    return (value != nullptr && value->kind == ValueKind::ideal) ||
           (call && is_among(call->function, ideal_functions)) ||
           (part != text && scope_.is_ring(part));
  });
}

ScriptValue IdealExpressions::value(std::string_view text, std::size_t depth) {
  constexpr std::size_t most_depth = 64;
  if (depth > most_depth) {
    source_.fail(text, "lists passed the nesting limit of 64");
  }
  const Language& language = scope_.language();
  const bool lists_generators = language.juxtaposes && text.ends_with("_*");
  if (const ScriptValue* named = scope_.find(text.substr(0, text.size() - 2 * lists_generators))) {
    static_cast<void>(named->known());
    return {lists_generators ? ValueKind::list : named->kind, named->generators};
  }
  if (const std::optional<Pieces> items = items_of(text, language)) {
    return {ValueKind::list, ideal_of(text, *items, depth).generators};
  }
  if (const std::optional<std::string_view> inside = enclosed(text, "(")) {
    return value(*inside, depth + 1);
  }
  if (const Pieces summands = split_outside(text, "+"); summands.size() > 1) {
    return sum(summands, depth);
  }
  if (const Pieces factors = split_outside(text, "*"); factors.size() > 1) {
    return product(factors, depth);
  }
  if (const std::optional<Call> call = call_in(text, language)) {
    return called(text, *call, depth);
  }
  if (const Pieces parts = split_outside(text, "^"); parts.size() == 2) {
    return power(parts[0], parts[1], depth);
  }
  source_.fail(text,
               "this is no declared ideal, nor a sum, product or power of such, and the script is "
               "not run; write the polynomials out");
}

ScriptValue IdealExpressions::called(std::string_view text, const Call& call, std::size_t depth) {
  if (call.function == "jacob") {
    return derivatives(text, call);
  }
  Pieces arguments = call.arguments;
  if (is_among(call.function, ideal_functions)) {
    if (call.function.data() != text.data()) {  // A method of a ring.
      if (arguments[0] != scope_.ring_name()) {
        static_cast<void>(scope_.ring(text));
        source_.fail(text, "this is not an ideal of the ring whose variables have their names");
      }
      arguments.erase(arguments.begin());
    }
    return ideal_of(text, arguments, depth);
  }
  const bool is_basis = is_among(call.function, basis_functions);
  const bool takes_row =
      call.function == "first" && arguments.size() == 1 && first_word(arguments[0]) == "entries";
  if (arguments.empty() ||
      !(is_basis || takes_row || is_among(call.function, generator_functions))) {
    source_.fail(call.function,
                 fmt::format("{} is called, and the script is not run; print the result from its "
                             "own system, and write the polynomials out",
                             in_quotes(call.function)));
  }
  if (text.data() == last_basis_.first.data() && text.size() == last_basis_.first.size()) {
    return last_basis_.second;
  }
  require_harmless(call);
  if (const auto rows = items_of(arguments[0], scope_.language());
      call.function == "matrix" && rows && rows->size() != 1) {
    source_.fail(text, "a matrix of several rows is not read; write the polynomials out");
  }
  ScriptValue result = value(arguments[0], depth + 1);
  const bool stays_ideal =
      call.function == "trim" || (scope_.language().is_typed && call.function != "matrix");
  result.kind = stays_ideal ? result.kind : ValueKind::list;
  if (is_basis) {
    last_basis_ = {text, result};
  }
  return result;
}

ScriptValue IdealExpressions::derivatives(std::string_view text, const Call& call) {
  if (call.arguments.size() != 1 || is_collection(call.arguments[0])) {
    source_.fail(text, "jacob is read for one polynomial only; write the derivatives out");
  }
  const Fraction function = scope_.polynomial(call.arguments[0]);
  const Ring& ring = *scope_.ring(text);
  const algebra::Arithmetic exact(ring.coefficients.numbers(),
                                  ring.coefficients.flat(ring.order.order));
  Fractions members;
  for (algebra::Variable variable = 0; variable < ring.size(); ++variable) {
    members.push_back(
        counted({exact.derivative(function.numerator, variable), function.denominator}));
  }
  return make_ideal(text, std::move(members));
}

/// Further arguments may choose an algorithm, but could also add generators or bound the degree.
void IdealExpressions::require_harmless(const Call& call) const {
  for (const std::string_view argument : std::span(call.arguments).subspan(1)) {
    const ScriptValue* named = scope_.find(argument);
    if (!argument.starts_with('"') && (named == nullptr || named->kind != ValueKind::setting) &&
        !(small_number(argument) && is_among(call.function, "sba modStd")) &&
        !is_among(first_word(argument),
                  "Algorithm Strategy ChangeMatrix Syzygies Hilbert algorithm prot")) {
      source_.fail(argument, "this argument could change the basis, and is not read");
    }
  }
}

ScriptValue IdealExpressions::ideal_of(std::string_view place, const Pieces& items,
                                       std::size_t depth) {
  Fractions members;
  for (const std::string_view item : items) {
    if (scope_.language().juxtaposes && item.size() > 1 && item[0] == '"' && item.back() == '"') {
      for (const std::string_view text : split_outside(item.substr(1, item.size() - 2), ",")) {
        members.push_back(scope_.short_polynomial(text));
      }
    } else if (!is_collection(item)) {
      members.push_back(scope_.polynomial(item));
    } else if (const ScriptValue part = value(item, depth + 1);
               items.size() == 1 && part.known().ring == scope_.ring(item) &&
               part.known().vectors.empty()) {
      return {ValueKind::ideal, part.generators};
    } else {
      append(item, part, members);
    }
  }
  return make_ideal(place, std::move(members));
}

Fractions IdealExpressions::operand(std::string_view text, std::size_t depth) {
  if (split_outside(text, "-").size() > 1) {
    source_.fail(text, "beside an ideal, a difference needs parentheses");
  }
  if (!is_collection(text)) {
    return {scope_.polynomial(text)};
  }
  const ScriptValue found = value(text, depth + 1);
  if (found.kind != ValueKind::ideal) {  // Macaulay2 adds two lists entry by entry.
    source_.fail(text, "only ideals are added and multiplied; write the list out");
  }
  Fractions members;
  append(text, found, members);
  return members;
}

ScriptValue IdealExpressions::sum(const Pieces& summands, std::size_t depth) {
  // From the left, f + g + I has one more generator than I, and I + f + g has two.
  if (!is_collection(summands[0]) && !is_collection(summands[1])) {
    source_.fail(summands[0], "beside an ideal, a sum of polynomials needs parentheses");
  }
  Fractions members;
  for (const std::string_view summand : summands) {
    std::ranges::move(operand(summand, depth), std::back_inserter(members));
  }
  return make_ideal(summands[0], std::move(members));
}

ScriptValue IdealExpressions::product(const Pieces& factors, std::size_t depth) {
  // Sage's R * (f, g) and (f, g) * R.
  if (const auto ring = std::ranges::find(factors, scope_.ring_name());
      scope_.language().has_methods && factors.size() == 2 && ring != factors.end()) {
    return ideal_of(*ring, {factors[ring == factors.begin() ? 1 : 0]}, depth);
  }
  Fractions members = operand(factors[0], depth);
  for (const std::string_view factor : std::span(factors).subspan(1)) {
    const Fractions right = operand(factor, depth);
    for (const Fraction& a : std::exchange(members, {})) {
      for (const Fraction& b : right) {
        members.push_back(counted(scope_.product(a, b)));
      }
    }
  }
  return make_ideal(factors[0], std::move(members));
}

ScriptValue IdealExpressions::power(std::string_view base, std::string_view exponent,
                                    std::size_t depth) {
  const Fractions factors = operand(base, depth);
  Fractions members{{{{{}, 1}}, {}}};
  std::vector<std::size_t> last{0};  // Of each product, its last factor, so that none comes twice.
  for (std::size_t left = scope_.integer(exponent); left > 0 && !members.empty(); --left) {
    const Fractions lower = std::exchange(members, {});
    const std::vector<std::size_t> firsts = std::exchange(last, {});
    for (std::size_t i = 0; i < lower.size(); ++i) {
      for (std::size_t j = firsts[i]; j < factors.size(); ++j) {
        members.push_back(counted(scope_.product(lower[i], factors[j])));
        last.push_back(j);
      }
    }
  }
  return make_ideal(base, std::move(members));
}

void IdealExpressions::append(std::string_view text, const ScriptValue& value, Fractions& list) {
  if (value.known().ring != scope_.ring(text)) {
    source_.fail(text, "this belongs to an earlier ring, and no map between rings is followed");
  }
  if (!value.known().vectors.empty()) {
    source_.fail(
        text, "this is a module, and no arithmetic on modules is followed; write the vectors out");
  }
  for (const Fraction& member : value.known().members) {
    list.push_back(counted(member));
  }
}

Fraction IdealExpressions::counted(Fraction member) {
  constexpr std::size_t most_copies = 20'000'000;
  if ((copied_terms_ += member.numerator.size() + 8) > most_copies + source_.text.size()) {
    throw LimitError("copying lists would pass the expansion limit of 20,000,000 term products");
  }
  source_.workers.poll();
  return member;
}

ScriptValue IdealExpressions::make_ideal(std::string_view place, Fractions members) const {
  return {ValueKind::ideal,
          std::make_shared<Generators>(Generators{scope_.ring(place), std::move(members)})};
}

}  // namespace escalier::io
