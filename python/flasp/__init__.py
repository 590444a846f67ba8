"""Answer set programming with evaluable functions.

There are two ways in. `solve`, `check`, `translate` and `explain` take a program and plain Python data:

>>> import flasp
>>> for answer in flasp.solve("total := #sum { cost(X), X }.", facts={"cost": {"tea": 3, "bun": 2}}):
...     answer.values["total"]
5

`Control` and the names around it are those of clingo's module, for multi-shot solving and for existing code.
"""

from . import application, ast, propagator, script, theory, theory_atoms
from ._native import VERSION as __version__
from .answers import Answer, Answers
from .application import Application, ApplicationOptions, Flag, clingo_main
from .backend import Backend, HeuristicType, Observer, TheorySequenceType
from .configuration import Configuration
from .control import BackendType, Control
from .core import Logger, MessageCode, OrderedEnum, TruthValue, version
from .data import Constant
from .errors import Diagnostic, Error, NotSupportedError, ProgramWarning
from .programs import check, explain, solve, translate
from .propagator import (
    Assignment,
    PropagateControl,
    PropagateInit,
    Propagator,
    PropagatorCheckMode,
    PropagatorUndoMode,
    Trail,
)
from .solving import Model, ModelType, SolveControl, SolveHandle, SolveResult
from .statistics import StatisticsArray, StatisticsMap, StatisticsValue
from .symbol import Function, Infimum, Number, String, Supremum, Symbol, SymbolType, Tuple_, parse_term
from .symbolic_atoms import SymbolicAtom, SymbolicAtoms
from .theory_atoms import TheoryAtom, TheoryElement, TheoryTerm, TheoryTermType

__all__ = [
    "Answer",
    "Answers",
    "Application",
    "ApplicationOptions",
    "Assignment",
    "Backend",
    "BackendType",
    "Configuration",
    "Constant",
    "Control",
    "Diagnostic",
    "Error",
    "Flag",
    "Function",
    "HeuristicType",
    "Infimum",
    "Logger",
    "MessageCode",
    "Model",
    "ModelType",
    "NotSupportedError",
    "Number",
    "Observer",
    "OrderedEnum",
    "ProgramWarning",
    "PropagateControl",
    "PropagateInit",
    "Propagator",
    "PropagatorCheckMode",
    "PropagatorUndoMode",
    "SolveControl",
    "SolveHandle",
    "SolveResult",
    "StatisticsArray",
    "StatisticsMap",
    "StatisticsValue",
    "String",
    "Supremum",
    "Symbol",
    "SymbolType",
    "SymbolicAtom",
    "SymbolicAtoms",
    "TheoryAtom",
    "TheoryElement",
    "TheorySequenceType",
    "TheoryTerm",
    "TheoryTermType",
    "Trail",
    "TruthValue",
    "Tuple_",
    "__version__",
    "application",
    "ast",
    "check",
    "clingo_main",
    "explain",
    "parse_term",
    "propagator",
    "script",
    "solve",
    "theory",
    "theory_atoms",
    "translate",
    "version",
]
