"""Planning by genetic algorithms on the CPU or the GPU, with bounds."""

from importlib.metadata import version

from ._core import BackendError, Error, InputError, Progress
from ._evaluator import Evaluator, Improved, Scores
from ._model import Bits, Integers, Model, Permutation
from ._solve import Interrupted, solve

__all__ = [
    "BackendError",
    "Bits",
    "Error",
    "Evaluator",
    "Improved",
    "InputError",
    "Integers",
    "Interrupted",
    "Model",
    "Permutation",
    "Progress",
    "Scores",
    "solve",
]
__version__ = version("fabevo")
