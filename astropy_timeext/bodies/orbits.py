"""Where the bodies are, by ERFA's series or a JPL kernel. Nothing is downloaded.

Dates are days of TDB since J2000.0.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import erfa
import numpy as np
from astropy.coordinates import solar_system_ephemeris

from ..earth.arrays import Array, blockwise
from ..earth.constants import GM
from ..earth.dates import DAY, J2000, MJD_ZERO
from ..earth.interpolation import fastest
from ..exceptions import dates_of

# For each body, its barycentric position (m) and velocity (m/s), then axis and date.
States = dict[str, Array]
Span = tuple[float, float]

_PLANETS = {"mercury": 1, "venus": 2, "mars": 4, "jupiter": 5}
_PLANETS |= {"saturn": 6, "uranus": 7, "neptune": 8}
# The NAIF codes of the steps from the barycentre. A planet includes its moons.
_CHAINS = {name: [(0, code)] for name, code in _PLANETS.items()} | {
    "sun": [(0, 10)],
    "earth": [(0, 3), (3, 399)],
    "moon": [(0, 3), (3, 301)],
    "pluto": [(0, 9)],
}
_ICRF = 1  # NAIF's code for the axes


def mjd_span(days: Array | Span) -> Span:
    """Return the first and last of some dates as MJDs."""
    return np.min(days) + J2000 - MJD_ZERO, np.max(days) + J2000 - MJD_ZERO


@dataclass(frozen=True)
class Analytic:
    """ERFA's series, combined as in astropy's ``"builtin"`` ephemeris."""

    # The error (s) worth allowing in an integral of them; they are no better.
    tolerance: ClassVar = 1e-8
    reach: ClassVar = 365625.0  # ERFA vouches for the years 1000 to 3000

    def __str__(self) -> str:
        return "the built-in ephemeris"

    def span(self, body: str, day: float) -> Span | None:
        """Return the unbroken range of dates that holds ``day``, if there is one."""
        covered = body != "pluto" and abs(day) <= self.reach
        return (-self.reach, self.reach) if covered else None

    def states(self, days: Array) -> States:
        """Return the states at a 1-d array of dates."""

        def si(pv: Any) -> Array:
            return np.array([pv["p"].T, pv["v"].T / DAY]) * erfa.DAU

        from_sun, earth = map(si, erfa.ufunc.epv00(J2000, days)[:2])
        sun = earth - from_sun
        return {
            "sun": sun,
            "earth": earth,
            "moon": earth + si(erfa.ufunc.moon98(J2000, days)),
        } | {
            name: sun + si(erfa.ufunc.plan94(J2000, days, code)[0])
            for name, code in _PLANETS.items()
        }


@dataclass(frozen=True)
class Kernel:
    """A planetary ephemeris in an SPK file."""

    path: str
    stamp: tuple[int, int]  # so that no cache outlives the file's contents
    tolerance: ClassVar = 1e-12

    @classmethod
    def at(cls, path: str) -> "Kernel":
        """Return the kernel that is now at ``path``."""
        status = os.stat(path)
        return cls(os.path.abspath(path), (status.st_size, status.st_mtime_ns))

    def __str__(self) -> str:
        return f"the kernel {self.path}"

    def span(self, body: str, day: float) -> Span | None:
        """Return the unbroken range of dates that holds ``day``, if there is one."""
        first, last = -np.inf, np.inf
        for spans in _coverage(self):
            found = [span for span in spans if span[0] <= day <= span[1]]
            if not found:
                return None
            first, last = max(first, found[0][0]), min(last, found[0][1])
        return first, last

    def states(self, days: Array) -> States:
        """Return the states at a 1-d array of dates that the kernel covers."""
        with self.segments() as segments:
            steps = {pair: _step(found, days) for pair, found in segments.items()}
        return {
            name: np.sum([steps[pair] for pair in chain], axis=0)
            for name, chain in _CHAINS.items()
        }

    @contextmanager
    def segments(self) -> Iterator[dict[tuple[int, int], list[Any]]]:
        """Open the file and give the segments of each step, in the file's order."""
        try:
            from jplephem.spk import SPK
        except ImportError:
            raise ModuleNotFoundError(
                "reading a JPL kernel needs jplephem: pip install astropy-timeext[jpl]"
            ) from None
        try:
            kernel = SPK.open(self.path)
        except Exception as error:
            raise ValueError(f"cannot read {self} as an SPK file: {error}") from error
        with kernel:
            yield {
                pair: [
                    segment
                    for segment in kernel.segments
                    if (segment.center, segment.target, segment.frame) == (*pair, _ICRF)
                ]
                for chain in _CHAINS.values()
                for pair in chain
            }


