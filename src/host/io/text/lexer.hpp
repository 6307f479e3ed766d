#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/names.hpp"

namespace escalier::io {

/// A fault at a byte of one polynomial's text. The reader of the file adds where that text stands.
class SyntaxError : public std::runtime_error {
 public:
  SyntaxError(std::size_t at, const std::string& cause, bool past_limit = false)
      : std::runtime_error(cause), offset(at), is_limit(past_limit) {}

  /// Throws InputError or LimitError. `text` holds the polynomial from `start` on.
  [[noreturn]] void rethrow(std::string_view place, std::string_view text, std::size_t start) const;

  std::size_t offset;
  bool is_limit;
};

/// What differs between the systems whose polynomials are read. The defaults are Escalier's own.
struct Dialect {
  /// No variable was declared, so a word is one name, and one that is called is a function.
  bool infers = false;
  bool splits_words = true;      ///< `xy` may be a product.
  bool has_roots = true;         ///< `sqrt(2)`, and the imaginary unit.
  bool has_small_i = false;      ///< That is `i` as well as `I`.
  bool has_double_slash = true;  ///< `4//3` is a fraction.
  /// As in Singular, `4/3x2y` is one monomial, and any other division of integers is rounded.
  bool is_short = false;
  bool has_calls = false;  ///< `f(x + 2)` is a call and no product.
};

struct Token {
  enum class Kind : std::uint8_t {
    number,
    name,
    root,         ///< `I`, `sqrt(2)`, `√2` or `2^(1/2)`
    superscript,  ///< Or the digits of a short power.
    plus,
    minus,
    times,
    slash,
    caret,
    open,
    close,
    open_brace,
    close_brace,
    equals,
    relation,  ///< Any other, such as `<=`.
    end
  };

  Kind kind = Kind::end;
  std::size_t offset = 0;
  std::string_view text;
  algebra::Variable variable = 0;  ///< Of a name; `unknown` if the names are still to be inferred.
  bool starts_line = false;
  bool follows_closely = false;  ///< There is no space before it.

  static constexpr algebra::Variable unknown = -1;
};

/// Cuts a polynomial into tokens; a word such as `xy` gives one for each of its names.
class Lexer {
 public:
  Lexer(std::string_view text, const Names& names, Dialect dialect);

  [[nodiscard]] const Token& peek() const { return token_; }
  Token take();

 private:
  void advance();
  void read_number();
  void read_word(bool follows_number);
  void read_queued();
  void read_operator(char32_t code, std::size_t bytes);
  [[nodiscard]] std::size_t digits_end(std::size_t offset) const;
  [[nodiscard]] bool is_hexadecimal() const;
  void read_root(std::size_t radicand);
  void read_half_power();

  std::string_view text_;
  const Names& names_;
  Dialect dialect_;
  std::size_t next_ = 0;
  std::vector<std::string_view> queued_names_;  ///< Last first.
  Token token_;
};

/// The number under a root token, such as "-3/2".
std::string radicand_text(const Token& root);

/// 0 to 9 for a superscript digit, else -1.
int superscript_value(char32_t code);

}  // namespace escalier::io
