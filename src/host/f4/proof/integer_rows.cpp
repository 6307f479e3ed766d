#include "f4/proof/integer_rows.hpp"

#include <map>

#include "modular/ntl_integers.hpp"

namespace escalier::f4 {

using algebra::Integer;
using algebra::PolynomialTable;
using kernels::Residue;

IntegerRows::Row IntegerRows::cleared(const PolynomialTable::Entry& entry) const {
  const Integer common = entry.common_denominator();
  const auto whole = [&](const algebra::Rational& value) -> Integer {
    return value.get_num() * (common / value.get_den());
  };
  const std::vector<Integer> integers = std::visit(
      [&]<class Tail>(const Tail& tail) {
        if constexpr (std::is_same_v<Tail, modular::FractionVector>) {
          return tail.times(common);
        } else {
          std::vector<Integer> all(tail.size());
          std::ranges::transform(tail, all.begin(), whole);
          return all;
        }
      },
      entry.tail);
  Row row{whole(entry.leading_coefficient)};
  row.bits = modular::bit_length(row.lead);
  for (const Integer& value : integers) {
    row.bits = std::max(row.bits, modular::bit_length(value));
  }
  // Residues stay in the list, since the kernels are not for the smallest primes.
  const kernels::cpu::SimdTarget& simd = context_.simd;
  if (integers.size() >= 16 && row.bits > 32 && simd.multiply_digits != nullptr &&
      simd.reduce_words != nullptr) {
    row.tail = DigitTiles(integers);
  } else {
    for (const Integer& value : integers) {
      std::get<modular::IntegerList>(row.tail).push_back(value);
    }
  }
  return row;
}

std::vector<PolynomialId> IntegerRows::add(const PolynomialTable& table) {
  std::vector<std::size_t> present;
  std::map<std::size_t, std::size_t> longest;  // By the end of the support.
  for (std::size_t index = 0; index < table.size(); ++index) {
    if (const auto& entry = table.entries[index]; sgn(entry.leading_coefficient) != 0) {
      std::size_t& host =
          longest.try_emplace(entry.support + entry.length, present.size()).first->second;
      present.push_back(index);
      host = entry.length > table.entries[present[host]].length ? present.size() - 1 : host;
    }
  }
  const auto host_of = [&](const auto& entry) { return longest.at(entry.support + entry.length); };
  std::vector<PolynomialId> ids;
  for (const std::size_t index : present) {
    const auto& entry = table.entries[index];
    std::vector<algebra::Monomial> terms{{table.lead(index).begin(), table.lead(index).end()}};
    for (const algebra::MonomialIndex monomial :
         table.support(entry).first(host_of(entry) == ids.size() ? entry.length : 0)) {
      terms.emplace_back(table.monomials[monomial].begin(), table.monomials[monomial].end());
    }
    ids.push_back(pool_.add(terms, std::exchange(size_, size_ + entry.length)));
  }
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (const auto& entry = table.entries[present[i]]; host_of(entry) != i) {
      Tail& tail = pool_.tails[ids[i]];
      Support& support = pool_.supports[tail.support = pool_.tails[ids[host_of(entry)]].support];
      support.shared = true;
      tail.start = static_cast<std::uint32_t>(support.length - entry.length);
    }
  }
  rows_.resize(pool_.size());
  context_.workers.only_if(size_ > 10'000).for_indices(ids.size(), 1, [&](std::size_t i) {
    rows_[ids[i]] = cleared(table.entries[present[i]]);
  });
  return ids;
}

void IntegerRows::add_prime(Residue prime) {
  const algebra::PrimeField field(prime);
  // One inversion serves all leads.
  std::vector<Residue> leads;
  std::vector<Residue> inverses;
  Residue product = 1;
  for (const Row& row : rows_) {
    inverses.push_back(product);
    product = field.multiply(product, leads.emplace_back(field.from_integer(row.lead)));
  }
  if (product == 0) {
    return;
  }
  product = field.inverse(product);
  for (std::size_t id = rows_.size(); id-- > 0; product = field.multiply(product, leads[id])) {
    inverses[id] = field.multiply(inverses[id], product);
  }
  primes_.push_back({field, std::move(inverses)});
}

void IntegerRows::draw_primes(std::size_t count) {
  while (primes_.size() < count) {
    context_.workers.poll();
    add_prime(stream_.fresh());
  }
}

void IntegerRows::make_images(std::size_t first, std::span<const PolynomialId> ids,
                              std::span<Image> images) const {
  constexpr std::size_t pack = DigitTiles::primes;
  std::size_t most_bits = 0;
  std::size_t work = 0;
  for (const PolynomialId id : ids) {
    most_bits = std::max(most_bits, rows_[id].bits);
    work += pool_.tail_length(id) * (1 + rows_[id].bits / 128) * images.size();
  }
  std::vector<kernels::Modulus> moduli;
  for (Image& image : images) {
    moduli.push_back(image.modulus = prime(first + moduli.size()).modulus);
    image.store.resize(size_);
  }
  std::vector<DigitTiles::Powers> powers;
  for (std::size_t at = 0; at < moduli.size(); at += pack) {
    powers.emplace_back(std::span(moduli).subspan(at, std::min(pack, moduli.size() - at)),
                        most_bits);
  }
  context_.workers.only_if(work > 50'000).for_indices(ids.size(), 8, [&](std::size_t index) {
    const PolynomialId id = ids[index];
    for (std::size_t at = 0; const DigitTiles::Powers& own : powers) {
      std::array<Residue, pack> factors{};
      std::array<Residue*, pack> out{};
      for (std::size_t j = 0; j < own.moduli.size(); ++j, ++at) {
        factors[j] = prime(first + at).lead_inverses[id];
        out[j] = images[at].store.data() + pool_.tails[id].coefficients;
        if (const auto* list = std::get_if<modular::IntegerList>(&rows_[id].tail)) {
          list->write_residues(own.moduli[j], factors[j], out[j]);
        }
      }
      if (const auto* tiles = std::get_if<DigitTiles>(&rows_[id].tail)) {
        tiles->write_residues(own, factors.data(), out.data(), context_.simd);
      }
    }
  });
}

IntegerRows::Image IntegerRows::first_image() {
  draw_primes(1);
  Image image{prime(0).modulus, {}};
  make_images(0, pool_.all(), {&image, 1});
  return image;
}

}  // namespace escalier::f4
