// The machine, its failures, its modules and its memory.
#include "tests/ptx/executor/driver.hpp"

#include <cxxabi.h>

#include <thread>

#include "kernels/backends/cuda/gpu_starter.hpp"
#include "tests/ptx/executor/fault.hpp"

namespace fabevo::ptx {
namespace {

std::optional<std::string> setting(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets any.
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

Machine machine_from_environment() {
  Machine machine;
  if (const auto devices = setting("FABEVO_PTX_DEVICES")) machine.devices = std::stoi(*devices);
  if (const auto bytes = setting("FABEVO_PTX_MEMORY")) machine.memory_bytes = std::stoull(*bytes);
  if (const auto seed = setting("FABEVO_PTX_SEED")) machine.seed = std::stoull(*seed);
  if (const auto cycles = setting("FABEVO_PTX_CYCLES"))
    machine.cycles_per_instruction = std::stoull(*cycles);
  if (const auto function = setting("FABEVO_PTX_FAIL")) machine.failing_function = *function;
  if (const auto call = setting("FABEVO_PTX_FAIL_AT")) machine.failing_call = std::stoull(*call);
  if (const auto error = setting("FABEVO_PTX_ERROR")) machine.error = std::stoi(*error);
  if (const auto seconds = setting("FABEVO_PTX_LOAD_SECONDS"))
    machine.load_seconds = std::stod(*seconds);
  if (const auto version = setting("FABEVO_PTX_DRIVER"))
    machine.driver_version = std::stoi(*version);
  return machine;
}

std::string demangled(const std::string& name) {
  const std::unique_ptr<char, void (*)(void*)> text(
      abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr), std::free);
  return text ? text.get() : name;
}

}  // namespace

Driver::Driver() : machine_(machine_from_environment()) {
  const int status = std::atexit([] {
    instance().require_nothing_left();
    if (setting("FABEVO_PTX_COUNTERS")) instance().print_counters();
  });
  if (status != 0) fault("cannot arrange to check for leaks");
}

Driver& Driver::instance() {
  static auto* const driver = new Driver();
  return *driver;
}

std::optional<u32> Driver::architecture() {
  const auto text = setting("FABEVO_PTX_ARCHITECTURE");
  return text ? std::optional<u32>(std::stoul(*text)) : std::nullopt;
}

cudaError_t Driver::call(const char* name, const std::function<cudaError_t()>& body) {
  const std::scoped_lock lock(mutex_);
  cudaError_t status = machine_.devices == 0 ? cudaErrorNoDevice : sticky_error_;
  const bool still_polling = std::exchange(polling_, false);
  const bool matches =
      machine_.failing_function == name || (machine_.failing_function == "any" && !still_polling);
  if (matches && ++matching_calls_ == machine_.failing_call) {
    counters_.failure_injected = true;
    status = static_cast<cudaError_t>(machine_.error);
    if (status == cudaErrorLaunchFailure) sticky_error_ = status;
  }
  if (status == cudaSuccess) status = body();
  polling_ = status == cudaErrorNotReady;
  if (status != cudaSuccess && !polling_) last_error = status;
  return status;
}

cudaError_t Driver::release(const char* name, const std::function<void()>& body) {
  const std::scoped_lock lock(mutex_);
  body();
  return call(name, [] { return cudaSuccess; });
}

void Driver::reset(const Machine& machine) {
  require_nothing_left();
  machine_ = machine;
  counters_ = {};
  matching_calls_ = 0;
  launches_ = 0;
  sticky_error_ = last_error = cudaSuccess;
  current_device = 0;
  null_streams_.clear();
  for (Module& module : modules_) module.is_loaded = false;
}

void Driver::require_nothing_left() const {
  if (!allocations_.empty() || !streams_.empty()) {
    fault("leak: {} allocations and {} streams were never freed", allocations_.size(),
          streams_.size());
  }
  if (!std::ranges::all_of(modules_, [](const Module& each) { return each.own_text.empty(); }))
    fault("leak: a module was never unloaded");
}

void Driver::print_counters() const {
  for (const auto& [name, kernel] : counters_.kernels) {
    fmt::print(stderr,
               "ptx: {}\n  {} launches, {} warp instructions, {} sectors read, {} written, "
               "{} genome sectors read, {} bytes of them used, {} active lanes, "
               "{} FP64 instructions, {} barriers\n",
               name, kernel.launches, kernel.warp_instructions, kernel.sectors_read,
               kernel.sectors_written, kernel.streamed_sectors, kernel.streamed_bytes_used,
               kernel.active_lanes, kernel.fp64_instructions, kernel.barriers);
  }
  for (const auto& [device, launches] : counters_.launches_by_device)
    fmt::print(stderr, "{} launches on device {}\n", launches, device);
}

void* Driver::add_module(std::string_view text) { return &modules_.emplace_back(Module{text, {}}); }

void Driver::add_function(void* module, const void* function, const char* name) {
  functions_[function] = {static_cast<Module*>(module), name, {}};
}

void* Driver::load_module(std::string_view text) {
  Module& module = modules_.emplace_back();
  module.own_text = text;
  module.text = module.own_text;
  return &module;
}

void Driver::unload_module(void* module) {
  wait(nullptr);
  std::erase_if(functions_, [&](const auto& entry) { return entry.second.module == module; });
  if (modules_.remove_if([&](const Module& each) { return &each == module; }) == 0)
    fault("unloading something that is not a module");
}

void* Driver::find_function(void* module, const char* name) {
  void* function = &static_cast<Module*>(module)->entries.emplace_back(name);
  add_function(module, function, name);
  return function;
}

std::set<std::string> Driver::kernel_names() const {
  std::set<std::string> names;
  for (const auto& [address, function] : functions_) names.insert(demangled(function.name));
  return names;
}

Kernel& Driver::kernel(const void* function) {
  const auto found = functions_.find(function);
  if (found == functions_.end()) fault("launch of something that is not a kernel");
  auto& [module, name, decoded] = found->second;
  if (!std::exchange(module->is_loaded, true)) {
    ++counters_.modules_loaded;
    for (const Stopwatch watch; watch.seconds() < machine_.load_seconds && !hurries;)
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  if (decoded) return *decoded;
  auto& source = module->source;
  if (!source) source = parse_module(module->text);
  const std::string entry = name.empty() ? source->kernels.begin()->first : name;
  Kernel& made = decoded.emplace(decode_kernel(*source, entry, memory_));
  made.name = demangled(entry);
  return made;
}

std::size_t Driver::free_bytes() const {
  std::size_t used = 0;
  for (const auto& allocation : allocations_) {
    const Region& region = *memory_.find(allocation.second);
    if (region.device == current_device) used += region.bytes.size();
  }
  return machine_.memory_bytes - used;
}

cudaError_t Driver::allocate(void** address, std::size_t bytes, bool pinned) {
  if (!pinned && bytes > free_bytes()) return cudaErrorMemoryAllocation;
  *address = nullptr;
  if (bytes == 0) return cudaSuccess;
  // What the host writes to pinned memory cannot be seen from here.
  Region region(bytes, pinned ? Region::kWritten : Region::kUnwritten);
  region.pinned = pinned;
  region.device = pinned ? Region::kEveryDevice : current_device;
  void* host = region.bytes.data();
  const u64 base = memory_.add(std::move(region));
  *address = pinned ? host : std::bit_cast<void*>(base);
  allocations_[*address] = base;
  ++counters_.allocations;
  return cudaSuccess;
}

void Driver::free(void* address, bool pinned) {
  if (address == nullptr) return;
  const auto found = allocations_.find(address);
  if (found == allocations_.end() || memory_.find(found->second)->pinned != pinned) {
    fault("bad free: {} is not a live {} allocation", address, pinned ? "pinned" : "device");
  }
  wait(nullptr);
  memory_.remove(found->second);
  allocations_.erase(found);
}

u64 Driver::mapped_address(const void* host) const {
  const auto after = allocations_.upper_bound(host);
  if (after == allocations_.begin()) return 0;
  const auto& [start, base] = *std::prev(after);
  const Region& region = *memory_.find(base);
  const u64 offset = std::bit_cast<u64>(host) - std::bit_cast<u64>(start);
  return region.pinned && offset < region.bytes.size() ? base + offset : 0;
}

void reset(const Machine& machine) {
  Driver::hurries = true;
  cuda::finish_starts();
  Driver::hurries = false;
  Driver::instance().reset(machine);
}

const Counters& counters() { return Driver::instance().counters(); }

std::set<std::string> kernel_names() { return Driver::instance().kernel_names(); }

const void* load_kernel(const std::string& text) {
  static std::list<std::string> texts;
  void* module = Driver::instance().add_module(texts.emplace_back(text));
  Driver::instance().add_function(module, module, "");
  return module;
}

}  // namespace fabevo::ptx
