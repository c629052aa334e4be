"""Changes to astropy that can be undone exactly."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from typing import Any

_ABSENT = object()


def replace(owner: Any, name: str, value: Any, undo: ExitStack | None = None) -> None:
    """Set an attribute of a class or module, until ``undo`` is closed."""
    if undo is not None:
        original = vars(owner).get(name, _ABSENT)
        if original is _ABSENT:
            undo.callback(delattr, owner, name)
        else:
            undo.callback(setattr, owner, name, original)
    setattr(owner, name, value)


def around(
    owner: Any, name: str, undo: ExitStack | None = None
) -> Callable[[Callable[..., Any]], None]:
    """Put the decorated function in the place of a function or method.

    It receives the original as its first argument.
    """
    original = getattr(owner, name)

    def install(function: Callable[..., Any]) -> None:
        @wraps(original)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            return function(original, *args, **kwargs)

        replace(owner, name, wrapper, undo)

    return install
