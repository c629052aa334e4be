"""Astropy's Earth orientation and leap-second tables, read without a download."""

import threading
from functools import cache
from typing import Any

import erfa
import numpy as np
from astropy import units as u
from astropy.time import core
from astropy.utils import iers

from ..earth import leaps
from ..earth.arrays import Array
from ..earth.record import Record, Rows

_COLUMNS = (
    ("UT1_UTC", u.s, "UT1Flag"),
    ("PM_x", u.rad, "PolPMFlag"),
    ("PM_y", u.rad, "PolPMFlag"),
    ("dX_2000A", u.rad, "NutFlag"),
    ("dY_2000A", u.rad, "NutFlag"),
)
_FIRST_C04_MJD = 37665
# Earlier rows would disagree with utc_hist, which is UT1 up to 1960.
_FIRST_USABLE_MJD = 37300

_lock = threading.RLock()
_latest: tuple[Any, Record] | None = None


@cache
def load_leap_seconds() -> None:
    """Give ERFA the installed leap seconds, if astropy would on first using UTC.

    Astropy 7 does that, and may download; astropy 8 leaves it to the user.
    """
    state = getattr(core, "_LEAP_SECONDS_CHECK", None)
    if state is not None and state.name == "NOT_STARTED":
        known = erfa.leap_seconds.get()
        installed = iers.LeapSeconds.from_iers_leap_seconds()
        last = installed["year"][-1], installed["month"][-1]
        if not len(known) or last > (known["year"][-1], known["month"][-1]):
            erfa.leap_seconds.update(installed)


def _current_table() -> iers.IERS:
    for table in iers.earth_orientation_table._value, iers.IERS_Auto.iers_table:
        if table is not None:
            return table
    with iers.conf.set_temp("auto_download", False):
        return iers.IERS_Auto.open()


def _plain(column: Any, unit: u.UnitBase) -> Array:
    values = u.Quantity(column, unit if column.unit is None else None).to_value(unit)
    if hasattr(values, "mask"):
        values = values.filled(np.nan)
    return np.asarray(values, dtype=float)


def _rows(table: iers.IERS) -> Rows:
    if missing := {"MJD", "UT1_UTC", "PM_x", "PM_y"} - set(table.colnames):
        raise ValueError(f"the Earth orientation table has no column {sorted(missing)}")
    mjd = _plain(table["MJD"], u.day)
    values = np.full((len(_COLUMNS), len(mjd)), np.nan)
    predicted = np.full(len(_COLUMNS), np.inf)
    for i, (name, unit, flag) in enumerate(_COLUMNS):
        if name in table.colnames:
            values[i] = _plain(table[name], unit)
        if flag in table.colnames:
            predicted[i] = mjd[np.asarray(table[flag]) == "P"].min(initial=np.inf)
    usable = np.isfinite(values[:3]).all(axis=0) & (mjd >= _FIRST_USABLE_MJD)
    if not usable.any() or np.any(np.diff(mjd) <= 0):
        raise ValueError("the Earth orientation table is empty or not in order of date")
    return Rows(mjd[usable], values[:, usable], predicted)


def _from_1962(rows: Rows) -> Rows:
    """Put the IERS C04 series in front of a table that starts later."""
    if rows.mjd[0] <= _FIRST_C04_MJD:
        return rows
    early = _rows(iers.IERS_B.open())
    if early.mjd[0] > _FIRST_C04_MJD:  # the user has opened a file of their own
        early = _rows(iers.IERS_B.read())
    keep = early.mjd < rows.mjd[0]
    return Rows(
        np.concatenate([early.mjd[keep], rows.mjd]),
        np.hstack([early.values[:, keep], rows.values]),
        rows.predicted,
    )


def _fingerprint(table: iers.IERS) -> list[Any]:
    """Summarise the contents, because astropy and users edit tables in place."""
    parts: list[Any] = [len(table)]
    for name in ("MJD", *(column[0] for column in _COLUMNS)):
        if name in table.columns:
            column = table.columns[name]
            bits = np.asarray(column, dtype=float).view(np.int64)
            parts += [column.unit, int(bits.sum())]
    return parts


def current_record() -> tuple[Record, float]:
    """Return the record of astropy's current table, and that table's first MJD."""
    global _latest
    with _lock:
        load_leap_seconds()
        table = _current_table()
        # Holding the table in the key keeps its id from being reused.
        changes = leaps.history()[0]
        key = id(table), id(changes), _fingerprint(table)
        if _latest is None or _latest[0][0] != key:
            rows = _rows(table)
            _latest = (key, rows.mjd[0], table, changes), Record(_from_1962(rows))
        return _latest[1], _latest[0][1]
