"""From astropy's coordinates to plain positions and velocities."""

from dataclasses import replace
from typing import Any

import erfa
import numpy as np
from astropy import coordinates as co
from astropy import units as u
from astropy.time import Time
from astropy.utils import iers

from ..earth.arrays import Array
from ..earth.rotation import Axes
from ..frames.rotations import distinct_epochs
from ..frames.transforms import AXES, is_geocentric, same_instant
from ..scales.route import dates_in
from .states import State
from .values import plain

_AXES = {
    **AXES,
    co.CIRS: Axes.CIRS,
    co.TEME: Axes.CIRS,  # after a turn about the pole
}
_OTHER_GEOCENTRIC = (
    co.TETE,
    co.PrecessedGeocentric,
    co.GeocentricMeanEcliptic,
    co.GeocentricTrueEcliptic,
)
_OTHER_BARYCENTRIC = (
    co.HCRS,
    co.BarycentricMeanEcliptic,
    co.BarycentricTrueEcliptic,
    co.CustomBarycentricEcliptic,
    co.HeliocentricMeanEcliptic,
    co.HeliocentricTrueEcliptic,
    co.HeliocentricEclipticIAU76,
)
_USABLE: tuple[Any, ...] = (*_AXES, *_OTHER_GEOCENTRIC, co.ICRS, *_OTHER_BARYCENTRIC)
_PARTIAL = (
    co.UnitSphericalDifferential,
    co.UnitSphericalCosLatDifferential,
    co.RadialDifferential,
)


def vectors_of(data: co.BaseRepresentation) -> tuple[Array, Array | None]:
    """Return the position and any velocity of a representation."""
    _require_complete(data)
    rates = {"s": co.CartesianDifferential} if "s" in data.differentials else None
    data = data.represent_as(co.CartesianRepresentation, rates)

    def stacked(parts: Any, unit: u.UnitBase, what: str) -> Array:
        values = [plain(getattr(parts, c), unit, what) for c in parts.components]
        return np.moveaxis(np.array(values), 0, -1)

    position = stacked(data, u.m, "the position")
    if rates is None:
        return position, None
    return position, stacked(data.differentials["s"], u.m / u.s, "the velocity")


def _require_complete(data: co.BaseRepresentation) -> None:
    if isinstance(data, co.UnitSphericalRepresentation):
        raise ValueError("the coordinate is only a direction; it needs a distance")
    if isinstance(data.differentials.get("s"), _PARTIAL):
        raise ValueError(
            "the velocity is incomplete; it needs proper motion and radial velocity"
        )


def _time(coord: Any, frame: Any, given: Time | None) -> Time | None:
    """Return the time that the user chose, never a frame's default."""
    own = getattr(coord, "obstime", None)
    # A transformation passes the default on as if it had been chosen.
    if "obstime" in frame.frame_attributes and (
        frame.is_frame_attr_default("obstime")
        or own is frame.frame_attributes["obstime"].default
    ):
        own = None
    if own is not None and given is not None and not same_instant(own, given):
        raise ValueError("the coordinate has an obstime other than the time asked for")
    return given if own is None else own


def _from_teme(state: State) -> State:
    """Move the x axis from the mean equinox to the intermediate origin."""

    def turned(vectors: Array) -> Array:
        x, y, z = np.moveaxis(vectors, -1, 0)
        parts = cos * x - sin * y, sin * x + cos * y, z
        return np.stack(np.broadcast_arrays(*parts), axis=-1)

    ut1 = dates_in(state.obstime, "ut1")
    angle = erfa.era00(*ut1) - erfa.gmst82(*ut1)
    cos, sin = np.cos(angle), np.sin(angle)
    # The angle's own rate, 7e-12 rad/s, would change a clock's by under 2e-17.
    velocity = None if state.velocity is None else turned(state.velocity)
    return replace(state, position=turned(state.position), velocity=velocity)


def _through_astropy(frame: Any, time: Time | None) -> Any:
    """Transform one of the rarer frames to GCRS or ICRS."""
    _require_complete(frame.data)
    if "obstime" in frame.frame_attributes:
        if time is None:
            raise ValueError(f"the {frame.name} coordinate has no obstime")
        frame = frame.replicate(obstime=time)
    geocentric = isinstance(frame, _OTHER_GEOCENTRIC)
    with iers.conf.set_temp("auto_download", False):
        return frame.transform_to(co.GCRS(obstime=time) if geocentric else co.ICRS())


def read_state(coord: Any, obstime: Time | None = None) -> State:
    """Return the state of a frame, a `SkyCoord` or an `EarthLocation`."""
    if obstime is not None and not isinstance(obstime, Time):
        raise TypeError(f"obstime must be a Time, not {type(obstime).__name__}")
    if isinstance(coord, co.EarthLocation):
        position, _ = vectors_of(co.CartesianRepresentation(*coord.geocentric))
        return State(position, None, Axes.ITRS, obstime)

    frame = coord.frame if isinstance(coord, co.SkyCoord) else coord
    if not isinstance(frame, co.BaseCoordinateFrame):
        raise TypeError(
            "expected a frame, a SkyCoord or an EarthLocation, not "
            f"{type(coord).__name__}; put plain vectors in ITRS, GCRS or ICRS"
        )
    if not frame.has_data:
        raise ValueError(f"the {frame.name} frame holds no position")
    if not isinstance(frame, _USABLE):
        raise ValueError(
            f"cannot use the frame {frame.name!r}: give positions from the centre of "
            "the Earth (ITRS, GCRS and the like) or of the solar system (ICRS)"
        )
    if not is_geocentric(frame):
        # Astropy would change the origin with aberration, which a position has not.
        raise ValueError(
            f"this {frame.name} frame is centred on an observer; add the observer's "
            "position to get one from the Earth's centre"
        )
    time = _time(coord, frame, obstime)
    if isinstance(frame, _OTHER_GEOCENTRIC + _OTHER_BARYCENTRIC):
        frame = _through_astropy(frame, time)
    axes = next((_AXES[kind] for kind in _AXES if isinstance(frame, kind)), None)
    position, velocity = vectors_of(frame.data)
    if time is not None:
        shape = np.broadcast_shapes(position.shape, (*time.shape, 3))
        position, time = np.broadcast_to(position, shape), distinct_epochs(time)
    state = State(position, velocity, axes, time)
    return _from_teme(state) if isinstance(frame, co.TEME) else state
