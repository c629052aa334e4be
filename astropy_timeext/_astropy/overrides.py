"""The changes to astropy's own results, each undone by closing ``undo``."""

from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module
from typing import Any

from astropy.coordinates import CompositeTransform, EarthLocation, frame_transform_graph
from astropy.time import Time

from ..exceptions import one_warning
from .patches import around, replace

_USERS_OF_POLAR_MOTION = (
    "astropy.coordinates.builtin_frames.utils",
    "astropy.coordinates.builtin_frames.intermediate_rotation_transforms",
    "astropy.coordinates.erfa_astrom",
)


def use_eop(
    undo: ExitStack,
    ut1_minus_utc: Callable[[Time], Any],
    polar_motion: Callable[[Time], Any],
) -> None:
    """Have astropy take UT1 - UTC (s) and polar motion (rad) from these."""
    for module in _USERS_OF_POLAR_MOTION:
        replace(import_module(module), "get_polar_motion", polar_motion, undo)
    # Not cached on the Time, where it would outlive the override.
    offset = property(ut1_minus_utc, Time._set_delta_ut1_utc, doc="UT1 - UTC (s)")
    replace(Time, "delta_ut1_utc", offset, undo)

    def warning_once(original: Any, *args: Any, **kwargs: Any) -> Any:
        with one_warning():
            return original(*args, **kwargs)

    around(CompositeTransform, "__call__", undo)(warning_once)
    around(Time, "_sid_time_or_earth_rot_ang", undo)(warning_once)


def use_transform(undo: ExitStack, transform: Any) -> None:
    """Add an edge to astropy's graph of frames, in place of any it has."""
    start, end = transform.fromsys, transform.tosys
    previous = frame_transform_graph._graph[start].get(end)
    if previous is None:
        undo.callback(frame_transform_graph.remove_transform, start, end, None)
    else:
        undo.callback(frame_transform_graph.add_transform, start, end, previous)
    frame_transform_graph.add_transform(start, end, transform)


def use_site_posvel(undo: ExitStack, posvel: Callable[..., Any]) -> None:
    """Have ``EarthLocation.get_gcrs_posvel``, which bypasses the graph, use this."""
    around(EarthLocation, "get_gcrs_posvel", undo)(
        lambda _, site, obstime: posvel(site, obstime)
    )
