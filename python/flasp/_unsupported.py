"""Stand-ins for the parts of clingo's module that flasp lacks.

They can be imported and named in annotations, so that code runs as long as it does not use them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from .errors import NotSupportedError


class AbsentError(NotSupportedError, AttributeError):
    """For an attribute, so that `hasattr` says no."""


def refuse(name: str, feature: str, kind: type[NotSupportedError] = NotSupportedError) -> NoReturn:
    raise kind(f"`{name}` is not available: flasp does not support {feature}")


class _StandIn(type):
    _refusal: tuple[str, str]

    def __call__(cls, *_args: object, **_kwargs: object) -> NoReturn:
        refuse(*cls._refusal)

    def __getattr__(cls, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        refuse(*cls._refusal)


def stand_ins(module: str, feature: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which has a stand-in for every public name."""

    def stand_in(name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return _StandIn(name, (), {"_refusal": (f"{module}.{name}", feature), "__module__": module})

    return stand_in
