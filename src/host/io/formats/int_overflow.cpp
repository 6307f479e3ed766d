#include "io/formats/int_overflow.hpp"

#include <optional>

#include "io/text/text.hpp"

namespace escalier::io {
namespace {

using algebra::Integer;

/// Recursive descent that gives each part its value if it is an `int`, and nothing otherwise.
class IntEvaluator {
 public:
  using Int = std::optional<Integer>;

  IntEvaluator(std::string_view text, const std::map<std::string, Integer, std::less<>>& ints)
      : rest_(trim(text)), ints_(ints) {}

  Int sum() {
    Int value = product();
    for (const char* sign = rest_.data(); accept("+") || accept("-"); sign = rest_.data()) {
      const Int next = product();
      value = value && next ? checked(*value + (*sign == '+' ? *next : -*next), sign) : Int();
    }
    return value;
  }

  const char* overflow = nullptr;

 private:
  bool accept(std::string_view sign) {
    const bool is_next = rest_.starts_with(sign);
    rest_ = is_next ? trim(rest_.substr(sign.size())) : rest_;
    return is_next;
  }

  Int checked(const Integer& value, const char* sign) {
    overflow = overflow == nullptr && !value.fits_sint_p() ? sign : overflow;
    return value.fits_sint_p() ? Int(value) : Int();
  }

  Int product() {
    Int value = power();
    for (const char* sign = rest_.data(); accept("*") || accept("/") || rest_.starts_with('(');
         sign = rest_.data()) {
      const Int next = power();
      value = value && next && *sign == '*' ? checked(*value * *next, sign) : Int();
    }
    return value;
  }

  Int power() {
    bool is_negative = false;
    for (const char* sign = rest_.data(); accept("+") || accept("-"); sign = rest_.data()) {
      is_negative = is_negative != (*sign == '-');
    }
    Int value = atom();
    if (const char* sign = rest_.data(); accept("^") || accept("**")) {
      const Int exponent = power();
      if (!value || !exponent || *exponent < 0) {
        return std::nullopt;
      }
      // Past 32, only the parity of the exponent matters.
      const unsigned long small = exponent->get_ui();
      mpz_pow_ui(value->get_mpz_t(), value->get_mpz_t(), small > 32 ? 32 + small % 2 : small);
      value = checked(*value, sign);
    }
    return value && is_negative ? Int(-*value) : value;
  }

  /// A run of letters and digits such as `3x2y` or `3/2` is one token.
  Int atom() {
    if (accept("(")) {
      Int value = sum();
      while (accept(",")) {  // Among the indices of a name.
        sum();
      }
      accept(")");
      return value;
    }
    std::size_t end = std::min(rest_.size(), rest_.find_first_of("+-*/^(),"));
    if (end + 1 < rest_.size() && rest_[end] == '/' && is_digit(rest_[end + 1]) &&
        std::ranges::all_of(rest_.substr(0, end), is_digit)) {
      end = std::min(rest_.size(), rest_.find_first_of("+-*/^(),", end + 1));
    }
    const std::string_view token = trim(rest_.substr(0, end));
    rest_.remove_prefix(end);
    if (const auto named = ints_.find(token); named != ints_.end()) {
      return named->second;
    }
    const bool is_number =
        !token.empty() && token.size() <= 10 && std::ranges::all_of(token, is_digit);
    const Int value = is_number ? Int(Integer(std::string(token), 10)) : Int();
    return value && value->fits_sint_p() ? value : Int();
  }

  std::string_view rest_;
  const std::map<std::string, Integer, std::less<>>& ints_;
};

}  // namespace

std::size_t find_int_overflow(std::string_view text,
                              const std::map<std::string, Integer, std::less<>>& ints) {
  IntEvaluator evaluator(text, ints);
  evaluator.sum();
  return evaluator.overflow == nullptr ? std::string_view::npos : evaluator.overflow - text.data();
}

}  // namespace escalier::io
