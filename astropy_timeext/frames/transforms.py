"""The edges that join TIRS and CIRSP03 to astropy's graph of frames."""

from itertools import product
from typing import Any

import numpy as np
from astropy import units as u
from astropy.coordinates import (
    GCRS,
    ITRS,
    BaseCoordinateFrame,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    FunctionTransform,
    FunctionTransformWithFiniteDifference,
    frame_transform_graph,
)
from astropy.time import Time

from ..earth.dates import DAY
from ..earth.rotation import Axes
from ..exceptions import one_warning
from ..scales.route import dates_in
from .intermediate import CIRSP03, TIRS
from .rotations import rotate

AXES = {ITRS: Axes.ITRS, TIRS: Axes.TIRS, CIRSP03: Axes.CIRS, GCRS: Axes.GCRS}


def _axes(frame: BaseCoordinateFrame) -> Axes:
    return AXES[type(frame)]


def site_posvel(
    site: EarthLocation, time: Time
) -> tuple[CartesianRepresentation, CartesianRepresentation]:
    """Return the GCRS position and velocity of a place on the Earth."""
    at_rest = CartesianDifferential(np.zeros((3, *site.shape)) << (u.m / u.s))
    itrs = CartesianRepresentation(*site.geocentric, differentials=at_rest)
    with one_warning():
        gcrs = rotate(itrs, Axes.ITRS, Axes.GCRS, time)
    return gcrs.without_differentials(), gcrs.differentials["s"].to_cartesian()


def is_geocentric(frame: BaseCoordinateFrame) -> bool:
    """Return whether a frame has no observer away from the Earth's centre."""
    for name in ("location", "obsgeoloc", "obsgeovel"):
        if name in frame.frame_attributes and not frame.is_frame_attr_default(name):
            value = getattr(frame, name)
            if any(getattr(value, axis).value.any() for axis in "xyz"):
                return False
    return True


def same_instant(a: Time, b: Time, seconds: float = 1e-10) -> bool:
    """Return whether two times agree, to ``seconds``, wherever neither is masked.

    The default allows for rounding between scales; the Earth moves 3 micrometres.
    """
    if a is b:
        return True
    (a1, a2), (b1, b2) = dates_in(a, a.scale), dates_in(b, a.scale)
    close = np.abs((a1 - b1) + (a2 - b2)) < seconds / DAY
    return bool(np.all(close | a.mask | b.mask))


def _observer(frame: BaseCoordinateFrame) -> GCRS:
    """Return the GCRS that has the origin and time of ``frame``."""
    if isinstance(frame, GCRS):
        return frame.replicate_without_data()
    if is_geocentric(frame):
        return GCRS(obstime=frame.obstime)
    position, velocity = site_posvel(frame.location, frame.obstime)
    return GCRS(obstime=frame.obstime, obsgeoloc=position, obsgeovel=velocity)


def _between_observers(coord: Any, frame: Any) -> BaseCoordinateFrame:
    """Change origin or time as astropy does: through ICRS, with aberration."""
    vectors = rotate(coord.cartesian, _axes(coord), Axes.GCRS, coord.obstime)
    moved = _observer(coord).realize_frame(vectors).transform_to(_observer(frame))
    return frame.realize_frame(
        rotate(moved.cartesian, Axes.GCRS, _axes(frame), frame.obstime)
    )


def edge(start: type, end: type, priority: float) -> FunctionTransform:
    """Return the transform between two of ITRS, TIRS, CIRSP03 and GCRS."""
    general = FunctionTransformWithFiniteDifference(_between_observers, start, end)

    def transform(coord: Any, frame: Any) -> BaseCoordinateFrame:
        with one_warning():
            geocentric = is_geocentric(coord) and is_geocentric(frame)
            if not (geocentric and same_instant(coord.obstime, frame.obstime)):
                return general(coord, frame)
            vectors = coord.cartesian
            return frame.realize_frame(
                rotate(vectors, AXES[start], AXES[end], coord.obstime)
            )

    return FunctionTransform(transform, start, end, priority=priority)


# Each weight is over 1, so no path between astropy's frames gains by a detour
# through ours. Celestial frames enter by GCRS, and so avoid astropy's own EOP.
for _start, _end in product(AXES, repeat=2):
    if {_start, _end} & {TIRS, CIRSP03}:
        _weight = 1.2 if ITRS in (_start, _end) else 1.1
        edge(_start, _end, _weight).register(frame_transform_graph)
