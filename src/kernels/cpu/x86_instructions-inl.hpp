// The instructions of AMX and of AVX-512 VNNI, and nothing else: tests/kernels/cpu has a model of
// each. They are written as assembly, so that the code around them needs no further compiler flags.

#if defined(ESCALIER_X86_INSTRUCTIONS_INL) != defined(ESCALIER_TARGET_TOGGLE)
#ifdef ESCALIER_X86_INSTRUCTIONS_INL
#undef ESCALIER_X86_INSTRUCTIONS_INL
#else
#define ESCALIER_X86_INSTRUCTIONS_INL
#endif

#include "kernels/cpu/lane_arithmetic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace escalier::kernels::cpu::HWY_NAMESPACE {

struct AmxInstructions {
  static HWY_INLINE void configure(const std::array<std::uint8_t, 64>& configuration) {
    asm volatile("ldtilecfg %0" ::"m"(configuration));
  }
  static HWY_INLINE void release() { asm volatile("tilerelease"); }
  template <int tile>
  static HWY_INLINE void zero() {
    asm volatile("tilezero %%tmm%c0" ::"i"(tile));
  }
  template <int tile>
  static HWY_INLINE void load(const void* rows, std::size_t stride) {
    asm volatile("tileloadd (%0,%1,1), %%tmm%c2" ::"r"(rows), "r"(stride), "i"(tile) : "memory");
  }
  template <int tile>
  static HWY_INLINE void store(void* rows, std::size_t stride) {
    asm volatile("tilestored %%tmm%c2, (%0,%1,1)" ::"r"(rows), "r"(stride), "i"(tile) : "memory");
  }
  template <int sums, int left, int right>
  static HWY_INLINE void multiply_add() {
    asm volatile("tdpbuud %%tmm%c2, %%tmm%c1, %%tmm%c0" ::"i"(sums), "i"(left), "i"(right));
  }
};

struct VnniInstructions {
  static HWY_INLINE Residues add_pairs(Residues sum, Residues a, Residues b) {
    asm("vpdpwssd %2, %1, %0" : "+v"(sum.raw) : "v"(a.raw), "v"(b.raw));
    return sum;
  }
  static HWY_INLINE Residues add_bytes(Residues sum, Residues a, Residues b) {
    asm("vpdpbusd %2, %1, %0" : "+v"(sum.raw) : "v"(a.raw), "v"(b.raw));
    return sum;
  }
};

}  // namespace escalier::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
