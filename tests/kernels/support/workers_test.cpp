#include "kernels/support/workers.hpp"

#include <gtest/gtest.h>
#include <omp.h>

#include <mutex>
#include <numeric>
#include <set>

#include "kernels/support/buffer.hpp"
#include "kernels/support/thread_count.hpp"
#include "support/shell.hpp"

namespace escalier::test {
namespace {

TEST(Workers, PassAnExceptionToTheCaller) {
  const auto task = [](std::size_t index, unsigned) {
    if (index == 57) {
      throw std::range_error("57");
    }
  };
  EXPECT_THROW(kernels::Workers(4).for_each(100, task), std::range_error);
}

TEST(Workers, ConsumeInOrder) {
  std::vector<std::size_t> seen;
  kernels::Workers(4).for_each_in_order<std::size_t>(
      200, [](std::size_t index, std::size_t& product) { product = index; },
      [&](std::size_t product) { seen.push_back(product); });
  std::vector<std::size_t> expected(200);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(seen, expected);
}

TEST(Workers, StopTheOtherTeamsWhenOneFails) {
  const kernels::Workers workers(2);
  for (const unsigned failing : {0, 1}) {
    EXPECT_THROW(workers.in_teams(2,
                                  [&](unsigned team, const kernels::Workers& own) {
                                    while (team != failing) {
                                      own.poll();
                                    }
                                    throw std::range_error("");
                                  }),
                 std::range_error);
    EXPECT_NO_THROW(workers.poll());
  }
}

/// For each team, the OpenMP threads that took part in a loop which waits for all of the team.
std::vector<std::set<int>> members_of_teams(unsigned threads, unsigned teams) {
  std::vector<std::set<int>> members(teams);
  std::mutex mutex;
  kernels::Workers(threads).in_teams(teams, [&](unsigned team, const kernels::Workers& own) {
    for (int loop = 0; loop < 20; ++loop) {
      std::atomic<unsigned> arrived = 0;
      own.for_each(own.threads(), [&](std::size_t, unsigned) {
        for (++arrived; arrived < own.threads();) {
          std::this_thread::yield();
        }
        const std::lock_guard lock(mutex);
        members[team].insert(omp_get_thread_num());
      });
    }
  });
  return members;
}

TEST(Workers, FormTeamsOfOpenMpsOwnThreads) {
  EXPECT_EQ(members_of_teams(5, 2), (std::vector<std::set<int>>{{0, 1, 2}, {3, 4}}));
}

TEST(Workers, StartNoThreadWhereNestingIsNotAllowed) {
  omp_set_max_active_levels(1);
#pragma omp parallel num_threads(2)
  {
    EXPECT_EQ(members_of_teams(4, 2), (std::vector<std::set<int>>{{0}, {0}}));
    EXPECT_EQ(kernels::grantable_threads(4), 1U);
  }
}

TEST(ProcessorQuota, IsTheLeastOnTheWayToTheOwnGroup) {
  const Shell shell;
  shell("mkdir -p proc/self two/job/step two/other one/task");
  const auto quota = [&] { return kernels::processor_quota(shell.path("")); };
  EXPECT_EQ(quota(), std::nullopt);

  shell.write("proc/self/mountinfo", "30 23 0:26 / /two rw shared:4 - cgroup2 cgroup2 rw\n");
  shell.write("proc/self/cgroup", "0::/job/step\n");
  shell.write("two/other/cpu.max", "100000 100000\n");
  shell.write("two/job/step/cpu.max", "max 100000\n");
  EXPECT_EQ(quota(), std::nullopt);
  shell.write("two/job/cpu.max", "650000 100000\n");
  EXPECT_EQ(quota(), 7U);
  shell.write("two/job/step/cpu.max", "400000 100000\n");
  EXPECT_EQ(quota(), 4U);

  // As in a container, where the group that is mounted is not the root.
  shell.write("proc/self/mountinfo", "31 23 0:27 /box /one rw - cgroup cgroup rw,cpu,cpuacct\n");
  shell.write("proc/self/cgroup", "5:cpuset:/elsewhere\n4:cpu,cpuacct:/box/task\n");
  shell(
      "echo 50000 | tee one/cpu.cfs_period_us one/task/cpu.cfs_period_us; echo -1 > "
      "one/cpu.cfs_quota_us; echo 150000 > one/task/cpu.cfs_quota_us");
  EXPECT_EQ(quota(), 3U);
}

TEST(Buffer, KeepsItsContentWhileItGrowsIntoMappedMemory) {
  kernels::Buffer<std::uint64_t> buffer;
  constexpr std::uint64_t count = 1'000'000;
  for (std::uint64_t i = 0; i < count; ++i) {
    buffer.push_back(i);
  }
  EXPECT_EQ(std::accumulate(buffer.begin(), buffer.end(), std::uint64_t{0}),
            count * (count - 1) / 2);
}

}  // namespace
}  // namespace escalier::test
