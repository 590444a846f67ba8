"""Ground terms and atoms."""

from __future__ import annotations

from collections.abc import Iterable

from . import _native
from ._native import Function, Number, String, Symbol
from .core import Logger, OrderedEnum

__all__ = ["Function", "Infimum", "Number", "String", "Supremum", "Symbol", "SymbolType", "Tuple_", "parse_term"]


class SymbolType(OrderedEnum):
    """The kind of a symbol. Constants and tuples are of the kind `Function`. clingo has no lists and sets."""

    Infimum = 0
    Number = 1
    String = 4
    Function = 5
    Supremum = 7
    List = 8
    Set = 9


# For `Symbol.type`.
_TYPES = {kind.value: kind for kind in SymbolType}

Infimum = _native.INFIMUM
"""`#inf`, the least symbol."""
Supremum = _native.SUPREMUM
"""`#sup`, the greatest symbol."""


def Tuple_(arguments: Iterable[Symbol]) -> Symbol:
    """A tuple of symbols."""
    return Function("", arguments)


def parse_term(string: str, logger: Logger | None = None, message_limit: int = 20) -> Symbol:
    """Reads a ground term and works out its arithmetic. It logs nothing, since the `Error` says it all."""
    return _native.parse_term(string)
