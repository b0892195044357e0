"""add_licences.py WHEEL BUILD: puts the licences of all that an unpacked wheel holds into it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

# These are compiled in, and so leave no library in the wheel.
HEADER_PACKAGES = (
    "libcxxopts-dev",
    "libfmt-dev",
    "libhwy-dev",
    "libxxhash-dev",
    "nlohmann-json3-dev",
)


def package_of(bundled: Path) -> str:
    """The package that has a library, to whose name auditwheel has added a digest."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", bundled.name)
    owners = subprocess.check_output(["dpkg-query", "--search", f"*/{name}"], text=True)
    return owners.partition(":")[0]


def cuda_licence(build: Path) -> Path | None:
    """NVIDIA's terms for the runtime library, which is linked in. None if there is no CUDA."""
    cache = (build / "CMakeCache.txt").read_text()
    if "CMAKE_CUDA_ARCHITECTURES" not in cache:
        return None
    runtime = Path(re.findall(r"^CUDA_cudart_static_LIBRARY:\w+=(.+)", cache, re.MULTILINE)[0])
    # The toolkit may come from NVIDIA's installer, from its Python packages, or from a .deb.
    for folder in runtime.resolve().parents[:4]:
        for pattern in ("EULA.txt", "dist-info/nvidia_cuda_runtime-*/licenses/License.txt"):
            if found := next(folder.glob(pattern), None):
                return found
    return Path("/usr/share/doc", package_of(runtime.resolve()), "copyright")


def main(wheel: Path, build: Path) -> None:
    (info,) = wheel.glob("*.dist-info")
    folder = info / "licenses" / "bundled"
    folder.mkdir(parents=True)
    for package in {*HEADER_PACKAGES, *map(package_of, wheel.glob("*.libs/*"))}:
        shutil.copyfile(Path("/usr/share/doc", package, "copyright"), folder / f"{package}.txt")
    # Debian's files refer to these for the full texts.
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    shutil.copyfile(next(Path(sys.prefix).rglob("pybind11-*/**/LICENSE")), folder / "pybind11.txt")
    if licence := cuda_licence(build):
        shutil.copyfile(licence, folder / "cuda.txt")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
