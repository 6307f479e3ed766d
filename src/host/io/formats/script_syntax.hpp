#pragma once

#include "io/formats/source.hpp"
#include "io/text/lexer.hpp"

// How the languages of computer algebra systems write statements and calls.

namespace escalier::io {

/// What differs between Singular, Macaulay2, Magma and Sage.
struct Language {
  Dialect dialect{
      .splits_words = false, .has_roots = false, .has_double_slash = false, .has_calls = true};
  bool juxtaposes = false;   ///< `f x` is a call, as in Macaulay2.
  bool has_methods = false;  ///< `x.f()` is a call, as in Sage.
  /// As in Singular: brackets make vectors and not lists, a basis is an ideal, and `int` wraps.
  bool is_typed = false;
};

struct Call {
  std::string_view function;
  Pieces arguments;  ///< A method's object comes first.
};

/// Absent unless the whole text is one call.
std::optional<Call> call_in(std::string_view text, const Language& language);

/// The text of the call that a word of the statement is the function of. Empty if it is not called.
std::string_view call_around(std::string_view word, std::string_view statement,
                             const Language& language);

/// The words outside strings, in order.
Pieces code_words(std::string_view text);

/// The two sides of the first `=` or `:=` outside brackets that is no comparison.
std::optional<std::pair<std::string_view, std::string_view>> assignment_in(
    std::string_view statement);

/// For a language in which a line ends a statement, unless it ends in one of these characters.
Pieces statements_by_line(std::string_view text, std::string_view continuing);

}  // namespace escalier::io
