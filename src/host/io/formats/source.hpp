#pragma once

#include <optional>
#include <string>
#include <vector>

#include "escalier/errors.hpp"
#include "io/reading/ring_reader.hpp"
#include "io/reading/signature.hpp"
#include "io/text/text.hpp"

namespace escalier::io {

using Pieces = std::vector<std::string_view>;

/// A file that is being read. Readers overwrite what they pass over and never move anything, so a
/// view into the text also says where a fault is.
struct Source {
  std::string text;
  const Signature& task;
  const Overrides& overrides;
  const kernels::Workers& workers;
  /// The text as it was, for messages. Only a reader that rewrites more than comments keeps it.
  std::string original;

  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return part.data() - text.data();
  }
  void blank(std::string_view part) { io::blank(text, part); }
  /// Blanks from `mark` to the end of the line, and from `open` to `close`, outside double quotes.
  void blank_comments(std::string_view mark, std::string_view open = "",
                      std::string_view close = "");
  /// "line 3, column 7"
  [[nodiscard]] std::string place_of(std::string_view part) const {
    return line_and_column(text, offset_of(part));
  }
  [[nodiscard]] InputError error_at(std::string_view part, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view part, std::string_view cause) const {
    throw error_at(part, cause);
  }

  /// Runs `read`, and gives any fault in it a place in `part`.
  template <class Read>
  auto at(std::string_view part, const Read& read) const {
    workers.poll();
    try {
      return read();
    } catch (const SyntaxError& error) {
      error.rethrow(line_and_column(text, offset_of(part) + error.offset), shown(),
                    offset_of(part));
    } catch (const InputError& error) {
      fail(part, error.what());
    }
  }

  /// Applies the overrides, and adds to the ring what these polynomials need. Returns warnings.
  std::vector<std::string> complete(Ring& ring, const Pieces& polynomials, Dialect dialect) const;
  /// The problem that consists of these polynomials.
  [[nodiscard]] Problem problem_of(Ring ring, const Pieces& polynomials, Dialect dialect) const;
  /// Throws InputError if the task makes no sense there.
  [[nodiscard]] Problem empty_problem(Ring ring) const;

  [[nodiscard]] const std::string& shown() const { return original.empty() ? text : original; }
};

/// Throws InputError if one of the pieces follows the last with just a comma between two digits.
void refuse_decimal_commas(const Source& source, const Pieces& pieces);

// The rest take text apart. Brackets are ( [ {, and what is in double quotes stays whole.

/// The trimmed pieces between those of these characters that are outside all brackets. An empty
/// last one is left out.
Pieces split_outside(std::string_view text, std::string_view separators);
/// What is inside, if the whole text is in one pair of these opening brackets.
std::optional<std::string_view> enclosed(std::string_view text, std::string_view brackets);
/// What is in the parentheses, if the text is `name(...)`.
std::optional<std::string_view> arguments_of(std::string_view text, std::string_view name);
inline std::string_view first_word(std::string_view text) {
  return text.substr(0, word_end(text, 0));
}
inline std::string_view after_first_word(std::string_view text) {
  return trim(text.substr(word_end(text, 0)));
}
/// All the words of the text, in order.
Pieces words_in(std::string_view text);
/// Whether the word is among those of a list that is separated by spaces.
bool is_among(std::string_view word, std::string_view list);
/// Takes the next line that is not blank off the text.
std::string_view take_line(std::string_view& text);
/// Absent unless the text is a few digits.
std::optional<std::size_t> small_number(std::string_view text);

}  // namespace escalier::io
