"""How fast an ideal clock runs."""

from collections.abc import Iterable
from typing import Any

from astropy import units as u
from astropy.coordinates import EarthLocation
from astropy.time import Time

from ..exceptions import one_warning
from .coordinates import read_state
from .fields import Field
from .references import rate_against
from .trajectory import Trajectory
from .values import quantity


def clock_rate(
    coord: Any,
    obstime: Time | None = None,
    *,
    scale: str = "tt",
    harmonics: Any = None,
    tides: bool | str | Iterable[str] = True,
    height_above_geoid: u.Quantity | None = None,
    exclude: str | Iterable[str] = (),
) -> u.Quantity:
    """Return d(tau)/d(TT) - 1, the fraction by which an ideal clock runs fast.

    **Near the Earth**, out to 2 million km, this is ``L_G - (U + v**2 / 2) / c**2``.
    The harmonics left out by default are worth roughly 1e-14 on the ground, 5e-15 in
    low orbit and 2e-17 in a navigation orbit. For a clock on the ground, give
    ``height_above_geoid``: the height of an `~astropy.coordinates.EarthLocation` is
    above the ellipsoid, which is up to 100 m (1e-14, or 1 ns a day) from the geoid.

    **Across the solar system** it has the terms in 1/c^4, and the Sun, Moon and
    planets from `~astropy.coordinates.solar_system_ephemeris`, and an allowance for
    the small bodies. Far from them all it is good to 1e-16 with a JPL kernel and
    1e-13 without; against TT or TCG, astropy's series for TDB adds 4e-15. Where a
    body is near enough to cost 1e-13 there is an `AccuracyWarning`. At a body's very
    centre its own potential is left out, which gives that body's coordinate time.

    Parameters
    ----------
    coord : frame, `~astropy.coordinates.SkyCoord` or `~astropy.coordinates.EarthLocation`
        Positions and velocities of any shape, from the centre of the Earth (ITRS,
        GCRS, TEME and so on), of the solar system (ICRS) or of the Sun. An
        Earth-fixed position without a velocity is at rest, **even if it is a
        satellite's**. A barycentric trajectory, sampled as for `proper_time`, can do
        without velocities.
    obstime : `~astropy.time.Time`, optional
        The time, if ``coord`` has none. Only an ``EarthLocation`` can do without, and
        its rate is then without the tides (under 7e-17).
    scale : {"tt", "tcg", "tdb", "tcb"}, optional
        What the clock is compared with; the last two only if it is barycentric. TT
        and TCG are then those of the geocentre at the same TDB, as astropy has them.
    harmonics : mapping or array, optional
        Fully normalised coefficients of the Earth's potential, in place of
        `DEFAULT_HARMONICS`: ``{(degree, order): (C, S)}``, or an array with shape
        ``(2, degrees, orders)``. They are taken for a radius of 6378136.6 m. Use
        ``{}`` for a spherical Earth.
    tides : bool, str or sequence of str, optional
        The bodies whose tidal potential acts near the Earth; `True` is the Moon and
        Sun. The Earth is taken as rigid.
    height_above_geoid : `~astropy.units.Quantity` ['length'], optional
        For a clock under 100 km up. The Earth's potential then comes from this and
        normal gravity, which is good to a part in 10,000 of the rate.
    exclude : str or sequence of str, optional
        Bodies whose potential is left out for a barycentric clock.

    Returns
    -------
    `~astropy.units.Quantity` ['dimensionless']

    See Also
    --------
    proper_time, kepler_rate

    References
    ----------
    Recommendation ITU-R TF.2018; IERS Conventions (2010), chapter 10; IAU 2000
    Resolution B1.5.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import ITRS, EarthLocation
    >>> from astropy_timeext.relativity import clock_rate
    >>> geostationary = ITRS([42164, 0, 0] * u.km, obstime="2020-01-01")
    >>> print(clock_rate(geostationary).to(u.us / u.day).round(2))
    46.58 us / d
    >>> boulder = EarthLocation.from_geodetic(-105.26, 40.0, 1634)
    >>> print(f"{clock_rate(boulder, height_above_geoid=1650 * u.m):.3e}")
    1.799e-13
    """  # noqa: E501
    with one_warning():
        state = read_state(coord, obstime)
        time = state.time if isinstance(coord, EarthLocation) else state.obstime
        if state.barycentric and state.velocity is None and state.obstime.size > 1:
            trajectory = Trajectory(state)
            state = trajectory.with_velocity()
            trajectory.require_smooth()
        rate = Field(harmonics, tides, height_above_geoid, exclude).rate(state).value
        return quantity(rate_against(rate, state, scale), u.one, time)
