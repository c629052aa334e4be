"""The reference systems in which a signal's path is solved."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from astropy.time import Time

from ..earth.arrays import Array, blockwise
from ..earth.constants import GM, L_B, L_G, C
from ..earth.dates import JD, add_seconds, since_j2000
from ..earth.gravity import OMEGA
from ..earth.rotation import Axes
from ..scales import route
from ..scales.registry import descends_from
from ..scales.standard import UT1_FROM_TAI
from . import obstacles, planets
from .ends import End
from .references import tdb_less_tt
from .states import EARTH_SPHERE, State
from .values import dot, norm, time_of


@dataclass(frozen=True, eq=False)
class Event:
    """An end of the path, at an instant."""

    position: Array
    dates: JD  # in the scale of the space
    end_dates: JD  # in the scale of the end
    lead: Any  # the scale of the space less TT, there (s)


class Gravity(NamedTuple):
    """What the bodies do to a path."""

    shapiro: Array
    bending: Array
    blocked: dict[str, Any]


class Space(ABC):
    """A reference system. ``shrink`` turns the user's lengths into its own."""

    scale: str
    axes = Axes.GCRS  # of whatever is near the Earth

    def __init__(self, time: Time, gamma: Array, shrink: float) -> None:
        self.gamma, self.shrink = gamma, shrink
        # A UT1 - UTC set on the time holds for the whole path. It is kept as UT1 - TAI,
        # since there may be a leap second on the way.
        self._given = {}
        if (context := route.context_of(time)).ut1_utc is not None:
            tai = route.dates_in(time, "tai", context)
            self._given["ut1"] = UT1_FROM_TAI.offset(*tai, context)

    @abstractmethod
    def dates(self, end: End, time: Time) -> JD:
        """Return the coordinate time of the event at which an end sees ``time``."""

    @abstractmethod
    def event(self, end: End, dates: JD) -> Event:
        """Return where an end is at a coordinate time."""

    @abstractmethod
    def gravity(self, start: Event, stop: Event) -> Gravity:
        """Return the delays on a path, and whether it is blocked."""

    def sagnac(self, start: Event, stop: Event, seconds: Array) -> Array:
        """Return what the turning of the axes adds to a path that takes so long."""
        return np.zeros(())

    def _place(self, end: End, tt: JD) -> Array:
        state = State(end.at(tt), None, end.axes, time_of(tt, "tt"))
        state.require_near_earth(
            f"give the {end.role} in ICRS, and plain vectors with frame='icrs'"
        )
        return state.to(self.axes, self._given).position


class Geocentric(Space):
    """GCRS and TT."""

    scale = "tt"

    def dates(self, end: End, time: Time) -> JD:
        """Return the coordinate time of the event at which an end sees ``time``."""
        return route.dates_in(time, "tt")

    def event(self, end: End, dates: JD) -> Event:
        """Return where an end is at a coordinate time."""
        return Event(self._place(end, dates) * (1 - self.shrink), dates, dates, 0.0)

    def gravity(self, start: Event, stop: Event) -> Gravity:
        """Return the delays on a path, and whether it is blocked."""
        # The Earth's figure needs the true pole, but not the angle of rotation.
        a, b = start.position, stop.position
        if self.axes == Axes.GCRS:
            time = time_of(stop.dates, "tt")
            a, b = (
                State(x, None, self.axes, time).to(Axes.CIRS).position for x in (a, b)
            )
        blocked = obstacles.passes_through(a, b, "earth", about_pole=True)
        return Gravity(*obstacles.delays(a, b, "earth", self.gamma), {"earth": blocked})


class EarthFixed(Geocentric):
    """Axes that turn with the Earth. They are TIRS, so that the spin is about z."""

    axes = Axes.TIRS

    def sagnac(self, start: Event, stop: Event, seconds: Array) -> Array:
        """Return what the turning of the axes adds, to all orders in the angle."""
        a, b = start.position, stop.position
        angle = OMEGA * seconds
        across = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
        along = dot(a[..., :2], b[..., :2])
        growth = 2 * across * np.sin(angle) + 4 * along * np.sin(angle / 2) ** 2
        square = dot(b - a, b - a)
        return (np.sqrt(square + growth) - np.sqrt(square)) / C


