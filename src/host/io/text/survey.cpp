#include "io/text/survey.hpp"

#include "io/text/plain_sum.hpp"
#include "io/text/polynomial_parser.hpp"
#include "io/text/text.hpp"

namespace escalier::io {

algebra::Rational radicand_of(const Token& root) try {
  const algebra::Polynomial value =
      PolynomialParser(Ring(), kernels::Workers(), 0).parse(radicand_text(root));
  return value.empty() ? 0 : value[0].coefficient;
} catch (const SyntaxError& error) {
  throw SyntaxError(root.offset, error.what(), error.is_limit);
}

void Survey::add(std::string_view text) {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (!dialect_.infers && !(dialect_.has_roots && (has("qrt") || has("√") ||
                                                   (has("I") && declared_.find("I") == nullptr)))) {
    return;
  }
  const auto add_name = [&](std::string_view name) { add_tokens(name); };
  if (!visit_plain_names(text, add_name, workers_)) {
    add_tokens(text);
  }
}

void Survey::add_tokens(std::string_view text) try {
  std::size_t count = 0;
  for (Lexer lexer(text, declared_, dialect_); lexer.peek().kind != Token::Kind::end;
       lexer.take()) {
    const Token& token = lexer.peek();
    if (token.kind == Token::Kind::root) {
      radicands_.insert(radicand_of(token));
    } else if (token.kind == Token::Kind::name && token.variable == Token::unknown) {
      declared_.add(variables_.emplace_back(without_spaces(token.text)));
    }
    if (++count % 4096 == 0) {
      workers_.poll();
    }
  }
} catch (const SyntaxError&) {
  return;
}

std::vector<std::string> Survey::variables() const {
  std::vector<std::string> sorted = variables_;
  std::ranges::sort(sorted, sorts_before);
  return sorted;
}

}  // namespace escalier::io
