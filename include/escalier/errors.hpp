#pragma once

#include <stdexcept>

#include "escalier/export.h"

namespace escalier {

/// The base of everything that Escalier throws. The message names the cause.
class ESCALIER_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The exit code, and the C interface's status, for this kind of error.
  [[nodiscard]] virtual int status() const { return 1; }
};

/// A problem or an option is malformed. The message also names the place.
class ESCALIER_API InputError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int status() const override { return 2; }
};

/// A limit on time, memory, exponents or size was reached.
class ESCALIER_API LimitError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int status() const override { return 3; }
};

/// The back end that was asked for is not available.
class ESCALIER_API BackendError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int status() const override { return 4; }
};

/// Two computations that must agree do not.
class ESCALIER_API CheckError : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int status() const override { return 5; }
};

/// The caller cancelled the computation.
class ESCALIER_API Cancelled : public Error {
 public:
  using Error::Error;
  [[nodiscard]] int status() const override { return 130; }
};

}  // namespace escalier
