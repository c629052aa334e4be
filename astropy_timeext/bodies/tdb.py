"""TDB - TT, at the Earth's centre or at a clock near the Earth."""

from typing import Any

import numpy as np
from astropy import units as u
from astropy.coordinates import EarthLocation
from astropy.time import Time

from ..earth.arrays import Array
from ..earth.constants import L_G
from ..earth.dates import J2000
from ..exceptions import choose, one_warning
from ..scales import route
from . import moyer
from .clocks import as_frame, gcrs_position, orbit_term
from .ephemeris import TimeEphemeris
from .inputs import near_tdb
from .orbits import covering, evaluate
from .position import position_term
from .scales import seconds_since_1977


def tdb_minus_tt(
    time: Time, clock: Any = None, method: str = "integrated", *, terms: bool = False
) -> u.Quantity | dict[str, u.Quantity]:
    """Return TDB - TT at the Earth's centre, a ground station or a satellite.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instants, in any scale.
    clock : `~astropy.coordinates.EarthLocation`, frame or ``SkyCoord``, optional
        Where the clock is; it broadcasts against ``time``. A frame is a geocentric
        GCRS, ITRS, TIRS or CIRSP03 whose ``obstime``, if it has one, is ``time``. The
        default is the ``location`` of ``time`` or, without one, the Earth's centre.
    method : {"integrated", "moyer"}, optional
        ``"integrated"`` reads a time ephemeris made from DE440, and is good to a
        nanosecond over 1900-2100. Outside those years it continues as a
        `~astropy_timeext.relativity.CoordinateScale` does.

        ``"moyer"`` is Moyer's closed expression in the positions and velocities of
        the Earth, Moon, Sun, Jupiter and Saturn, from astropy's current
        `~astropy.coordinates.solar_system_ephemeris`. Over 1900-2100 it is within
        8 us of ``"integrated"``.
    terms : bool, optional
        Whether to return the terms in place of their sum.

    Returns
    -------
    `~astropy.units.Quantity` ['time'], or a dict of them
        The terms of ``"integrated"`` are ``geocentric`` and ``position``. Those of
        ``"moyer"`` are ``annual``, ``lunar``, ``jupiter``, ``saturn``, ``solar``,
        ``position`` and ``orbit``.

    Raises
    ------
    ValueError
        Outside the years 1000 to 3000, unless the current ephemeris covers the dates.

    Notes
    -----
    ``"integrated"`` is the difference of the two coordinate times at the clock's event.
    For a clock in orbit ``"moyer"`` has one term more, ``orbit`` = 2 r.v/c^2, and so
    needs a velocity. That term is the periodic lag of a freely falling clock behind
    TT: with it, the result is TDB less the reading of a clock whose mean rate is
    steered to TT, as those of GPS are.

    Astropy's own ``tdb`` comes from ERFA's series, which is about 25 ns below DE440 in
    the 2020s. To convert with this function instead, set ``time.delta_tdb_tt``.

    References
    ----------
    IAU 2000 Resolutions B1.5 and B1.9; IAU 2006 Resolution B3. Moyer (2000),
    Formulation for Observed and Computed Values of Deep Space Network Data Types for
    Navigation, chapter 2.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import EarthLocation
    >>> from astropy.time import Time
    >>> from astropy_timeext.relativity import tdb_minus_tt
    >>> time = Time("2024-01-01", scale="tdb")
    >>> print(tdb_minus_tt(time).to(u.us).round(2))
    -119.21 us
    >>> goldstone = EarthLocation.from_geodetic(-116.89, 35.43, 1000)
    >>> parts = tdb_minus_tt(time, goldstone, "moyer", terms=True)
    >>> print(parts["position"].to(u.us).round(2))
    -1.65 us
    """
    geocentric = choose({"integrated": _integrated, "moyer": _moyer}, method)
    with one_warning():
        days = near_tdb(time)
        clock = time.location if clock is None else clock
        frame = None if clock is None else as_frame(clock, time)
        central = geocentric(days)
        parts = {name: route.like(time, value, u.s) for name, value in central.items()}
        position = orbit = 0 * u.s
        if frame is not None:
            position = position_term("earth", time, gcrs_position(frame, time))
            if method == "moyer":
                orbit = orbit_term(frame, fixed=isinstance(clock, EarthLocation))
    parts["position"] = position
    if method == "moyer":
        parts["orbit"] = orbit
    total = sum(parts.values(), 0 * u.s)
    if not terms:
        return total
    zero = 0 * total  # gives every term the shape and mask of the sum
    return {name: part + zero for name, part in parts.items()}


def _integrated(days: Array) -> dict[str, Array]:
    # Without orbits the scales keep only the mean rate, which here is zero.
    covering("earth", days, None)
    ephemeris = TimeEphemeris("earth")
    ephemeris.check(days)
    tcg_minus_tdb = ephemeris(days)
    tcg_elapsed = seconds_since_1977(np.array(J2000), days) + tcg_minus_tdb
    return {"geocentric": L_G * tcg_elapsed - tcg_minus_tdb}


def _moyer(days: Array) -> dict[str, Array]:
    orbits = covering("earth", days, None)
    values = evaluate(moyer.terms, orbits, days, outputs=len(moyer.NAMES))
    return dict(zip(moyer.NAMES, values, strict=True))
