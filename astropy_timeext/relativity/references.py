"""The coordinate time scales that a clock can be compared with."""

import numpy as np

from ..earth.arrays import Array
from ..earth.constants import L_B, L_G
from ..earth.dates import DAY, J2000, JD, since_j2000
from ..earth.interpolation import smooth
from ..scales import Context, route
from ..scales.registry import entries
from .states import State

_STEP = 300.0  # for a central difference good to 1e-18 (s)


def own_scale(state: State, scale: str) -> str:
    """Return the coordinate time of a state, if it can be compared with ``scale``."""
    allowed = ["tt", "tcg"] + ["tdb", "tcb"] * state.barycentric
    if scale not in allowed:
        kind = "a barycentric" if state.barycentric else "an Earth-centred"
        raise ValueError(f"scale must be one of {allowed} for {kind} coordinate")
    return "tdb" if state.barycentric else "tt"


def tdb_less_tt(dates: JD) -> Array:
    """Return astropy's TDB - TT at the geocentre (s), at a date in either."""
    return np.asarray(entries["tdb"].scale.offset(*dates, Context()))


def lead(dates: JD, own: str, scale: str) -> Array:
    """Return what ``scale`` reads more than ``own`` (s), at dates in the latter."""
    jd1, jd2 = route.convert(*dates, own, scale, Context())
    return ((jd1 - dates[0]) + (jd2 - dates[1])) * DAY


def rate_against(rate: Array, state: State, scale: str) -> Array:
    """Turn a rate against the state's coordinate time into one against ``scale``."""
    if own_scale(state, scale) == "tdb" and scale in ("tt", "tcg"):
        drift = _tdb_drift(route.dates_in(state.obstime, "tdb"))
        rate = rate + drift * (1 + rate)
    constant = {"tcg": L_G, "tcb": L_B}.get(scale, 0.0)
    return rate - constant * (1 + rate)


def _tdb_drift(dates: JD) -> Array:
    def exact(days: Array) -> Array:
        early, late = (
            tdb_less_tt((np.array(J2000), days + step / DAY))
            for step in (-_STEP, _STEP)
        )
        return (late - early) / (2 * _STEP)

    return smooth(exact, since_j2000(*dates))
