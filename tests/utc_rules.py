"""UTC in exact fractions, from the USNO's published formulas."""

from datetime import date, timedelta
from fractions import Fraction as F

import erfa

# From this date, TAI - UTC = A + B (MJD - M).
_PUBLISHED = [
    "1960-01-01",
    "1.4178180",
    "37300",
    "0.001296",
    "1961-01-01",
    "1.4228180",
    "37300",
    "0.001296",
    "1961-08-01",
    "1.3728180",
    "37300",
    "0.001296",
    "1962-01-01",
    "1.8458580",
    "37665",
    "0.0011232",
    "1963-11-01",
    "1.9458580",
    "37665",
    "0.0011232",
    "1964-01-01",
    "3.2401300",
    "38761",
    "0.001296",
    "1964-04-01",
    "3.3401300",
    "38761",
    "0.001296",
    "1964-09-01",
    "3.4401300",
    "38761",
    "0.001296",
    "1965-01-01",
    "3.5401300",
    "38761",
    "0.001296",
    "1965-03-01",
    "3.6401300",
    "38761",
    "0.001296",
    "1965-07-01",
    "3.7401300",
    "38761",
    "0.001296",
    "1965-09-01",
    "3.8401300",
    "38761",
    "0.001296",
    "1966-01-01",
    "4.3131700",
    "39126",
    "0.002592",
    "1968-02-01",
    "4.2131700",
    "39126",
    "0.002592",
]
_MJD_0 = date(1858, 11, 17)


def mjd_of(text):
    return (date.fromisoformat(text) - _MJD_0).days


def iso_of(mjd):
    return str(_MJD_0 + timedelta(mjd))


RULES = [
    (mjd_of(_PUBLISHED[i]), *map(F, _PUBLISHED[i + 1 : i + 4]))
    for i in range(0, len(_PUBLISHED), 4)
] + [
    (mjd_of(f"{year}-{month:02d}-01"), F(seconds), 0, 0)
    for year, month, seconds in erfa.leap_seconds.get().tolist()
    if year >= 1972
]


def tai_minus_utc(day, seconds=0):
    _, a, m, b = max(rule for rule in RULES if rule[0] <= day)
    return a + b * (day + F(seconds) / 86400 - m)


def extra(day):
    """Return the length of a day, less 86400 s."""
    return tai_minus_utc(day + 1) - tai_minus_utc(day, 86400)


def tai_mjd(day, seconds):
    return day + (seconds + tai_minus_utc(day, seconds)) / 86400


STEP_DAYS = [rule[0] - 1 for rule in RULES[1:] if extra(rule[0] - 1)]
