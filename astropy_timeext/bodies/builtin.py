"""The scales of the Moon and Mars."""

from astropy.utils.state import ScienceState

from ..scales import TimeScale, registry
from .scales import CoordinateScale, SurfaceScale
from .state import lunar_surface_constant, mars_surface_constant


class _SettableScale(SurfaceScale):
    """A surface time whose constant is looked up at each conversion."""

    def __init__(self, name: str, parent: str, setting: type[ScienceState]) -> None:
        TimeScale.__init__(self, name, parent)
        self._setting = setting

    @property
    def constant(self) -> float:  # type: ignore[override]
        return float(self._setting.get())


for _scale in (
    CoordinateScale("tcl", "moon"),
    _SettableScale("tl", "tcl", lunar_surface_constant),
    CoordinateScale("tcm", "mars"),
    _SettableScale("tm", "tcm", mars_surface_constant),
):
    registry.add(_scale, builtin=True)
