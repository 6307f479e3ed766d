// A script of Magma's. Its default order is lex.

#include <fmt/format.h>

#include "io/formats/readers.hpp"
#include "io/formats/script.hpp"

namespace escalier::io {
namespace {

/// Angle brackets are none to the script, so `ideal<P | f, g>` is rewritten as `ideal(f, g)`. The
/// name of another ring than the present one stays, and is refused as a generator.
void rewrite_ideals(Source& source, std::string_view statement, std::string_view ring) {
  const Pieces words = code_words(statement);
  // From the right, so that one inside another is closed first.
  for (auto word = words.rbegin(); word != words.rend(); ++word) {
    const std::string_view rest = trim(statement.substr(word->end() - statement.begin()));
    const std::size_t bar = *word == "ideal" && rest.starts_with('<') ? rest.find('|') : 0;
    const std::size_t close = rest.find('>', bar);
    if (bar > 0 && close != std::string_view::npos) {
      const std::size_t start = source.offset_of(rest);
      if (trim(rest.substr(1, bar - 1)) == ring) {
        source.blank(rest.substr(0, bar + 1));
      }
      source.text[start] = '(';
      source.text[start + close] = ')';
    }
  }
}

/// From `P<x, y>` or `P<[x]>`, and the arguments of `PolynomialRing`.
Ring magma_ring(const Source& source, Scope& scope, std::string_view names,
                std::string_view arguments) {
  const Pieces parts = split_outside(arguments, ",");
  if (parts.empty() || parts.size() > 3 || !names.starts_with('<') || !names.ends_with('>')) {
    source.fail(arguments, R"(expected a ring such as P<x, y> := PolynomialRing(K, 2, "grevlex"))");
  }
  names = names.substr(1, names.size() - 2);
  Ring ring{{}, {}, scope.coefficients(parts[0])};
  const std::size_t rank = parts.size() > 1 ? scope.integer(parts[1]) : 1;
  Declarations declarations;
  if (const std::optional<std::string_view> stem = enclosed(names, "[")) {
    const auto name = [&](const std::vector<std::size_t>& index) {
      return fmt::format("{}[{}]", *stem, index[0]);
    };
    declare_range(source, names, {{1, rank}}, name, declarations, ring.variables);
  } else {
    for (const std::string_view name : split_outside(names, ",")) {
      ring.variables.push_back(source.at(name, [&] { return declarations.add(name); }));
    }
  }
  if (ring.size() != rank || rank == 0) {
    source.fail(names, fmt::format("expected {} names, one for each variable", rank));
  }
  const std::string_view order = parts.size() > 2 ? parts[2] : R"("lex")";
  if (!is_among(order, R"("lex" "glex" "grevlex")")) {
    source.fail(order, R"(this order is not read; "lex", "glex" and "grevlex" are)");
  }
  ring.order = read_order(order.substr(1, order.size() - 2), ring.size());
  return ring;
}

void read_magma_statement(Script& script, std::string_view statement) {
  Scope& scope = script.scope();
  const auto sides = assignment_in(statement);
  if (!sides) {
    return;
  }
  const auto [left, value] = *sides;
  const std::string_view names = after_first_word(left);
  if (!names.starts_with('<')) {
    return script.assign(left, value);
  }
  const std::string_view function = first_word(value);
  const std::optional<std::string_view> arguments = arguments_of(value, function);
  scope.declare_ring(first_word(left), [&, place = value] {
    if (!arguments || !is_among(function, "PolynomialRing PolynomialAlgebra")) {
      scope.source().fail(place, "this structure is not read; only polynomial rings are");
    }
    return magma_ring(scope.source(), scope, names, *arguments);
  });
}

}  // namespace

Problem read_magma(Source& source) {
  source.blank_comments("//", "/*", "*/");
  source.original = source.text;
  Script script(source, {});
  Pieces statements = split_outside(source.text, ";");
  std::string_view ring;
  for (std::string_view& statement : statements) {
    statement = first_word(statement) == "time" ? after_first_word(statement) : statement;
    ring = first_word(statement) != "ideal" && after_first_word(statement).starts_with('<')
               ? first_word(statement)
               : ring;
    rewrite_ideals(source, statement, ring);
  }
  return script.read(statements,
                     [&](std::string_view statement) { read_magma_statement(script, statement); });
}

}  // namespace escalier::io
