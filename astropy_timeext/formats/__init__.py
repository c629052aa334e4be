"""Time formats. Defining each class registers it with astropy.

Pickles of a `~astropy.time.Time` name its format's class and module, so neither
may move.
"""

from .astronomical import TimeBesselianT, TimeGMAT, TimeJ2000Sec, TimeJDN
from .gnss import TimeGNSSWeek, resolve_week
from .utc import (
    TimeJDUTCLiteral,
    TimeJDUTCQuasi,
    TimeMJDUTCLiteral,
    TimeMJDUTCQuasi,
    TimeUnixLiteral,
)

__all__ = [
    "TimeBesselianT",
    "TimeGMAT",
    "TimeGNSSWeek",
    "TimeJ2000Sec",
    "TimeJDN",
    "TimeJDUTCLiteral",
    "TimeJDUTCQuasi",
    "TimeMJDUTCLiteral",
    "TimeMJDUTCQuasi",
    "TimeUnixLiteral",
    "resolve_week",
]
