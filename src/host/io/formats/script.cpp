#include "io/formats/script.hpp"

#include <fmt/core.h>

#include "io/reading/polynomial_reader.hpp"

namespace escalier::io {
namespace {

/// Functions whose value generates the ideal that they are given.
constexpr std::string_view basis_functions =
    "std groebner slimgb sba modStd stdfglm stdhilb interred gb groebnerBasis mingens trim "
    "GroebnerBasis groebner_basis";
/// Functions whose value is no ideal.
constexpr std::string_view queries =
    "dim codim degree vdim mult size numgens hilb hilbertSeries hilbertPolynomial betti res timer "
    "rtimer cpuTime reduce isPrime Dimension Degree QuotientDimension Variety VarietySequence "
    "HilbertSeries NormalForm Cputime Realtime dimension vector_space_dimension variety "
    "hilbert_series hilbert_polynomial cputime walltime len";
/// They decide, repeat, run other code or change a value in place.
constexpr std::string_view unreadable =
    "for while repeat if else elif case when try with def proc procedure function lambda return "
    "break continue do scan apply execute exec eval value load attach needs input import from kill "
    "del delete erase setring use qring export keepring append extend insert pop remove clear sort "
    "reverse AssignNames";

bool calls(std::string_view text, std::string_view functions) {
  return std::ranges::any_of(words_in(text),
                             [&](std::string_view word) { return is_among(word, functions); });
}

}  // namespace

void Script::set_ring(std::string_view name, Ring ring) {
  if (ring.variables.empty()) {
    source_.fail(name, "this ring has no variable");
  }
  source_.complete(ring, {}, dialect_);
  ring_name_ = name;
  is_in_use_ = false;
  lists_.clear();
  ideals_.clear();
  const std::vector<std::string> names = ring.names();
  ring_names_ = {names.begin(), names.end()};
  parser_.emplace(ring_.emplace(std::move(ring)), source_.workers, source_.text.size(), dialect_);
  std::erase_if(numbers_, [&](const auto& number) { return ring_names_.contains(number.first); });
  std::erase_if(unknown_, [&](const std::string& word) { return ring_names_.contains(word); });
  for (const auto& number : numbers_) {
    parser_->define(number.first, source_.at(number.second, [&] {
      return parser_->parse_fraction(number.second);
    }));
  }
}

const Ring& Script::ring(std::string_view statement) const {
  if (!ring_) {
    source_.fail(statement, "no ring has been declared before this");
  }
  return *ring_;
}

std::size_t Script::integer(std::string_view text) const {
  const auto named = numbers_.find(text = trim(text));
  const std::optional<std::size_t> value =
      small_number(named != numbers_.end() ? named->second : text);
  if (!value) {
    source_.fail(text, "expected a whole number, or a name that was given one");
  }
  return *value;
}

std::optional<algebra::CoefficientRing> Script::find_coefficients(std::string_view text) const {
  const std::string word = without_spaces(text);
  if (const auto named = fields_.find(word); named != fields_.end()) {
    return named->second;
  }
  if (is_among(word, "QQ RationalField() Rationals()")) {
    return algebra::CoefficientRing();
  }
  if (is_among(word, "ZZ Integers() IntegerRing() integer")) {
    return algebra::CoefficientRing::integers();
  }
  const std::string_view function = first_word(text);
  const bool is_field = is_among(function, "GF FiniteField GaloisField");
  std::string_view size = after_first_word(text);
  if (function == "ZZ" && size.starts_with('/')) {
    size = trim(size.substr(1));
  } else if (!is_field &&
             !is_among(function, "Integers IntegerRing IntegerModRing Zmod ResidueClassRing")) {
    return std::nullopt;
  }
  size = enclosed(size, "(").value_or(size);
  const auto named = numbers_.find(size);
  return source_.at(text, [&] {
    return read_field(fmt::format(fmt::runtime(is_field ? "GF({})" : "Z/{}"),
                                  named != numbers_.end() ? named->second : size));
  });
}

algebra::CoefficientRing Script::coefficients(std::string_view text) const {
  const std::optional<algebra::CoefficientRing> found = find_coefficients(text);
  if (!found) {
    source_.fail(text,
                 "these coefficients are not read here: only the rationals, the integers and "
                 "their residues are; a JSON file takes parameters and extensions");
  }
  return *found;
}

void Script::declare_range(std::string_view place,
                           const std::vector<std::pair<std::size_t, std::size_t>>& bounds,
                           const std::function<std::string(const std::vector<std::size_t>&)>& name,
                           Declarations& declarations, std::vector<std::string>& names) const {
  std::vector<std::size_t> indices;
  for (const auto& [first, last] : bounds) {
    if (first > last) {
      source_.fail(place, "a range must increase");
    }
    indices.push_back(first);
  }
  for (std::size_t moved = 1; moved > 0;) {
    names.push_back(source_.at(place, [&] { return declarations.add(name(indices)); }));
    for (moved = indices.size(); moved > 0 && ++indices[moved - 1] > bounds[moved - 1].second;
         --moved) {
      indices[moved - 1] = bounds[moved - 1].first;
    }
  }
}

void Script::release(std::string_view name) {
  if (!is_name(name) || ring_names_.contains(without_spaces(name)) || name == ring_name_ ||
      (name != first_word(name) && lists_.contains(first_word(name)))) {
    source_.fail(name,
                 "this assignment could change the ideal, and the script is not run; give each "
                 "polynomial a name of its own");
  }
  const std::string key = without_spaces(name);
  numbers_.erase(key);
  fields_.erase(key);
  lists_.erase(key);
  ideals_.erase(key);
  unknown_.erase(key);
  if (parser_) {
    parser_->forget(key);
  }
}

void Script::require_known(std::string_view text) const {
  for (const std::string_view word :
       unknown_.empty() && lists_.empty() ? Pieces() : words_in(text)) {
    if (unknown_.contains(word) || lists_.contains(word)) {
      source_.fail(
          word, fmt::format(
                    "this needs {} computed, and the script is not run; write the polynomials out",
                    unknown_.contains(word) ? in_quotes(word) : "something of " + in_quotes(word)));
    }
  }
}

Fraction Script::polynomial(std::string_view text) {
  const Ring& own = ring(text);
  require_known(text);
  is_in_use_ = true;
  return source_.at(text, [&] {
    if (const std::size_t sign = text.find('='); sign != std::string_view::npos) {
      throw SyntaxError(sign, "in a script this is no equation; subtract one side from the other");
    }
    Fraction value = parser_.value().parse_fraction(text);
    if (const std::string_view cause = misfit(value.numerator, own.coefficients); !cause.empty()) {
      throw SyntaxError(0, std::string(cause));
    }
    return value;
  });
}

std::optional<std::string_view> Script::list_inside(std::string_view text) const {
  const std::optional<std::string_view> inside = enclosed(text, "[{(");
  return !inside ? ideal_arguments_(text)
         : text[0] != '(' || split_outside(*inside, ",").size() > 1 || lists_.contains(*inside)
             ? inside
             : std::nullopt;
}

void Script::append_list(std::string_view text, algebra::Fractions& list, std::size_t depth) {
  constexpr std::size_t most_depth = 64;
  constexpr std::size_t most_copies = 20'000'000;
  for (const std::string_view item : split_outside(text, ",")) {
    const Pieces summands = split_outside(item, "+");
    const auto is_list = [&](std::string_view part) {
      return lists_.contains(part) || list_inside(part);
    };
    if (summands.empty() || !std::ranges::all_of(summands, is_list)) {
      list.push_back(polynomial(item));
      continue;
    }
    for (const std::string_view part : summands) {
      if (depth > most_depth) {
        source_.fail(part, "lists passed the nesting limit of 64");
      }
      // Macaulay2 adds two lists entry by entry.
      if (summands.size() > 1 && !is_ideal(part) && !ideal_arguments_(part)) {
        source_.fail(part, "only ideals are added; write the list out");
      }
      if (const auto named = lists_.find(part); named == lists_.end()) {
        append_list(list_inside(part).value_or(""), list, depth + 1);
      } else {
        for (const Fraction& member : named->second) {
          if ((copied_terms_ += member.numerator.size() + 8) > most_copies + source_.text.size()) {
            throw LimitError(
                "copying lists would pass the expansion limit of 20,000,000 term products");
          }
          list.push_back(member);
        }
      }
    }
  }
}

void Script::assign_polynomial(std::string_view name, std::string_view value) {
  Fraction own = polynomial(value);
  release(name);
  parser_.value().define(without_spaces(name), std::move(own));
}

void Script::assign_unknown(std::string_view name) {
  release(name);
  unknown_.emplace(first_word(name));
}

void Script::assign_ideal(std::string_view name, std::string_view value) {
  const Pieces words = words_in(value);
  if (!words.empty() && is_among(words[0], basis_functions) &&
      enclosed(after_first_word(value), "(") &&
      std::ranges::all_of(std::span(words).subspan(1), [&](std::string_view word) {
        return is_ideal(word) || unknown_.contains(word);
      })) {
    return assign_unknown(name);
  }
  algebra::Fractions generators;
  append_list(value, generators);
  last_.emplace(ring(value), generators);
  has_ideal_ = true;
  release(name);
  lists_.emplace(name, std::move(generators));
  ideals_.emplace(name);
}

void Script::assign(std::string_view name, std::string_view value) {
  const Pieces summands = split_outside(value, "+");
  if (!summands.empty() && (is_ideal(summands[0]) || ideal_arguments_(summands[0]))) {
    return assign_ideal(name, value);
  }
  if (std::optional<algebra::CoefficientRing> field = find_coefficients(value)) {
    release(name);
    fields_.emplace(name, std::move(*field));
  } else if (calls(value, basis_functions) || calls(value, queries) || value.starts_with('"') ||
             value.starts_with('\'')) {
    if (calls(value, "ideal Ideal")) {
      source_.fail(
          value, "this ideal is computed, and the script is not run; declare it by its generators");
    }
    assign_unknown(name);
  } else if (list_inside(value) || lists_.contains(value)) {
    algebra::Fractions members;
    append_list(value, members);
    if (!has_ideal_) {
      last_.emplace(ring(value), members);
    }
    release(name);
    lists_.emplace(name, std::move(members));
  } else {
    const bool is_number =
        words_in(value).empty() && value.find_first_of("/.") == std::string_view::npos;
    ring_ || !is_number ? assign_polynomial(name, value) : release(name);
    if (is_number) {
      numbers_.emplace(name, value);
    }
  }
}

void Script::require_plain(std::string_view statement) const {
  std::string bare(statement);
  for (std::size_t open = 0; (open = bare.find_first_of("\"'", open)) != std::string::npos;) {
    const std::size_t close = std::min(bare.size() - 1, bare.find(bare[open], open + 1));
    blank(bare, std::string_view(bare).substr(open, close - open + 1));
  }
  for (const std::string_view word : words_in(bare)) {
    if (is_among(word, unreadable) && !ring_names_.contains(word)) {
      source_.fail(
          statement.substr(word.data() - bare.data()),
          fmt::format(
              "{} could change the ideal, and the script is not run; write the polynomials out",
              in_quotes(word)));
    }
  }
  for (const std::string_view sign : {"~", "++", "<-"}) {
    if (const std::size_t at = bare.find(sign); at != std::string::npos) {
      source_.fail(statement.substr(at),
                   "this changes a value in place, and the script is not run");
    }
  }
}

Problem Script::problem() {
  if (!last_) {
    source_.fail(trim(source_.text), "the script gives no ideal a name");
  }
  Problem problem = source_.empty_problem(std::move(last_->first));
  problem.polynomials = algebra::PackedFractions(last_->second);
  return problem;
}

std::optional<std::pair<std::string_view, std::string_view>> assignment_in(
    std::string_view statement) {
  const Pieces sides = split_outside(statement, "=");
  const std::size_t sign =
      sides.empty() ? std::string_view::npos
                    : statement.find('=', sides[0].data() + sides[0].size() - statement.data());
  if (sign == std::string_view::npos || sign == 0 || statement.substr(sign, 2) == "==" ||
      statement[sign - 1] == '!') {
    return std::nullopt;
  }
  return std::pair(trim(statement.substr(0, statement[sign - 1] == ':' ? sign - 1 : sign)),
                   trim(statement.substr(sign + 1)));
}

Pieces statements_by_line(std::string_view text, std::string_view continuing) {
  Pieces statements;
  bool goes_on = false;
  for (const std::string_view line : split_outside(text, "\n;")) {
    if (!line.empty()) {
      const char* begin = goes_on ? statements.back().data() : line.data();
      (goes_on ? statements.back() : statements.emplace_back()) = {begin,
                                                                   line.data() + line.size()};
      goes_on = continuing.find(line.back()) != std::string_view::npos;
    }
  }
  return statements;
}

}  // namespace escalier::io
