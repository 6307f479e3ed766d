#include "io/formats/script_scope.hpp"

#include <fmt/format.h>

#include "io/formats/int_overflow.hpp"
#include "io/reading/polynomial_reader.hpp"

namespace escalier::io {

using algebra::CoefficientRing;
using algebra::Integer;

const Generators& ScriptValue::known() const {
  if (generators == nullptr) {
    std::rethrow_exception(cause);
  }
  return *generators;
}

Scope::Scope(Source& source, const Language& language)
    : source_(source),
      language_(language),
      integer_parser_(Ring(), source.workers, source.text.size(), language.dialect) {}

void Scope::declare_ring(std::string_view name, const std::function<Ring()>& read, bool binds) {
  ScriptValue zero;
  try {
    Ring ring = read();
    if (ring.variables.empty()) {
      source_.fail(name, "this ring has no variable");
    }
    source_.complete(ring, {}, language_.dialect);
    zero.generators =
        std::make_shared<Generators>(Generators{std::make_shared<Ring>(std::move(ring)), {}});
  } catch (const InputError&) {
    zero.cause = std::current_exception();
  }
  release(std::string(name));
  rings_.emplace(name, std::move(zero));
  if (binds || (ring_.generators == nullptr && ring_.cause == nullptr)) {
    enter_ring(name);
  }
}

void Scope::enter_ring(std::string_view name) {
  ring_ = rings_.find(name)->second;
  ring_name_ = name;
  is_in_use_ = false;
  variables_.clear();
  parser_.reset();
  short_parser_.reset();
  if (ring_.generators == nullptr) {
    return;
  }
  const Ring& ring = *ring_.generators->ring;
  for (const std::string& variable : ring.names()) {
    release(variable);
    variables_.insert(variable);
  }
  parser_.emplace(ring, source_.workers, source_.text.size(), language_.dialect);
  for (const auto& [own, number] : numbers_) {
    parser_->define(own, {parser_->arithmetic().constant(number), {}});
  }
}

void Scope::lose_ring(std::string_view place, std::string_view cause) {
  ring_ = {.cause = std::make_exception_ptr(source_.error_at(place, cause))};
  ring_name_.clear();
}

const std::shared_ptr<const Ring>& Scope::ring(std::string_view place) const {
  if (ring_.generators == nullptr && ring_.cause == nullptr) {
    source_.fail(place, "no ring has been declared before this");
  }
  return ring_.known().ring;
}

std::optional<Integer> Scope::find_integer(std::string_view text) {
  const auto is_number = [&](std::string_view word) { return numbers_.contains(word); };
  if (text.find_first_of("/.=") != std::string_view::npos ||
      !std::ranges::all_of(words_in(text), is_number)) {
    return std::nullopt;
  }
  const algebra::Polynomial value = source_.at(text, [&] { return integer_parser_.parse(text); });
  require_no_overflow(text);
  const algebra::Rational number = value.empty() ? 0 : value[0].coefficient;
  return number.get_den() == 1 ? std::optional(number.get_num()) : std::nullopt;
}

std::size_t Scope::integer(std::string_view text) {
  const std::optional<Integer> value = find_integer(text = trim(text));
  if (!value || *value < 0 || *value > 1'000'000'000) {
    source_.fail(text, "expected a whole number from 0 to 10^9, or a name that was given one");
  }
  return value->get_ui();
}

std::optional<CoefficientRing> Scope::find_coefficients(std::string_view text) {
  const std::string word = without_spaces(text);
  if (const auto named = fields_.find(word); named != fields_.end()) {
    return named->second;
  }
  if (is_among(word, "QQ RationalField() Rationals()")) {
    return CoefficientRing();
  }
  if (is_among(word, "ZZ Integers() IntegerRing() integer")) {
    return CoefficientRing::integers();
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
    return read_field(
        fmt::format(fmt::runtime(is_field ? "GF({})" : "Z/{}"),
                    named != numbers_.end() ? named->second.get_str() : std::string(size)));
  });
}

CoefficientRing Scope::coefficients(std::string_view text) {
  const std::optional<CoefficientRing> found = find_coefficients(text);
  if (!found) {
    source_.fail(text,
                 "these coefficients are not read here: only the rationals, the integers and "
                 "their residues are; a JSON file takes parameters and extensions");
  }
  return *found;
}

