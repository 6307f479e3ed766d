#include "io/reading/signature.hpp"

#include <fmt/format.h>

namespace escalier::io {

void check_relations(const Problem& problem) {
  for (const algebra::Fraction& relation : problem[relations_key]) {
    if (algebra::total_degree(relation.numerator, problem.ring.size()) > 0) {
      throw InputError(
          "a relation holds only parameters; an equation with a variable belongs among the "
          "polynomials");
    }
  }
}

std::vector<const AnyKey*> Signature::keys() const {
  std::vector<const AnyKey*> all{needs};
  all.insert(all.end(), may_take.begin(), may_take.end());
  all.push_back(gives_basis ? &normalize_key : nullptr);
  if (modules != Modules::refused) {
    all.insert(all.end(), {&vectors_key, &shifts_key, &module_order_key});
  }
  std::erase(all, nullptr);
  return all;
}

bool Signature::takes(const AnyKey& key) const { return std::ranges::count(keys(), &key) > 0; }

void Signature::check_ring(const algebra::CoefficientRing& coefficients) const {
  if ((rings >> static_cast<unsigned>(coefficients.kind()) & 1) == 0) {
    throw InputError(fmt::format(R"(the task "{}" does not work {}: {})", name(),
                                 coefficients.parameters() > 0 ? "with parameters"
                                 : coefficients.is(algebra::CoefficientRing::Kind::number_field)
                                     ? "over this number field"
                                     : "over " + coefficients.name(),
                                 why_not));
  }
}

const Signature& signature_named(std::string_view word, const Signatures& tasks) {
  std::vector<Spellings> spellings(tasks.size());
  std::ranges::transform(tasks, spellings.begin(), &Signature::spellings);
  return **std::ranges::find(tasks, known_word(word, spellings, "task"), &Signature::name);
}

std::vector<const AnyKey*> all_keys(const Signatures& tasks) {
  std::vector<const AnyKey*> all;
  for (const Signature* task : tasks) {
    std::ranges::copy_if(task->keys(), std::back_inserter(all),
                         [&](const AnyKey* key) { return std::ranges::count(all, key) == 0; });
  }
  return all;
}

}  // namespace escalier::io
