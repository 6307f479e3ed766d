// How long a cancelled call takes to end: the worst of ten moments spread over the whole run.
// Usage: escalier-cancellation FILE [TASK]

#include <chrono>
#include <escalier/escalier.hpp>
#include <fstream>
#include <iostream>
#include <thread>

int main(int argc, char** argv) try {
  using Clock = std::chrono::steady_clock;
  if (argc < 2) {
    throw escalier::InputError("usage: escalier-cancellation FILE [TASK]");
  }
  std::ifstream file(argv[1]);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  std::atomic<bool> cancel = false;
  const escalier::Options options{.threads = 1, .cancel = &cancel};
  const auto call = [&] {
    escalier::Problem::parse(bytes, {argc > 2 ? std::optional(argv[2]) : std::nullopt}, options)
        .run(options)
        .write(
            escalier::Format::text, [](std::string_view) {}, options);
  };
  const Clock::time_point start = Clock::now();
  call();
  const Clock::duration whole = Clock::now() - start;

  std::chrono::duration<double> worst{};
  for (int moment = 1; moment < 20; moment += 2) {
    cancel = false;
    const Clock::time_point due = Clock::now() + whole * moment / 20;
    const std::jthread canceller([&] {
      std::this_thread::sleep_until(due);
      cancel = true;
    });
    try {
      call();
    } catch (const escalier::Cancelled&) {
      worst = std::max<std::chrono::duration<double>>(worst, Clock::now() - due);
    }
  }
  std::cout << "run " << std::chrono::duration<double>(whole).count() << " s, slowest cancellation "
            << worst.count() << " s\n";
} catch (const escalier::Error& error) {
  std::cerr << error.what() << '\n';
  return error.status();
}
