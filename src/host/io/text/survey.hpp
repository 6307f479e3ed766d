#pragma once

#include <set>

#include "algebra/fields.hpp"
#include "io/text/lexer.hpp"
#include "kernels/support/workers.hpp"

namespace escalier::io {

/// A first look at some polynomials, for what their ring must hold: square roots, and if the
/// dialect infers them, variables. It reports no fault, since reading them will.
class Survey {
 public:
  Survey(const std::vector<std::string>& declared, Dialect dialect, kernels::Workers workers)
      : declared_(declared), dialect_(dialect), workers_(std::move(workers)) {}

  void add(std::string_view text);

  /// In their natural order.
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] std::vector<algebra::Rational> radicands() const;
  /// Of inferred variables whose names are constants in other systems.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  void add_tokens(std::string_view text);

  Names declared_;
  Dialect dialect_;
  kernels::Workers workers_;
  std::vector<std::string> variables_;
  std::set<algebra::Rational> radicands_;
  /// Julia writes the imaginary unit as `2im`, and Python as `2j`. Unless `im` follows a number
  /// somewhere, it is a variable.
  bool has_im_ = false;
  bool has_number_and_im_ = false;
  bool has_number_and_j_ = false;
};

/// The number under a root token. Throws SyntaxError.
algebra::Rational radicand_of(const Token& root);

}  // namespace escalier::io
