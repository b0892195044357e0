#include "src/warehouse/sql/parser_thread.hpp"

#include <unistd.h>

#include <condition_variable>
#include <mutex>
#include <thread>

namespace fabevo::sql {
namespace {

/// A thread that lives as long as its process, and takes one piece of work at a time.
class Worker {
 public:
  Worker() {
    std::thread([this] { serve(); }).detach();
  }

  [[nodiscard]] bool is_of_this_process() const { return process_ == getpid(); }

  void run(const std::function<void()>& work) {
    std::unique_lock lock(mutex_);
    work_ = &work;
    changed_.notify_all();
    changed_.wait(lock, [this] { return work_ == nullptr; });
  }

 private:
  [[noreturn]] void serve() {
    std::unique_lock lock(mutex_);
    while (true) {
      changed_.wait(lock, [this] { return work_ != nullptr; });
      (*work_)();
      work_ = nullptr;
      changed_.notify_all();
    }
  }

  pid_t process_ = getpid();
  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void()>* work_ = nullptr;
};

}  // namespace

void on_parser_thread(const std::function<void()>& work) {
  static std::mutex turn;
  static Worker* worker = nullptr;  // It is never destroyed, since its thread never ends.
  const std::scoped_lock lock(turn);
  // A fork has none of its parent's threads.
  if (worker == nullptr || !worker->is_of_this_process()) worker = new Worker();
  worker->run(work);
}

}  // namespace fabevo::sql