Orbits = Analytic | Kernel


def _limits(segment: Any) -> Span:
    return segment.start_second / DAY, segment.end_second / DAY


def _step(segments: list[Any], days: Array) -> Array:
    """Evaluate each date by the last segment that holds it, as SPICE does."""
    state = np.full((2, 3, len(days)), np.nan)
    for segment in segments:
        first, last = _limits(segment)
        if np.any(held := (first <= days) & (days <= last)):
            km, km_per_day = segment.compute_and_differentiate(J2000, days[held])
            state[..., held] = km[:3] * 1e3, km_per_day[:3] * (1e3 / DAY)
    return state


@lru_cache(maxsize=16)
def _coverage(kernel: Kernel) -> list[list[Span]]:
    """Return the unbroken ranges of each step. DE441 has two segments in each."""
    coverage = []
    with kernel.segments() as steps:
        for segments in steps.values():
            spans: list[Span] = []
            for first, last in sorted(map(_limits, segments)):
                if spans and first <= spans[-1][1]:
                    first, last = spans[-1][0], max(last, spans.pop()[1])
                spans.append((first, last))
            coverage.append(spans)
    return coverage


def checked_body(body: str) -> str:
    """Return the name of a body in lower case."""
    if not isinstance(body, str) or body.lower() not in GM:
        raise ValueError(f"unknown body {body!r}; use one of {list(GM)}")
    return body.lower()


def checked_ephemeris(ephemeris: str | os.PathLike[str] | None) -> str | None:
    """Return `None`, ``"builtin"`` or the absolute path of a file."""
    if ephemeris is None or ephemeris == "builtin":
        return None if ephemeris is None else "builtin"
    if not isinstance(ephemeris, str | os.PathLike):
        raise TypeError(
            "ephemeris must be None, 'builtin' or the path of a JPL kernel, "
            f"not {type(ephemeris).__name__}"
        )
    if not os.path.isfile(ephemeris):
        raise FileNotFoundError(
            f"there is no kernel file {os.fspath(ephemeris)!r}. This package downloads "
            "nothing: give a path, or have astropy fetch a kernel with "
            "solar_system_ephemeris.set and leave ephemeris as None"
        )
    return os.path.abspath(ephemeris)


def choices(ephemeris: str | None) -> list[Orbits]:
    """Return what a checked ``ephemeris`` allows, the best first."""
    if ephemeris is not None:
        return [Analytic() if ephemeris == "builtin" else Kernel.at(ephemeris)]
    if (kernel := solar_system_ephemeris.kernel) is None:
        return [Analytic()]
    return [Kernel.at(kernel.daf.file.name), Analytic()]


def not_covered(body: str, days: Array | Span, tried: Iterable[Orbits]) -> ValueError:
    """Return the error for dates that no ephemeris at hand reaches."""
    return ValueError(
        f"{dates_of(*mjd_span(days))}: out of reach for {body!r} of "
        f"{' and '.join(map(str, tried))}. The built-in ephemeris has the years 1000 "
        "to 3000, and no Pluto; a kernel must hold the Sun, Moon, planets and Pluto "
        "at every date needed"
    )


def covering(body: str, days: Array, ephemeris: str | None) -> Orbits:
    """Return the best ephemeris that covers all of ``days``."""
    tried = choices(ephemeris)
    if not days.size:
        return tried[0]
    for orbits in tried:
        span = orbits.span(body, days.min())
        if span and days.max() <= span[1]:
            return orbits
    raise not_covered(body, days, tried)


def evaluate(
    function: Callable[[States], Array], orbits: Orbits, days: Array, outputs: int
) -> Array:
    """Return a smooth ``function`` of the states, by quantity and then date."""

    def exact(days: Array, rates: bool) -> Array:
        values = blockwise(lambda d: function(orbits.states(d)), days, outputs=outputs)
        return values[None]

    # The series are slow. A kernel is not, and may end before an interpolant's nodes.
    sample = fastest(exact, days) if isinstance(orbits, Analytic) else exact
    return blockwise(lambda block: sample(block, False)[0], days, outputs=outputs)
