#include "modular/interpolation.hpp"

#include <numeric>

#include "kernels/support/random.hpp"

namespace escalier::modular {
namespace {

using kernels::Modulus;

/// The monic polynomial with these roots, from the constant term on.
std::vector<Residue> with_roots(std::span<const Residue> roots, const Modulus& modulus) {
  std::vector<Residue> product{1};
  for (const Residue root : roots) {
    const std::uint64_t negated = modulus.negate(root);
    product.push_back(0);
    for (std::size_t i = product.size() - 1; i > 0; --i) {
      product[i] = modulus.reduce(product[i] * negated + product[i - 1]);
    }
    product[0] = modulus.reduce(product[0] * negated);
  }
  return product;
}

/// Finds the u_t with values[i] = the sum of u_t nodes[t]^(i + 1), for a list of nodes that
/// shrinks.
class PowerSums {
 public:
  PowerSums(std::vector<Residue> nodes, const Modulus& modulus)
      : modulus_(modulus),
        nodes_(std::move(nodes)),
        master_(with_roots(nodes_, modulus)),
        scales_(nodes_.size()) {
    for (std::size_t power = nodes_.size(); power > 0; --power) {
      const Residue coefficient = modulus.multiply(master_[power], static_cast<Residue>(power));
      for (std::size_t t = 0; t < nodes_.size(); ++t) {
        scales_[t] = modulus.reduce(std::uint64_t{scales_[t]} * nodes_[t] + coefficient);
      }
    }
    for (std::size_t t = 0; t < nodes_.size(); ++t) {
      scales_[t] = modulus.inverse(modulus.multiply(scales_[t], nodes_[t]));
    }
  }

  [[nodiscard]] bool has_distinct_nodes() const { return std::ranges::count(scales_, 0) == 0; }

  [[nodiscard]] std::vector<Residue> solve(std::span<const Residue> values) const {
    // The master polynomial times the values' series has a polynomial part, whose values at the
    // nodes are the unknowns, scaled.
    const std::size_t count = nodes_.size();
    std::vector<Residue> unknowns(count);
    for (std::size_t power = count; power-- > 0;) {
      kernels::Uint128 sum = 0;
      for (std::size_t i = 0; power + i < count; ++i) {
        sum += std::uint64_t{values[i]} * master_[power + 1 + i];
      }
      const auto coefficient = static_cast<Residue>(sum % modulus_.prime);
      for (std::size_t t = 0; t < count; ++t) {
        unknowns[t] = modulus_.reduce(std::uint64_t{unknowns[t]} * nodes_[t] + coefficient);
      }
    }
    for (std::size_t t = 0; t < count; ++t) {
      unknowns[t] = modulus_.multiply(unknowns[t], scales_[t]);
    }
    return unknowns;
  }

  void remove(std::size_t place) {
    const Residue node = nodes_[place];
    for (std::size_t i = master_.size() - 1; i-- > 1;) {
      master_[i] = modulus_.reduce(std::uint64_t{master_[i + 1]} * node + master_[i]);
    }
    master_.erase(master_.begin());
    nodes_.erase(nodes_.begin() + static_cast<std::ptrdiff_t>(place));
    scales_.erase(scales_.begin() + static_cast<std::ptrdiff_t>(place));
    for (std::size_t t = 0; t < nodes_.size(); ++t) {
      scales_[t] = modulus_.multiply(scales_[t], modulus_.add(nodes_[t], modulus_.negate(node)));
    }
  }

 private:
  Modulus modulus_;
  std::vector<Residue> nodes_;
  std::vector<Residue> master_;
  std::vector<Residue> scales_;
};

/// sums[i] += the sum over t of weights[t] nodes[t]^(i + 1).
void add_power_sums(std::vector<Residue> weights, std::span<const Residue> nodes,
                    std::span<Residue> sums, const Modulus& modulus) {
  for (Residue& sum : sums) {
    std::uint64_t total = sum;
    for (std::size_t t = 0; t < weights.size(); ++t) {
      total += weights[t] = modulus.multiply(weights[t], nodes[t]);
    }
    sum = modulus.reduce(total);
  }
}

/// A polynomial in Newton's form.
struct Newton {
  std::vector<Residue> differences;

