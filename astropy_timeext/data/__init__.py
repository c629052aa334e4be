"""Coefficient tables, written by the scripts in ``tools/``."""

from functools import cache
from importlib import resources

import numpy as np
from numpy.typing import NDArray


@cache
def load(name: str) -> dict[str, NDArray[np.float64]]:
    """Return the read-only arrays of ``<name>.npz``, reading it on first use."""
    path = resources.files(__name__) / f"{name}.npz"
    with path.open("rb") as file, np.load(file) as archive:
        arrays = dict(archive)
    for array in arrays.values():
        array.flags.writeable = False
    return arrays
