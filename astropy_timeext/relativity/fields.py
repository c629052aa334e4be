"""The rate of a clock in the field of the Earth, or of the whole solar system."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from astropy import units as u

from ..bodies.rates import rate_against_tdb
from ..earth import gravity
from ..earth.arrays import Array, blockwise
from ..earth.constants import GM, L_G, C
from ..earth.dates import since_j2000
from ..earth.rotation import Axes
from ..exceptions import warn
from ..scales.route import dates_in
from . import planets
from .exceptions import AccuracyWarning
from .ground import ground_rates
from .harmonics import read_harmonics
from .states import FASTEST, State
from .values import dot, norm, where

_DEEPEST = 6.34e6  # from the Earth's centre, and below any trench or borehole (m)
_WORST_RATE = 1e-13
_NOWHERE = 1e30  # where a body is put so that it has no effect (m)


class Rate(NamedTuple):
    """A clock's rate, and how fast its surroundings can change."""

    value: Array  # less 1: against TT for a geocentric state, otherwise against TDB
    radian: Array  # the least time in which an orbit from here would turn a radian (s)


@dataclass(frozen=True, eq=False)
class Field:
    """What acts on a clock. The fields are the options of `clock_rate`."""

    harmonics: Any = None
    tides: bool | str | Iterable[str] = True
    height_above_geoid: u.Quantity | None = None
    exclude: str | Iterable[str] = ()

    def rate(self, state: State) -> Rate:
        """Return the rate of a clock with this position and velocity."""
        state = state.moving()
        assert state.velocity is not None
        if np.any(fast := norm(state.velocity) > FASTEST):
            raise ValueError(
                f"the speed{where(fast)} is over 1% of that of light, too fast for the "
                "post-Newtonian formula; check the units"
            )
        if not state.barycentric:
            if planets.body_names(self.exclude):
                raise ValueError("exclude is for barycentric coordinates; use tides")
            return self._geocentric(state)
        given = self.harmonics is not None or self.height_above_geoid is not None
        if given or self.tides is not True:
            raise ValueError(
                "harmonics, tides and height_above_geoid are for Earth-centred "
                "coordinates; use exclude to leave a body out"
            )
        return self._barycentric(state, state.velocity)

    def _tide_raisers(self) -> list[str]:
        if isinstance(self.tides, bool | np.bool_):
            return ["moon", "sun"] if self.tides else []
        if "earth" in (bodies := planets.body_names(self.tides)):
            raise ValueError("the Earth raises no tide on itself")
        return bodies

    def _geocentric(self, state: State) -> Rate:
        state.require_near_earth("give it in ICRS")
        distance = norm(state.position)
        if np.any(inside := distance < _DEEPEST):
            raise ValueError(
                f"the position{where(inside)} is inside the Earth, "
                f"{distance[inside][0] / 1e3:g} km from its centre; check the units"
            )
        if state.time is None:  # a place on the ground, at no time in particular
            velocity, inertial = gravity.rotation_velocity(state.position), None
        else:
            inertial = state.to(Axes.GCRS)
            assert inertial.velocity is not None
            velocity = inertial.velocity

        if self.height_above_geoid is None:
            fixed = State(state.position, None, state.axes, state.time).to(Axes.ITRS)
            potential = gravity.potential(
                fixed.position, read_harmonics(self.harmonics)
            )
            rate = L_G - (potential + dot(velocity, velocity) / 2) / C**2
        elif self.harmonics is None:
            rate = ground_rates(state, self.height_above_geoid).sum(axis=0)
        else:
            raise ValueError("height_above_geoid replaces the harmonics; give only one")

        radian = planets.radian_time("earth", distance)
        if (bodies := self._tide_raisers()) and inertial is not None:
            dates = dates_in(inertial.obstime, "tt")  # near enough to TDB for a tide
            earth, *places = planets.states(["earth", *bodies], dates)[:, 0]
            for body, place in zip(bodies, places, strict=True):
                place -= earth
                distance = _checked_distance(body, norm(place - inertial.position))
                far = norm(place)
                # What is left of the potential once the Earth's free fall is removed.
                tide = 1 / distance - 1 / far - dot(place, inertial.position) / far**3
                rate = rate - GM[body] / C**2 * tide
                radian = np.minimum(radian, planets.radian_time(body, distance))
        return Rate(rate, radian)

    def _barycentric(self, state: State, velocity: Array) -> Rate:
        days = np.asarray(since_j2000(*dates_in(state.obstime, "tdb")))
        bodies = planets.all_but(self.exclude)
        sample = planets.sampler(bodies, days)

        def block(days: Array, *parts: Array) -> list[Array]:
            clock, others = np.reshape(parts, (2, 3, -1)), sample(days)
            distances = np.linalg.norm(others[:, 0] - clock[0], axis=1)
            others[:, 0] += _NOWHERE * (distances < planets.AT_CENTRE)[:, None]
            # The small bodies are placed about the Sun, and go if it does.
            states = {"sun": clock + np.array([_NOWHERE, 0])[:, None, None]}
            states |= dict(zip(bodies, others, strict=True))
            return [rate_against_tdb("clock", states | {"clock": clock}), *distances]

        parts = *np.moveaxis(state.position, -1, 0), *np.moveaxis(velocity, -1, 0)
        rate, *distances = blockwise(block, days, *parts, outputs=1 + len(bodies))
        radian = np.full(state.shape, np.inf)
        for body, distance in zip(bodies, distances, strict=True):
            distance = _checked_distance(body, distance)
            radian = np.minimum(radian, planets.radian_time(body, distance))
        return Rate(rate, radian)


def _checked_distance(body: str, distance: Array) -> Array:
    """Return the distance to a body, if it can be taken for a point mass there.

    It is infinite at the centre, so that a body does not act on itself.
    """
    distance = np.where(distance < planets.AT_CENTRE, np.inf, distance)
    if np.any(inside := distance < 0.99 * planets.FIGURES[body].radius):
        raise ValueError(
            f"the position{where(inside)} is inside the body {body!r}, as the current "
            "solar_system_ephemeris places it; check the units and the ephemeris, or "
            "leave that body out"
        )
    error = planets.rate_error(body, distance)
    if np.any(near := error > _WORST_RATE):
        advice = "it is taken for a point mass"
        if body == "earth":
            advice = "use an Earth-centred frame"
        elif planets.is_builtin():
            advice = "the built-in ephemeris is rough, so use a JPL kernel"
        warn(
            f"the rate may be wrong by {np.nanmax(error):.0e}, as the position"
            f"{where(near)} is near the body {body!r}; {advice}",
            AccuracyWarning,
        )
    return distance
