"""Multi-shot solving, with the interface of clingo's `Control`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Literal, NoReturn, overload

from . import _native
from ._figures import Figures
from ._messages import Messages
from ._model import Literals, numbers_of
from ._search import Callbacks, Search
from ._unsupported import AbsentError, refuse, stand_ins
from .backend import Backend
from .configuration import Configuration, Settings
from .core import Logger
from .errors import Diagnostic
from .solving import Model, SolveHandle, SolveResult
from .statistics import StatisticsMap
from .symbol import Symbol
from .symbolic_atoms import SymbolicAtoms

__all__ = ["BackendType", "Control"]

BackendType: Any = stand_ins(__name__, "writing the ground program from a Control")("BackendType")

_LACKING = {
    "register_propagator": "propagators",
    "theory_atoms": "theory atoms",
    "register_observer": "observers",
    "register_backend": "writing the ground program from a Control; use `flasp ground`",
    "load_aspif": "aspif in a Control; use `flasp.solve`",
    "remove_minimize": "removing an objective",
    "add_project": "changing the projection; use #project",
    "replace_project": "changing the projection; use #project",
    "remove_project": "changing the projection; use #project",
}


class Control:
    """A program that is ground part by part, and solved many times.

    `arguments` are flags of `flasp solve`, which takes clingo's. The logger gets up to `message_limit` warnings and
    errors, which otherwise go to standard error. An error in the text leaves the object as it was. An error or an
    exception during grounding closes it, so that all further work fails.
    """

    def __init__(self, arguments: Sequence[str] = [], logger: Logger | None = None, message_limit: int = 20) -> None:
        self._solver = _native.Solver(list(arguments))
        self._settings = Settings(self._solver, arguments)
        self._messages = Messages(logger, message_limit)
        self._figures = Figures(self._solver)
        self._handle: SolveHandle | None = None
        self._assumptions: list[int] = []
        self._is_interrupted = False
        self.enable_cleanup = True
        """Has no effect: grounding always cleans up first."""

    def _reporting(self, summary: str) -> AbstractContextManager[None]:
        return self._messages.reporting(summary, self._solver.take_warnings)

    def _end_search(self) -> None:
        if self._handle is not None:
            self._handle._make_way()
            self._handle = None

    @overload
    def add(self, program: str, /) -> None: ...
    @overload
    def add(self, *, program: str) -> None: ...
    @overload
    def add(self, name: str, parameters: Sequence[str], program: str) -> None: ...
    def add(self, name: str | None = None, parameters: Sequence[str] | None = None, program: str | None = None) -> None:
        """Adds text to the part `name` with these parameters. Given only the text, it adds to `base`."""
        if parameters is None and (name is None) != (program is None):
            name, parameters, program = "base", [], name if program is None else program
        if name is None or parameters is None or program is None:
            raise TypeError("add() takes a program, or a name, parameters and a program")
        with self._reporting("parsing failed"):
            self._solver.add(name, list(parameters), program)

    def load(self, path: str | os.PathLike[str]) -> None:
        """Adds a file, or with `-` standard input."""
        if path == "-":
            return self.add(sys.stdin.read())
        with self._reporting("parsing failed"):
            self._solver.load(path)

    def ground(self, parts: Iterable[tuple[str, Sequence[Symbol]]] = (("base", ()),), context: Any = None) -> None:
        """Grounds parts together, each with values for its parameters.

        `@f(X)` calls `context.f` with symbols, and stands for the symbol or for each of the symbols that it returns.
        """

        def call(name: str, arguments: list[Symbol]) -> list[Symbol]:
            result = getattr(context, name)(*arguments)
            return list(result) if isinstance(result, Iterable) else [result]

        asked = [(name, list(arguments)) for name, arguments in parts]
        self._end_search()
        with self._reporting("grounding stopped because of errors"):
            self._solver.ground(asked, None if context is None else call)

    @overload
    def solve(self, *arguments: Any, yield_: Literal[True], **others: Any) -> SolveHandle: ...
    @overload
    def solve(self, *arguments: Any, async_: Literal[True], **others: Any) -> SolveHandle: ...
    @overload
    def solve(
        self,
        assumptions: Literals = (),
        on_model: Callable[[Model], bool | None] | None = None,
        on_unsat: Callable[[Sequence[int]], None] | None = None,
        on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None = None,
        on_finish: Callable[[SolveResult], None] | None = None,
        on_core: Callable[[Sequence[int]], None] | None = None,
        on_last: Callable[[Model], None] | None = None,
        yield_: Literal[False] = False,
        async_: Literal[False] = False,
    ) -> SolveResult: ...
    @overload
    def solve(self, *arguments: Any, **others: Any) -> SolveHandle | SolveResult: ...
    def solve(  # type: ignore[misc]
        self,
        assumptions: Literals = (),
        on_model: Callable[[Model], bool | None] | None = None,
        on_unsat: Callable[[Sequence[int]], None] | None = None,
        on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None = None,
        on_finish: Callable[[SolveResult], None] | None = None,
        on_core: Callable[[Sequence[int]], None] | None = None,
        on_last: Callable[[Model], None] | None = None,
        yield_: bool = False,
        async_: bool = False,
    ) -> SolveHandle | SolveResult:
        """Ends the step and searches. An assumption is a literal, or an atom with a truth value.

        `on_model` gets each model, and stops the search by returning `False`. At the end, `on_unsat` gets a proven
        optimum if `opt_strategy` is `usc`, `on_statistics` the caller's statistics of this call and of all, and
        `on_finish` the result. With `yield_` or `async_` it returns a handle, which takes the place of `on_core` and
        `on_last`.
        """
        self._end_search()
        literals = self._assumptions + numbers_of(self._solver, assumptions)
        self._assumptions.clear()
        callbacks = Callbacks(on_model, on_unsat, on_statistics, on_finish)
        search = Search(self._solver, (self._settings, self._messages, self._figures), literals, callbacks)
        handle = self._handle = SolveHandle(search, bool(yield_), bool(async_))
        if self._is_interrupted:
            self._is_interrupted = False
            search.interrupt()
        handle.resume()
        if yield_ or async_:
            return handle
        result = handle.get()
        if on_core is not None and result.unsatisfiable:
            on_core(handle.core())
        if on_last is not None and (last := handle.last()) is not None:
            on_last(last)
        return result

    def explain(self, assumptions: Literals = ()) -> Diagnostic | None:
        """Why there is no answer set: a minimal set of rules that conflict. clingo has no such thing."""
        self._end_search()
        with self._reporting("explaining failed"):
            return self._solver.explain(numbers_of(self._solver, assumptions))

    def interrupt(self) -> None:
        """Stops the search, or else the next one. Any thread and any signal handler may call it."""
        handle = self._handle
        if handle is not None and handle._search.result is None:
            handle._search.interrupt()
        else:
            self._is_interrupted = True

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        """Gives an external atom its value for the searches that follow. `None` leaves it free."""
        self._solver.assign_external(self._literal(external), None if truth is None else bool(truth))

    def release_external(self, external: Symbol | int) -> None:
        """Makes an external atom false for good."""
        self._solver.release_external(self._literal(external))

    def _literal(self, atom: Symbol | int) -> int:
        return atom if isinstance(atom, int) else self._solver.literal(atom)

    def cleanup(self) -> None:
        """Forgets the atoms that search has found false for good, and takes those that are true for facts."""
        self._end_search()
        self._solver.cleanup()

    def get_const(self, name: str) -> Symbol | None:
        """The value of a constant from `#const` or `-c`."""
        return self._solver.constant(name)

    def backend(self) -> Backend:
        """For ground rules, as in `with control.backend() as backend:`."""
        return Backend(self._solver, self._assumptions, lambda: self.ground([]))

    @property
    def configuration(self) -> Configuration:
        """The options of the searches that follow."""
        return Configuration(self._settings)

    @property
    def enable_enumeration_assumption(self) -> bool:
        """Always true: the models of one search do not restrict the next."""
        return True

    @enable_enumeration_assumption.setter
    def enable_enumeration_assumption(self, value: bool) -> None:
        if not value:
            refuse("Control.enable_enumeration_assumption", "searches that restrict later ones")

    @property
    def is_conflicting(self) -> bool:
        """Whether search has shown that there is no answer set, whatever is added or assumed."""
        return self._solver.is_refuted()

    @property
    def statistics(self) -> dict[str, Any]:
        """The figures of the last search that has ended, under those of clingo's keys for which flasp has one."""
        return self._figures.tree(self._settings.values["stats"] != "0")

    @property
    def symbolic_atoms(self) -> SymbolicAtoms:
        """The atoms that have been ground."""
        return SymbolicAtoms(self._solver)

    # Hidden from type checkers, which would otherwise accept any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            if name in _LACKING:
                refuse(f"Control.{name}", _LACKING[name], AbsentError)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
