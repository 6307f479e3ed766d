#pragma once

#include "algebra/certificate.hpp"
#include "io/text/polynomial_writer.hpp"

namespace escalier::io {

/// A certificate, and what it is about.
struct CertifiedAnswer {
  std::string task;
  const Ring& ring;
  bool is_of_the_radical = false;  ///< For `member`.
  algebra::Certificate certificate;
  /// For the forward and the converse deduction: the same without steps in between, if that is
  /// short.
  std::array<std::optional<algebra::Deduction>, 2> flat;
};

/// docs/certificates.md has the format.
void write_certificate(const CertifiedAnswer& answer, const Sink& sink);
/// A theorem for each claimed target, which needs only Lean's core library.
void write_lean(const CertifiedAnswer& answer, const Sink& sink);

}  // namespace escalier::io
