"""The handling of arguments that the functions here have in common."""

from typing import Any

import numpy as np
from astropy.time import Time

from ..earth.arrays import Array
from ..earth.dates import since_j2000
from ..scales import registry, route


def near_tdb(time: Time) -> Array:
    """Return the days since J2000.0 in TDB, or in TT if that spares a series.

    The 2 ms between them change no offset here by as much as a picosecond.
    """
    by_tdb = registry.descends_from(getattr(time, "scale", ""), "tdb")
    return np.asarray(since_j2000(*route.dates_in(time, "tdb" if by_tdb else "tt")))


def check_shapes(time: Time, place: Any) -> None:
    """Raise an error unless the shapes of a time and a place broadcast."""
    try:
        np.broadcast_shapes(time.shape, place.shape)
    except ValueError:
        raise ValueError(
            f"the time has shape {time.shape} and the clock's position has shape "
            f"{place.shape}, which do not broadcast"
        ) from None
