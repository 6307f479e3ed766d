#pragma once

#include "io/formats/source.hpp"

// A reader for each format but JSON, each in the file of that name. docs/other-systems.md says what
// they take. They throw InputError or LimitError, with the line.

namespace escalier::io {

Problem read_anf(Source& source);
/// A `c`, and after a space, anything but an operator that would make it part of a polynomial.
bool is_anf_comment(std::string_view line);
Problem read_bertini(Source& source);
Problem read_macaulay2(Source& source);
Problem read_magma(Source& source);
Problem read_mq_challenge(Source& source);
Problem read_msolve(Source& source);
Problem read_phcpack(Source& source);
Problem read_plain(Source& source);
Problem read_sage(Source& source);
Problem read_singular(Source& source);
Problem read_symbolic_data(Source& source);

}  // namespace escalier::io
