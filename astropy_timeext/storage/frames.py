"""Our frames in YAML and as table columns. A SkyCoord needs no help."""

from functools import partial
from typing import Any

from astropy.io.misc.yaml import AstropyDumper, AstropyLoader

from .._astropy import columns
from ..frames import CIRSP03, TIRS


def _tag(cls: type) -> str:
    return f"!astropy_timeext.{cls.__name__}"


def _represent(dumper: Any, frame: Any) -> Any:
    return dumper.represent_mapping(_tag(type(frame)), columns.as_dict(frame))


def _construct(cls: type, loader: Any, node: Any) -> Any:
    return columns.from_dict(cls, loader.construct_mapping(node, deep=True))


for _frame in TIRS, CIRSP03:
    columns.allow(_frame)
    AstropyDumper.add_representer(_frame, _represent)
    AstropyLoader.add_constructor(_tag(_frame), partial(_construct, _frame))
