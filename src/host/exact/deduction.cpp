#include "exact/deduction.hpp"

#include <map>

namespace escalier::exact {
namespace {

using algebra::Combination;
using algebra::Deduction;

std::size_t size_of(const algebra::Polynomial& polynomial) {
  std::size_t size = 0;
  for (const algebra::Term& term : polynomial) {
    size += algebra::AnyField::size(term.coefficient);
  }
  return size;
}

std::size_t size_of(const Combination& sum) {
  std::size_t size = 0;
  for (const algebra::LineMultiple& multiple : sum) {
    size += 1 + size_of(multiple.factor);
  }
  return size;
}

}  // namespace

void prune(Deduction& deduction) {
  const std::size_t given = deduction.polynomials.size();
  std::vector<bool> is_needed(given + deduction.steps.size());
  for (const Deduction::Claim& claim : deduction.claims) {
    is_needed[claim.line] = true;
  }
  for (std::size_t line = is_needed.size(); line-- > given;) {
    for (const algebra::LineMultiple& multiple : deduction.steps[line - given].sum) {
      is_needed[multiple.line] = is_needed[multiple.line] || is_needed[line];
    }
  }
  std::vector<std::size_t> place(is_needed.size());
  std::iota(place.begin(), place.end(), 0);
  std::vector<Deduction::Step> kept;
  for (std::size_t line = given; line < place.size(); ++line) {
    if (is_needed[line]) {
      place[line] = given + kept.size();
      for (auto& multiple : kept.emplace_back(std::move(deduction.steps[line - given])).sum) {
        multiple.line = place[multiple.line];
      }
    }
  }
  deduction.steps = std::move(kept);
  for (Deduction::Claim& claim : deduction.claims) {
    claim.line = place[claim.line];
  }
}

std::size_t size_of(const Deduction& deduction) {
  std::size_t size = 0;
  for (const Deduction::Step& step : deduction.steps) {
    size += size_of(step.polynomial) + size_of(step.sum);
  }
  return size;
}

Combination collected(Combination sum, const algebra::Arithmetic<algebra::AnyField>& arithmetic) {
  std::map<std::size_t, algebra::Polynomial> terms;
  for (algebra::LineMultiple& multiple : sum) {
    std::ranges::move(multiple.factor, std::back_inserter(terms[multiple.line]));
  }
  sum.clear();
  for (auto& [line, own] : terms) {
    if (algebra::Polynomial factor = arithmetic.collect(std::move(own)); !factor.empty()) {
      sum.push_back({line, std::move(factor)});
    }
  }
  return sum;
}

std::optional<Deduction> expanded(const Deduction& deduction, std::size_t most_size,
                                  const algebra::Arithmetic<algebra::AnyField>& arithmetic) {
  std::vector<Combination> cofactors;
  while (cofactors.size() < deduction.polynomials.size()) {
    cofactors.push_back({{cofactors.size(), arithmetic.constant(1)}});
  }
  // Far more terms than this before they are collected seldom leave few.
  std::size_t work_left = 16 * most_size;
  for (const Deduction::Step& step : deduction.steps) {
    Combination sum;
    for (const auto& [line, factor] : step.sum) {
      const std::size_t work = factor.size() * size_of(cofactors[line]);
      if (work > work_left) {
        return std::nullopt;
      }
      work_left -= work;
      for (const auto& [generator, cofactor] : cofactors[line]) {
        sum.push_back({generator, arithmetic.multiply(factor, cofactor)});
      }
    }
    if (size_of(cofactors.emplace_back(collected(std::move(sum), arithmetic))) > most_size) {
      return std::nullopt;
    }
  }
  Deduction flat{deduction.polynomials, deduction.targets, {}, deduction.claims};
  for (Deduction::Claim& claim : flat.claims) {
    if (claim.line >= flat.polynomials.size()) {
      flat.steps.push_back({deduction.line(claim.line), cofactors[claim.line]});
      claim.line = flat.polynomials.size() + flat.steps.size() - 1;
    }
  }
  return size_of(flat) <= most_size ? std::optional(std::move(flat)) : std::nullopt;
}

}  // namespace escalier::exact
