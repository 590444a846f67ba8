"""Plain Python data as facts, and answer sets as plain data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native

__all__ = ["Constant"]

_NAME = re.compile(r"(?!not$)[_']*[a-z][A-Za-z0-9_']*")


def checked_name(name: object, role: str) -> str:
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise ValueError(f"{name!r} cannot name a {role}: it takes a lower-case letter, then letters, digits or `_`")
    return name


class Constant(str):
    """The constant `tea` of a program, where the Python string `"tea"` is the program's string `"tea"`.

    It is a `str` and equals its name, so an answer can be compared with plain strings and looked up by them.
    """

    __slots__ = ()

    def __new__(cls, name: str) -> Constant:
        return super().__new__(cls, checked_name(name, "constant"))

    def __repr__(self) -> str:
        return f"Constant({str(self)!r})"


def table_of(name: str, data: object) -> tuple[str, bool, Iterable[object]]:
    """The name, whether it is a function, and its rows."""
    is_single = isinstance(data, (str, bytes)) or not isinstance(data, Iterable)
    if isinstance(data, Mapping) or (is_single and not isinstance(data, bool)):
        return checked_name(name, "function"), True, data.items() if isinstance(data, Mapping) else [((), data)]
    checked_name(name.removeprefix("-") if isinstance(name, str) else name, "predicate")
    return name, False, data if isinstance(data, Iterable) else [()] if data else []


class _Atoms(dict[str, list[Any]]):
    def __missing__(self, name: str) -> list[Any]:
        return []


class _Values(dict[str, Any]):
    def __missing__(self, name: str) -> dict[Any, Any]:
        return {}


def atoms_of(answer: _native.AnswerSet) -> dict[str, list[Any]]:
    atoms = _Atoms()
    answer.fill_atoms(atoms)
    return atoms


def values_of(answer: _native.AnswerSet) -> dict[str, Any]:
    values = _Values()
    answer.fill_values(values)
    return values
