"""How astropy takes apart and rebuilds the objects it stores."""

from typing import Any

from astropy.table import serialize


def allow(cls: type) -> None:
    """Let a column of this class be read back from ECSV, FITS and the like."""
    vars(serialize)["__construct_mixin_classes"] += (
        f"{cls.__module__}.{cls.__name__}",
    )


def as_dict(column: Any) -> dict[str, Any]:
    """Return the parts from which astropy rebuilds a time or a frame."""
    return column.info._represent_as_dict()


def from_dict(cls: Any, parts: dict[str, Any]) -> Any:
    """Rebuild a time or a frame from `as_dict`."""
    return cls.info._construct_from_dict(dict(parts))
