#pragma once

#include <gmpxx.h>
// FLINT declares its conversions only after GMP's header.
#include <flint/fmpz.h>

#include <utility>

namespace escalier::algebra {

/// FLINT, Arb and MPFR keep caches for each thread, which are lost if the thread just ends. After
/// this call, they are freed when the calling thread does. Numbers in use stay valid.
inline void free_flint_caches_with_thread() {
  struct Janitor {
    ~Janitor() { flint_cleanup(); }
  };
  thread_local const Janitor janitor;
}

class FlintInteger {
 public:
  FlintInteger() = default;
  explicit FlintInteger(const mpz_class& value) { fmpz_set_mpz(&value_, value.get_mpz_t()); }
  FlintInteger(const FlintInteger&) = delete;
  FlintInteger& operator=(const FlintInteger&) = delete;
  FlintInteger(FlintInteger&& other) noexcept : value_(std::exchange(other.value_, 0)) {}
  FlintInteger& operator=(FlintInteger&& other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~FlintInteger() { fmpz_clear(&value_); }

  [[nodiscard]] fmpz* get() { return &value_; }
  [[nodiscard]] const fmpz* get() const { return &value_; }
  [[nodiscard]] bool is_zero() const { return value_ == 0; }

 private:
  fmpz value_ = 0;
};

inline mpz_class from_flint(const fmpz* value) {
  mpz_class result;
  fmpz_get_mpz(result.get_mpz_t(), value);
  return result;
}

}  // namespace escalier::algebra
