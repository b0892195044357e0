from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

# DLPack's numbers for ordinary memory, and for pinned memory of CUDA and of ROCm.
_HOST_DEVICES = (1, 3, 11)


def host_array(given: Any) -> NDArray[Any]:
    """What NumPy or DLPack can read, with no copy if they need none."""
    has_dlpack = hasattr(given, "__dlpack_device__")
    if has_dlpack and not isinstance(given, np.ndarray):
        on_device = given.__dlpack_device__()[0] not in _HOST_DEVICES
    else:
        on_device = hasattr(given, "__cuda_array_interface__")
    if on_device:
        raise _core.InputError(
            f"this {type(given).__name__} is in a device's memory; copy it to the host first, as "
            "with .cpu() in PyTorch, .get() in CuPy or jax.device_get"
        )
    if has_dlpack and not hasattr(given, "__array__"):
        return np.from_dlpack(given)
    try:
        return np.asarray(given)
    except ValueError as error:
        raise _core.InputError("expected an array, found rows of unlike lengths") from error
