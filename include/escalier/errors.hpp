#pragma once

#include <stdexcept>

#define ESCALIER_API __attribute__((visibility("default")))

namespace escalier {

/// The base of everything that Escalier throws. The message names the cause.
class ESCALIER_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A problem or an option is malformed. The message also names the place.
class ESCALIER_API InputError : public Error {
 public:
  using Error::Error;
};

/// A limit on time, memory, exponents or size was reached.
class ESCALIER_API LimitError : public Error {
 public:
  using Error::Error;
};

/// The back end that was asked for is not available.
class ESCALIER_API BackendError : public Error {
 public:
  using Error::Error;
};

/// Two computations that must agree do not.
class ESCALIER_API CheckError : public Error {
 public:
  using Error::Error;
};

/// The caller cancelled the computation.
class ESCALIER_API Cancelled : public Error {
 public:
  using Error::Error;
};

}  // namespace escalier
