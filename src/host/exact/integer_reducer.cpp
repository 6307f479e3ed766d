#include "exact/integer_reducer.hpp"

#include "kernels/support/random.hpp"

namespace escalier::exact {

using algebra::FlintInteger;
using algebra::Monomial;

namespace {

std::uint64_t hash_of(algebra::MonomialView monomial) {
  std::uint64_t hash = 0;
  for (const algebra::Power& power : monomial) {
    hash += kernels::random_word(0, power.variable) * power.exponent;
  }
  return hash;
}

bool is_product(algebra::MonomialView whole, algebra::MonomialView a, algebra::MonomialView b) {
  std::size_t i = 0;
  std::size_t j = 0;
  for (const algebra::Power& power : whole) {
    std::uint64_t sum = i < a.size() && a[i].variable == power.variable ? a[i++].exponent : 0;
    sum += j < b.size() && b[j].variable == power.variable ? b[j++].exponent : 0;
    if (sum != power.exponent) {
      return false;
    }
  }
  return i == a.size() && j == b.size();
}

}  // namespace

auto IntegerReducer::number(algebra::MonomialView monomial) -> MonomialId {
  return number(monomial, {}, hash_of(monomial));
}

auto IntegerReducer::number(algebra::MonomialView a, algebra::MonomialView b, std::uint64_t hash)
    -> MonomialId {
  const auto slot_of = [&](std::uint64_t own, const auto& is_it) -> MonomialId& {
    std::size_t slot = own >> 32;
    for (; slots_[slot &= slots_.size() - 1] != none && !is_it(slots_[slot]); ++slot) {
    }
    return slots_[slot];
  };
  MonomialId& slot = slot_of(hash, [&](MonomialId id) {
    return entries_[id].hash == hash && is_product(monomial(id), a, b);
  });
  if (slot != none) {
    return slot;
  }
  const MonomialId id = slot = static_cast<MonomialId>(entries_.size());
  const Monomial product = algebra::product(a, b);
  monomials_.push_back(product);
  Entry& entry = entries_.emplace_back(Entry{hash, arithmetic_.order().key(product), 0});
  for (const algebra::Power& power : product) {
    entry.mask |= std::uint64_t{1} << power.variable % 64;
  }
  sums_.emplace_back();
  if (2 * entries_.size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), none);
    for (MonomialId old = 0; old <= id; ++old) {
      slot_of(entries_[old].hash, [](MonomialId) { return false; }) = old;
    }
  }
  rank(id);
  return id;
}

void IntegerReducer::rank(MonomialId id) {
  // A new rank lies between its neighbours'. Where they leave no room, the ranks after it move up
  // until one is far enough: j places on, by more than j^2 (Dietz and Sleator).
  const auto place = sorted_.insert(id).first;
  const std::uint64_t below = place == sorted_.begin() ? 0 : ranks_[*std::prev(place)];
  constexpr std::uint64_t top = ~std::uint64_t{0};
  auto end = std::next(place);
  std::uint64_t count = 2;
  for (; end != sorted_.end() && ranks_[*end] - below <= count * count; ++end) {
    ++count;
  }
  ranks_.push_back(0);
  const std::uint64_t room = (end == sorted_.end() ? top : ranks_[*end]) - below;
  const bool is_full = room <= count * count;
  const std::uint64_t step =
      is_full ? top / 2 / (sorted_.size() + 1) : std::min(room / count, top >> 24);
  std::uint64_t next = is_full ? 0 : below;
  std::for_each(is_full ? sorted_.begin() : place, end,
                [&](MonomialId moved) { ranks_[moved] = next += step; });
}

void IntegerReducer::enqueue(MonomialId id) {
  if (!std::exchange(entries_[id].is_queued, true)) {
    heap_.push_back(id);
    std::ranges::push_heap(heap_, {}, [&](MonomialId queued) { return ranks_[queued]; });
  }
}

std::uint32_t IntegerReducer::best_divisor(MonomialId id) {
  Entry& entry = entries_[id];
  if (entry.best != none && !divisors_[entry.best].is_live) {
    entry.best = none;
    entry.searched = 0;
  }
  for (; entry.searched < divisors_.size(); ++entry.searched) {
    const Divisor& divisor = divisors_[entry.searched];
    const Entry& lead = entries_[divisor.row.monomials[0]];
    if (!divisor.is_live || (lead.mask & ~entry.mask) != 0 ||
        !algebra::divides(monomial(divisor.row.monomials[0]), monomial(id))) {
      continue;
    }
    const Row* rival = entry.best == none ? nullptr : &divisors_[entry.best].row;
    if (const int sign = rival == nullptr ? -1
                                          : fmpz_cmp(divisor.row.coefficients[0].get(),
                                                     rival->coefficients[0].get());
        sign < 0 || (sign == 0 && divisor.row.monomials.size() < rival->monomials.size())) {
      entry.best = entry.searched;
    }
  }
  return entry.best;
}

