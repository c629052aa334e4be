"""The user's choice of terms in the Earth's potential."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from ..earth.gravity import HARMONICS, HIGHEST_DEGREE, J2, Harmonics

DEFAULT_HARMONICS = MappingProxyType(dict(HARMONICS))
"""Fully normalised (C, S) by (degree, order): J2 to J4, C22 and S22."""


def read_harmonics(given: Any) -> Harmonics:
    """Return checked harmonics from a mapping, a pair of tables, or `None`."""
    if given is None:
        return HARMONICS
    if not isinstance(given, Mapping):
        tables = np.asarray(given)
        if tables.ndim != 3 or len(tables) != 2:
            raise TypeError(
                "harmonics must map (degree, order) to (C, S), or be an array with "
                "shape (2, degrees, orders); use {} for a spherical Earth"
            )
        used = np.argwhere(tables.any(axis=0)).tolist()
        given = {(n, m): tables[:, n, m] for n, m in used}

    harmonics = {}
    for key, pair in given.items():
        if np.shape(key) != (2,) or np.shape(pair) != (2,):
            raise TypeError(
                f"harmonics must map (degree, order) to (C, S), not {key!r} to {pair!r}"
            )
        (n, m), (c, s) = key, map(float, pair)
        if not 0 <= m <= n <= HIGHEST_DEGREE or n % 1 or m % 1:
            raise ValueError(
                f"there is no harmonic of degree {n} and order {m}: they must be whole "
                f"numbers with 0 <= order <= degree <= {HIGHEST_DEGREE}"
            )
        if (n, c) == (0, 1):  # the central term, which is always there
            continue
        if not (abs(c) < 0.9 * J2 and abs(s) < 0.9 * J2) or (key == (2, 0) and c > 0):
            raise ValueError(
                f"the harmonic {key} = ({c:g}, {s:g}) is not a fully normalised one of "
                "the Earth; C of degree n and order 0 is -Jn / sqrt(2n + 1)"
            )
        harmonics[int(n), int(m)] = c, s
    return harmonics
