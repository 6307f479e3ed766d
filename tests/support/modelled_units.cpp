// The instructions of AMX and VNNI, byte by byte as Intel's manual defines them.

#include "support/modelled_units.hpp"

#include <cstring>
#include <stdexcept>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/modelled_units.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_NEON

#include "kernels/cpu/next_target-inl.hpp"
// That must come first.
#include "kernels/cpu/byte_product-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

/// It throws where the processor would fault.
class TileModel {
 public:
  static inline thread_local bool has_sign_fault = false;

  void configure(const std::array<std::uint8_t, 64>& bytes) {
    require(bytes[0] == 1 && std::all_of(&bytes[1], &bytes[16], std::logical_not()));
    for (std::size_t index = 0; index < 16; ++index) {
      const std::size_t row_bytes = bytes[16 + 2 * index] + 256 * bytes[17 + 2 * index];
      const std::size_t rows = bytes[48 + index];
      require(index < tiles_.size() ? row_bytes <= 64 && rows <= 16 : row_bytes + rows == 0);
      if (index < tiles_.size()) {
        tiles_[index] = {rows, row_bytes};
      }
    }
  }
  void release() { tiles_ = {}; }
  template <int tile>
  void zero() {
    std::memset(at(tile).bytes, 0, sizeof(Register::bytes));
  }
  template <int tile>
  void load(const void* rows, std::size_t stride) {
    copy_in(at(tile), static_cast<const char*>(rows), stride);
  }
  template <int tile>
  void store(void* rows, std::size_t stride) {
    copy_out(at(tile), static_cast<char*>(rows), stride);
  }
  template <int sums, int left, int right>
  void multiply_add() {
    static_assert(sums != left && sums != right && left != right);
    dot(at(sums), at(left), at(right));
  }

 private:
  struct Register {
    std::size_t rows = 0;
    std::size_t row_bytes = 0;
    std::uint8_t bytes[16][64] = {};
  };

  static void require(bool holds) {
    if (!holds) {
      throw std::logic_error("a tile instruction faulted");
    }
  }
  Register& at(int tile) {
    require(tiles_.at(tile).rows > 0);
    return tiles_[tile];
  }
  HWY_NOINLINE static void copy_in(Register& tile, const char* rows, std::size_t stride) {
    for (std::size_t row = 0; row < tile.rows; ++row) {
      std::memcpy(tile.bytes[row], rows + row * stride, tile.row_bytes);
    }
  }
  HWY_NOINLINE static void copy_out(const Register& tile, char* rows, std::size_t stride) {
    for (std::size_t row = 0; row < tile.rows; ++row) {
      std::memcpy(rows + row * stride, tile.bytes[row], tile.row_bytes);
    }
  }
  HWY_NOINLINE static void dot(Register& sums, const Register& left, const Register& right) {
    require(sums.rows == left.rows && sums.row_bytes == right.row_bytes &&
            left.row_bytes == 4 * right.rows);
    const int sign = has_sign_fault ? 256 : 0;
    for (std::size_t m = 0; m < sums.rows; ++m) {
      for (std::size_t n = 0; n < sums.row_bytes; n += 4) {
        std::uint32_t sum = 0;
        std::memcpy(&sum, &sums.bytes[m][n], 4);
        for (std::size_t k = 0; k < left.row_bytes; ++k) {
          const int byte = right.bytes[k / 4][n + k % 4];
          sum += left.bytes[m][k] * (byte - byte / 128 * sign);
        }
        std::memcpy(&sums.bytes[m][n], &sum, 4);
      }
    }
  }

  std::array<Register, 8> tiles_;
};

struct DotModel {
  template <class Left, class Right>
  HWY_NOINLINE static Residues add(Residues sum, Residues a, Residues b) {
    constexpr std::size_t parts = 4 / sizeof(Left);
    std::array<std::uint32_t, width> sums{};
    std::array<Left, width * parts> left{};
    std::array<Right, width * parts> right{};
    std::memcpy(sums.data(), &sum.raw, sizeof(sums));
    std::memcpy(left.data(), &a.raw, sizeof(left));
    std::memcpy(right.data(), &b.raw, sizeof(right));
    for (std::size_t i = 0; i < left.size(); ++i) {
      sums[i / parts] += static_cast<std::uint32_t>(left[i] * right[i]);
    }
    return hn::LoadU(Narrow(), sums.data());
  }
  static Residues add_pairs(Residues sum, Residues a, Residues b) {
    return add<std::int16_t, std::int16_t>(sum, a, b);
  }
  static Residues add_bytes(Residues sum, Residues a, Residues b) {
    return add<std::uint8_t, std::int8_t>(sum, a, b);
  }
};

void multiply_faultily(const TileProduct& job) {
  TileModel::has_sign_fault = true;
  tile_unit<TileModel>.packed.multiply(job);
  TileModel::has_sign_fault = false;
}

test::ModelledUnits on_models(const SimdTarget& lanes) {
  test::ModelledUnits units{lanes, lanes, lanes};
  units.amx.unit = units.faulty_amx.unit = tile_unit<TileModel>;
  units.faulty_amx.unit.packed.multiply = multiply_faultily;
  units.vnni.unit = dot_unit<DotModel>;
  return units;
}

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#if HWY_ONCE
std::optional<escalier::test::ModelledUnits> escalier::test::modelled_units() {
  for (const kernels::cpu::SimdTarget& lanes : kernels::cpu::vector_targets()) {
#if HWY_TARGETS & HWY_AVX3
    if (lanes.name == "avx512") {
      return kernels::cpu::N_AVX3::on_models(lanes);
    }
#endif
#if HWY_TARGETS & HWY_AVX2
    if (lanes.name == "avx2") {
      return kernels::cpu::N_AVX2::on_models(lanes);
    }
#endif
#if HWY_TARGETS & HWY_NEON
    if (lanes.name == "neon") {
      return kernels::cpu::N_NEON::on_models(lanes);
    }
#endif
  }
  return std::nullopt;
}
#endif
