"""Ground rules over numbered atoms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from . import _native
from ._unsupported import AbsentError, refuse, stand_ins
from .core import TruthValue
from .symbol import Symbol

__all__ = ["Backend", "HeuristicType", "Observer", "TheorySequenceType"]

HeuristicType: Any = stand_ins(__name__, "heuristics from the backend")("HeuristicType")
TheorySequenceType: Any = stand_ins(__name__, "theory atoms")("TheorySequenceType")
Observer: Any = stand_ins(__name__, "observers")("Observer")

_VALUES = {TruthValue.True_: True, TruthValue.False_: False, TruthValue.Free: None, TruthValue.Release: False}
_LACKING = {
    "add_theory_": "theory atoms",
    "add_acyc_edge": "edges from the backend; use #edge",
    "add_heuristic": "heuristics from the backend; use #heuristic",
    "add_project": "projection from the backend; use #project",
}


class Backend:
    """Adds ground statements to the current step, within a `with` block.

    An atom is a positive integer, and a literal is an atom or, for `not`, its negative.
    """

    def __init__(self, solver: _native.Solver, assumptions: list[int], begin: Callable[[], None]) -> None:
        self._solver, self._assumptions, self._begin = solver, assumptions, begin

    def __enter__(self) -> Backend:
        self._begin()
        return self

    def __exit__(self, *_exception: object) -> None:
        pass

    def add_atom(self, symbol: Symbol | None = None) -> int:
        """The atom with this symbol, which answer sets show and later rules can use, or else a new one."""
        return self._solver.add_atom(symbol)

    def add_rule(self, head: Iterable[int], body: Iterable[int] = [], choice: bool = False) -> None:
        """Adds `head :- body.` The head is a choice, or else a disjunction."""
        self._solver.add_rule([*head], bool(choice), [*body])

    def add_weight_rule(
        self, head: Iterable[int], lower: int, body: Iterable[Sequence[int]], choice: bool = False
    ) -> None:
        """The same with pairs of a literal and a weight. The body holds if the true ones weigh `lower` or more."""
        self._solver.add_weight_rule([*head], bool(choice), lower, [*body])

    def add_external(self, atom: int, value: TruthValue = TruthValue.False_) -> None:
        """Makes an atom external, or assigns or releases one that is."""
        self._solver.add_external(atom, _VALUES[value])
        if value is TruthValue.Release:
            self._solver.release_external(atom)

    def add_minimize(self, priority: int, literals: Iterable[Sequence[int]]) -> None:
        """Adds pairs of a literal and a weight to the objective of a priority."""
        self._solver.add_costs(priority, [*literals])

    def add_assume(self, literals: Iterable[int]) -> None:
        """Has the next search assume these literals."""
        self._assumptions.extend(literals)

    # Hidden from type checkers, which would otherwise accept any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            for prefix, feature in _LACKING.items():
                if name.startswith(prefix):
                    refuse(f"Backend.{name}", feature, AbsentError)
            raise AttributeError(f"'Backend' object has no attribute {name!r}")
