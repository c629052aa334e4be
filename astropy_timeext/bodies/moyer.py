"""The terms of Moyer's vector expression for TDB - TT at the Earth's centre."""

import numpy as np

from ..earth.arrays import Array
from ..earth.constants import GM, C
from .orbits import States
from .rates import dot

NAMES = ("annual", "lunar", "jupiter", "saturn", "solar")


def terms(states: States) -> Array:
    """Return the terms (s), in the order of `NAMES`."""
    sun, earth, moon = states["sun"], states["earth"], states["moon"]
    pair = earth + (moon - earth) * (GM["moon"] / (GM["earth"] + GM["moon"]))

    def radial(state: Array) -> Array:
        return dot(*(state - sun))

    products = [
        2 * radial(pair),
        dot(pair[1], earth[0] - pair[0]),
        *(
            GM[name] / (GM["sun"] + GM[name]) * radial(states[name])
            for name in ("jupiter", "saturn")
        ),
        dot(sun[1], pair[0] - sun[0]),
    ]
    return np.array(products) / C**2
