"""What flasp says about a faulty or an odd program."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Diagnostic(NamedTuple):
    """An error or a warning. It prints as the command line shows it, with the lines of source that it is about."""

    code: str
    """The stable name of its kind, such as `unsafe-variable`."""
    is_error: bool
    message: str
    """What is wrong, in one line."""
    help: str | None
    """How to mend it."""
    file: str | None
    line: int | None
    """From 1."""
    column: int | None
    """From 1, in characters."""
    text: str
    """All of it."""

    def __str__(self) -> str:
        return self.text.rstrip("\n")


class Error(RuntimeError):
    """A faulty program. `diagnostics` has all errors and warnings. The other fields are of the first error."""

    def __init__(self, diagnostics: Sequence[Diagnostic], summary: str = "") -> None:
        super().__init__("\n".join([summary, *(each.text for each in diagnostics)]).strip("\n"))
        self.diagnostics = list(diagnostics)
        self._summary = summary
        first = min(diagnostics, key=lambda each: not each.is_error)
        self.code, self.message, self.help = first.code, first.message, first.help
        self.file, self.line, self.column = first.file, first.line, first.column

    def __reduce__(self) -> tuple[type[Error], tuple[list[Diagnostic], str]]:
        return Error, (self.diagnostics, self._summary)


class ProgramWarning(UserWarning):
    """A warning about a program, as Python's `warnings` module gets it."""

    @property
    def diagnostic(self) -> Diagnostic:
        """Its fields."""
        found: Diagnostic = self.args[0]
        return found


class NotSupportedError(NotImplementedError):
    """A part of clingo's module that flasp lacks."""
