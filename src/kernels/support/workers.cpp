#include "kernels/support/workers.hpp"

#include <omp.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace escalier::kernels {
namespace {

#ifdef __SANITIZE_THREAD__
void note_release(char* token) { __tsan_release(token); }
void note_acquire(char* token) { __tsan_acquire(token); }
#else
void note_release(char* /*token*/) {}
void note_acquire(char* /*token*/) {}
#endif

/// Runs `body` on each thread of an OpenMP region. ThreadSanitizer cannot see into OpenMP's
/// runtime, so it is told of the fork and of the join, and of nothing between the threads.
__attribute__((no_sanitize("thread"))) void in_region(unsigned threads,
                                                      const std::function<void()>& body) {
  char fork = 0;
  char join = 0;
  note_release(&fork);
#pragma omp parallel num_threads(threads)
  {
    note_acquire(&fork);
    body();
    note_release(&join);
  }
  note_acquire(&join);
}

}  // namespace

/// Counts the time of the outermost parallel region.
class Workers::Region {
 public:
  explicit Region(Shared& shared) : shared_(shared), is_outermost_(shared.regions++ == 0) {}
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region() {
    --shared_.regions;
    if (is_outermost_) {
      shared_.nanoseconds +=
          (std::chrono::steady_clock::now() - start_) / std::chrono::nanoseconds(1);
    }
  }

 private:
  Shared& shared_;
  bool is_outermost_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

double Workers::parallel_seconds() const {
  return 1e-9 * static_cast<double>(shared_->nanoseconds);
}

/// The threads of one team. While its leader runs the team's task, the others wait here for the
/// loops that it hands out.
class Workers::Crew {
 public:
  /// Runs `job` on this thread and on so many helpers. A loop inside such a job runs on one thread.
  void run(unsigned helpers, const std::function<void()>& job) {
    if (in_use_.exchange(true)) {
      return job();
    }
    announce([&] {
      job_ = &job;
      places_ = helpers;
      ++round_;
    });
    job();
    // The work is all handed out by now, so helpers that have not yet woken are not needed.
    announce([&] { places_ = 0; });
    await([&] { return working_ == 0; });
    in_use_ = false;
  }

  void serve() {
    for (std::uint64_t seen = 0;;) {
      std::unique_lock lock = await([&] { return round_ != seen; });
      seen = round_;
      if (job_ == nullptr) {
        return;
      }
      if (places_ > 0) {
        --places_;
        ++working_;
        const std::function<void()>& job = *job_;
        lock.unlock();
        job();
        announce([&] { --working_; });
      }
    }
  }

  void dismiss() {
    announce([&] {
      job_ = nullptr;
      ++round_;
    });
  }

 private:
  template <class Change>
  void announce(const Change& change) {
    const std::lock_guard lock(mutex_);
    change();
    changed_.notify_all();
  }

  /// Loops follow each other within microseconds, so it spins for a while before it sleeps.
  template <class Condition>
  std::unique_lock<std::mutex> await(const Condition& holds) {
    for (int spins = 0; spins < 200 && !holds(); ++spins) {
      std::this_thread::yield();
    }
    std::unique_lock lock(mutex_);
    changed_.wait(lock, holds);
    return lock;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void()>* job_ = nullptr;
  unsigned places_ = 0;
  std::atomic<std::uint64_t> round_ = 0;
  std::atomic<unsigned> working_ = 0;
  std::atomic<bool> in_use_ = false;
};

void Workers::in_teams(unsigned teams,
                       const std::function<void(unsigned, const Workers&)>& task) const {
  if (threads_ < teams || teams <= 1) {
    for (unsigned team = 0; team < teams; ++team) {
      task(team, *this);
    }
    return;
  }
  const Region region(*shared_);
  std::exception_ptr failure;
  std::deque<Crew> crews(teams);
  const auto join_team = [&] {
    // OpenMP may grant fewer threads than were asked for. Neighbours, which it binds close
    // together, share a team.
    const auto granted = static_cast<unsigned>(omp_get_num_threads());
    const auto thread = static_cast<unsigned>(omp_get_thread_num());
    const unsigned leaders = std::min(teams, granted);
    const auto first_of = [&](unsigned crew) { return (crew * granted + leaders - 1) / leaders; };
    const unsigned crew = thread * leaders / granted;
    if (thread == first_of(crew)) {
      Workers own = with_threads(first_of(crew + 1) - thread);
      own.crew_ = &crews[crew];
      try {
        for (unsigned team = crew; team < teams; team += leaders) {
          task(team, own);
        }
      } catch (...) {
        if (!shared_->abandoned.exchange(true)) {
          failure = std::current_exception();
        }
      }
      crews[crew].dismiss();
    } else {
      crews[crew].serve();
    }
  };
  in_region(threads_, std::cref(join_team));
  if (failure) {
    shared_->abandoned = false;
    std::rethrow_exception(failure);
  }
}

void Workers::for_each(std::size_t count,
                       const std::function<void(std::size_t, unsigned)>& task) const {
  if (threads_ == 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) {
      poll();
      task(index, 0);
    }
    return;
  }
  const Region region(*shared_);
  std::atomic<std::size_t> next = 0;
  std::atomic<unsigned> joined = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto work = [&] {
    const unsigned worker = joined++;
    try {
      while (worker < count && !failed) {
        poll();
        const std::size_t index = next++;
        if (index >= count) {
          break;
        }
        task(index, worker);
      }
    } catch (...) {
      if (!failed.exchange(true)) {
        failure = std::current_exception();
      }
    }
  };
  if (crew_ != nullptr) {
    crew_->run(threads_ - 1, std::cref(work));
  } else {
    // The region keeps its size whatever the count: resizing it would end and start threads.
    in_region(threads_, std::cref(work));
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace escalier::kernels
