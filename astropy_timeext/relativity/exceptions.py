"""The warnings about clocks and signals."""

from astropy.utils.exceptions import AstropyUserWarning


class AccuracyWarning(AstropyUserWarning):
    """A result is less accurate than its function promises.

    Either a trajectory is sampled too sparsely, or a clock is too near a body for
    the model of that body. The message says where, and by about how much.

    Examples
    --------
    >>> import warnings
    >>> import astropy.units as u
    >>> from astropy.coordinates import ITRS
    >>> from astropy.time import Time
    >>> from astropy_timeext.relativity import proper_time
    >>> daily = Time("2020-01-01") + [0, 1, 2, 3] * u.day
    >>> satellite = ITRS(42164 * u.km, 0 * u.km, 0 * u.km, obstime=daily)
    >>> with warnings.catch_warnings(action="error"):
    ...     proper_time(satellite)
    Traceback (most recent call last):
    ...
    astropy_timeext.relativity.exceptions.AccuracyWarning: the gap of 86400 s...
    """


class BlockedPathWarning(AstropyUserWarning):
    """A signal's path goes through the Earth or another body.

    No such signal arrives, and its Shapiro delay has no meaning. `LightTime.blocked`
    says which paths they are.

    Examples
    --------
    >>> import warnings
    >>> from astropy.coordinates import EarthLocation
    >>> from astropy.time import Time
    >>> from astropy_timeext.relativity import BlockedPathWarning, light_time
    >>> paris, perth = EarthLocation.from_geodetic([2, 116], [49, -32])
    >>> with warnings.catch_warnings(action="ignore", category=BlockedPathWarning):
    ...     print(light_time(paris, perth, Time("2020-01-01")).blocked)
    True
    """
