#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kernels/backends/cpu/instruction_sets.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/report/format.hpp"

namespace fabevo::cli {

ExitCode devices_command(Arguments arguments, const Console& console) {
  if (!parse(
          {"fabevo devices", "", "Lists the back ends found here, and why one is missing.", "", {}},
          arguments, console.out)) {
    return kSuccess;
  }
  const auto sets = cpu::instruction_sets();
  console.out << "reference  the textbook formulas, on one thread\n"
              << fmt::format("cpu        {}, {} (of {})\n", counted(ThreadPool().size(), "thread"),
                             sets.front(), fmt::join(sets, ", "));
  if (!cpu::kHasHighway)
    console.out << "           built without Highway 1.0 or later: the same answers, but no SIMD\n";
  const cuda::DeviceSearch found = cuda::find_devices();
  if (found.devices.empty()) console.out << "cuda       not available: " << found.why_none << '\n';
  for (std::size_t i = 0; i < found.devices.size(); ++i) {
    const cuda::Device& device = found.devices[i];
    console.out << fmt::format("cuda       device {}: {}, compute capability {}.{}, {}, {} MiB\n",
                               i, device.name, device.capability / 10, device.capability % 10,
                               counted(device.multiprocessors, "multiprocessor"),
                               device.memory_bytes >> 20);
  }
  return kSuccess;
}

}  // namespace fabevo::cli