  [[nodiscard]] Residue at(Residue x, std::span<const Residue> points,
                           const Modulus& modulus) const {
    Residue value = 0;
    for (std::size_t i = differences.size(); i-- > 0;) {
      value =
          modulus.reduce(std::uint64_t{value} * (x + modulus.negate(points[i])) + differences[i]);
    }
    return value;
  }
  [[nodiscard]] std::vector<Residue> expanded(std::span<const Residue> points,
                                              const Modulus& modulus) const {
    std::vector<Residue> all = differences;
    for (std::size_t i = all.size(); i-- > 0;) {
      for (std::size_t k = i; k + 1 < all.size(); ++k) {
        all[k] = modulus.reduce(std::uint64_t{all[k + 1]} * modulus.negate(points[i]) + all[k]);
      }
    }
    return all;
  }
};

std::size_t total(std::span<const std::uint32_t> exponents) {
  return std::accumulate(exponents.begin(), exponents.end(), std::size_t{0});
}

}  // namespace

std::vector<Residue> inverse_vandermonde(std::span<const Residue> points, const Modulus& modulus) {
  const std::size_t count = points.size();
  const std::vector<Residue> master = with_roots(points, modulus);
  std::vector<Residue> inverse(count * count);
  for (std::size_t point = 0; point < count; ++point) {
    const std::uint64_t x = points[point];
    Residue coefficient = 0;
    Residue value = 0;
    for (std::size_t i = count; i-- > 0;) {
      inverse[i * count + point] = coefficient = modulus.reduce(coefficient * x + master[i + 1]);
      value = modulus.reduce(value * x + coefficient);
    }
    const Residue scale = modulus.inverse(value);
    for (std::size_t i = 0; i < count; ++i) {
      inverse[i * count + point] = modulus.multiply(inverse[i * count + point], scale);
    }
  }
  return inverse;
}

Residue Grid::random(std::size_t variable, std::uint64_t index) const {
  return 2 +
         kernels::random_below(modulus_.prime - 2, kernels::random_word(seed_, variable), index);
}

Residue Grid::node(std::span<const std::uint32_t> exponents) const {
  Residue value = 1;
  for (std::size_t variable = 0; variable < exponents.size(); ++variable) {
    if (exponents[variable] != 0) {
      value = modulus_.multiply(value, power(random(variable, 0), exponents[variable], modulus_));
    }
  }
  return value;
}

std::vector<Residue> Grid::point(Ray ray, std::size_t step) const {
  std::vector<Residue> all(variables_);
  for (std::size_t variable = 0; variable < variables_; ++variable) {
    all[variable] = ray.variable == variables_
                        ? modulus_.multiply(coordinate({variable, 0}), coordinate(ray))
                    : variable < ray.variable  ? power(random(variable, 0), step + 1, modulus_)
                    : variable == ray.variable ? coordinate(ray)
                                               : coordinate({variable, 0});
  }
  return all;
}

std::vector<Residue> Grid::values(const SparseResidues& polynomial, Ray ray,
                                  std::size_t count) const {
  const std::size_t moving = ray.variable % variables_;
  const std::vector<Residue> fixed = point(ray, 0);
  std::vector<std::vector<Residue>> powers(variables_, {1});
  std::vector<Residue> weights;
  std::vector<Residue> nodes;
  std::span<const std::uint32_t> last;
  for (const auto& [exponents, coefficient] : polynomial) {
    Residue value = coefficient;
    for (std::size_t variable = moving; variable < variables_; ++variable) {
      std::vector<Residue>& known = powers[variable];
      while (known.size() <= exponents[variable]) {
        known.push_back(modulus_.multiply(known.back(), fixed[variable]));
      }
      value = modulus_.multiply(value, known[exponents[variable]]);
    }
    if (const auto start = std::span(exponents).first(moving);
        nodes.empty() || !std::ranges::equal(start, last)) {
      nodes.push_back(node(last = start));
      weights.push_back(0);
    }
    weights.back() = modulus_.add(weights.back(), value);
  }
  std::vector<Residue> sums(count);
  add_power_sums(std::move(weights), nodes, sums, modulus_);
  return sums;
}

// The coefficient of each known monomial is interpolated in the new variable by Newton's method. It
// is finished once a value brings nothing new, or its degree is used up, and from then on takes no
// more values.
std::optional<SparseResidues> Grid::extend(const SparseResidues& known, std::size_t variable,
                                           const Oracle& oracle, std::size_t degree) const {
  struct Unknown {
    const std::vector<std::uint32_t>* exponents;
    Residue node;
    Newton newton;
  };
  std::vector<Unknown> open;
  std::vector<Unknown> finished;
  std::vector<Residue> nodes;
  std::vector<Residue> finished_nodes;
  for (const auto& [exponents, coefficient] : known) {
    const bool is_full = total(exponents) >= degree;
    (is_full ? finished_nodes : nodes).push_back(node(exponents));
    (is_full ? finished : open)
        .push_back({&exponents, (is_full ? finished_nodes : nodes).back(), {{coefficient}}});
  }
  PowerSums sums(std::move(nodes), modulus_);
  std::vector<Residue> points{coordinate({variable, 0})};
  while (!open.empty()) {
    const Ray ray{variable, points.size()};
    const Residue x = coordinate(ray);
    Residue span = 1;
    for (const Residue point : points) {
      span = modulus_.multiply(span, modulus_.add(x, modulus_.negate(point)));
    }
    std::optional<std::vector<Residue>> values = oracle(ray, open.size());
    if (!values || span == 0 || !sums.has_distinct_nodes()) {
      return std::nullopt;
    }
    std::vector<Residue> weights(finished.size());
    std::ranges::transform(finished, weights.begin(), [&](const Unknown& unknown) {
      return modulus_.negate(unknown.newton.at(x, points, modulus_));
    });
    add_power_sums(std::move(weights), finished_nodes, *values, modulus_);
    const std::vector<Residue> found = sums.solve(*values);
    const Residue scale = modulus_.inverse(span);
    for (std::size_t t = open.size(); t-- > 0;) {
      Newton& newton = open[t].newton;
      newton.differences.push_back(modulus_.multiply(
          scale, modulus_.add(found[t], modulus_.negate(newton.at(x, points, modulus_)))));
      if (newton.differences.back() == 0 || total(*open[t].exponents) + ray.index >= degree) {
        finished_nodes.push_back(open[t].node);
        finished.push_back(std::move(open[t]));
        open.erase(open.begin() + static_cast<std::ptrdiff_t>(t));
        sums.remove(t);
      }
    }
    points.push_back(x);
  }
  SparseResidues longer;
  for (const Unknown& unknown : finished) {
    std::vector<std::uint32_t> exponents = *unknown.exponents;
    exponents.push_back(0);
    for (const Residue coefficient : unknown.newton.expanded(points, modulus_)) {
      if (coefficient != 0) {
        longer.emplace(exponents, coefficient);
      }
      ++exponents.back();
    }
  }
  return longer;
}

std::optional<SparseResidues> Grid::interpolate(const Oracle& oracle, std::size_t degree) const {
  const auto anchored = oracle({0, 0}, 1);
  const auto scaled = oracle({variables_, 0}, 1);
  if (!anchored || !scaled || (*anchored)[0] == 0) {
    return anchored && scaled && (*scaled)[0] == 0 ? std::optional(SparseResidues()) : std::nullopt;
  }
  // A homogeneous polynomial shows at the scaled anchor. Its last exponents then cost nothing.
  std::size_t own_degree = 0;
  for (Residue value = (*anchored)[0]; own_degree <= degree && value != (*scaled)[0];
       ++own_degree) {
    value = modulus_.multiply(value, coordinate({variables_, 0}));
  }
  const bool is_homogeneous = own_degree <= degree;
  std::optional<SparseResidues> known = SparseResidues{{{}, (*anchored)[0]}};
  for (std::size_t variable = 0; known && variable + (is_homogeneous ? 1 : 0) < variables_;
       ++variable) {
    known = extend(*known, variable, oracle, std::min(degree, own_degree));
  }
  if (!known || !is_homogeneous) {
    return known;
  }
  const Residue inverse = modulus_.inverse(coordinate({variables_ - 1, 0}));
  SparseResidues whole;
  for (const auto& [start, coefficient] : *known) {
    std::vector<std::uint32_t> exponents = start;
    exponents.push_back(static_cast<std::uint32_t>(own_degree - total(start)));
    whole.emplace(exponents,
                  modulus_.multiply(coefficient, power(inverse, exponents.back(), modulus_)));
  }
  return whole;
}

}  // namespace escalier::modular
