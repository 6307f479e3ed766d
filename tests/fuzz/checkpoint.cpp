// The input takes the place of a piece of the stored checkpoints, with a right checksum, so that it
// reaches the readers behind that. Its first byte picks the piece. The run must not crash.

#include <unistd.h>

#include <escalier/escalier.hpp>
#include <filesystem>
#include <fstream>
#include <set>

#include "modular/checkpoint.hpp"

namespace {

using std::filesystem::path;

/// In alphabetical order.
std::vector<path> stored_pieces() {
  std::set<path> pieces;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(ESCALIER_SOURCE "/tests/data/v1")) {
    if (entry.path().extension() == ".plan" || entry.path().extension() == ".batch") {
      pieces.insert(entry.path());
    }
  }
  return {pieces.begin(), pieces.end()};
}

void replace(const path& piece, std::string_view content) {
  for (const auto& entry : std::filesystem::directory_iterator(piece.parent_path())) {
    if (const std::string name = entry.path().filename(); name.starts_with("escalier-problem")) {
      const std::uint64_t problem = std::stoull(name.substr(name.size() - 16), nullptr, 16);
      escalier::modular::Checkpoint(piece.parent_path(), {problem}, true,
                                    escalier::kernels::Workers())
          .save(piece.filename(), content);
      return;
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  static const std::vector<path> pieces = stored_pieces();
  if (size == 0) {
    return 0;
  }
  const path& piece = pieces[static_cast<unsigned char>(bytes[0]) % pieces.size()];
  const path copy =
      std::filesystem::temp_directory_path() / ("escalier-fuzz-" + std::to_string(getpid()));
  std::filesystem::copy(piece.parent_path(), copy);
  replace(copy / piece.filename(), {bytes + 1, size - 1});
  std::ifstream file(piece.parent_path().replace_extension(".json"));
  // With wrong residues under a right checksum, the rationals never appear.
  const auto give_up = [batches = 0](const escalier::Progress& progress) mutable {
    if (progress.event == escalier::Progress::Event::primes_added && ++batches == 2) {
      throw escalier::LimitError("");
    }
  };
  try {
    static_cast<void>(escalier::Problem::parse({std::istreambuf_iterator(file), {}})
                          .run({.backend = escalier::Backend::cpu,
                                .threads = 1,
                                .time_limit = 0.1,
                                .on_progress = give_up,
                                .checkpoint = copy}));
  } catch (const escalier::LimitError&) {
    // Which is not a crash.
  }
  std::filesystem::remove_all(copy);
  return 0;
}
