"""The atoms that have been ground."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from . import _native
from .symbol import Symbol

__all__ = ["SymbolicAtom", "SymbolicAtoms"]


class SymbolicAtom:
    """An atom that may hold."""

    __slots__ = ("_solver", "_symbol")

    def __init__(self, solver: _native.Solver, symbol: Symbol) -> None:
        self._solver, self._symbol = solver, symbol

    def match(self, name: str, arity: int, positive: bool = True) -> bool:
        """Whether it has this signature."""
        return self._symbol.match(name, arity, positive)

    @property
    def is_external(self) -> bool:
        """Whether its value is the caller's to assign."""
        return self._solver.status(self._symbol) == (False, True)

    @property
    def is_fact(self) -> bool:
        """Whether grounding knows that it holds."""
        return self._solver.status(self._symbol) == (True, False)

    @property
    def literal(self) -> int:
        """The number that stands for it in assumptions, cores and the backend."""
        return self._solver.literal(self._symbol)

    @property
    def symbol(self) -> Symbol:
        """The atom itself."""
        return self._symbol


class SymbolicAtoms(Collection[SymbolicAtom]):
    """All atoms that may hold, which can be looked up by their symbols. The values of functions are not among them."""

    def __init__(self, solver: _native.Solver) -> None:
        self._solver = solver

    def __iter__(self) -> Iterator[SymbolicAtom]:
        for signature in self.signatures:
            yield from self.by_signature(*signature)

    def __len__(self) -> int:
        return self._solver.atom_count()

    def __contains__(self, symbol: object) -> bool:
        return isinstance(symbol, Symbol) and self._solver.status(symbol) is not None

    def __getitem__(self, symbol: Symbol) -> SymbolicAtom | None:
        return None if self._solver.status(symbol) is None else SymbolicAtom(self._solver, symbol)

    def by_signature(self, name: str, arity: int, positive: bool = True) -> Iterator[SymbolicAtom]:
        """The atoms of one predicate."""
        return (SymbolicAtom(self._solver, atom) for atom in self._solver.atoms(name, arity, bool(positive)))

    @property
    def signatures(self) -> list[tuple[str, int, bool]]:
        """The name and the arity of each predicate, and whether it has no minus sign."""
        return self._solver.signatures()
