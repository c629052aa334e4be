"""Closed forms for a signal between two given points."""

from dataclasses import replace
from typing import Any

import numpy as np
from astropy import units as u
from astropy.coordinates import (
    BaseRepresentation,
    CartesianRepresentation,
    EarthLocation,
)

from ..bodies.orbits import checked_body
from ..earth.arrays import Array
from ..earth.constants import C
from ..earth.gravity import rotation_velocity
from ..earth.rotation import Axes
from ..exceptions import one_warning
from ..scales.route import dates_in
from . import obstacles, planets
from .coordinates import read_state, vectors_of
from .states import State
from .values import dot, plain, quantity


def _point(given: Any) -> State | Array:
    """Return a coordinate's state without its velocity, or a plain vector."""
    if isinstance(given, u.Quantity) and not isinstance(given, EarthLocation):
        given = CartesianRepresentation(given)
    if isinstance(given, BaseRepresentation):
        return vectors_of(given.without_differentials())[0]
    state = read_state(given)
    mask = False if state.time is None else state.time.mask
    position = np.where(np.asarray(mask)[..., None], np.nan, state.position)
    return replace(state, position=position, velocity=None)


def _earth_fixed(point: State | Array) -> Array:
    return point.to(Axes.ITRS).position if isinstance(point, State) else point


def _from_centre(point: State | Array, body: str) -> Array:
    """Return a point from the centre of a body, in celestial axes."""
    if not isinstance(point, State):
        return point
    centre, earth = planets.states([body, "earth"], dates_in(point.obstime, "tdb"))[
        :, 0
    ]
    if point.barycentric:
        return point.position - centre
    return point.to(Axes.GCRS).position + (earth - centre)


def read_gamma(gamma: Any) -> Array:
    """Return the PPN parameter as checked numbers."""
    value = plain(u.Quantity(gamma), u.one, "gamma")
    if not np.all(value >= -1):
        raise ValueError("gamma must be -1 or more; it is 1 in general relativity")
    return value


def sagnac_delay(a: Any, b: Any) -> u.Quantity:
    """Return what the Earth's rotation adds to a signal's time from ``a`` to ``b``.

    It is ``omega . (a x b) / c**2``, positive eastward, and is to be added to the
    Earth-fixed distance over c. It holds for a fibre too: sum it over the pieces.
    Out to geostationary orbit, what it leaves out is a few picoseconds at most;
    `light_time` has that too.

    Parameters
    ----------
    a, b : `~astropy.coordinates.CartesianRepresentation`
        Earth-fixed positions from the Earth's centre, at emission and reception.
        Either may also be an `~astropy.coordinates.EarthLocation`, or an
        Earth-centred frame or `~astropy.coordinates.SkyCoord`.

    Returns
    -------
    `~astropy.units.Quantity` ['time']

    References
    ----------
    Recommendation ITU-R TF.2018.

    Examples
    --------
    Once round the equator:

    >>> import astropy.units as u
    >>> import numpy as np
    >>> from astropy.coordinates import EarthLocation
    >>> from astropy_timeext.relativity import sagnac_delay
    >>> ring = EarthLocation.from_geodetic(np.linspace(0, 360, 3601), 0)
    >>> print(sagnac_delay(ring[:-1], ring[1:]).sum().to(u.ns).round(1))
    207.4 ns
    """
    with one_warning():
        start, end = (_earth_fixed(_point(given)) for given in (a, b))
    return quantity(dot(rotation_velocity(start), end - start) / C**2, u.s)


def shapiro_delay(a: Any, b: Any, body: str = "earth", gamma: Any = 1) -> u.Quantity:
    """Return what a body's gravity adds to a signal's time from ``a`` to ``b``.

    It is ``(1 + gamma) GM / c**3 ln((r1 + r2 + rho) / (r1 + r2 - rho))``, for a point
    mass at rest. Near the Earth it is good to 0.1 ps. At the Sun's limb the bending
    of the path takes off about 10 ns more, which `light_time` includes. A path
    through the body gives a `BlockedPathWarning`.

    Parameters
    ----------
    a, b : `~astropy.coordinates.CartesianRepresentation`
        Positions from the body's centre, in the same axes. Either may also be an
        `~astropy.coordinates.EarthLocation`, a frame or a
        `~astropy.coordinates.SkyCoord`; if its origin is not that centre, it is moved
        there at its ``obstime``.
    body : str, optional
        ``"sun"``, ``"moon"``, a planet or ``"pluto"``.
    gamma : float, optional
        The parameter of the parametrised post-Newtonian metric.

    Returns
    -------
    `~astropy.units.Quantity` ['time']

    References
    ----------
    Shapiro (1964), Phys. Rev. Lett. 13, 789; IERS Conventions (2010), section 11.2.

    Examples
    --------
    From the Earth to Mars, past the Sun's limb:

    >>> import astropy.units as u
    >>> from astropy.coordinates import CartesianRepresentation
    >>> from astropy_timeext.relativity import shapiro_delay
    >>> earth = CartesianRepresentation(-1 * u.au, 1 * u.R_sun, 0 * u.au)
    >>> mars = CartesianRepresentation(1.524 * u.au, 1 * u.R_sun, 0 * u.au)
    >>> print(shapiro_delay(earth, mars, "sun").to(u.us).round(1))
    123.6 us
    """
    body = checked_body(body)
    with one_warning():
        points = _point(a), _point(b)
        axes = {point.axes for point in points if isinstance(point, State)}
        if body != "earth" or None in axes:
            start, end = (_from_centre(point, body) for point in points)
        elif len(axes) > 1:
            start, end = map(_earth_fixed, points)
        else:
            start, end = (p.position if isinstance(p, State) else p for p in points)
    # Plain vectors may be in any axes, so the Earth is then its inscribed sphere.
    obstacles.flag({body: obstacles.passes_through(start, end, body, bool(axes))})
    return quantity(obstacles.delays(start, end, body, read_gamma(gamma))[0], u.s)
