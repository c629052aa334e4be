"""Which scales exist, and how each descends from TAI."""

import keyword
import re
import threading
from dataclasses import dataclass

from astropy.time import Time, TimeDelta

from .._astropy import scales as astropy_scales
from .base import ConstantScale, TimeScale
from .standard import LINKS


@dataclass(frozen=True)
class Entry:
    """A registered scale, and what follows from its ancestry."""

    scale: TimeScale
    lineage: tuple[TimeScale, ...]  # from a child of TAI down to the scale itself
    seconds_of: str | None  # whose seconds it counts; None for TAI's, as UTC does
    utc: str | None  # the UTC whose steps it takes
    zone: int  # minutes by which those steps come later in its day
    builtin: bool


_lock = threading.RLock()
entries: dict[str, Entry] = {
    "tai": Entry(TimeScale("tai", "tai"), (), "tai", None, 0, True)
}


def _entry(scale: TimeScale, builtin: bool) -> Entry:
    parent = entries[scale.parent]
    lineage = *parent.lineage, scale
    if scale.name in ("utc", "utc_hist"):
        return Entry(scale, lineage, None, scale.name, 0, builtin)
    seconds_of, zone = scale.name, parent.zone
    if isinstance(scale, ConstantScale) and scale.name != "tt":
        zone += round(scale.seconds / 60) if parent.utc else 0
        return Entry(scale, lineage, parent.seconds_of, parent.utc, zone, builtin)
    return Entry(scale, lineage, seconds_of, parent.utc, zone, builtin)


for _link in LINKS:
    entries[_link.name] = _entry(_link, True)


def descends_from(name: str, ancestor: str) -> bool:
    """Return whether a scale is ``ancestor``, or is defined by way of it."""
    entry = entries.get(name)
    return entry is not None and any(s.name == ancestor for s in entry.lineage)


def _publish() -> None:
    astropy_scales.publish(
        {
            name: entry.seconds_of
            for name, entry in entries.items()
            if name not in astropy_scales.ASTROPY_SCALES
        }
    )


def _check(scale: TimeScale) -> None:
    if not isinstance(scale, TimeScale):
        raise TypeError(f"expected an instance of TimeScale, not {scale!r}")
    name, parent = getattr(scale, "name", None), getattr(scale, "parent", None)
    if not isinstance(name, str) or not re.fullmatch("[a-z][a-z0-9_]*", name):
        raise ValueError(
            f"cannot name a scale {name!r}: use lower-case letters, digits and "
            "underscores, starting with a letter"
        )
    for clash, what in (
        (name in Time.SCALES, "a time scale"),
        (name in Time.FORMATS or name in TimeDelta.FORMATS, "a time format"),
        (hasattr(Time, name) or hasattr(TimeDelta, name), "an attribute of Time"),
        # NumPy and astropy look for these to tell what kind of object they have.
        (name in ("dtype", "unit", "name", "data", "keys"), "a reserved attribute"),
        (keyword.iskeyword(name), "a Python keyword"),
    ):
        if clash:
            raise ValueError(f"cannot name a scale {name!r}: it is already {what}")
    if not isinstance(parent, str) or parent not in entries:
        raise ValueError(
            f"unknown parent {parent!r} for {name!r}; use one of {sorted(entries)}"
        )

    def written(method: str) -> bool:
        return getattr(type(scale), method) is not getattr(TimeScale, method)

    if not (written("offset") or (written("from_parent") and written("to_parent"))):
        raise TypeError(
            f"{type(scale).__name__} must define offset, or from_parent and to_parent"
        )


def add(scale: TimeScale, builtin: bool) -> None:
    """Register a scale. One that is ``builtin`` cannot be removed."""
    with _lock:
        _check(scale)
        scale.prepare()
        entries[scale.name] = _entry(scale, builtin)
        _publish()


def register_scale(scale: TimeScale) -> None:
    """Make a time scale work wherever astropy's own do.

    Parameters
    ----------
    scale : `TimeScale`
        An `OffsetScale`, `PolynomialScale` or `TabulatedScale`, or an instance of
        your own subclass.

    Raises
    ------
    ValueError
        If the name is taken by a scale, a format or an attribute of
        `~astropy.time.Time`, or the parent is unknown. Nothing is registered.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astropy_timeext as tx
    >>> from astropy.time import Time
    >>> tx.register_scale(tx.OffsetScale("mission", "tai", -25 * u.s))
    >>> Time("1992-08-10", scale="mission").tai.iso
    '1992-08-10 00:00:25.000'
    >>> tx.unregister_scale("mission")
    """
    add(scale, builtin=False)


def unregister_scale(name: str | TimeScale) -> None:
    """Remove a scale that was added with `register_scale`.

    A `~astropy.time.Time` in that scale cannot be used until it is registered again.

    Parameters
    ----------
    name : str or `TimeScale`
        The scale, or its name.

    Raises
    ------
    ValueError
        If the scale is unknown, built in, or the parent of another.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astropy_timeext as tx
    >>> from astropy.time import Time
    >>> tx.register_scale(tx.OffsetScale("mission", "tai", -25 * u.s))
    >>> tx.unregister_scale("mission")
    >>> "mission" in Time.SCALES
    False
    """
    name = name.name if isinstance(name, TimeScale) else name
    with _lock:
        if name not in Time.SCALES:
            raise ValueError(f"no time scale {name!r} is registered")
        if name == "local" or entries[name].builtin:
            raise ValueError(f"cannot unregister {name!r}: it is built in")
        if children := [n for n, e in entries.items() if e.scale.parent == name]:
            raise ValueError(
                f"cannot unregister {name!r}: it is the parent of {children}"
            )
        del entries[name]
        _publish()


def add_unless_present(scale: TimeScale) -> TimeScale:
    """Register a scale if its name is free, and return the scale of that name."""
    with _lock:
        if scale.name not in entries:
            register_scale(scale)
        return entries[scale.name].scale
