#include "io/writing/certificates.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/writing/sections.hpp"

namespace escalier::io {
namespace {

class CertificateWriter {
 public:
  CertificateWriter(const CertifiedAnswer& answer, const Sink& sink)
      : answer_(answer), sink_(sink) {}

  void write() const {
    const auto& [forward, nonzero, converse, pairs] = answer_.certificate;
    const Ring& ring = answer_.ring;
    sink_(
        fmt::format("{{\n\"certificate_version\": 1,\n\"task\": \"{}\",\n\"variables\": "
                    "{},\n\"field\": \"{}\",\n",
                    answer_.task, json_strings(ring.variables), ring.field_name()));
    sink_(pairs ? fmt::format("\"order\": {},\n", ring.order.json()) : "");
    sink_(answer_.is_of_the_radical ? "\"radical\": true,\n" : "");
    sink_(fmt::format("\"polynomials\": {},\n", list(forward.polynomials)));
    sink_(fmt::format("\"{}\": {},\n",
                      pairs      ? "basis"
                      : converse ? "other"
                                 : "targets",
                      list(forward.targets)));
    Texts conditions;
    for (const algebra::Polynomials& members : nonzero) {
      conditions.push_back(members.size() == 1 ? quoted(members[0]) : list(members));
    }
    sink_(nonzero.empty() ? "" : fmt::format("\"nonzero\": [{}],\n", fmt::join(conditions, ", ")));
    write(forward);
    if (converse) {
      sink_(",\n\"converse\": {\n");
      write(*converse);
      sink_("\n}");
    }
    if (pairs) {
      sink_(",\n");
      write_lines("pairs", *pairs, [&](const algebra::Certificate::Pair& pair) {
        return fmt::format(R"({{"pair": [{}, {}], "sum": {}}})", pair.first, pair.second,
                           sum(pair.sum));
      });
    }
    sink_("\n}\n");
  }

 private:
  [[nodiscard]] std::string quoted(const algebra::Polynomial& polynomial) const {
    return json_string(spell(algebra::Fraction{polynomial, {}}, answer_.ring));
  }
  [[nodiscard]] std::string list(const algebra::Polynomials& polynomials) const {
    return json_strings(spell(algebra::as_fractions(polynomials), answer_.ring));
  }
  [[nodiscard]] std::string sum(const algebra::Combination& combination) const {
    Texts items;
    for (const auto& [line, factor] : combination) {
      items.push_back(fmt::format("[{}, {}]", line, quoted(factor)));
    }
    return fmt::format("[{}]", fmt::join(items, ", "));
  }

  template <class Item, class Spell>
  void write_lines(std::string_view key, const std::vector<Item>& items, const Spell& spelt) const {
    sink_(fmt::format("\"{}\": [", key));
    for (const Item& item : items) {
      sink_((&item == items.data() ? "\n  " : ",\n  ") + spelt(item));
    }
    sink_("]");
  }

  void write(const algebra::Deduction& deduction) const {
    write_lines("steps", deduction.steps, [&](const algebra::Deduction::Step& step) {
      return fmt::format(R"({{"polynomial": {}, "sum": {}}})", quoted(step.polynomial),
                         sum(step.sum));
    });
    sink_(",\n");
    const bool has_lists = std::ranges::any_of(
        answer_.certificate.nonzero, [](const auto& members) { return members.size() != 1; });
    write_lines("claims", deduction.claims, [&](const algebra::Deduction::Claim& claim) {
      return fmt::format(
          R"({{"target": {}, "line": {}, "power": {}{}}})", claim.target, claim.line, claim.power,
          has_lists ? fmt::format(R"(, "choice": [{}])", fmt::join(claim.choice, ", ")) : "");
    });
  }

  const CertifiedAnswer& answer_;
  const Sink& sink_;
};

}  // namespace

void write_certificate(const CertifiedAnswer& answer, const Sink& sink) {
  CertificateWriter(answer, sink).write();
}

}  // namespace escalier::io
