#include <gtest/gtest.h>

#include "support/dice.hpp"
#include "support/modelled_units.hpp"

namespace escalier::test {
namespace {

using namespace kernels;

std::vector<cpu::SimdTarget> targets_and_models() {
  std::vector<cpu::SimdTarget> targets;
  for (const cpu::SimdTarget& target : cpu::simd_targets()) {
    if (target.unit.works == nullptr || target.unit.works(target)) {
      targets.push_back(always_on_unit(target));
    }
  }
  if (const std::optional<ModelledUnits> models = modelled_units()) {
    targets.insert(targets.end(), {always_on_unit(models->amx), always_on_unit(models->vnni)});
  }
  return targets;
}

/// Adds `rows` multiples of rows to each of some targets, and compares with the definition.
void expect_update(const cpu::SimdTarget& target, cpu::Pack pack, std::size_t rows,
                   const std::function<Residue(Residue)>& draw) {
  constexpr std::size_t targets = 25;
  constexpr std::size_t lanes = 48;
  constexpr std::size_t stride = 128;
  const std::size_t primes = pack.size();
  Buffer<Residue> values((2 * rows + targets) * stride);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = draw(pack[i % primes].prime);
  }
  std::vector<Residue*> lines(2 * rows + targets);
  for (std::size_t line = 0; line < lines.size(); ++line) {
    lines[line] = &values[line * stride];
  }
  Buffer<Residue> expected = values;
  for (std::size_t i = 0; i < targets * lanes; ++i) {
    const std::size_t lane = i % lanes;
    Residue& sum = expected[(2 * rows + i / lanes) * stride + lane];
    for (std::size_t r = 0; r < rows; ++r) {
      sum = (sum +
             std::uint64_t{lines[r][lane]} * lines[rows + r][i / lanes * primes + lane % primes]) %
            pack[lane % primes].prime;
    }
  }
  target.kernels(pack, 0).update(
      {pack, std::span(lines).last(targets), {lines.data(), rows}, lines.data() + rows, 0, lanes});
  EXPECT_TRUE(values == expected) << target.name << " modulo " << pack[0].prime << ", " << rows
                                  << " rows";
}

TEST(TileProduct, EveryTargetMeetsTheDefinitionOnTheWorstBytesAndPastEveryOverflowBound) {
  const std::array moduli{Modulus(2),         Modulus(251),        Modulus(257),
                          Modulus(65521),     Modulus(2147483647), Modulus(65537),
                          Modulus(536870909), Modulus(1431655777)};
  const cpu::Pack all(moduli);
  Dice dice(0);
  const std::vector<std::function<Residue(Residue)>> draws{
      [](Residue prime) { return prime - 1; },
      [](Residue prime) { return prime / 2; },                  // The largest once centred.
      [](Residue prime) { return std::bit_floor(prime) - 1; },  // All bytes full.
      [&](Residue prime) { return static_cast<Residue>(dice.below(prime)); }};
  for (const cpu::SimdTarget& target : targets_and_models()) {
    for (const cpu::Pack pack : {all.first(1), all.subspan(1, 1), all.subspan(2, 1),
                                 all.subspan(3, 1), all.subspan(4, 1), all.last(4)}) {
      for (const auto& draw : draws) {
        expect_update(target, pack, dice.among({25U, 67U, 300U}), draw);
      }
      expect_update(target, pack, 300, draws[0]);
    }
  }
}

TEST(TileProduct, TheSelfCheckTellsAFaultyUnitFromASoundOne) {
  const std::optional<ModelledUnits> models = modelled_units();
  if (!models) {
    GTEST_SKIP() << "no vector unit";
  }
  EXPECT_TRUE(cpu::agrees_with_lanes(models->amx));
  EXPECT_TRUE(cpu::agrees_with_lanes(models->vnni));
  EXPECT_FALSE(cpu::agrees_with_lanes(models->faulty_amx));

  cpu::SimdTarget faulty = models->faulty_amx;
  faulty.unit.works = cpu::agrees_with_lanes;
  const std::array<Modulus, cpu::replay_pack> pack{};
  EXPECT_EQ(faulty.kernels(pack, 1e12).product.multiply, faulty.packed.product.multiply);
}

}  // namespace
}  // namespace escalier::test
