"""TCX - TDB outside the tables, without integrating all the way from them.

Its value is stored about every ten years, from DE440 where that reaches. ERFA's orbits
give the shape in between. Dates are days of TDB since J2000.0.
"""

from functools import cache

import numpy as np

from .. import data
from ..earth.arrays import Array
from .integral import STEP, Integral, fit
from .orbits import Analytic, Orbits
from .rates import rate_against_tdb


def integrate(body: str, orbits: Orbits, start: float, stop: float) -> Integral:
    """Return what TCX - TDB gains from ``start``, up to a later date."""
    edges = np.append(np.arange(start, stop, STEP), stop)
    return Integral(
        *fit(
            lambda days: rate_against_tdb(body, orbits.states(days)),
            edges,
            orbits.tolerance,
        )
    )


@cache
def _between(body: str, start: float, stop: float) -> Integral:
    return integrate(body, Analytic(), start, stop)


def anchored(body: str, days: Array) -> Array:
    """Return TCX - TDB (s) plus a constant, at the mean rate past the last anchors."""
    arrays = data.load("time_ephemeris")
    anchors, values = arrays["anchors"], arrays[f"{body}_anchors"]
    within = np.clip(days, anchors[0], anchors[-1])
    mean_rate = np.polyfit(anchors, values, 1)[0]
    seconds = np.array(np.interp(within, anchors, values) + mean_rate * (days - within))

    after = np.searchsorted(anchors, within)
    between = within != anchors[after]
    for index in np.unique(after[between]):
        start, stop = anchors[index - 1 : index + 1]
        gain = _between(body, start, stop)
        here = between & (after == index)
        # Only the departure from a straight line is used, so there are no jumps.
        line = gain(stop) * (days[here] - start) / (stop - start)
        seconds[here] += gain(days[here]) - line
    return seconds
