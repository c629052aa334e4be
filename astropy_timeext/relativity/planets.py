"""The Sun, Moon and planets, from astropy's ``solar_system_ephemeris``."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..bodies import orbits
from ..earth.arrays import Array, blockwise
from ..earth.constants import GM, C
from ..earth.dates import DAY, J2000, JD, since_j2000
from ..earth.interpolation import fastest


class Figure(NamedTuple):
    """Enough about a body to tell when a point is too near it."""

    radius: float  # polar, rounded down (m)
    bulge: float  # roughly, the J2 that a barycentric rate leaves out
    builtin_error: float  # of astropy's built-in position (m)


# The errors are the largest against DE440 over 1950-2050.
FIGURES = {
    "sun": Figure(695e6, 0.0, 130e3),
    "mercury": Figure(2438e3, 5e-5, 1300e3),
    "venus": Figure(6051e3, 4e-6, 3100e3),
    "earth": Figure(6356e3, 2e-5, 130e3),
    "moon": Figure(1735e3, 2e-4, 140e3),
    "mars": Figure(3376e3, 2e-3, 27e6),
    "jupiter": Figure(66854e3, 1.5e-2, 170e6),
    "saturn": Figure(54364e3, 1.6e-2, 540e6),
    "uranus": Figure(24973e3, 3e-3, 1200e6),
    "neptune": Figure(24341e3, 3e-3, 250e6),
    "pluto": Figure(1188e3, 0.0, 0.0),
}
# A point this near a body's centre stands for the body itself (m).
AT_CENTRE = 1e3
_REACH = 8.0  # how far an interpolant's nodes may lie from the dates it serves (d)


def body_names(names: str | Iterable[str]) -> list[str]:
    """Return one name or several as a checked list without repeats."""
    listed = [names] if isinstance(names, str) else names
    return list(dict.fromkeys(map(orbits.checked_body, listed)))


def _ephemeris() -> orbits.Orbits:
    # Never the next best: ERFA's series in place of a kernel would cost seconds.
    return orbits.choices(None)[0]


def is_builtin() -> bool:
    """Return whether positions come from ERFA's series, and not from a kernel."""
    return isinstance(_ephemeris(), orbits.Analytic)


def all_but(exclude: str | Iterable[str]) -> list[str]:
    """Return the bodies of the current ephemeris, less some."""
    left_out = body_names(exclude) + ["pluto"] * is_builtin()
    return [body for body in GM if body not in left_out]


def rate_error(body: str, distance: Array) -> Array:
    """Return how wrong a clock's rate may be at a distance from ``body``."""
    radius, bulge, error = FIGURES[body]
    relative = bulge * (radius / distance) ** 2 + is_builtin() * error / distance
    return GM[body] / C**2 * relative / distance


def radian_time(body: str, distance: Array) -> Array:
    """Return the time in which a circular orbit turns a radian (s).

    It is infinite near the surface, where a clock is not in orbit.
    """
    in_space = distance > 1.02 * FIGURES[body].radius
    return np.where(in_space, distance * np.sqrt(distance / GM[body]), np.inf)


def sampler(
    bodies: Sequence[str], days: Array, exact: bool = False
) -> Callable[[Array], Array]:
    """Return a function from a 1-d part of ``days`` to barycentric states (SI).

    They are indexed by body, order of derivative, axis and date. Dense dates are
    interpolated, to under a metre, unless ``exact`` and a kernel makes that matter.
    """
    ephemeris = _ephemeris()
    exact = exact and not is_builtin()
    for body in bodies if days.size else ():
        span = ephemeris.span(body, days.min())
        if span is None or days.max() > span[1]:
            raise orbits.not_covered(body, days, [ephemeris])
        exact = exact or days.min() - _REACH < span[0] or days.max() + _REACH > span[1]

    def look_up(days: Array, rates: bool) -> Array:
        found = ephemeris.states(days)
        return np.reshape([found[body] for body in bodies], (1, -1, len(days)))

    sample = look_up if exact or not bodies else fastest(look_up, days)
    return lambda part: sample(part, False).reshape(len(bodies), 2, 3, len(part))


def states(bodies: Sequence[str], tdb: JD, exact: bool = False) -> Array:
    """Return barycentric states, by body, order of derivative, date and then axis."""
    days = np.asarray(since_j2000(*tdb))
    if exact:
        # One double holds a date only to 3 cm of the Earth's orbit. So look up one that
        # it holds exactly, even in seconds, and move on from there.
        days = np.rint(days * 2**24) / 2**24
    sample = sampler(bodies, days, exact)
    rows = 6 * len(bodies)
    flat = blockwise(lambda part: sample(part).reshape(rows, -1), days, outputs=rows)
    result = flat.reshape(len(bodies), 2, 3, *days.shape)
    if exact:
        result[:, 0] += result[:, 1] * (((tdb[0] - J2000) - days) + tdb[1]) * DAY
    return np.moveaxis(result, 2, -1)