void IntegerReducer::add_row(std::size_t divisor, MonomialId lead, const fmpz* factor,
                             std::size_t first) {
  const Row& row = divisors_[divisor].row;
  if (on_multiple) {
    on_multiple(divisor, {algebra::quotient(monomial(lead), monomial(row.monomials[0])),
                          algebra::from_flint(factor)});
  }
  std::vector<MonomialId>& products = divisors_[divisor].multiples[lead];
  if (products.empty()) {
    const Monomial shift = algebra::quotient(monomial(lead), monomial(row.monomials[0]));
    const std::uint64_t hash = hash_of(shift);
    products.reserve(row.monomials.size());
    for (const MonomialId id : row.monomials) {
      products.push_back(shift.empty() ? id
                                       : number(shift, monomial(id), hash + entries_[id].hash));
    }
  }
  for (std::size_t i = first; i < products.size(); ++i) {
    fmpz_addmul(sums_[products[i]].get(), factor, row.coefficients[i].get());
    enqueue(products[i]);
  }
  work_ += products.size() * (1 + fmpz_size(factor)) / 8 + 1;
}

void IntegerReducer::add(const Poly& polynomial) {
  for (const auto& term : polynomial) {
    const MonomialId id = number(term.monomial);
    fmpz_add(sums_[id].get(), sums_[id].get(), FlintInteger(term.coefficient).get());
    enqueue(id);
  }
}

void IntegerReducer::add_multiple(std::size_t divisor, const Monomial& lead,
                                  const algebra::Integer& factor) {
  add_row(divisor, number(lead), FlintInteger(factor).get(), 0);
}

auto IntegerReducer::sweep(bool keeps_lead, bool is_final) -> Row {
  Row rest;
  FlintInteger quotient;
  FlintInteger left;
  for (std::size_t steps = 0; !heap_.empty(); ++steps) {
    if (steps % 64 == 0) {
      arithmetic_.poll();
    }
    std::ranges::pop_heap(heap_, {}, [&](MonomialId queued) { return ranks_[queued]; });
    const MonomialId id = heap_.back();
    heap_.pop_back();
    entries_[id].is_queued = false;
    FlintInteger value = std::move(sums_[id]);
    if (const std::uint32_t divisor =
            value.is_zero() || std::exchange(keeps_lead, false) ? none : best_divisor(id);
        divisor != none) {
      const fmpz* lead = divisors_[divisor].row.coefficients[0].get();
      fmpz_fdiv_qr(quotient.get(), left.get(), value.get(), lead);
      std::swap(value, left);
      if (!is_final && fmpz_cmp2abs(lead, value.get()) < 0) {
        fmpz_sub(value.get(), value.get(), lead);
        fmpz_add_ui(quotient.get(), quotient.get(), 1);
      }
      fmpz_neg(quotient.get(), quotient.get());
      if (!quotient.is_zero()) {
        add_row(divisor, id, quotient.get(), 1);
      }
    }
    if (!value.is_zero()) {
      rest.monomials.push_back(id);
      rest.coefficients.push_back(std::move(value));
    }
  }
  return rest;
}

std::size_t IntegerReducer::add_divisor(Row row) {
  if (fmpz_sgn(row.coefficients[0].get()) < 0) {
    for (FlintInteger& coefficient : row.coefficients) {
      fmpz_neg(coefficient.get(), coefficient.get());
    }
  }
  divisors_.push_back({std::move(row)});
  return divisors_.size() - 1;
}

void IntegerReducer::reduce_tail(std::size_t divisor, bool is_final) {
  Divisor& own = divisors_[divisor];
  add_row(divisor, own.row.monomials[0], FlintInteger(1).get(), 0);
  Row row = sweep(true, is_final);
  if (row.monomials != own.row.monomials) {
    own.multiples.clear();
  }
  own.row = std::move(row);
}

auto IntegerReducer::exported(const Row& row) const -> Poly {
  Poly terms;
  for (std::size_t i = 0; i < row.monomials.size(); ++i) {
    const algebra::MonomialView own = monomial(row.monomials[i]);
    terms.push_back({{own.begin(), own.end()}, algebra::from_flint(row.coefficients[i].get())});
  }
  return terms;
}

}  // namespace escalier::exact
