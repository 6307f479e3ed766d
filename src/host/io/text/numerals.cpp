#include "io/text/numerals.hpp"

#include <charconv>

#include "io/text/text.hpp"

namespace escalier::io {

using algebra::Exponent;
using algebra::Rational;

namespace {

std::string divides_by_zero(const algebra::AnyField& field) {
  return field.characteristic == 0 ? "divides by zero"
                                   : "divides by zero modulo " + field.characteristic.get_str();
}

}  // namespace

Exponent to_exponent(std::string_view text) {
  std::uint64_t value = 0;
  for (std::size_t offset = 0; offset < text.size();) {
    const Character character = character_at(text, offset);
    const int digit = is_digit(character.code) ? static_cast<int>(character.code - '0')
                                               : superscript_value(character.code);
    value = digit < 0 ? value : algebra::checked_exponent(value * 10 + digit);
    offset += character.bytes;
  }
  return static_cast<Exponent>(value);
}

Rational to_number(const Token& token, const algebra::AnyField& field, Expansion& expansion) {
  if (unsigned long small = 0;
      std::from_chars(token.text.begin(), token.text.end(), small).ptr == token.text.end() &&
      token.text.size() < 19) {
    return field.from_rational(small);
  }
  if (token.text.starts_with("0x")) {
    return field.from_rational(algebra::Integer(std::string(token.text.substr(2)), 16));
  }
  if (const std::size_t slash = token.text.find('/'); slash != std::string_view::npos) {
    const auto value_of = [&](std::string_view digits) {
      return to_number({.text = digits}, field, expansion);
    };
    return field.multiply(value_of(token.text.substr(0, slash)),
                          reciprocal(value_of(token.text.substr(slash + 1)), field, token.offset));
  }
  const std::size_t mark = std::min(token.text.size(), token.text.find_first_of("eE*"));
  std::string digits(token.text.substr(0, mark));
  std::int64_t shift = 0;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    shift = -static_cast<std::int64_t>(digits.erase(point, 1).size() - point);
  }
  if (mark < token.text.size()) {
    const char sign = token.text[mark + (token.text[mark] == '*' ? 2 : 1)];
    shift += std::int64_t{to_exponent(token.text.substr(mark))} *
             (sign == '+' || is_digit(sign) ? 1 : -1);
  }
  Rational value;
  mpz_set_str(value.get_num_mpz_t(), digits.c_str(), 10);
  if (shift != 0) {
    const Rational scale = expansion.exact_power(10, algebra::checked_exponent(std::abs(shift)));
    value = shift > 0 ? Rational(value * scale) : Rational(value / scale);
    if (!field.contains(value)) {
      throw SyntaxError(token.offset, "this decimal " + divides_by_zero(field));
    }
  }
  return field.from_rational(std::move(value));
}

bool looks_rounded(const Token& token) {
  const std::string_view digits = token.text.substr(0, token.text.find_first_of("eE*"));
  const std::size_t point = digits.find('.');
  const std::size_t first = digits.find_first_not_of("0.");
  const std::size_t last = digits.find_last_not_of("0.");
  return point != std::string_view::npos && first != std::string_view::npos && last > point &&
         last - first - (first < point ? 1 : 0) >= 2;
}

Rational reciprocal(const Rational& value, const algebra::AnyField& field, std::size_t offset) {
  if (sgn(value) == 0) {
    throw SyntaxError(offset, "this " + divides_by_zero(field));
  }
  return field.inverse(value);
}

}  // namespace escalier::io
