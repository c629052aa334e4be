"""How a pickled `~astropy.time.Time` takes its scale to another process.

Stored pickles name `restore` and this module, so neither may move.
"""

import pickle
from typing import Any

import numpy as np
from astropy.time import Time

from . import registry
from .base import TimeScale


class Definition:
    """Unpickles by importing this package and registering a user's scale."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> tuple[Any, ...]:
        entry = registry.entries[self._name]
        if entry.builtin:
            return restore, ()
        # The parent comes first, so that it is registered first.
        return restore, (Definition(entry.scale.parent), entry.scale)


def restore(parent: None = None, scale: TimeScale | None = None) -> None:
    """Register ``scale``, unless the same one is there already."""
    if scale is not None and not _same(registry.add_unless_present(scale), scale):
        raise ValueError(
            f"the pickled time is in a scale {scale.name!r} that is not defined as the "
            f"one registered here. Call unregister_scale({scale.name!r}) first."
        )


def _same(a: Any, b: Any) -> bool:
    """Compare by content, since each process makes its own objects."""
    if a is b:
        return True
    if type(a).__qualname__ != type(b).__qualname__:
        return False
    if isinstance(a, TimeScale):
        return _same(a.__reduce_ex__(4)[1:], b.__reduce_ex__(4)[1:])
    if isinstance(a, Time):
        return a.scale == b.scale and _same((a.jd1, a.jd2), (b.jd1, b.jd2))
    if isinstance(a, np.ndarray):
        return bool(np.array_equal(a, b))
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, list | tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    if hasattr(a, "__qualname__"):  # a class or function, perhaps sent by value
        return bool(a.__qualname__ == b.__qualname__)
    return bool(a == b) or pickle.dumps(a) == pickle.dumps(b)
