"""Settings for the constants that no standards body has yet fixed."""

from typing import Any

from astropy import units as u
from astropy.utils.state import ScienceState

# Over the potential at the Sun's surface, 2.1e-6, so no real body is refused.
LARGEST_CONSTANT = 1e-5


def checked_constant(value: Any) -> float:
    """Return a surface potential over c squared as a float."""
    try:
        number = u.Quantity(value, u.one).value
        if number.shape == () and 0 <= float(number) < LARGEST_CONSTANT:
            return float(number)
    except (TypeError, ValueError):
        pass
    raise ValueError(
        "a surface constant is the potential divided by c squared: one plain number "
        f"from 0 to {LARGEST_CONSTANT:g}, not {value!r}"
    )


class _SurfaceConstant(ScienceState):
    @classmethod
    def validate(cls, value: Any) -> float:
        """Check that ``value`` could be a surface potential over c squared."""
        return checked_constant(value)


class lunar_surface_constant(_SurfaceConstant):
    """L_L, the fraction by which ``tl`` runs slower than ``tcl``.

    The default, 3.13905e-11, **is a proposal and not an adopted constant**: the IAU
    has defined TCL but no surface time. It is the potential at a radius of 1738 km,
    over c squared. Each kilometre of radius changes it by 1.8e-14, which has moved
    ``tl`` by 27 us between 1977 and 2025. Quote the value with your results.

    A `~astropy.time.Time` does not carry the value, and conversions that it has
    already cached do not change.

    References
    ----------
    Turyshev, Williams, Boggs and Park (2025), Astrophys. J. 985, 140.

    Examples
    --------
    >>> import astropy_timeext as tx
    >>> from astropy.time import Time
    >>> with tx.relativity.lunar_surface_constant.set(3.1e-11):
    ...     print(Time("2030-01-01", scale="tcl", precision=6).tl)
    2029-12-31 23:59:59.948152
    """

    _value = 3.13905e-11


class mars_surface_constant(_SurfaceConstant):
    """L_M, the fraction by which ``tm`` runs slower than ``tcm``.

    The default, 1.403e-10, is a published value and **not an adopted constant**. It is
    GM/(R c^2) at the equatorial radius. Flattening and rotation would make it
    1.408e-10, and ``tm`` 0.04 us a day slower. Quote the value with your results.

    A `~astropy.time.Time` does not carry the value, and conversions that it has
    already cached do not change.

    References
    ----------
    Recommendation ITU-R TF.2018 (2012).

    Examples
    --------
    >>> import astropy_timeext as tx
    >>> from astropy.time import Time
    >>> with tx.relativity.mars_surface_constant.set(1.408e-10):
    ...     print(Time("2030-01-01", scale="tcm", precision=6).tm)
    2029-12-31 23:59:59.764508
    """

    _value = 1.403e-10
