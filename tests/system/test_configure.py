"""What the build chooses for the GPUs that a stand-in for nvidia-smi reports."""

import os
import re
import shutil

import pytest
from program import BUILD, ROOT, run

CUDA_12_6 = "50;60;70;75;80;86;89;90"
CUDA_13_0 = "75;80;86;89;90;100;120"


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.mark.parametrize(
    ("gpus", "toolkit", "chosen", "reason"),
    [
        ("60", CUDA_12_6, "", "too old with any toolkit"),
        ("70", CUDA_12_6, "70-real;75-virtual", "machine code for compute capability 7.0"),
        ("70", CUDA_13_0, "", "CUDA 12.0 to 12.9 would serve"),
        ("120", CUDA_12_6, "75-virtual", "PTX for compute capability 12.0"),
        ("120", CUDA_13_0, "120-real;75-virtual", "machine code for compute capability 12.0"),
        ("61;86", CUDA_13_0, "86-real;75-virtual", "6.1 is too old"),
        ("", CUDA_13_0, "75-real;75-virtual", "no GPU was found"),
    ],
)
def test_the_choice_for_each_toolkit(tmp_path, gpus, toolkit, chosen, reason):
    (tmp_path / "choose.cmake").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        include({ROOT}/cmake/CudaArchitectures.cmake)
        fabevo_choose_architectures("{gpus}" "{toolkit}" chosen reason)
        message("${{chosen}}|${{reason}}")""")
    said = run("-P", tmp_path / "choose.cmake", program=("cmake",)).stderr.split("|")
    assert said[0] == chosen
    assert reason in said[1]


@pytest.mark.parametrize("capability", ["6.0", "7.0", "12.0", "99.0"])
def test_no_gpu_stops_the_build_from_configuring(tmp_path, capability):
    found = re.search(
        r"^CMAKE_CUDA_COMPILER:\w+=(/.+)", (BUILD / "CMakeCache.txt").read_text(), re.M
    )
    if not found:
        pytest.skip("built without CUDA")
    script(tmp_path / "nvidia-smi", f"echo {capability}")
    options = ("-GNinja", "-DFABEVO_TESTS=OFF", "-DFABEVO_BENCHMARKS=OFF", "-DFABEVO_MPI=OFF")
    options += (f"-DCMAKE_CUDA_COMPILER={found[1]}", "-S", ROOT, "-B", tmp_path / "build")
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    said = run(*options, program=("cmake",), env=environment).stderr
    assert f"compute capability {capability}" in said
    code = "sm_" + capability.replace(".", "")
    has_code = capability != "6.0" and code in run("--list-gpu-code", program=(found[1],)).stdout
    commands = (tmp_path / "build" / "compile_commands.json").read_text()
    assert (code in commands) == has_code
    assert ("compute_75" in commands) == (has_code or float(capability) > 7.5)


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="not Debian or Ubuntu")
def test_an_optional_package_that_a_release_lacks_is_passed_over(tmp_path):
    # No package is installed, and the release has all but pagmo and Clp.
    script(tmp_path / "dpkg-query", "exit 1")
    script(tmp_path / "apt-cache", "case $2 in *pagmo* | *clp*) ;; *) echo 'Candidate: 1' ;; esac")
    script(tmp_path / "apt-get", f'echo "$@" >> {tmp_path}/asked')
    script(tmp_path / "sudo", 'exec "$@"')
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    done = run("program", "tests", program=(ROOT / "scripts/packages",), env=environment)
    asked = (tmp_path / "asked").read_text().split()
    assert "libpagmo-dev" in done.stderr
    assert "libpagmo-dev" not in asked
    assert {"coinor-libclp-dev", "libhwy-dev"} <= set(asked)
