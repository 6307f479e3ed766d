#pragma once

#include "exact/dividend.hpp"
#include "f4/core/derivation.hpp"

namespace escalier::exact {

/// The derivation was made at an unlucky prime, and exact arithmetic finds other leads.
struct Departure : std::exception {};

/// Follows a derivation with pivots in exact arithmetic, and only as far as it is asked to.
///
/// A new polynomial takes two lines. Its *row* is its source, reduced by the step's reducers and by
/// the rows of earlier sources. Its *element* is the row, reduced by the step's other elements.
template <class Field>
class DerivedLines {
 public:
  using Poly = typename algebra::Arithmetic<Field>::Poly;

  struct Line {
    Poly polynomial;
    std::vector<std::pair<std::size_t, typename Poly::value_type>> sum;  ///< Lines times terms.
  };

  /// The first lines are the derivation's input. Without `has_sums`, all sums stay empty.
  DerivedLines(const algebra::Arithmetic<Field>& arithmetic, const f4::Derivation& derivation,
               std::vector<Poly> input, bool has_sums)
      : arithmetic_(arithmetic), has_sums_(has_sums) {
    for (Poly& polynomial : input) {
      found_.push_back({nullptr, 0, lines.size(), lines.size()});
      lines.push_back({std::move(polynomial), {}});
    }
    for (const f4::Derivation::Step& step : derivation.steps) {
      for (std::size_t place = 0; place < step.leads.size(); ++place) {
        found_.push_back({&step, place});
      }
    }
  }

  /// The line of a polynomial of the derivation.
  std::size_t element(f4::PolynomialId id) {
    // A chain of needs may be as long as the derivation, which is too long for the call stack.
    std::vector<Job> jobs;
    for (std::optional<Need> need = Need{id, false}; need || !jobs.empty();) {
      if (!need) {
        need = advance(jobs.back());
        jobs.erase(jobs.end() - (need ? 0 : 1), jobs.end());
      } else if (line_of(*need) == absent) {
        jobs.push_back({*std::exchange(need, std::nullopt)});
      } else {
        need.reset();
      }
    }
    return found_[id].element;
  }

  /// The line of a polynomial that must reduce to zero by these.
  std::size_t member(const Poly& polynomial, std::span<const f4::PolynomialId> reducers) {
    Line line{polynomial, {}};
    for (Dividend<Field> rest(arithmetic_, polynomial); !rest.is_done();) {
      const std::optional<f4::PolynomialId> reducer = first_divisor(reducers, rest.top());
      if (!reducer) {
        throw Departure();
      }
      const std::size_t divisor = element(*reducer);
      auto factor = rest.cancel_top(lines[divisor].polynomial);
      factor.coefficient = arithmetic_.field().negate(factor.coefficient);
      line.sum.emplace_back(divisor, std::move(factor));
    }
    return add(std::move(line));
  }

  std::vector<Line> lines;

 private:
  static constexpr std::size_t absent = -1;

  struct Found {
    const f4::Derivation::Step* step;
    std::size_t place;  ///< Among the step's leads.
    std::size_t row = absent;
    std::size_t element = absent;
  };
  struct Need {
    f4::PolynomialId id;
    bool is_row;
  };
  struct Job {
    Need need;
    std::optional<Dividend<Field>> rest;
    Line line;
  };

  std::size_t& line_of(Need need) {
    return need.is_row ? found_[need.id].row : found_[need.id].element;
  }
  [[nodiscard]] const algebra::Monomial& lead(f4::PolynomialId id) const {
    return found_[id].step->leads[found_[id].place];
  }
  [[nodiscard]] std::optional<f4::PolynomialId> first_divisor(
      std::span<const f4::PolynomialId> reducers, const algebra::Monomial& monomial) const {
    const auto divisor = std::ranges::find_if(
        reducers, [&](f4::PolynomialId id) { return algebra::divides(lead(id), monomial); });
    return divisor == reducers.end() ? std::nullopt : std::optional(*divisor);
  }

  /// What cancels a monomial on the way to a row or an element, if anything does.
  [[nodiscard]] std::optional<Need> divisor_for(Need need,
                                                const algebra::Monomial& monomial) const {
    const auto& [step, own, row, element] = found_[need.id];
    const auto lead = std::ranges::lower_bound(
        step->leads, monomial,
        [&](const auto& a, const auto& b) { return arithmetic_.order().less(b, a); });
    if (lead != step->leads.end() && *lead == monomial) {
      const std::size_t place = lead - step->leads.begin();
      const bool applies = need.is_row ? step->pivots[place] < step->pivots[own] : place != own;
      return applies ? std::optional(
                           Need{static_cast<f4::PolynomialId>(need.id - own + place), need.is_row})
                     : std::nullopt;
    }
    const auto reducer = need.is_row ? first_divisor(step->reducers, monomial) : std::nullopt;
    return reducer ? std::optional(Need{*reducer, false}) : std::nullopt;
  }

  /// Returns what it must wait for, or nothing once the line is there.
  std::optional<Need> advance(Job& job) {
    const Field& field = arithmetic_.field();
    const Found& own = found_[job.need.id];
    if (!job.rest) {
      const auto& [source_lead, source] = own.step->sources.multiples[own.step->pivots[own.place]];
      const Need start = job.need.is_row ? Need{source, false} : Need{job.need.id, true};
      if (line_of(start) == absent) {
        return start;
      }
      const Poly& first = lines[line_of(start)].polynomial;
      const algebra::Monomial shift =
          job.need.is_row ? algebra::quotient(source_lead, first[0].monomial) : algebra::Monomial();
      job.line.sum.push_back({line_of(start), {shift, field.from_rational(1)}});
      job.rest.emplace(arithmetic_, arithmetic_.scale(first, field.from_rational(1), shift));
    }
    Dividend<Field>& rest = *job.rest;
    while (!rest.is_done()) {
      const std::optional<Need> divisor = divisor_for(job.need, rest.top());
      if (!divisor) {
        rest.keep_top();
      } else if (line_of(*divisor) == absent) {
        return divisor;
      } else {
        job.line.sum.emplace_back(line_of(*divisor),
                                  rest.cancel_top(lines[line_of(*divisor)].polynomial));
      }
    }
    if (rest.remainder.empty() || rest.remainder[0].monomial != lead(job.need.id)) {
      throw Departure();
    }
    const auto scale = field.inverse(rest.remainder[0].coefficient);
    job.line.polynomial = arithmetic_.scale(rest.remainder, scale);
    job.line.sum.erase(job.line.sum.begin(), has_sums_ ? job.line.sum.begin() : job.line.sum.end());
    for (auto& [line, term] : job.line.sum) {
      term.coefficient = field.multiply(term.coefficient, scale);
    }
    line_of(job.need) = add(std::move(job.line));
    return std::nullopt;
  }

  std::size_t add(Line line) {
    if (line.sum.size() == 1 && lines[line.sum[0].first].polynomial == line.polynomial) {
      return line.sum[0].first;
    }
    lines.push_back(std::move(line));
    return lines.size() - 1;
  }

  const algebra::Arithmetic<Field>& arithmetic_;
  bool has_sums_;
  std::vector<Found> found_;  ///< By polynomial of the derivation.
};

}  // namespace escalier::exact
