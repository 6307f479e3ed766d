#pragma once

#include <functional>

#include "algebra/polynomial_table.hpp"
#include "escalier/report.hpp"
#include "io/plot/picture.hpp"
#include "io/text/polynomial_writer.hpp"

namespace escalier::io {

/// Text that is at hand, or that is spelt only if it is written. Spelling late suits long text.
class Spelling {
 public:
  using Stream = std::function<void(const Sink&, const Press&)>;

  Spelling() : Spelling("") {}
  Spelling(const char* text) : Spelling(std::string(text)) {}
  Spelling(std::string text)
      : stream_([own = std::move(text)](const Sink& sink, const Press&) { sink(own); }) {}
  explicit Spelling(Stream stream) : stream_(std::move(stream)) {}

  void operator()(const Sink& sink, const Press& press) const { stream_(sink, press); }

 private:
  Stream stream_;
};

/// One of a task's own keys, for programs and for people.
struct Section {
  std::string key;
  Spelling json;
  Spelling text;  ///< Whole lines, or nothing.
};

/// An answer laid out to be written. It points into the answer, which must outlive it.
struct Page {
  std::string task;
  std::string title;
  Ring ring;
  const Report& report;
  std::vector<Section> sections;
  /// The basis that the heading counts, and that formats with room for just one basis hold.
  const algebra::PolynomialTable* basis = nullptr;
  /// Whether the conditions on the parameters apply to it. `add_basis` sets this.
  bool has_conditions = false;
  bool is_approximate = false;  ///< Then it is neither proved nor probable.
  /// The yes or no for each target, or for the one question, where a certificate can follow.
  std::vector<bool> verdicts;
  /// Without one, a basis in two variables is drawn as its staircase.
  std::function<std::optional<Picture>()> picture;

  void add(Section section) { sections.push_back(std::move(section)); }
  /// Adds that basis, under the key "basis". The ring must be its own by then.
  void add_basis(const algebra::PolynomialTable& table);
};

/// A list of polynomials that is streamed, on all threads. The table must outlive the section.
Section table_section(std::string key, const algebra::PolynomialTable& table, const Ring& ring);

/// Absent unless the ring has two variables.
std::optional<Picture> staircase(std::vector<algebra::Monomial> leads, const Ring& ring);

void write_json(const Page& page, const Sink& sink, const Press& press);
void write_text(const Page& page, const Sink& sink, const Press& press);
/// Throws InputError if there is nothing to draw.
void write_svg(const Page& page, const Sink& sink, const Press& press);
/// As `msolve -g 2` does. Throws InputError if that format cannot hold the result.
void write_msolve(const Page& page, const Sink& sink, const Press& press);

}  // namespace escalier::io
