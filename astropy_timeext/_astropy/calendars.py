"""Our calendar in astropy's formats.

Every calendar format goes through ``erfa.dtf2d`` and ``erfa.d2dtf``, so a
stand-in for ``erfa`` in astropy's module of formats serves them all.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import erfa
from astropy.time import formats

from ..earth.calendar import Calendar
from .patches import around
from .times import unmask

_ahead: ContextVar[int] = ContextVar("ahead", default=0)


@contextmanager
def readings_ahead(minutes: int) -> Iterator[None]:
    """Make the calendar formats read and write this far ahead of their scale."""
    token = _ahead.set(minutes)
    try:
        yield
    finally:
        _ahead.reset(token)


class _Erfa:
    """``erfa``, but for the calendar of the scales that have one of ours."""

    def __init__(self, calendar_of: Callable[[str], Calendar | None]) -> None:
        self._calendar_of = calendar_of

    def __getattr__(self, name: str) -> Any:
        return getattr(erfa, name)

    def _calendar(self, scale: Any) -> Calendar | None:
        # The string formats pass the scale as a 1-tuple.
        name = scale[0] if isinstance(scale, tuple) else scale
        return self._calendar_of(name.decode().lower())

    def dtf2d(self, scale: Any, *fields: Any) -> Any:
        calendar = self._calendar(scale)
        if calendar is None:
            return erfa.dtf2d(scale, *fields)
        year, month, day, hour, minute, second = fields
        return calendar.read(year, month, day, hour, minute, second, _ahead.get())

    def d2dtf(self, scale: Any, digits: int, jd1: Any, jd2: Any) -> Any:
        calendar = self._calendar(scale)
        if calendar is None:
            return erfa.d2dtf(scale, digits, jd1, jd2)
        return calendar.write(digits, *unmask(jd1, jd2)[:2], _ahead.get())


def install(
    calendar_of: Callable[[str], Calendar | None],
    any_calendar: Callable[[str], Calendar],
) -> None:
    """Use our calendars, where ``calendar_of`` has one for a scale.

    With `readings_ahead`, which ERFA cannot do, ``any_calendar`` is asked instead.
    """
    formats.erfa = _Erfa(
        lambda name: (any_calendar if _ahead.get() else calendar_of)(name)
    )

    @around(formats.TimeISO, "parse_string")
    def parse_string(original: Any, self: Any, timestr: str, subfmts: Any) -> Any:
        if timestr.endswith("Z") and self.scale == "utc_hist":
            timestr = timestr[:-1]
        return original(self, timestr, subfmts)

    @around(formats.TimeDecimalYear, "set_jds")
    def set_decimal_year(original: Any, self: Any, val1: Any, val2: Any) -> None:
        # Astropy reads the fraction in seconds but writes it in days, so in a year
        # with a step it does not give back what went in.
        scale = self.scale
        if calendar_of(scale) is not None:
            self.scale = "tai"
        original(self, val1, val2)
        self.scale = scale
