#pragma once

#include "escalier/problem.hpp"
#include "io/text/polynomial_writer.hpp"
#include "tasks/result.hpp"

namespace escalier::tasks {

/// Warnings about what the result's certificate will not claim.
std::vector<std::string> gaps_in_certificate(const Result& result);

/// Makes the certificate on the processor, and then writes it as `Format::certificate` or
/// `Format::lean`. Throws InputError if the result has none.
void write_certificate(const Result& result, Format format, const io::Sink& sink, Options options);

}  // namespace escalier::tasks
