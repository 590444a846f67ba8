"""Hands diagnostics to a logger, as clingo does."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from .core import Logger, MessageCode
from .errors import Diagnostic, Error

_WARNING_CODES = {
    "undefined-operation": MessageCode.OperationUndefined,
    "undefined-predicate": MessageCode.AtomUndefined,
    "undefined-function": MessageCode.AtomUndefined,
    "global-variable": MessageCode.GlobalVariable,
}


class Messages:
    def __init__(self, logger: Logger | None, limit: int) -> None:
        self._logger, self._left = logger, limit

    def log(self, diagnostics: Iterable[Diagnostic]) -> None:
        for each in diagnostics:
            if self._left <= 0:
                return
            self._left -= 1
            if self._logger is None:
                print(each, end="\n\n", file=sys.stderr)
            else:
                code = MessageCode.RuntimeError if each.is_error else _WARNING_CODES.get(each.code, MessageCode.Other)
                self._logger(code, f"{each}\n")

    @contextmanager
    def reporting(self, summary: str, take_warnings: Callable[[], list[Diagnostic]]) -> Iterator[None]:
        """Logs what the enclosed work finds. An error starts with clingo's `summary`, which callers look for."""
        try:
            yield
        except Error as error:
            self.log(take_warnings() + error.diagnostics)
            raise Error(error.diagnostics, summary) from None
        self.log(take_warnings())
