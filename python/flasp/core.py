"""Enumerations and types that the other modules share."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from functools import total_ordering

__all__ = ["Logger", "MessageCode", "OrderedEnum", "TruthValue", "version"]


def version() -> tuple[int, int, int]:
    """The version of clingo whose module this one follows. flasp's own is `flasp.__version__`."""
    return (5, 8, 0)


@total_ordering
class OrderedEnum(Enum):
    """An enumeration whose members are ordered by their values."""

    def __lt__(self, other: object) -> bool:
        return bool(self.value < other.value) if isinstance(other, type(self)) else NotImplemented


class MessageCode(OrderedEnum):
    """The kind of a message to a logger."""

    OperationUndefined = 0
    RuntimeError = 1
    AtomUndefined = 2
    FileIncluded = 3
    VariableUnbounded = 4
    GlobalVariable = 5
    Other = 6


class TruthValue(OrderedEnum):
    """The value of an external atom."""

    Free = 0
    True_ = 1
    False_ = 2
    Release = 3


Logger = Callable[[MessageCode, str], None]
