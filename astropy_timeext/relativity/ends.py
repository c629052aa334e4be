"""The two ends of a signal's path: anything that has a position at each date."""

from collections.abc import Callable
from typing import Any

import numpy as np
from astropy.coordinates import BaseRepresentation
from astropy.time import Time

from ..bodies.orbits import checked_body
from ..earth.arrays import Array
from ..earth.constants import C
from ..earth.dates import DAY, JD, add_seconds
from ..earth.rotation import Axes
from ..earth.samples import Samples
from ..scales.route import dates_in
from . import planets
from .coordinates import read_state, vectors_of
from .states import State
from .trajectory import Trajectory
from .values import norm, time_of, where

# A signal received at the first sample left before it, so allow a little more (s).
_GRACE = 1.0


class End:
    """A transmitter or receiver. Dates are TDB if ``axes`` is `None`, and else TT."""

    axes: Axes | None = None
    from_user = True  # whether the user chose the units of length
    bare = False  # whether it is plain vectors, whose axes someone else must set

    def __init__(self, role: str) -> None:
        self.role = role

    @property
    def scale(self) -> str:
        """The scale of the dates."""
        return "tdb" if self.axes is None else "tt"

    def at(self, dates: JD) -> Array:
        """Return the position (m), or the nearest known for a badly guessed date."""
        raise NotImplementedError

    def doubt(self, dates: JD) -> Array:
        """Return the error of `at` in light seconds, or refuse the dates."""
        return np.zeros(())

    def _unmasked(self, position: Array) -> Array:
        if np.any(masked := np.isnan(position).any(axis=-1)):
            raise ValueError(f"the {self.role} is masked{where(masked)}")
        return position


class Fixed(End):
    """A point that stays where it is in its own axes."""

    def __init__(self, role: str, position: Array, axes: Axes | None) -> None:
        super().__init__(role)
        self._position, self.axes = self._unmasked(position), axes

    def at(self, dates: JD) -> Array:
        """Return the position (m)."""
        return self._position


class Snapshot(Fixed):
    """A moving point that is known at one instant only."""

    def __init__(self, role: str, state: State) -> None:
        super().__init__(role, state.position, state.axes)
        self._dates = dates_in(state.obstime, self.scale)

    def doubt(self, dates: JD) -> Array:
        """Refuse any other instant."""
        apart = (dates[0] - self._dates[0]) + (dates[1] - self._dates[1])
        if np.any(np.abs(apart) * DAY > 1e-9):
            raise ValueError(
                f"too few samples: the {self.role} is known at one instant, which is "
                "not when the signal is there; give a trajectory or a function of time"
            )
        return np.zeros(())


class Body(End):
    """The centre of the Sun, the Moon or a planet."""

    from_user = False

    def __init__(self, role: str, name: str) -> None:
        super().__init__(role)
        self._name = checked_body(name)

    def at(self, dates: JD) -> Array:
        """Return the position (m)."""
        return planets.states([self._name], dates, exact=True)[0, 0]


class Sampled(End):
    """A trajectory, interpolated in the axes it was given in."""

    def __init__(self, role: str, track: Trajectory, axes: Axes | None) -> None:
        super().__init__(role)
        self.axes = axes
        if track.position.ndim != 2:
            raise ValueError(f"the {role} must be one trajectory, with 1-d samples")
        slopes = None if track.velocity is None else track.velocity.T
        self._samples = Samples(track.dates, track.position.T, slopes)
        # Samples about an orbit apart look smooth, and hide all that lies between.
        self._unseen = np.zeros(len(track.steps))
        if axes is not None:
            distance = norm(track.position)
            radian = planets.radian_time("earth", distance)
            too_long = track.steps > np.minimum(radian[1:], radian[:-1])
            self._unseen = too_long * distance[1:]

    def at(self, dates: JD) -> Array:
        """Return the position (m)."""
        outside = self._samples.outside(*dates)
        near = add_seconds(*dates, np.clip(outside, -_GRACE, _GRACE) - outside)
        return np.moveaxis(self._samples.at(*near)[0], 0, -1)

    def doubt(self, dates: JD) -> Array:
        """Return the error of the interpolation, in light seconds."""
        outside = np.abs(self._samples.outside(*dates))
        if np.any(far := outside > _GRACE):
            first, last = time_of(self._samples.dates, self.scale)[[0, -1]].iso
            raise ValueError(
                f"the signal{where(far)} is at the {self.role} {outside[far][0]:.6g} s "
                f"outside its trajectory, which covers {first} to {last} "
                f"{self.scale.upper()}"
            )
        terms = np.moveaxis(self._samples.at(*dates)[1:], 1, -1)
        unseen = self._unseen[self._samples.interval(*dates)]
        return (norm(terms).sum(axis=0) + unseen) / C


class Function(End):
    """A user's function from a `~astropy.time.Time` to a position."""

    def __init__(self, role: str, function: Callable[[Time], Any], time: Time) -> None:
        super().__init__(role)
        self._function = function
        first = function(time)
        self.bare = isinstance(first, BaseRepresentation)
        if not self.bare:
            self.axes = read_state(first, time).axes

    def at(self, dates: JD) -> Array:
        """Return the position (m)."""
        time = time_of(dates, self.scale)
        result = self._function(time)
        if isinstance(result, BaseRepresentation):
            return self._unmasked(vectors_of(result.without_differentials())[0])
        state = read_state(result, time)
        if state.axes != self.axes:
            raise ValueError(f"the {self.role} must always return the same frame")
        return self._unmasked(state.position)


def read_end(given: Any, role: str, time: Time, frame: str | None) -> End:
    """Return the end for any kind of input, but leave plain vectors without axes."""
    if isinstance(given, str):
        return Body(role, given)
    if callable(given):
        return Function(role, given, time)
    if isinstance(given, BaseRepresentation):
        if frame is None or given.differentials:
            raise ValueError(
                f"the {role} is a plain vector: it needs frame='itrs', 'gcrs' or "
                "'icrs' to say in which it is fixed, and can have no velocity"
            )
        end = Fixed(role, vectors_of(given)[0], None)
        end.bare = True
        return end
    state = read_state(given)
    if state.time is not None and state.time.size != 1:
        track = Trajectory(state, 4 if state.velocity is None else 2)
        if not track.at_rest:
            return Sampled(role, track, state.axes)
        return Fixed(role, track.first_position(), state.axes)
    still = state.velocity is None or not state.velocity.any()
    if still and (state.earth_fixed or state.time is None):
        return Fixed(role, state.position, state.axes)
    return Snapshot(role, state)
