#pragma once

#include <complex>
#include <span>

#include "escalier/plan.hpp"
#include "escalier/problem.hpp"
#include "escalier/tasks.hpp"

namespace escalier {

namespace api {
struct FamilyData;
}  // namespace api

/// Solutions in doubles. They are approximations: neither proved nor probable.
struct Approximations {
  enum class Status : std::uint8_t {
    solved,      ///< All solutions that were asked for are there.
    incomplete,  ///< Some were lost to rounding, or are multiple. The others are there.
    degenerate   ///< The instance is not like the general one, or is not finite. It has none.
  };

  std::size_t degree = 0;
  std::size_t variables = 0;
  bool real = false;
  /// [instance][degree][variable], each as its real and imaginary part unless `real` is set. An
  /// instance's solutions come first, and then NaN.
  std::vector<double> numbers;
  /// [instance][degree]: the largest ratio of an equation's value to the sum of its terms' sizes.
  std::vector<double> residuals;
  std::vector<Status> status;

  [[nodiscard]] std::complex<double> at(std::size_t instance, std::size_t solution,
                                        std::size_t variable) const {
    const std::size_t place = (instance * degree + solution) * variables + variable;
    return real ? numbers.at(place)
                : std::complex(numbers.at(2 * place), numbers.at(2 * place + 1));
  }
};

/// Systems that differ only in the values of their parameters: learned once, and then solved over Q
/// in doubles, or modulo a prime exactly.
///
/// `values` has instances one after another, each with a number for every parameter.
class ESCALIER_API Family {
 public:
  /// The polynomials are text, since they are never multiplied out in the parameters. The relations
  /// are polynomials in the parameters that all instances obey, in doubles up to rounding.
  Family(const Ring& ring, const std::vector<std::string>& polynomials,
         const std::vector<std::string>& relations = {}, const Options& options = {});
  /// A problem that was read with `Overrides::family` has not been multiplied out either.
  explicit Family(const Problem& problem, const Options& options = {});

  [[nodiscard]] const Ring& ring() const;
  /// The number of solutions for general values. Throws InputError if that is not finite.
  [[nodiscard]] std::size_t degree() const;

  // Over Q.
  [[nodiscard]] Approximations solve(std::span<const double> values,
                                     Domain domain = Domain::complex,
                                     const Options& options = {}) const;
  /// The text of a header that needs no Escalier, with its solver in this namespace.
  [[nodiscard]] std::string write_cpp(std::string_view name = "solver") const;

  // Modulo a prime. The results lie in the ring without its parameters.
  [[nodiscard]] std::vector<Plan::Outcome> bases(std::span<const BigInteger> values,
                                                 const Options& options = {}) const;
  [[nodiscard]] std::vector<Solutions> points(std::span<const BigInteger> values,
                                              const Options& options = {}) const;
  [[nodiscard]] std::vector<std::vector<Polynomials>> syzygies(std::span<const BigInteger> values,
                                                               const Options& options = {}) const;

 private:
  std::shared_ptr<const api::FamilyData> data_;
};

}  // namespace escalier
