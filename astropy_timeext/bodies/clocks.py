"""The ways a user may say where a clock near the Earth is."""

from typing import Any

import numpy as np
from astropy import units as u
from astropy.coordinates import (
    ITRS,
    BaseCoordinateFrame,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
)
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from ..earth.constants import C
from ..earth.rotation import Axes
from ..frames.rotations import rotate
from ..frames.transforms import AXES, is_geocentric, same_instant
from .inputs import check_shapes

_LOWEST_ORBIT = 6450 * u.km  # from the centre


def _anywhere(condition: Any) -> bool:
    """Return whether a condition holds for any element that is not masked."""
    values, mask = get_data_and_mask(condition)
    return bool(np.any(values if mask is None else values & ~mask))


def as_frame(clock: Any, time: Time) -> BaseCoordinateFrame:
    """Return the clock as a geocentric frame that holds its position at ``time``."""
    if isinstance(clock, EarthLocation):
        clock = ITRS(CartesianRepresentation(*clock.geocentric))
    frame = clock.frame if isinstance(clock, SkyCoord) else clock
    if type(frame) not in AXES:
        raise TypeError(
            "clock must be an EarthLocation, or a coordinate in GCRS, ITRS, TIRS or "
            f"CIRSP03, not {type(frame).__name__}"
        )
    if not frame.has_data or not frame.cartesian.x.unit.is_equivalent(u.m):
        raise ValueError("the clock's frame needs a position, with its distance")
    if not is_geocentric(frame):
        raise ValueError("the clock's frame must be geocentric, but has an observer")
    check_shapes(time, frame)
    # Not `is_frame_attr_default`, which misses the obstime=None of `get_itrs`.
    undated = frame.obstime is frame.frame_attributes["obstime"].default
    # In a millisecond a satellite moves 8 m, which is worth 3 ps.
    if not (undated or same_instant(time, frame.obstime, 1e-3)):
        raise ValueError(
            "the clock's obstime is not the time asked for; give its position then"
        )
    return frame


def gcrs_position(frame: BaseCoordinateFrame, time: Time) -> CartesianRepresentation:
    """Return the position of a frame from `as_frame`, in the axes of the GCRS."""
    position = frame.cartesian.without_differentials()
    return rotate(position, AXES[type(frame)], Axes.GCRS, time)


def orbit_term(frame: BaseCoordinateFrame, fixed: bool) -> u.Quantity:
    """Return 2 r.v/c^2 for a clock in orbit, and zero for one on or near the ground.

    A clock is ``fixed`` if it is known to turn with the Earth.
    """
    position = frame.cartesian.without_differentials()
    in_orbit = position.norm() > _LOWEST_ORBIT
    if fixed or not _anywhere(in_orbit):
        return 0 * u.s
    given = frame.data.differentials.get("s")
    if given is None or len(given.components) < 3:
        raise ValueError("Moyer's method needs the full velocity of a clock in orbit")
    # The axes do not matter: their turning adds nothing along the radius.
    product = position.dot(frame.velocity.to_cartesian())
    return (2 * product / (C * u.m / u.s) ** 2).to(u.s) * in_orbit
