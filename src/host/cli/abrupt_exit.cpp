#include "cli/abrupt_exit.hpp"

#include <flint/flint.h>
#include <gmp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <string_view>

namespace escalier::cli {
namespace {

// Signal handlers can reach only globals. This is the program's state, not the library's.
std::array<std::array<char, PATH_MAX>, 4> doomed_paths{};
volatile std::sig_atomic_t is_running = 0;

[[noreturn]] void leave(std::string_view message, int code) {
  for (const auto& path : doomed_paths) {
    unlink(path.data());
  }
  constexpr std::string_view clear_line = "\r\033[K";
  [[maybe_unused]] const bool told =
      (isatty(STDERR_FILENO) == 0 ||
       write(STDERR_FILENO, clear_line.data(), clear_line.size()) > 0) &&
      write(STDERR_FILENO, message.data(), message.size()) > 0;
  _exit(code);
}

[[noreturn]] void run_out_of_memory() {
  leave("escalier: the system's memory limit was reached: an allocation failed\n", limit_reached);
}

/// NTL aborts when an allocation fails. Any other abort goes on as it would have.
void on_abort(int /*number*/) {
  if (errno == ENOMEM) {
    run_out_of_memory();
  }
}

/// OpenMP's runtime calls exit when it cannot start a thread.
void on_early_exit() {
  if (is_running != 0) {
    leave("escalier: the system's limit on memory or threads was reached\n", limit_reached);
  }
}

void on_signal(int number) {
  if (number == SIGALRM) {
    leave("escalier: the time limit was reached\n", limit_reached);
  }
  leave("escalier: interrupted\n", signalled + number);
}

void* checked(void* memory) {
  if (memory == nullptr) {
    run_out_of_memory();
  }
  return memory;
}

constexpr std::size_t reserved_stack = 1 << 20;

[[gnu::noinline]] void grow_stack() {
  std::array<volatile char, reserved_stack> room;
  room[0] = 0;
}

/// The main stack grows on demand, and is given no error if the address space is used up by then.
void reserve_stack() {
  rlimit space{};
  rlimit stack{};
  if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur == RLIM_INFINITY ||
      getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur < 2 * reserved_stack) {
    return;
  }
  void* trial = mmap(nullptr, 2 * reserved_stack, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    run_out_of_memory();
  }
  munmap(trial, 2 * reserved_stack);
  grow_stack();
}

}  // namespace

AbruptExits::~AbruptExits() { is_running = 0; }

AbruptExits::AbruptExits(std::optional<double> time_limit) {
  is_running = std::atexit(on_early_exit) == 0 ? 1 : 0;
  reserve_stack();
  struct sigaction action {};
  action.sa_handler = on_abort;
  sigaction(SIGABRT, &action, nullptr);
  action.sa_handler = on_signal;
  for (const int number : {SIGINT, SIGTERM, SIGALRM}) {
    sigaction(number, &action, nullptr);
  }
  if (struct sigaction hangup{};
      sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler != SIG_IGN) {
    sigaction(SIGHUP, &action, nullptr);  // Unless under nohup.
  }
  action.sa_handler = SIG_IGN;  // A closed pipe or a file size limit then fails the write.
  sigaction(SIGPIPE, &action, nullptr);
  sigaction(SIGXFSZ, &action, nullptr);

  if (time_limit) {
    const auto microseconds = static_cast<long>(std::clamp(*time_limit * 1e6, 1.0, 1e15));
    const itimerval timer{{0, 0}, {microseconds / 1'000'000, microseconds % 1'000'000}};
    setitimer(ITIMER_REAL, &timer, nullptr);
  }
  mp_set_memory_functions(
      [](std::size_t bytes) { return checked(std::malloc(bytes)); },
      [](void* old, std::size_t, std::size_t bytes) { return checked(std::realloc(old, bytes)); },
      nullptr);
  __flint_set_memory_functions(
      [](std::size_t bytes) { return checked(std::malloc(bytes)); },
      [](std::size_t count, std::size_t bytes) { return checked(std::calloc(count, bytes)); },
      [](void* old, std::size_t bytes) { return checked(std::realloc(old, bytes)); }, std::free);
}

void remove_on_abrupt_exit(const std::string& path) {
  auto& place = *std::find_if(doomed_paths.begin(), doomed_paths.end() - 1,
                              [](const auto& held) { return held[0] == 0; });
  path.copy(place.data(), PATH_MAX - 1);
}

}  // namespace escalier::cli
