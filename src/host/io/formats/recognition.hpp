#pragma once

#include <string_view>

namespace escalier::io {

/// The name of a file's format, from its first lines. What looks like nothing else is "plain".
/// Throws InputError, with the format's name and the way forward, for one that is not read.
std::string_view recognise(std::string_view text);

/// Whether two lines or more are sums of products of x1, x2, ... and all others are comments of
/// algebraic normal form.
bool could_be_anf(std::string_view text);

}  // namespace escalier::io
