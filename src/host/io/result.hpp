#pragma once

#include <string>
#include <utility>
#include <vector>

#include "algebra/polynomial_table.hpp"
#include "escalier/statistics.hpp"
#include "io/polynomial_writer.hpp"
#include "io/problem.hpp"

namespace escalier::io {

struct Result {
  Ring ring;
  algebra::PolynomialTable basis;
  bool proved = false;
  Statistics statistics;
  std::vector<std::string> warnings;
};

void write_json(const Result& result, const Sink& sink, const kernels::Workers& workers);
/// As `msolve -g 2` does.
void write_msolve(const Result& result, const Sink& sink, const kernels::Workers& workers);
void write_text(const Result& result, const Sink& sink, const kernels::Workers& workers);

}  // namespace escalier::io
