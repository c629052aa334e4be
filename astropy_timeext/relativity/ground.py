"""The rate of a clock near the ground, in Earth-fixed axes."""

import numpy as np
from astropy import units as u

from ..earth import gravity
from ..earth.arrays import Array
from ..earth.constants import C
from ..earth.rotation import Axes
from .states import State
from .values import dot, plain, where

_LOWEST, _HIGHEST = -15e3, 100e3


def ground_rates(state: State, height_above_geoid: u.Quantity | None) -> Array:
    """Return the height, speed and Sagnac parts of the rate, along a new first axis.

    Without a height above the geoid, that above the ellipsoid stands in for it.
    """
    fixed = state.moving().to(Axes.ITRS)
    assert fixed.velocity is not None
    latitude, height = gravity.latitude_and_height(fixed.position)
    _require_near_ground(height, "the position")
    if height_above_geoid is not None:
        given = plain(height_above_geoid, u.m, "height_above_geoid")
        _require_near_ground(given, "height_above_geoid")
        height = np.where(np.isnan(height), np.nan, given)
    parts = (
        gravity.geopotential_number(latitude, height),
        -dot(fixed.velocity, fixed.velocity) / 2,
        -dot(gravity.rotation_velocity(fixed.position), fixed.velocity),
    )
    shape = np.broadcast_shapes(state.shape, height.shape)
    return np.array([np.broadcast_to(part, shape) for part in parts]) / C**2


def _require_near_ground(height: Array, what: str) -> None:
    if np.any(bad := (height < _LOWEST) | (height > _HIGHEST)):
        raise ValueError(
            f"{what}{where(bad)} is {height[bad][0] / 1e3:.0f} km up, but a rate from "
            f"height holds only from {_LOWEST / 1e3:g} to {_HIGHEST / 1e3:g} km; use "
            "clock_rate or proper_time with no height_above_geoid for an orbit"
        )
