"""What a search hands to its callbacks. `flasp.solving` is where users find it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Union

from . import _native
from .core import OrderedEnum
from .data import values_of
from .symbol import Symbol
from .symbolic_atoms import SymbolicAtoms

if TYPE_CHECKING:
    from ._search import Search

Literals = Iterable[Union[tuple[Symbol, bool], int]]


def numbers_of(solver: _native.Solver, literals: Literals) -> list[int]:
    return [it if isinstance(it, int) else solver.literal(it[0]) * (1 if it[1] else -1) for it in literals]


class ModelType(OrderedEnum):
    """Whether a model is an answer set, or an estimate of the union or the intersection of all."""

    StableModel = 0
    BraveConsequences = 1
    CautiousConsequences = 2


class SolveResult:
    """How a search has ended."""

    SATISFIABLE, UNSATISFIABLE, EXHAUSTED, INTERRUPTED = 1, 2, 4, 8

    def __init__(self, rep: int) -> None:
        self._bits = rep

    @property
    def exhausted(self) -> bool:
        """Whether it has shown that there is no further model."""
        return bool(self._bits & self.EXHAUSTED)

    @property
    def interrupted(self) -> bool:
        """Whether it was interrupted or cancelled."""
        return bool(self._bits & self.INTERRUPTED)

    @property
    def satisfiable(self) -> bool | None:
        """Whether there is a model, or `None` if that is unknown."""
        return None if self.unknown else bool(self._bits & self.SATISFIABLE)

    @property
    def unsatisfiable(self) -> bool | None:
        """Whether there is no model, or `None` if that is unknown."""
        return None if self.unknown else bool(self._bits & self.UNSATISFIABLE)

    @property
    def unknown(self) -> bool:
        """Whether it ended before it had a model or had shown that there is none."""
        return not self._bits & (self.SATISFIABLE | self.UNSATISFIABLE)

    def __str__(self) -> str:
        return "UNKNOWN" if self.unknown else "SAT" if self.satisfiable else "UNSAT"

    def __repr__(self) -> str:
        return f"SolveResult({self._bits})"


class SolveControl:
    """Restricts the models that a search has yet to find. That needs one thread, and no search for an optimum."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def add_clause(self, literals: Literals) -> None:
        """Has one of the literals hold in each further model. A literal is a number, or an atom with a truth value."""
        solver = self._model._current_solver()
        solver.add_clause(numbers_of(solver, literals))

    def add_nogood(self, literals: Literals) -> None:
        """Has one of the literals fail in each further model."""
        self.add_clause([-number for number in numbers_of(self._model._current_solver(), literals)])

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The atoms that have been ground."""
        return SymbolicAtoms(self._model._search.solver)


class Model:
    """An answer set, or an estimate of the consequences.

    What it shows, its cost and its number last. All else needs the solver, and raises a `RuntimeError` once the search
    has gone on.
    """

    __slots__ = ("_answer", "_extension", "_is_optimal", "_number", "_search")

    def __init__(self, search: Search, answer: _native.AnswerSet, number: int, is_optimal: bool) -> None:
        self._search, self._answer, self._number, self._is_optimal = search, answer, number, is_optimal
        self._extension: tuple[Symbol, ...] = ()

    def _current_solver(self) -> _native.Solver:
        if self._search.current is not self._answer:
            raise RuntimeError("the search has left this model: only what it shows can still be read")
        return self._search.solver

    def _whole(self) -> _native.AnswerSet:
        whole = self._current_solver().whole_answer_set() if self.type is ModelType.StableModel else self._answer
        if whole is None:
            raise RuntimeError("the program has changed since this model was found")
        return whole

    def symbols(
        self,
        atoms: bool = False,
        terms: bool = False,
        shown: bool = False,
        theory: bool = False,
        complement: bool = False,
    ) -> list[Symbol]:
        """Those of all its atoms, of the terms from `#show`, of all that is shown, and of what `extend` has added.

        With `complement`, the atoms and terms that it lacks instead. For functions, see `values` and `assignments`.
        """
        found = self._whole().symbols(True, False) if atoms else []
        if atoms and complement:
            held = set(found)
            found = sorted(atom.symbol for atom in self.context.symbolic_atoms if atom.symbol not in held)
        if terms or shown:
            answer = self._current_solver().complement() if complement else self._answer
            found += answer.symbols(bool(shown and not atoms), True) if answer is not None else []
        return found + list(self._extension) if theory and not complement else found

    @property
    def values(self) -> dict[str, Any]:
        """The shown values of functions as plain data, as `Answer.values` has them. clingo has no such thing."""
        if self.type is ModelType.BraveConsequences:
            raise RuntimeError("a term can have several brave values: use `assignments`")
        return values_of(self._answer)

    def assignments(self, shown: bool = True) -> list[tuple[Symbol, Symbol]]:
        """The pairs `(f(a), v)` of the shown values `f(a)=v`, or else of all. clingo has no such thing."""
        return (self._answer if shown else self._whole()).assignments()

    def contains(self, atom: Symbol) -> bool:
        """Whether the atom holds."""
        if self.type is not ModelType.StableModel:
            return atom in self._answer.symbols(True, False)
        solver = self._current_solver()
        return solver.holds(solver.literal(atom))

    def is_true(self, literal: int) -> bool:
        """Whether the literal holds."""
        solver = self._current_solver()
        if self.type is not ModelType.StableModel and (atom := solver.symbol(literal)) is not None:
            return self.contains(atom) == (literal > 0)
        return solver.holds(literal)

    def is_consequence(self, literal: int) -> bool | None:
        """Whether the literal of a shown atom is a consequence, or `None` while the estimate leaves that open."""
        holds = self.is_true(literal)
        is_open = self.type is (ModelType.CautiousConsequences if holds else ModelType.BraveConsequences)
        if not is_open or self._search.is_exhausted:
            return holds
        solver = self._current_solver()
        atom = solver.symbol(literal)
        return holds if atom is not None and solver.status(atom) == (True, False) else None

    def extend(self, symbols: Sequence[Symbol]) -> None:
        """Adds symbols to those that `symbols(theory=True)` gives."""
        self._extension += tuple(symbols)

    @property
    def context(self) -> SolveControl:
        """Access to the search that has found it."""
        return SolveControl(self)

    @property
    def cost(self) -> list[int]:
        """One cost for each priority, the highest first."""
        return self._answer.costs

    @property
    def priority(self) -> list[int]:
        """The priority of each cost."""
        return self._search.priorities[: len(self.cost)]

    @property
    def number(self) -> int:
        """Its place in the search, from 1. Under `optN`, the optimal models count from 1 again."""
        return self._number

    @property
    def optimality_proven(self) -> bool:
        """Whether it is known to be optimal."""
        return self._is_optimal

    @property
    def thread_id(self) -> int:
        """Always 0, since one thread hands out the models of all."""
        return 0

    @property
    def type(self) -> ModelType:
        """What kind of model it is."""
        return self._search.model_type

    def __str__(self) -> str:
        return str(self._answer)

    def __repr__(self) -> str:
        return f"Model({str(self)!r})"