void Scope::require_polynomial(std::string_view text) const {
  for (const std::string_view word : words_in(text)) {
    if (const ScriptValue* value = find(word)) {
      static_cast<void>(value->known());
      source_.fail(word, fmt::format("this needs something of {} computed, and the script is not "
                                     "run; write the polynomials out",
                                     in_quotes(word)));
    }
    // In Singular, x(1) is a name.
    if (const auto indexed = variables_.lower_bound(word);
        !is_bound(word) && (indexed == variables_.end() || !indexed->starts_with(word)) &&
        !call_around(word, text, language_).empty()) {
      source_.fail(word, fmt::format("{} is called, and the script is not run; print the result "
                                     "from its own system, and write the polynomials out",
                                     in_quotes(word)));
    }
  }
}

void Scope::require_no_overflow(std::string_view text) const {
  if (const std::size_t at =
          language_.is_typed ? find_int_overflow(text, wrapping_) : std::string_view::npos;
      at != std::string_view::npos) {
    source_.fail(text.substr(at),
                 "Singular's int overflows here, with a result that depends on its version; write "
                 "the number out in digits");
  }
}

Fraction Scope::parse(PolynomialParser& parser, std::string_view text) {
  is_in_use_ = true;
  return source_.at(text, [&] {
    if (const std::size_t sign = text.find('='); sign != std::string_view::npos) {
      throw SyntaxError(sign, "in a script this is no equation; subtract one side from the other");
    }
    Fraction value = parser.parse_fraction(text);
    if (const std::string_view cause = misfit(value.numerator, ring(text)->coefficients);
        !cause.empty()) {
      throw SyntaxError(0, std::string(cause));
    }
    rounded_decimal_ = rounded_decimal_.empty() ? parser.rounded_decimal() : rounded_decimal_;
    return value;
  });
}

Fraction Scope::polynomial(std::string_view text) {
  static_cast<void>(ring(text));
  require_polynomial(text);
  Fraction value = parse(parser_.value(), text);
  require_no_overflow(text);
  return value;
}

Fraction Scope::short_polynomial(std::string_view text) {
  if (const Ring& own = *ring(text); !short_parser_) {
    short_parser_.emplace(own, source_.workers, source_.text.size(),
                          Dialect{.has_roots = false, .has_double_slash = false, .is_short = true});
  }
  return parse(short_parser_.value(), text);
}

void Scope::release(const std::string& name) {
  rings_.erase(name);
  numbers_.erase(name);
  wrapping_.erase(name);
  fields_.erase(name);
  values_.erase(name);
  variables_.erase(name);
  integer_parser_.forget(name);
  if (parser_) {
    parser_->forget(name);
  }
  if (name == ring_name_) {
    ring_name_.clear();
  }
}

void Scope::bind(std::string_view name, ScriptValue value) {
  release(without_spaces(name));
  values_.insert_or_assign(std::string(first_word(name)), std::move(value));
}

void Scope::bind(std::string_view name, Fraction polynomial) {
  release(without_spaces(name));
  parser_.value().define(without_spaces(name), std::move(polynomial));
}

void Scope::bind(std::string_view name, CoefficientRing field) {
  release(without_spaces(name));
  fields_.emplace(without_spaces(name), std::move(field));
}

void Scope::bind(std::string_view name, const Integer& number, bool wraps) {
  const std::string key = without_spaces(name);
  release(key);
  numbers_.emplace(key, number);
  if (wraps) {
    wrapping_.emplace(key, number);
  }
  integer_parser_.define(key, {integer_parser_.arithmetic().constant(number), {}});
  if (parser_) {
    parser_->define(key, {parser_->arithmetic().constant(number), {}});
  }
}

const ScriptValue* Scope::find(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? nullptr : &found->second;
}

bool Scope::is_bound(std::string_view word) const {
  return (parser_ && parser_->knows(word)) || values_.contains(word) || numbers_.contains(word) ||
         fields_.contains(word) || rings_.contains(word);
}

void declare_range(const Source& source, std::string_view place,
                   const std::vector<std::pair<std::size_t, std::size_t>>& bounds,
                   const std::function<std::string(const std::vector<std::size_t>&)>& name,
                   Declarations& declarations, std::vector<std::string>& names) {
  std::vector<std::size_t> indices;
  for (const auto& [first, last] : bounds) {
    if (first > last) {
      source.fail(place, "a range must increase");
    }
    indices.push_back(first);
  }
  for (std::size_t moved = 1; moved > 0;) {
    names.push_back(source.at(place, [&] { return declarations.add(name(indices)); }));
    for (moved = indices.size(); moved > 0 && ++indices[moved - 1] > bounds[moved - 1].second;
         --moved) {
      indices[moved - 1] = bounds[moved - 1].first;
    }
  }
}

}  // namespace escalier::io
