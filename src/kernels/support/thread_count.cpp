#include "kernels/support/thread_count.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>

namespace escalier::kernels {
namespace {

using std::filesystem::path;

bool lists_cpu(const std::string& names) {
  return ("," + names + ",").find(",cpu,") != std::string::npos;
}

/// The process's group in the hierarchy of version 2, or in that of version 1 with the cpu
/// controller. The lines of the file are "number:controllers:group".
std::optional<path> own_group(const path& root, bool unified) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(file, number, ':') &&
                                               std::getline(file, controllers, ':') &&
                                               std::getline(file, group);) {
    if (unified ? number == "0" : lists_cpu(controllers)) {
      return group;
    }
  }
  return std::nullopt;
}

/// No limit is written "max" in version 2, and -1 in version 1.
std::optional<unsigned> quota_at(const path& folder, bool unified) {
  long quota = 0;
  long period = 0;
  if (unified) {
    std::ifstream(folder / "cpu.max") >> quota >> period;
  } else if (std::ifstream(folder / "cpu.cfs_quota_us") >> quota && quota > 0) {
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) {
    return std::nullopt;
  }
  return static_cast<unsigned>(std::min((quota - 1) / period + 1, 1L << 20));
}

}  // namespace

std::optional<unsigned> processor_quota(const path& root) {
  std::optional<unsigned> least;
  std::ifstream mounts(root / "proc/self/mountinfo");
  // A line has three fields, the group that is mounted, the mount point, and after a lone "-" the
  // type, the source and the options.
  for (std::string line; std::getline(mounts, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) {
      continue;
    }
    std::string skipped;
    std::string top;
    std::string point;
    std::string type;
    std::string options;
    std::istringstream(line) >> skipped >> skipped >> skipped >> top >> point;
    std::istringstream(line.substr(dash)) >> skipped >> type >> skipped >> options;
    const bool unified = type == "cgroup2";
    const std::optional<path> group =
        unified || lists_cpu(options) ? own_group(root, unified) : std::nullopt;
    if (!group) {
      continue;
    }
    path folder = root / path(point).relative_path();
    const auto heed = [&] {
      if (const std::optional<unsigned> quota = quota_at(folder, unified)) {
        least = std::min(*quota, least.value_or(*quota));
      }
    };
    heed();
    for (const path& part : group->lexically_relative(top)) {
      if (part == "." || part == "..") {
        break;
      }
      folder /= part;
      heed();
    }
  }
  return least;
}

unsigned default_threads() {
  const auto threads = static_cast<unsigned>(omp_get_max_threads());
  const char* stated = std::getenv("OMP_NUM_THREADS");
  return threads == 1 || (stated != nullptr && *stated != 0)
             ? threads
             : std::min(threads, processor_quota().value_or(threads));
}

unsigned grantable_threads(unsigned wanted) {
  return omp_get_active_level() >= omp_get_max_active_levels()
             ? 1
             : std::min(wanted, static_cast<unsigned>(omp_get_thread_limit()));
}

}  // namespace escalier::kernels
