#include "host/islands/evaluator_pool.hpp"

#include <algorithm>
#include <future>

namespace fabevo {

EvaluatorPool::EvaluatorPool(Factory make, const BackendOptions& options,
                             std::span<const int> devices)
    : make_(std::move(make)), warnings_(devices.size()) {
  for (std::size_t i = 0; i < devices.size(); ++i) {
    BackendOptions own = options;
    own.device = devices[i];
    own.warn = [list = &warnings_[i]](const std::string& text) { list->push_back(text); };
    evaluators_.push_back(make_(own));
  }
}

void EvaluatorPool::for_each(u32 islands, const std::function<void(u32)>& work) const {
  const auto count = static_cast<u32>(evaluators_.size());
  const auto work_on = [&](u32 processor) {
    for (u32 island = processor; island < islands; island += count) work(island);
  };
  std::vector<std::future<void>> others;
  for (u32 processor = 1; processor < std::min(count, islands); ++processor)
    others.push_back(std::async(std::launch::async, work_on, processor));
  work_on(0);
  for (std::future<void>& other : others) other.get();
}

u32 EvaluatorPool::width(const Workload& workload) const {
  u32 widest = 0;
  for (const auto& evaluator : evaluators_) widest = std::max(widest, evaluator->width(workload));
  return widest;
}

u32 EvaluatorPool::gpu_width(std::optional<u32> trials) const {
  u32 widest = 0;
  for (const auto& evaluator : evaluators_) widest = std::max(widest, evaluator->gpu_width(trials));
  return widest;
}

std::string_view EvaluatorPool::backend() const {
  for (const auto& evaluator : evaluators_) {
    if (evaluator->backend() == "cuda") return "cuda";
  }
  return evaluators_.front()->backend();
}

std::vector<std::string> EvaluatorPool::take_warnings() {
  std::vector<std::string> all;
  for (std::vector<std::string>& list : warnings_) {
    all.insert(all.end(), list.begin(), list.end());
    list.clear();
  }
  return all;
}

}  // namespace fabevo
