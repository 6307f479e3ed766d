#include <gmock/gmock.h>
#include <malloc.h>

#include <fstream>
#include <thread>

#include "kernels/support/buffer.hpp"
#include "support/systems.hpp"

#ifdef __SANITIZE_ADDRESS__
// NOLINTNEXTLINE: the sanitizer fixes the name, and GCC has no header for it.
extern "C" std::size_t __sanitizer_get_current_allocated_bytes();
#endif

namespace escalier::test {
namespace {

std::size_t heap_bytes() {
#ifdef __SANITIZE_ADDRESS__
  return __sanitizer_get_current_allocated_bytes();
#else
  return mallinfo2().uordblks + mallinfo2().hblkhd;
#endif
}

/// Large buffers are mapped directly, so no allocator and no sanitizer counts them. They alone are
/// advised to huge pages.
std::size_t buffer_bytes() {
  std::size_t total = 0;
  std::size_t size = 0;
  std::ifstream maps("/proc/self/smaps");
  for (std::string line; std::getline(maps, line);) {
    size = line.starts_with("Size:") ? 1024 * std::stoul(line.substr(5)) : size;
    total += line.starts_with("VmFlags:") && line.find(" hg") != std::string::npos ? size : 0;
  }
  return total;
}

/// Whether memory grows by so many bytes a call or more. Caches grow at first and now and then, but
/// only a leak does in each of several spells.
bool leaks(unsigned calls, const std::function<void(unsigned)>& call, std::size_t bytes = 8) {
  for (unsigned spell = 0; spell < 6; ++spell) {
    const std::size_t before = heap_bytes() + buffer_bytes();
    for (unsigned i = 0; i < calls; ++i) {
      call(spell * calls + i);
    }
    if (heap_bytes() + buffer_bytes() < before + bytes * calls) {
      return false;
    }
  }
  return true;
}

TEST(Leaks, AreSeenWhenPlanted) {
  std::vector<std::unique_ptr<std::array<char, 16>>> small;
  std::vector<kernels::Buffer<char>> large;
  small.reserve(1000);
  large.reserve(1000);
  EXPECT_TRUE(
      leaks(100, [&](unsigned) { small.push_back(std::make_unique<std::array<char, 16>>()); }));
  if (std::ifstream("/sys/kernel/mm/transparent_hugepage/enabled")) {
    EXPECT_TRUE(leaks(
        2, [&](unsigned) { large.emplace_back(1 << 21); }, 1 << 19));
  }
}

TEST(Leaks, ComeFromNoCallThatAnswersOrThrows) {
  const Ideal ideal(Ring({"x", "y"}), {"x^2 - 3y", "xy - 5"});
  const Options cancelling{.on_progress = [](const Progress&) { throw Cancelled(""); }};
  const unsigned calls = rounds(300, 20);
  EXPECT_FALSE(leaks(calls, [&](unsigned i) { groebner_basis(ideal, {.seed = i}); }));
  EXPECT_FALSE(leaks(calls, [&](unsigned i) { solve(ideal, Domain::complex, {.seed = i}); }));
  EXPECT_FALSE(
      leaks(calls, [&](unsigned) { EXPECT_THROW(groebner_basis(ideal, cancelling), Cancelled); }));
}

TEST(Leaks, ComeFromNoLargeBuffer) {
  System system = katsura(sanitized ? 7 : 10);
  system.field = "65521";
  EXPECT_FALSE(leaks(
      1, [&](unsigned) { static_cast<void>(system.run({.threads = 1})); }, 1 << 19));
}

TEST(Leaks, ComeFromNoThreadThatEnds) {
  const Problem problem = Problem::parse(katsura(sanitized ? 4 : 6).json(), {.task = "solve"});
  const auto in_a_thread = [&](unsigned) {
    std::thread([&] { static_cast<void>(problem.run({.threads = 2, .precision = 300})); }).join();
  };
  // OpenMP's threads end a little after their master, so one may still be alive. FLINT's caches
  // would be 230 KB for each.
  const std::size_t before = (in_a_thread(0), heap_bytes());
  for (unsigned i = 0; i < 20; ++i) {
    in_a_thread(i);
  }
  EXPECT_LT(heap_bytes(), before + 1'000'000);
}

}  // namespace
}  // namespace escalier::test
