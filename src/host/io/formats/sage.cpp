// A script of Sage's. Its default order is grevlex.

#include <fmt/format.h>

#include "io/formats/readers.hpp"
#include "io/formats/script.hpp"

namespace escalier::io {
namespace {

class SageReader {
 public:
  explicit SageReader(Source& source) : source_(source), script_(source, {.has_methods = true}) {}

  Problem read() {
    source_.original = source_.text;
    std::ranges::replace(source_.text, '\'', '"');
    for (std::size_t at = 0; (at = source_.text.find("**", at)) != std::string::npos;) {
      source_.text.replace(at, 2, " ^");
    }
    source_.blank_comments("#");
    for (const std::string_view prompt : {"sage:", "....:"}) {
      for (std::size_t at = 0; (at = source_.text.find(prompt, at)) != std::string::npos;) {
        source_.blank(std::string_view(source_.text).substr(at, prompt.size()));
      }
    }
    const Pieces statements = statements_by_line(source_.text, "\\");
    std::ranges::replace(source_.text, '\\', ' ');
    return script_.read(statements, [&](std::string_view statement) { read_statement(statement); });
  }

 private:
  void read_statement(std::string_view statement) {
    const auto sides = assignment_in(statement);
    const std::string_view value = sides ? sides->second : statement;
    const std::optional<Call> call = call_in(value, scope_.language());
    const std::string_view owner = call && call->arguments.size() == 1 ? call->arguments[0] : "";
    if (is_among(first_word(statement), "import from") && !is_harmless_import(statement)) {
      source_.fail(statement, "this could change the ideal, and the script is not run");
    } else if (call && call->function == "inject_variables") {
      scope_.is_ring(owner)
          ? scope_.enter_ring(owner)
          : scope_.lose_ring(value, "this ring is computed, and the script is not run");
    } else if (sides && call && call->function == "gens" &&
               (scope_.is_ring(owner) || is_ring(owner))) {
      read_generators(sides->first, owner);
    } else if (sides && (is_ring(value) || after_first_word(sides->first).starts_with(".<"))) {
      const std::string_view angled = after_first_word(sides->first);
      scope_.declare_ring(
          first_word(sides->first), [&] { return read_ring(angled, value); }, !angled.empty());
    } else if (sides) {
      script_.assign(sides->first, value);
    }
  }

  static bool is_harmless_import(std::string_view statement) {
    return is_among(first_word(after_first_word(statement)), "sage time sys");
  }

  /// `PolynomialRing(...)`, or coefficients and brackets.
  bool is_ring(std::string_view value) {
    const std::size_t bracket = value.find('[');
    return arguments_of(value, "PolynomialRing") ||
           (bracket > 0 && bracket != std::string_view::npos &&
            enclosed(value.substr(bracket), "[") &&
            scope_.find_coefficients(trim(value.substr(0, bracket))));
  }

  /// `x, y = R.gens()`, where R may be written out. Only this or `R.<x, y>` binds the names.
  void read_generators(std::string_view left, std::string_view ring) {
    scope_.is_ring(ring) ? scope_.enter_ring(ring)
                         : scope_.declare_ring(ring, [&] { return read_ring("", ring); });
    if (names_in(left) != scope_.ring(ring)->variables) {
      source_.fail(left, "the variables are read only under the names that the ring gives them");
    }
  }

  /// In one string or several, in a list or not.
  static std::vector<std::string> names_in(std::string_view text) {
    const Pieces words = words_in(text);
    return {words.begin(), words.end()};
  }

  /// `angled` is the `.<x, y>` after the ring's name, if there is one.
  Ring read_ring(std::string_view angled, std::string_view text) {
    const std::optional<std::string_view> called = arguments_of(text, "PolynomialRing");
    const std::size_t bracket = called ? text.size() : std::min(text.size(), text.find('['));
    const std::string_view arguments = called.value_or(trim(text.substr(0, bracket)));
    const std::string_view bracketed = enclosed(text.substr(bracket), "[").value_or("");
    if (enclosed(bracketed, "[") || first_word(text) == "PowerSeriesRing") {
      source_.fail(text, "a ring of power series is not read; for polynomials, write QQ[]");
    }
    if (!is_ring(text)) {
      source_.fail(text,
                   "this structure is not read; only polynomial rings over Q, Z and their "
                   "residues are");
    }
    std::vector<std::string> names = names_in(bracketed);
    std::optional<std::size_t> count;
    std::string_view order = "degrevlex";
    const Pieces parts = split_outside(arguments, ",");
    for (std::size_t i = 1; i < parts.size(); ++i) {
      const auto sides = assignment_in(parts[i]);
      const std::string_view value = sides ? sides->second : parts[i];
      if (sides && sides->first == "order") {
        order = value.substr(std::min<std::size_t>(1, value.size()), value.size() - 2);
      } else if (sides && !is_among(sides->first, "names name n")) {
        source_.fail(parts[i], "this argument could change the ring, and is not read");
      } else if (value.find('"') != std::string_view::npos) {
        std::ranges::move(names_in(value), std::back_inserter(names));
      } else {
        count = scope_.integer(value);
      }
    }
    if (angled.starts_with(".<")) {
      names = names_in(angled);
    } else if (!angled.empty()) {
      source_.fail(angled, "expected a ring such as R.<x, y> = PolynomialRing(QQ)");
    }
    Ring ring{{}, {}, scope_.coefficients(parts.empty() ? arguments : parts[0])};
    Declarations declarations;
    if (names.size() == 1 && count > 1U) {
      const auto name = [&](const std::vector<std::size_t>& index) {
        return fmt::format("{}{}", names[0], index[0]);
      };
      declare_range(source_, arguments, {{0, count.value_or(1) - 1}}, name, declarations,
                    ring.variables);
    } else if (count.value_or(names.size()) != names.size() || names.empty()) {
      source_.fail(arguments, "expected a name for each variable");
    } else {
      for (const std::string& name : names) {
        ring.variables.push_back(source_.at(text, [&] { return declarations.add(name); }));
      }
    }
    if (!is_among(order, "lex deglex degrevlex negdegrevlex neglex")) {
      source_.fail(order, order.starts_with("neg")
                              ? "of the local orders, only negdegrevlex and neglex are computed"
                              : "this order is not read; lex, deglex and degrevlex are");
    }
    ring.order = read_order(order, ring.size());
    return ring;
  }

  Source& source_;
  Script script_;
  Scope& scope_ = script_.scope();
};

}  // namespace

Problem read_sage(Source& source) { return SageReader(source).read(); }

}  // namespace escalier::io
