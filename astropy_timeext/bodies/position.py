"""The difference that a clock's place makes to a body's coordinate time."""

import os

from astropy import units as u
from astropy.coordinates import BaseRepresentation
from astropy.time import Time

from ..earth.constants import C
from ..scales import route
from .inputs import check_shapes, near_tdb
from .orbits import checked_body, checked_ephemeris, covering, evaluate


def position_term(
    body: str,
    time: Time,
    position: BaseRepresentation,
    ephemeris: str | os.PathLike[str] | None = None,
) -> u.Quantity:
    """Return v.R/c^2, what TCB - TCX gains at a clock away from a body's centre.

    ``tcl``, ``tl``, ``tcm`` and ``tm`` are read at the body's centre. At the same TDB,
    they read this much **less** at the clock. The term reaches 0.6 us on the surface of
    the Moon and 1 us on that of Mars.

    Parameters
    ----------
    body : str
        As for `CoordinateScale`.
    time : `~astropy.time.Time`
        The instants, in any scale.
    position : `~astropy.coordinates.CartesianRepresentation`
        Of the clock from the body's centre, **in the axes of the ICRS** and not in
        axes that turn with the body. Other representations of a length will do. It
        broadcasts against ``time``.
    ephemeris : str or path-like, optional
        Where the body's barycentric velocity v comes from: the path of a JPL kernel,
        or ``"builtin"``. The default is astropy's current
        `~astropy.coordinates.solar_system_ephemeris` if it covers the dates, and
        ``"builtin"`` if not.

    Returns
    -------
    `~astropy.units.Quantity` ['time']

    Notes
    -----
    The terms in 1/c^4 are left out; they are 4e-8 of the result. ERFA's orbits run from
    the year 1000 to 3000. For each 1000 km from the centre, over 1900-2100, they cost
    2 ps at the Moon, 0.05 ns at Mars and 0.5 ns at worst.

    This is a difference between coordinate times. It has nothing of the clock's own
    rate, which depends on its height and speed.

    References
    ----------
    IAU 2000 Resolution B1.5; IAU 2024 Resolution II.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import CartesianRepresentation
    >>> from astropy.time import Time
    >>> from astropy_timeext.relativity import position_term
    >>> lander = CartesianRepresentation([1737.4, 0, 0] * u.km)
    >>> time = Time("2030-01-01", scale="tdb", precision=9)
    >>> term = position_term("moon", time, lander)
    >>> print(term.to(u.ns).round())
    -559.0 ns
    >>> print(time.tcl - term)
    2030-01-01 00:00:01.136933224
    """
    body, ephemeris = checked_body(body), checked_ephemeris(ephemeris)
    days = near_tdb(time)
    if not isinstance(position, BaseRepresentation):
        raise TypeError(
            "position must be a CartesianRepresentation from the body's centre, "
            f"not {type(position).__name__}"
        )
    position = position.to_cartesian()
    if not position.x.unit.is_equivalent(u.m):
        raise u.UnitsError("position must be a length, and not just a direction")
    check_shapes(time, position)
    orbits = covering(body, days, ephemeris)
    velocity = evaluate(lambda states: states[body][1], orbits, days, outputs=3)
    x, y, z = (
        route.like(time, speed / C**2, u.s / u.m) * getattr(position, axis).to(u.m)
        for speed, axis in zip(velocity, "xyz", strict=True)
    )
    return x + y + z
