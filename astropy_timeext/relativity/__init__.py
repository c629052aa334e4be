"""Relativistic clocks and signals, near the Earth and across the solar system."""

from ..bodies.ephemeris import EphemerisWarning
from ..bodies.position import position_term
from ..bodies.scales import CoordinateScale, SurfaceScale
from ..bodies.state import lunar_surface_constant, mars_surface_constant
from ..bodies.tdb import tdb_minus_tt
from .carried import CarriedClock, carried_clock
from .delays import sagnac_delay, shapiro_delay
from .exceptions import AccuracyWarning, BlockedPathWarning
from .harmonics import DEFAULT_HARMONICS
from .kepler import eccentricity_term, eccentricity_term_from_state, kepler_rate
from .links import RoundTrip, light_time, round_trip, two_way_difference
from .paths import LightTime
from .proper import ProperTimeScale, proper_time
from .rates import clock_rate

__all__ = [
    "DEFAULT_HARMONICS",
    "AccuracyWarning",
    "BlockedPathWarning",
    "CarriedClock",
    "CoordinateScale",
    "EphemerisWarning",
    "LightTime",
    "ProperTimeScale",
    "RoundTrip",
    "SurfaceScale",
    "carried_clock",
    "clock_rate",
    "eccentricity_term",
    "eccentricity_term_from_state",
    "kepler_rate",
    "light_time",
    "lunar_surface_constant",
    "mars_surface_constant",
    "position_term",
    "proper_time",
    "round_trip",
    "sagnac_delay",
    "shapiro_delay",
    "tdb_minus_tt",
    "two_way_difference",
]
