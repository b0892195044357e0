#include "host/jit/nvrtc.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "host/jit/compile_error.hpp"
#include "host/jit/embedded_headers.hpp"
#include "host/jit/shared_library.hpp"
#include "host/support/digest.hpp"

namespace fabevo::jit {
namespace {

/// The standard headers that cuda/standard_library.cuh stands in for.
constexpr std::array kStandardHeaders{
    "algorithm", "array",  "atomic", "bit",     "cmath",    "cstddef",  "cstdint",     "cstdlib",
    "cstring",   "limits", "math.h", "numbers", "stdint.h", "stdlib.h", "type_traits", "utility"};

/// The NVRTC of the toolkit that fabevo was built with, whose code suits the same drivers.
SharedLibrary open_nvrtc() {
  const std::string name = "libnvrtc.so." FABEVO_CUDA_MAJOR;
  std::vector<std::string> paths{name, FABEVO_CUDA_LIBRARIES "/" + name,
                                 "/usr/local/cuda/lib64/" + name};
  if (const auto named = environment_variable("FABEVO_NVRTC")) paths = {*named};
  std::string reason;
  for (const std::string& path : paths) {
    try {
      return SharedLibrary(path);
    } catch (const BackendError& error) {
      if (reason.empty()) reason = error.what();
    }
  }
  throw BackendError(fmt::format(
      "a model needs NVRTC to run on a GPU ({}); install that part of the CUDA toolkit, or give "
      "the path of {} in FABEVO_NVRTC",
      reason, name));
}

/// The calls of nvrtc.h, which a toolkit without NVRTC lacks. Each returns zero for success.
class Nvrtc {
 public:
  [[nodiscard]] u64 version() const {
    int major = 0;
    int minor = 0;
    call("nvrtcVersion", &major, &minor);
    return digest_of({static_cast<u64>(major), static_cast<u64>(minor)});
  }

  [[nodiscard]] cuda::ModuleCode compile(const std::string& source, int capability,
                                         std::vector<std::string> flags) const {
    // A GPU that is newer than NVRTC gets PTX for the newest that it knows.
    const int known = newest_known_up_to(capability);
    flags.push_back(fmt::format("-arch={}_{}", known == capability ? "sm" : "compute", known));
    std::vector<const char*> options;
    for (const std::string& flag : flags) options.push_back(flag.c_str());

    const std::shared_ptr<void> program = create_program(source);
    const int status = status_of("nvrtcCompileProgram", program.get(),
                                 static_cast<int>(options.size()), options.data());
    if (status != 0) throw CompileError(output_of(program.get(), "ProgramLog"));
    return {output_of(program.get(), "CUBIN"), output_of(program.get(), "PTX")};
  }

 private:
  template <class... Arguments>
  [[nodiscard]] int status_of(const std::string& name, Arguments... arguments) const {
    return library_.function<int(Arguments...)>(name.c_str())(arguments...);
  }

  template <class... Arguments>
  void call(const std::string& name, Arguments... arguments) const {
    if (const int status = status_of(name, arguments...); status != 0) {
      throw BackendError(
          fmt::format("{} failed: {}", name,
                      library_.function<const char*(int)>("nvrtcGetErrorString")(status)));
    }
  }

  [[nodiscard]] int newest_known_up_to(int capability) const {
    int count = 0;
    call("nvrtcGetNumSupportedArchs", &count);
    std::vector<int> known(count);
    call("nvrtcGetSupportedArchs", known.data());
    std::erase_if(known, [&](int each) { return each > capability; });
    if (known.empty()) throw BackendError("this GPU is too old for the NVRTC that was found");
    return std::ranges::max(known);
  }

  [[nodiscard]] std::shared_ptr<void> create_program(const std::string& source) const {
    std::vector<const char*> paths;
    std::vector<const char*> texts;
    for (const EmbeddedHeader& header : embedded_headers()) {
      paths.push_back(header.path);
      texts.push_back(header.text);
    }
    for (const char* name : kStandardHeaders) {
      paths.push_back(name);
      texts.push_back("#include \"kernels/backends/cuda/standard_library.cuh\"\n");
    }
    void* program = nullptr;
    call("nvrtcCreateProgram", &program, source.c_str(), "model.cu", static_cast<int>(paths.size()),
         texts.data(), paths.data());
    auto* destroy = library_.function<int(void**)>("nvrtcDestroyProgram");
    return {program, [destroy](void* made) { destroy(&made); }};
  }

  [[nodiscard]] std::string output_of(void* program, const std::string& kind) const {
    std::size_t bytes = 0;
    call("nvrtcGet" + kind + "Size", program, &bytes);
    std::string output(bytes, '\0');
    if (bytes != 0) call("nvrtcGet" + kind, program, output.data());
    return output;
  }

  SharedLibrary library_ = open_nvrtc();
};

/// PTX is text that ends with a zero, so the machine code can follow it in one file.
cuda::ModuleCode unpacked(const std::filesystem::path& file) {
  const std::string both = CodeCache::read(file);
  const std::size_t end = both.find('\0') + 1;
  return {both.substr(end), both.substr(0, end)};
}

}  // namespace

cuda::ModuleCode compile_for_gpu(const std::string& source, int capability,
                                 const CodeCache& cache) {
  const std::vector<std::string> flags{"-std=c++20", "-default-device", "--device-int128",
                                       "--fmad=false", "--disable-warnings"};
  const u64 build = digest_of(
      {digest_of_build(source, flags), digest(FABEVO_CUDA_MAJOR), static_cast<u64>(capability)});
  // Any release of this major version gives the same results, so none need be opened to ask which.
  if (const auto file = cache.find(build, std::nullopt)) return unpacked(*file);
  const Nvrtc nvrtc;
  const cuda::ModuleCode code = nvrtc.compile(source, capability, flags);
  return unpacked(cache.store(build, nvrtc.version(), code.ptx + code.machine_code));
}

}  // namespace fabevo::jit