class Barycentric(Space):
    """BCRS and TDB. Ends near the Earth are brought in by IAU 2000 Resolution B1.3."""

    scale = "tdb"

    def __init__(
        self, time: Time, gamma: Array, shrink: float, exclude: str | Iterable[str]
    ) -> None:
        super().__init__(time, gamma, shrink)
        self._bodies = planets.all_but(exclude)

    def dates(self, end: End, time: Time) -> JD:
        """Return the coordinate time of the event at which an end sees ``time``."""
        if end.axes is None or descends_from(time.scale, "tdb"):
            return route.dates_in(time, "tdb")
        tt = route.dates_in(time, "tt")
        central = add_seconds(*tt, tdb_less_tt(tt))
        velocity = planets.states(["earth"], central)[0, 1]
        return add_seconds(*central, dot(velocity, self._place(end, tt)) / C**2)

    def event(self, end: End, dates: JD) -> Event:
        """Return where an end is at a coordinate time."""
        central = tdb_less_tt(dates)
        if end.axes is None:
            position = end.at(dates) * (1 - self.shrink * end.from_user)
            return Event(position, dates, dates, central)
        (earth, velocity), (sun, _) = planets.states(["earth", "sun"], dates, True)
        lead = central
        for _ in range(2):  # the TT of the event depends on where it is
            tt = add_seconds(*dates, -lead)
            local = self._place(end, tt)
            shift = dot(velocity, local) / C**2
            lead = central + shift
        contraction = GM["sun"] / C**2 / norm(earth - sun) + (L_B - L_G)
        local = local * (1 - contraction[..., None]) - velocity * shift[..., None] / 2
        return Event(earth + local, dates, tt, lead)

    def gravity(self, start: Event, stop: Event) -> Gravity:
        """Return the delays on a path, and whether it is blocked."""
        days = np.broadcast_arrays(since_j2000(*start.dates), since_j2000(*stop.dates))
        sample = planets.sampler(self._bodies, np.array(days))

        def block(gamma: Array, first: Array, last: Array, *parts: Array) -> list[Any]:
            a, b = np.transpose(parts[:3]), np.transpose(parts[3:])
            early, late = (sample(part).swapaxes(-1, -2) for part in (first, last))
            delays, blocked = np.zeros((2, len(a))), []
            for body, *ends in zip(self._bodies, early, late, strict=True):
                place = _when_passed(a, b, *ends)
                start, stop = a - place, b - place
                apart = np.minimum(norm(start), norm(stop)) > planets.AT_CENTRE
                delays += np.where(apart, obstacles.delays(start, stop, body, gamma), 0)
                through = obstacles.passes_through(start, stop, body, about_pole=True)
                blocked.append(through & apart)
            return [*delays, *blocked]

        parts = *np.moveaxis(start.position, -1, 0), *np.moveaxis(stop.position, -1, 0)
        outputs = 2 + len(self._bodies)
        result = blockwise(block, self.gamma, *days, *parts, outputs=outputs)
        blocked = dict(zip(self._bodies, result[2:] > 0, strict=True))
        return Gravity(result[0], result[1], blocked)


def _when_passed(a: Array, b: Array, early: Array, late: Array) -> Array:
    """Return where a body is when a signal from ``a`` to ``b`` is nearest to it.

    ``early`` and ``late`` are its states at emission and reception; a cubic joins them.
    """
    x = obstacles.nearest_fraction(a - early[0], b - late[0])[:, None]
    seconds, move = norm(b - a)[:, None] / C, late[0] - early[0]
    curve = (1 - x) * (early[1] * seconds - move) - x * (late[1] * seconds - move)
    return early[0] + x * (move + (1 - x) * curve)


_AXES = {"gcrs": Axes.GCRS, "itrs": Axes.ITRS, "icrs": None}


def choose_space(
    ends: list[End],
    time: Time,
    frame: str | None,
    lengths: str | None,
    gamma: Array,
    exclude: str | Iterable[str],
) -> Space:
    """Return the space that the options ask for, and give plain vectors its axes."""
    far = [end.role for end in ends if end.axes is None and not end.bare]
    chosen = frame or ("icrs" if far else "gcrs")
    if chosen not in _AXES:
        raise ValueError(f"frame must be one of {list(_AXES)}, not {frame!r}")
    if far and chosen != "icrs":
        raise ValueError(f"the {far[0]} is barycentric, so frame must be 'icrs'")
    shrinks = {"tdb": 0.0, "tcb": L_B} if chosen == "icrs" else {"tt": 0.0, "tcg": L_G}
    if lengths is not None and lengths not in shrinks:
        raise ValueError(
            f"lengths must be one of {list(shrinks)} for a path in {chosen.upper()}"
        )
    shrink = shrinks[lengths] if lengths else 0.0

    for end in (end for end in ends if end.bare):
        end.axes = _AXES[chosen]
        if frame is None and far:
            near = norm(end.at(route.dates_in(time, "tdb"))) < EARTH_SPHERE
            if np.any(near):
                raise ValueError(
                    f"the {end.role} returns plain vectors that look geocentric, on a "
                    "barycentric path; make it return a GCRS or ITRS frame"
                )
    if chosen == "icrs":
        return Barycentric(time, gamma, shrink, exclude)
    if planets.body_names(exclude):
        raise ValueError("exclude is for a barycentric path")
    return (EarthFixed if chosen == "itrs" else Geocentric)(time, gamma, shrink)
