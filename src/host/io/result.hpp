#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/polynomial_table.hpp"
#include "escalier/report.hpp"
#include "io/picture.hpp"
#include "io/polynomial_writer.hpp"
#include "io/problem.hpp"

namespace escalier::io {

/// One of a task's own keys, spelt for programs and for people.
struct Section {
  std::string key;
  std::string json;
  std::string text;  ///< Whole lines, or nothing.

  bool operator==(const Section&) const = default;
};

struct Result {
  std::string task;
  Ring ring;
  std::string title;
  std::optional<algebra::PolynomialTable> basis;  ///< Kept apart, since it is streamed.
  std::vector<Section> sections;
  std::optional<Picture> picture;
  Report report;

  /// Whether the answers are the same, however they were reached.
  bool operator==(const Result& other) const {
    return sections == other.sections &&
           (!basis || basis->polynomials() == other.basis.value().polynomials());
  }
};

void write_json(const Result& result, const Sink& sink, const kernels::Workers& workers);
void write_text(const Result& result, const Sink& sink, const kernels::Workers& workers);
/// Throws InputError if there is nothing to draw.
void write_svg(const Result& result, const Sink& sink, const kernels::Workers& workers);
/// As `msolve -g 2` does. Throws InputError if that format cannot hold the result.
void write_msolve(const Result& result, const Sink& sink, const kernels::Workers& workers);

}  // namespace escalier::io
