"""The daily IERS values, as piecewise polynomials in TAI."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Array, horner
from .dates import DAY, MJD_ZERO
from .utc import Utc

# UT1 - TAI (s), polar motion and the celestial pole offsets (rad).
QUANTITIES = ("ut1", "xp", "yp", "dx", "dy")


class Rows(NamedTuple):
    """An IERS table."""

    mjd: Array  # UTC
    values: Array  # by quantity and row, with UT1 - UTC first; NaN where missing
    predicted: Array  # for each quantity, the first predicted MJD, or infinity


class Record:
    """An IERS table, ready to interpolate.

    UT1 - TAI is what is interpolated, because UT1 - UTC has steps.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        whole = np.floor(rows.mjd)
        utc = whole + (MJD_ZERO + 0.5), rows.mjd - whole - 0.5
        tai_minus_utc = Utc().tai_minus_utc(*utc)
        self.nodes = rows.mjd + tai_minus_utc / DAY
        self.values = np.nan_to_num(rows.values)
        self.values[0] -= tai_minus_utc

        # A leap second that only one of the table and ERFA knows leaves a jump.
        adjacent = np.diff(rows.mjd) < 100
        jumps = np.rint(np.diff(self.values[0])) * adjacent
        self.values[0, 1:] -= np.cumsum(jumps)
        unknown = (jumps != 0) & (np.abs(np.diff(rows.values[0])) > 0.5)
        self.unknown_leap = float(rows.mjd[1:][unknown].min(initial=np.inf))

        self._daily = bool(np.all(np.diff(rows.mjd) == 1))

    def interpolate(self, mjd: Array, which: slice, cubic: bool, rates: bool) -> Array:
        """Return the quantities ``which`` at TAI, holding the end values outside."""
        mjd = np.maximum(mjd, self.nodes[0])
        index = self._interval(mjd)
        table = self._cubics if cubic else self._lines
        return horner(table[:, which], index, mjd - self.nodes.take(index), rates)

    def _interval(self, mjd: Array) -> NDArray[np.intp]:
        """Return the last node at or before each date."""
        if not self._daily:
            return np.searchsorted(self.nodes, mjd, side="right") - 1
        # Ten times faster than a search, for dates out of order.
        days = np.minimum(mjd - self.rows.mjd[0], len(self.nodes) - 1)
        index = days.astype(np.intp)
        return index - (mjd < self.nodes.take(index, mode="clip"))

    def row(self, mjd: Array) -> NDArray[np.intp]:
        """Return the last row that the linear interpolation at TAI draws on."""
        rows = np.searchsorted(self.nodes, mjd - 1e-9)
        return np.minimum(rows, len(self.nodes) - 1)

    @cached_property
    def _lines(self) -> Array:
        table = np.zeros((2, *self.values.shape))
        table[0] = self.values
        table[1, :, :-1] = np.diff(self.values) / np.diff(self.nodes)
        return table

    @cached_property
    def _cubics(self) -> Array:
        """Four-point Lagrange polynomials, one-sided in the first and last interval."""
        start = np.arange(len(self.nodes) - 1)
        third = np.where(start > 0, start - 1, 3)
        fourth = np.where(start < start[-1], start + 2, start - 2)
        points = start, start + 1, third, fourth
        x = [self.nodes[i] - self.nodes[start] for i in points]
        d = [self.values[:, i] for i in points]
        for order in (1, 2, 3):  # Newton's divided differences
            for k in range(3, order - 1, -1):
                d[k] = (d[k] - d[k - 1]) / (x[k] - x[k - order])
        table = np.zeros((4, *self.values.shape))
        table[0] = self.values
        table[1, :, :-1] = d[1] - d[2] * x[1] + d[3] * x[1] * x[2]
        table[2, :, :-1] = d[2] - d[3] * (x[1] + x[2])
        table[3, :, :-1] = d[3]
        return table
