"""Time on the Moon, on Mars and on the other bodies of the solar system.

Importing this package registers the scales ``tcl``, ``tl``, ``tcm`` and ``tm``.
"""

from . import builtin  # noqa: F401  (registers the scales)
from .ephemeris import EphemerisWarning
from .position import position_term
from .scales import CoordinateScale, SurfaceScale
from .state import lunar_surface_constant, mars_surface_constant
from .tdb import tdb_minus_tt

__all__ = [
    "CoordinateScale",
    "EphemerisWarning",
    "SurfaceScale",
    "lunar_surface_constant",
    "mars_surface_constant",
    "position_term",
    "tdb_minus_tt",
]
