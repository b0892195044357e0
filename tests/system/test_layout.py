"""The shape of the source tree."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["kernels", "host", "src"]


def included_folders():
    """For each folder, the other folders whose headers it includes."""
    graph = defaultdict(set)
    for layer in LAYERS:
        for path in (ROOT / layer).rglob("*.[ch]*"):
            folder = path.parent.relative_to(ROOT)
            for header in re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE):
                if Path(header).parts[0] in LAYERS and Path(header).parent != folder:
                    graph[folder].add(Path(header).parent)
    return graph


def test_dependencies_point_from_src_to_host_to_kernels():
    graph = included_folders()
    assert Path("host/ga") in graph[Path("src/app")]
    for folder, others in graph.items():
        for other in others:
            assert LAYERS.index(other.parts[0]) <= LAYERS.index(folder.parts[0]), (folder, other)


def test_no_folders_include_each_other():
    order = list(graphlib.TopologicalSorter(included_folders()).static_order())
    assert order[0] == Path("kernels/common")
