"""The rate of a body's coordinate time: IAU 2000 Resolution B1.5."""

import erfa
import numpy as np

from ..earth.arrays import Array
from ..earth.constants import GM, L_B, C
from .orbits import States

# The small bodies of DE440 as circular rings: GM (m3/s2) and radius (au). The masses
# are sums over the list in that kernel. The radii are round values, and not fitted.
RINGS = (
    (170.5321e9, 2.8),  # 343 asteroids
    (8916.7832e9, 44.0),  # DE440's own ring, for the bulk of the Kuiper belt
    (1200.7146e9, 50.0),  # 29 of its large members
    (1114.6883e9, 96.0),  # Eris, which is near aphelion over 1900-2100
)

# J2, radius (m), and right ascension and declination of the pole (deg), from DE440
# and the IAU. The Earth's bulge slows a clock on the Moon by 4 ns a century.
_BULGES = {
    "earth": (1.08262539e-3, 6378136.6, 0.0, 90.0),
    "sun": (2.196139e-7, 6.96e8, 286.13, 63.87),
}


def dot(a: Array, b: Array) -> Array:
    """Return the scalar product of vectors whose components are on the first axis."""
    return np.einsum("i...,i...", a, b)


def small_body_potential(distance: Array) -> Array:
    """Return the potential (m2/s2) in the rings' plane, ``distance`` (m) from the Sun.

    That of a ring is GM over the arithmetic-geometric mean of the distances to its
    far and near sides.
    """
    potential = np.zeros_like(distance)
    for gm, au in RINGS:
        radius = au * erfa.DAU
        # A belt has width, so a body that crosses it meets no singularity.
        far, near = radius + distance, np.maximum(abs(radius - distance), radius / 10)
        for _ in range(6):
            far, near = (far + near) / 2, np.sqrt(far * near)
        potential += gm / far
    return potential


def rate_against_tdb(body: str, states: States) -> Array:
    """Return d(TCX)/d(TDB) - 1 at the centre of ``body``."""
    position, velocity = states[body]
    potential = small_body_potential(
        np.linalg.norm(position - states["sun"][0], axis=0)
    )
    vector_potential = np.zeros_like(velocity)
    for name in (name for name in states if name != body):
        apart = position - states[name][0]
        distance = np.linalg.norm(apart, axis=0)
        term = GM[name] / distance
        if name in _BULGES:
            j2, radius, *pole = _BULGES[name]
            sin_latitude = erfa.s2c(*np.radians(pole)) @ apart / distance
            term *= 1 - j2 * (radius / distance) ** 2 * (1.5 * sin_latitude**2 - 0.5)
        potential += term
        vector_potential += term * states[name][1]

    v2 = dot(velocity, velocity)
    fourth_order = (
        v2**2 / 8
        + 1.5 * v2 * potential
        - 4 * dot(velocity, vector_potential)
        - potential**2 / 2
    )
    behind_tcb = (v2 / 2 + potential) / C**2 + fourth_order / C**4
    return (L_B - behind_tcb) / (1 - L_B)
