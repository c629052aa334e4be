"""What a body does to a straight path: delay it, or block it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..earth.arrays import Array
from ..earth.constants import GM, C
from ..earth.gravity import FLATTENING, RADIUS
from ..exceptions import warn
from .exceptions import BlockedPathWarning
from .planets import FIGURES
from .values import dot, norm, where


def nearest_fraction(a: Array, b: Array) -> Array:
    """Return how far from ``a`` to ``b``, 0 to 1, a path is nearest the origin."""
    chord = b - a
    return np.clip(-dot(a, chord) / np.maximum(dot(chord, chord), 1e-30), 0, 1)


def delays(a: Array, b: Array, body: str, gamma: Array) -> tuple[Array, Array]:
    """Return the Shapiro delay, and its correction for the bending of the path (s).

    The second is from Moyer (2000), section 8.3: the part of second order that
    grows when the ends are far from a body and the path is near it.
    """
    length = (1 + gamma) * GM[body] / C**2
    radii, chord = norm(a) + norm(b), norm(b - a)
    # Only a blocked path meets these floors; they keep its delay finite.
    floor = 2 * GM[body] / C**2
    long, short = np.maximum(radii + chord, floor), np.maximum(radii - chord, floor)
    bent = np.log1p(length / long) - np.log1p(length / short)
    return length / C * np.log(long / short), length / C * bent


def passes_through(a: Array, b: Array, body: str, about_pole: bool) -> Any:
    """Return whether the path is blocked. ``about_pole``: the z axis is the Earth's."""
    radius = FIGURES[body].radius
    if body == "earth" and about_pole:
        stretch = np.array([1, 1, 1 / (1 - FLATTENING)])
        a, b, radius = a * stretch, b * stretch, RADIUS
    fraction = nearest_fraction(a, b)
    least = norm(a + fraction[..., None] * (b - a))
    # A station may stand a little below the nominal surface and still see the sky.
    dips = (fraction > 0) & (fraction < 1)
    return least < np.where(dips, radius, 0.99 * radius)


def flag(blocked: Mapping[str, Any]) -> None:
    """Warn of any paths that go through a body."""
    parts = [
        f"the path{where(flags)} goes through the body {body!r}"
        + (f" ({np.sum(flags)} of {np.size(flags)} do)" if np.size(flags) > 1 else "")
        for body, flags in blocked.items()
        if np.any(flags)
    ]
    if parts:
        warn("; ".join(parts), BlockedPathWarning)
