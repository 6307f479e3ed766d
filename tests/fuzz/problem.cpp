// Any file is refused, or read as a problem that can be run and whose result can be written.

#include <escalier/escalier.hpp>

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace escalier;
  const Options options{
      .backend = Backend::cpu, .threads = 1, .time_limit = 0.05, .memory_limit = 1 << 28};
  const auto discard = [](std::string_view) {};
  try {
    const Result result = Problem::parse({bytes, size}, {}, options).run(options);
    result.write(Format::json, discard, options);
    result.write(Format::text, discard, options);
  } catch (const InputError&) {
    return 0;
  } catch (const LimitError&) {
    return 0;
  }
  return 0;
}
