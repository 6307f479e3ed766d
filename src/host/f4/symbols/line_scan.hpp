#pragma once

#include "f4/symbols/sampler.hpp"

namespace escalier::f4 {

/// Some random choice did not behave as nearly all do, and the work must start again.
class Mishap : public std::exception {};

/// A sampler's values on a random line through the space of parameters. There they are rational
/// functions of one variable, which a few values determine. That shows the degree of each, and
/// how often each known factor divides it.
class LineScan {
 public:
  /// A value is a polynomial of at most this degree, times the known factors to these powers.
  struct Form {
    std::size_t degree = 0;
    std::vector<std::int64_t> exponents;
  };

  LineScan(const Sampler& sampler, Residue prime, std::size_t parameters, const Context& context);
  ~LineScan();

  /// An irreducible polynomial in the parameters.
  void add_factor(const algebra::Polynomial& factor);
  /// The form of a random combination of a range of an image's values. With `cancels`, known
  /// factors are taken out of the numerator too. Throws Mishap if the denominator has another
  /// factor.
  Form form_of(std::size_t first, std::size_t count, bool cancels);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace escalier::f4
