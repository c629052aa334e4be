"""The checks that every function here makes of its arguments."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
from astropy.time import Time

from ..earth.arrays import Array
from ..earth.cip import check_range
from ..earth.dates import since_j2000
from ..exceptions import one_warning
from ..scales import route

_T = TypeVar("_T")


def tt_days(time: Time) -> Array:
    """Return the days of TT since J2000.0, with a warning beyond the model's range."""
    with one_warning():
        days = np.asarray(since_j2000(*route.dates_in(time, "tt")))
        check_range(days)
    return days


def choose(options: Mapping[str, _T], name: str, kind: str = "method") -> _T:
    """Return the option of that name, or say which there are."""
    if not isinstance(name, str) or name not in options:
        raise ValueError(f"unknown {kind} {name!r}; use one of {list(options)}")
    return options[name]
