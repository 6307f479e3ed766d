#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "algebra/monomial.hpp"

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

/// The declared names, which must outlive it.
class Names {
 public:
  explicit Names(const std::vector<std::string>& names);

  [[nodiscard]] const algebra::Variable* find(std::string_view name) const;

  /// The names that an undeclared word is the product of. Throws unless there is exactly one way.
  [[nodiscard]] std::vector<std::string_view> split(std::string_view word,
                                                    std::size_t offset) const;

 private:
  const std::vector<std::string>& names_;
  std::unordered_map<std::string_view, algebra::Variable> numbers_;
  std::vector<std::size_t> lengths_;
};

struct Token {
  enum class Kind : std::uint8_t {
    number,
    name,
    superscript,
    plus,
    minus,
    times,
    slash,
    caret,
    open,
    close,
    equals,
    end
  };

  Kind kind = Kind::end;
  std::size_t offset = 0;
  std::string_view text;
  algebra::Variable variable = 0;
  bool starts_line = false;
};

/// Cuts a polynomial into tokens; a word such as `xy` gives one for each of its names.
class Lexer {
 public:
  Lexer(std::string_view text, const Names& names);

  [[nodiscard]] const Token& peek() const { return token_; }
  Token take();

 private:
  void advance();
  void read_number();
  void read_word();

  std::string_view text_;
  const Names& names_;
  std::size_t next_ = 0;
  std::vector<std::string_view> queued_names_;  ///< Last first.
  Token token_;
};

/// 0 to 9 for a superscript digit, else -1.
int superscript_value(char32_t code);

}  // namespace escalier::io
