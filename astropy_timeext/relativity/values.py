"""Plain numbers and vectors, and the way to them from Quantities and back."""

from typing import Any

import numpy as np
from astropy import units as u
from astropy.time import Time
from astropy.utils.masked import Masked, get_data_and_mask

from ..earth.arrays import Array
from ..earth.dates import JD


def dot(a: Array, b: Array) -> Array:
    """Return the scalar product along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Array) -> Array:
    """Return the length along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def time_of(dates: JD, scale: str) -> Time:
    """Return two-part Julian dates as a `~astropy.time.Time`."""
    return Time(*dates, format="jd", scale=scale)


def where(flags: Any) -> str:
    """Return the index of the first true element, for a message."""
    index = np.unravel_index(np.argmax(flags), np.shape(flags))
    return f" at index {', '.join(map(str, index))}" if index else ""


def plain(value: Any, unit: u.UnitBase, what: str) -> Array:
    """Return a Quantity as finite numbers, with NaN for any that are masked."""
    if not isinstance(value, u.Quantity) or not value.unit.is_equivalent(unit):
        raise u.UnitTypeError(f"{what} must be a Quantity with a unit like '{unit}'")
    data, mask = get_data_and_mask(value)
    numbers = np.asarray(data.to_value(unit), dtype=float)
    bad = ~np.isfinite(numbers)
    if np.any(bad := bad if mask is None else bad & ~mask):
        raise ValueError(f"{what} is not finite{where(bad)}")
    return numbers if mask is None else np.where(mask, np.nan, numbers)


def quantity(values: Any, unit: u.UnitBase, time: Time | None = None) -> u.Quantity:
    """Give results their unit; mask those from masked input, which are NaN."""
    values, mask = np.asarray(values), np.isnan(values)
    if time is not None and time.masked:
        return Masked(values << unit, mask=mask | time.mask)
    return Masked(values << unit, mask=mask) if mask.any() else values << unit
