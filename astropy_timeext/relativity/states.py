"""A position and velocity as plain vectors, with their axes and time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from astropy.time import Time

from ..earth.arrays import Array
from ..earth.constants import C
from ..earth.rotation import Axes
from ..frames.rotations import rotation
from .values import norm, where

# Just past the Sun-Earth Lagrange points: the limit of a geocentric treatment (m).
EARTH_SPHERE = 2e9
FASTEST = 0.01 * C  # beyond this the post-Newtonian formulas fail


@dataclass(frozen=True, eq=False)
class State:
    """Vectors in SI units along the last axis. Masked ones are NaN.

    ``axes`` is `None` for barycentric vectors. ``time`` broadcasts against them.
    """

    position: Array
    velocity: Array | None
    axes: Axes | None
    time: Time | None

    @property
    def barycentric(self) -> bool:
        """Whether the origin is the solar system's barycentre."""
        return self.axes is None

    @property
    def earth_fixed(self) -> bool:
        """Whether the axes turn with the Earth."""
        return self.axes in (Axes.ITRS, Axes.TIRS)

    @property
    def obstime(self) -> Time:
        """The time, which there must be."""
        if self.time is None:
            raise ValueError("the coordinate has no obstime; it needs one")
        return self.time

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the vectors and times together."""
        times = () if self.time is None else self.time.shape
        return np.broadcast_shapes(self.position.shape[:-1], times)

    def moving(self) -> "State":
        """Return the state with a velocity: zero if it is Earth-fixed and has none."""
        if self.velocity is not None:
            return self
        # Astropy drops the velocity of an empty coordinate.
        if not self.earth_fixed and self.position.size:
            raise ValueError(
                "the coordinate has no velocity, and only an Earth-fixed one is then "
                "taken to be at rest; give it a differential"
            )
        return replace(self, velocity=np.zeros(3))

    def to(self, axes: Axes, given: Mapping[str, Array] | None = None) -> "State":
        """Return the state in other geocentric axes. ``given`` overrides the EOP."""
        if self.axes is None:
            raise ValueError("the coordinate must be Earth-centred, not barycentric")
        if axes == self.axes:
            return self
        vectors = [v for v in (self.position, self.velocity) if v is not None]
        parts = [v[..., axis] for v in vectors for axis in range(3)]
        turned = rotation(self.axes, axes, self.obstime, given=given).apply(parts)
        result = np.moveaxis(turned, 0, -1)
        velocity = None if self.velocity is None else result[..., 3:]
        return State(result[..., :3], velocity, axes, self.time)

    def require_near_earth(self, advice: str) -> None:
        """Refuse a position too far away for a geocentric treatment."""
        if np.any(far := norm(self.position) > EARTH_SPHERE):
            raise ValueError(
                f"the position{where(far)} is over {EARTH_SPHERE / 1e9:g} million km "
                f"from the Earth's centre, too far for a geocentric frame; {advice}"
            )
