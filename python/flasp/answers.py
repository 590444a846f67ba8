"""What `flasp.solve` gives."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from . import _native
from .data import atoms_of, values_of
from .errors import Diagnostic, ProgramWarning

__all__ = ["Answer", "Answers"]

_MOST_ROWS_IN_A_NOTEBOOK = 50


def warn(diagnostics: Iterable[Diagnostic], depth: int) -> None:
    """`depth` is the number of flasp's own functions that are running, this one aside."""
    for each in diagnostics:
        warnings.warn(ProgramWarning(each), stacklevel=depth + 2)


class Answer:
    """What one answer set shows. It prints as the command line prints it, and as a table in a notebook.

    A *row* is the tuple of an atom's or a term's arguments. One argument stands alone, unless it is a tuple or a list.
    """

    __slots__ = ("_answer", "_atoms", "_values")

    def __init__(self, answer: _native.AnswerSet) -> None:
        self._answer = answer
        self._atoms: dict[str, list[Any]] | None = None
        self._values: dict[str, Any] | None = None

    @property
    def atoms(self) -> dict[str, list[Any]]:
        """By predicate, the sorted rows of its true atoms. Any other name gives an empty list."""
        if self._atoms is None:
            self._atoms = atoms_of(self._answer)
        return self._atoms

    @property
    def values(self) -> dict[str, Any]:
        """By function, a dict from rows to values, or the value if it has no arguments. Any other name gives `{}`."""
        if self._values is None:
            self._values = values_of(self._answer)
        return self._values

    @property
    def cost(self) -> list[int]:
        """One cost for each priority, the highest first."""
        return self._answer.costs

    @property
    def is_optimal(self) -> bool:
        """Whether it was found after the optimum had been proven, as `opt_mode="optN"` does."""
        return self._answer.is_optimal

    def __str__(self) -> str:
        return str(self._answer)

    def __repr__(self) -> str:
        return f"<Answer {self}>"

    def _repr_html_(self) -> str:
        from html import escape

        tables: dict[str, list[tuple[str, str]]] = {}
        shown = [(symbol, "") for symbol in self._answer.symbols(True, True)]
        for symbol, value in shown + [(term, str(value)) for term, value in self._answer.assignments()]:
            is_named = symbol.type.name == "Function" and symbol.name != ""
            name = "-" * symbol.negative + symbol.name if is_named else ""
            tables.setdefault(name, []).append((", ".join(map(str, symbol.arguments if is_named else [symbol])), value))
        lines = []
        for name, rows in sorted(tables.items()):
            left = len(rows) - _MOST_ROWS_IN_A_NOTEBOOK
            for row in rows[:_MOST_ROWS_IN_A_NOTEBOOK] + [(f"and {left} more", "")] * (left > 0):
                lines.append("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in (name, *row)) + "</tr>")
        caption = f"<caption>Cost: {', '.join(map(str, self.cost))}</caption>" if self.cost else ""
        heading = "<thead><tr><th>Name</th><th>Arguments</th><th>Value</th></tr></thead>"
        return f"<table>{caption}{heading}<tbody>{''.join(lines)}</tbody></table>"


class Answers(Iterator[Answer]):
    """The answer sets of a program, each found when it is asked for. With an objective, they get ever better."""

    def __init__(self, answers: _native.AnswerSets) -> None:
        self._answers = answers
        self._last: Answer | None = None
        self._warned = 0
        self._warn(depth=3)

    def _warn(self, depth: int) -> None:
        found = self._answers.warnings(self._warned)
        self._warned += len(found)
        warn(found, depth)

    def __next__(self) -> Answer:
        answer = self._answers.next()
        if answer is None:
            # Later steps and the lazy engine ground during the search.
            self._warn(depth=2)
            raise StopIteration
        self._last = Answer(answer)
        return self._last

    def last(self) -> Answer | None:
        """Runs the search to its end, and gives the last answer set that it has found. With an objective, the best."""
        for _ in self:
            pass
        return self._last

    @property
    def is_complete(self) -> bool:
        """Whether the search has shown that there is no further answer set. It has not if the time ran out."""
        return self._answers.summary()[0]

    @property
    def is_optimum(self) -> bool:
        """Whether the search has shown that none costs less than the last."""
        return self._answers.summary()[1]
