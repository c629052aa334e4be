"""The solution of one leg of a signal's path."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from astropy import units as u
from astropy.time import Time

from ..earth.arrays import Array
from ..earth.constants import C
from ..earth.dates import JD, add_seconds
from ..exceptions import warn
from ..scales.route import like
from . import obstacles
from .ends import End
from .exceptions import AccuracyWarning
from .spaces import Event, Space
from .values import norm, time_of, where

# Each round gains a factor of v/c, so a step this small leaves under a picosecond.
_LAST_STEP = 1e-9
_WORST_INTERPOLATION = 1e-9


@dataclass(frozen=True, eq=False)
class LightTime:
    """The result of `light_time`. Every attribute has the same shape.

    Durations are in seconds of TT for a path near the Earth, and of TDB for one
    across the solar system.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import ITRS, EarthLocation
    >>> from astropy.time import Time
    >>> from astropy_timeext.relativity import light_time
    >>> satellite = ITRS([42164, 0, 0] * u.km)
    >>> station = EarthLocation.from_geodetic(30, 0)
    >>> path = light_time(satellite, station, Time("2020-01-01"), frame="itrs")
    >>> print(path.sagnac.to(u.ns).round(2), path.shapiro.to(u.ps).round(1))
    109.1 ns 58.6 ps
    """

    total: u.Quantity
    """Coordinate time from emission to reception: the sum of the next five."""
    geometric: u.Quantity
    """The distance from the point of emission to that of reception, over c."""
    sagnac: u.Quantity
    """From the turning of Earth-fixed axes; zero in any others."""
    shapiro: u.Quantity
    """From gravity: the sum of `shapiro_delay` over the bodies."""
    bending: u.Quantity
    """From the bending of the path, which matters only near the Sun."""
    scaling: u.Quantity
    """From lengths that go with TCG or TCB; zero for any others."""
    total_tt: u.Quantity
    """TT at reception less TT at emission.

    It is that of the end itself near the Earth, and of the geocentre at the same TDB
    for a barycentric end.
    """
    emission: Time
    """The coordinate time at which the signal leaves."""
    reception: Time
    """The coordinate time at which it arrives."""
    blocked: Any
    """Whether the path goes through the Earth or another body."""
    interpolation_error: u.Quantity
    """The error from interpolating sampled ends: an estimate, and not a bound."""


@dataclass(frozen=True, eq=False)
class Leg:
    """A solved leg, in plain seconds."""

    space: Space
    start: Event
    stop: Event
    terms: dict[str, Array]
    blocked: dict[str, Any]
    doubt: Array

    @property
    def total(self) -> Array:
        """The coordinate time that the signal takes."""
        return sum(self.terms.values(), np.zeros(()))

    @property
    def total_tt(self) -> Array:
        """TT at reception less TT at emission."""
        return self.total - (self.stop.lead - self.start.lead)

    def result(self, time: Time) -> LightTime:
        """Return the leg for the user, with the mask of ``time``."""
        shape = np.broadcast_shapes(self.total.shape, time.shape)

        def masked(values: Any) -> Any:
            return like(time, np.array(np.broadcast_to(values, shape)))

        def seconds(values: Any) -> u.Quantity:
            return masked(values) * u.s

        def instant(event: Event) -> Time:
            jd1, jd2 = map(masked, event.dates)
            result = time_of((jd1, jd2), self.space.scale)
            result.format, result.precision = "isot", 9
            return result

        blocked = np.any(np.broadcast_arrays(False, *self.blocked.values()), axis=0)
        return LightTime(
            total=seconds(self.total),
            **{name: seconds(term) for name, term in self.terms.items()},
            total_tt=seconds(self.total_tt),
            emission=instant(self.start),
            reception=instant(self.stop),
            blocked=masked(blocked)[()],
            interpolation_error=seconds(self.doubt),
        )


def solve(
    space: Space, transmitter: End, receiver: End, dates: JD, forward: bool
) -> Leg:
    """Solve a leg from its date of emission if ``forward``, and else of reception."""
    known, sought = (transmitter, receiver) if forward else (receiver, transmitter)
    anchor = space.event(known, dates)
    doubt = known.doubt(anchor.end_dates)

    def converge(seconds: Array, delay: Array) -> tuple[Event, Event, Array, Array]:
        for _ in range(50):
            step = seconds if forward else -seconds
            other = space.event(sought, add_seconds(*dates, step))
            start, stop = (anchor, other) if forward else (other, anchor)
            straight = norm(stop.position - start.position) / C
            sagnac = space.sagnac(start, stop, seconds)
            previous, seconds = seconds, straight + sagnac + delay
            if np.all(np.abs(seconds - previous) < _LAST_STEP + 1e-15 * seconds):
                return start, stop, straight, sagnac
        raise ValueError(
            f"the light time does not converge: the {sought.role} jumps, or moves at "
            "nearly the speed of light"
        )

    # Gravity moves the far end too little to change its own delay.
    start, stop, straight, sagnac = converge(np.zeros(()), np.zeros(()))
    shapiro, bending, blocked = space.gravity(start, stop)
    delay = shapiro + bending
    start, stop, straight, sagnac = converge(straight + sagnac + delay, delay)
    other = stop if forward else start
    doubt = doubt + sought.doubt(other.end_dates)
    # The last step is too small to move the end, but its date should have it.
    seconds = straight + sagnac + delay
    other = replace(other, dates=add_seconds(*dates, seconds if forward else -seconds))
    start, stop = (anchor, other) if forward else (other, anchor)

    geometric = straight / (1 - space.shrink)
    terms = {
        "geometric": geometric,
        "sagnac": sagnac,
        "shapiro": shapiro,
        "bending": bending,
        "scaling": 0.0 - space.shrink * geometric,
    }
    return Leg(space, start, stop, terms, blocked, doubt)


def flag_legs(legs: list[Leg], time: Time) -> None:
    """Warn, once for each cause, of blocked paths and of sparse trajectories."""
    blocked: dict[str, Any] = {}
    for leg in legs:
        for body, flags in leg.blocked.items():
            blocked[body] = blocked.get(body, False) | (flags & ~time.mask)
    obstacles.flag(blocked)
    doubt = np.max(np.broadcast_arrays(*(leg.doubt * ~time.mask for leg in legs)), 0)
    if np.any(rough := doubt > _WORST_INTERPOLATION):
        warn(
            f"a trajectory is too sparse or too rough for the signal{where(rough)}: "
            f"its interpolation may cost up to {doubt.max() * 1e9:.2g} ns",
            AccuracyWarning,
        )
