"""The time ephemeris of a body: its coordinate time TCX less TDB, at its centre.

Dates are days of TDB since J2000.0.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from astropy.utils.exceptions import AstropyUserWarning

from .. import data
from ..earth.arrays import Array
from ..earth.constants import T_0, TDB_0
from ..earth.dates import DAY, J2000
from ..exceptions import one_warning, report
from .anchors import anchored
from .integral import GrowingIntegral, Integral
from .orbits import Analytic, Orbits, Span, choices, mjd_span, not_covered
from .rates import rate_against_tdb

# When TCB and every body's coordinate time read T_0. TDB reads TDB_0 more.
ORIGIN = (T_0[0] - J2000) + T_0[1] + TDB_0 / DAY

TABULATED = "earth", "moon", "mars"

# These do not name the body, so that one warning serves all the scales of a date.
_BRIDGED = (
    "{} the tables of 1900-2100, so ERFA's approximate orbits were used. Over "
    "1550-2650 they cost up to 0.1 us for the Earth and Moon and 15 us for Mars; "
    "further out, perhaps 2 us and 2 ms. For better, set astropy's "
    "solar_system_ephemeris to a kernel that runs from the tables to the dates."
)
_MEAN_RATE = (
    "{} the years 1000-3000 of ERFA's orbits, so the mean rate was assumed. Lunar time "
    "may be off by 4 ms and Mars time by 30 ms, or more after many millennia."
)


class EphemerisWarning(AstropyUserWarning):
    """A body's time rests on approximate orbits or a mean rate, for want of better.

    The message names the dates. To avoid it, give astropy's
    `~astropy.coordinates.solar_system_ephemeris` a JPL kernel that covers them.

    Examples
    --------
    >>> import warnings
    >>> import astropy_timeext as tx
    >>> from astropy.time import Time
    >>> with warnings.catch_warnings(
    ...     action="ignore", category=tx.relativity.EphemerisWarning
    ... ):
    ...     print(Time("2105-01-01", scale="tt").tcl.iso)
    2105-01-01 00:00:02.746
    """


@cache
def _table(body: str) -> tuple[Integral, float]:
    """Return a shipped integral, and what to add to it for TCX - TDB."""
    arrays = data.load("time_ephemeris")
    integral = Integral(arrays[f"{body}_edges"], arrays[f"{body}_series"])
    return integral, -TDB_0 - float(integral(np.array(ORIGIN)))


@lru_cache(maxsize=32)
def _integral(body: str, orbits: Orbits, start: float, stop: float) -> GrowingIntegral:
    def rate(days: Array) -> Array:
        return rate_against_tdb(body, orbits.states(days))

    return GrowingIntegral(rate, start, stop, orbits.tolerance)


@dataclass(frozen=True)
class TimeEphemeris:
    """TCX - TDB for a checked ``body`` and ``ephemeris``.

    It is known at first over the range of a table, or only at the origin. From there
    it is carried outward by each ephemeris at hand in turn, as far as that reaches.
    """

    body: str
    ephemeris: str | None = None

    @property
    def _tabulated(self) -> bool:
        return self.ephemeris is None and self.body in TABULATED

    def _anchored(self, orbits: Orbits) -> bool:
        return self._tabulated and isinstance(orbits, Analytic)

    def _known(self) -> Span:
        if not self._tabulated:
            return ORIGIN, ORIGIN
        edges = _table(self.body)[0].edges
        return edges[0], edges[-1]

    def _stretches(self, start: float, day: float) -> Iterator[tuple[Orbits, Span]]:
        """Yield each ephemeris on the way to ``day``, and where it starts and stops."""
        sign = np.sign(day - start)
        for orbits in choices(self.ephemeris):
            endless = self._anchored(orbits)
            span = (-np.inf, np.inf) if endless else orbits.span(self.body, start)
            stop = span[int(sign > 0)] if span else start
            if stop != start and sign * (day - start) > 0:
                yield orbits, (start, stop)
                start = stop

    def _beyond(self, days: Array) -> Iterator[tuple[float, float]]:
        """Yield each end of what is known that is passed, and the furthest date."""
        if days.size:
            first, last = self._known()
            if (earliest := days.min()) < first:
                yield first, earliest
            if (latest := days.max()) > last:
                yield last, latest

    def check_origin(self) -> None:
        """Raise an error if the integral cannot start. No table is read."""
        if self._tabulated:
            return
        tried = choices(self.ephemeris)
        if not any(orbits.span(self.body, ORIGIN) for orbits in tried):
            error = not_covered(self.body, (ORIGIN, ORIGIN), tried)
            raise ValueError(f"coordinate time is counted from {error}")

    def check(self, days: Array, margin: float = 0.0) -> None:
        """Refuse dates over ``margin`` out of reach, and warn of approximate ones."""
        with one_warning():
            for end, furthest in self._beyond(days):
                sign, stop = np.sign(furthest - end), end
                for orbits, span in self._stretches(end, furthest):
                    start, stop = span
                    if isinstance(orbits, Analytic) and self.ephemeris is None:
                        self._warn(days[sign * (days - start) > 0], sign)
                if np.any(lost := sign * (days - stop) > margin):
                    raise not_covered(self.body, days[lost], choices(self.ephemeris))

    def _warn(self, days: Array, sign: float) -> None:
        """Report dates that no table or kernel reaches."""
        if self._tabulated:
            side = "after" if sign > 0 else "before"
            far = np.abs(days) > Analytic.reach
            cases = {_BRIDGED.format(side): ~far, _MEAN_RATE.format(side): far}
        else:
            reason = (
                f"the time of {self.body!r} was integrated with ERFA's approximate "
                "orbits, and may be off by 3 ms over 1900-2100 and more beyond. Name a "
                "JPL kernel, or accept this with ephemeris='builtin'."
            )
            cases = {reason: np.ones(days.shape, bool)}
        for reason, applies in cases.items():
            if applies.any():
                report(reason, *mjd_span(days[applies]), EphemerisWarning)

    def _gain(self, orbits: Orbits, span: Span, days: Array) -> Array:
        """Return what is gained over as much of a stretch as each date reaches."""
        if not self._anchored(orbits):
            return _integral(self.body, orbits, *span)(days)
        reached = np.asarray(np.clip(days, min(span), max(span)))
        return anchored(self.body, reached) - anchored(self.body, np.array(span[0]))

    def __call__(self, days: Array) -> Array:
        """Return TCX - TDB (s), held constant where `check` would refuse."""
        if self._tabulated:
            table, constant = _table(self.body)
            seconds = table(np.clip(days, *self._known())) + constant
        else:
            seconds = np.full(days.shape, -TDB_0)
        for end, furthest in self._beyond(days):
            for orbits, span in self._stretches(end, furthest):
                seconds = seconds + self._gain(orbits, span, days)
        return seconds
